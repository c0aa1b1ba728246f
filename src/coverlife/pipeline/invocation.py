"""What the user typed to Snakemake, where Snakemake would make something else of it."""

import argparse
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from coverlife.bundle import BUNDLE
from coverlife.notices import Place, StudyError


def read_options(options: Sequence[str]) -> argparse.Namespace:
    """Those of Snakemake's options that matter here."""
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--workflow-profile", nargs="?")
    parser.add_argument("--directory", "-d", nargs="?")
    parser.add_argument("--slurm-jobstep-array-execs", dest="array_commands")
    return parser.parse_known_args(options)[0]


def find_profile(name: str, folder: Path) -> Path | None:
    """The profile of this name, in the places within a folder where Snakemake looks."""
    return next((p for p in (folder / name, folder / "profiles" / name) if p.exists()), None)


def check_profile(name: str | None, typed_in: Path, beside_snakefile: Path) -> None:
    """Snakemake ignores a missing profile, and would run a cluster's jobs on its login node."""
    if not name or name == "none" or find_profile(name, typed_in):
        return
    if not (beside_snakefile / "profiles" / name).exists():
        example = find_profile(name, BUNDLE) or BUNDLE / "profiles" / "slurm"
        raise Place(Path(name), None, "--workflow-profile").error(
            f"there is no such profile. Correct the name, or give coverlife's own: {example}"
        )


def as_typed(config: Mapping[str, Any], texts: Iterable[tuple[str, Any, Any]]) -> dict[str, Any]:
    """The configuration, with its paths as they were typed.

    Snakemake reads a path as YAML: it cuts `Bridge #2` short, and makes 2026_12_20 a number.
    `texts` has each key with that reading and with its text.
    """
    return dict(config) | {
        key: parsed if key == "studies" and isinstance(parsed, list) else text
        for key, parsed, text in texts
        # A module's configuration need not come from these sources.
        if key in ("studies", "results") and text and config.get(key) == parsed
    }


def check_quotable(words: Iterable[str]) -> None:
    """Snakemake quotes a cluster job's command with repr, which a shell may not read back."""
    for word in words:
        if {"$", "`"} & set(word) or repr(word)[1:-1] != word:
            raise StudyError(
                f"{word}: Snakemake cannot pass this to a job on a cluster. "
                "Choose a path without $, `, \\ or quotes."
            )
