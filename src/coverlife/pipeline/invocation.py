"""What the user typed to Snakemake, where Snakemake would make something else of it."""

import argparse
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from coverlife.errors import Place, StudyError
from coverlife.pipeline import insides
from coverlife.pipeline.bundle import BUNDLE

# Options that only read the results. Any other, even a new one, is refused while a run lasts.
_LOOKING = {"-l", "--lt", "--lc", "--li", "--lp", "--lu", "--lint", "--print-compilation"}
_LOOKING |= {"-S", "--summary", "-D", "--detailed-summary", "--report", "--archive"}
_LOOKING |= {"--dag", "--d3dag", "--rulegraph", "--filegraph", "--containerize"}
_LOOKING |= {"--export-cwl", "--generate-unit-tests"}
_DRY_RUN = re.compile(r"-[Ffkpq]*n\w*|--dry[-run]*")


def read_options(options: Sequence[str]) -> argparse.Namespace:
    """Those of Snakemake's options that matter here."""
    parser = argparse.ArgumentParser(add_help=False)
    for names in (["--workflow-profile"], ["--directory", "-d"], ["--executor", "-e"]):
        parser.add_argument(*names, nargs="?")
    parser.add_argument("--profile", nargs="?", action="append")
    parser.add_argument("--config", "-C", nargs="*", default=[])
    return parser.parse_known_args(options)[0]


def is_one_job(options: Sequence[str], workflow: Any) -> bool:
    """Whether a run started this process for one of its jobs, as on a cluster."""
    known = insides.is_one_job(workflow)
    return "--target-jobs" in options if known is None else known


def only_looks(options: Sequence[str], workflow: Any) -> bool:
    dry_run = insides.is_dry_run(workflow)
    if dry_run is None:
        dry_run = any(map(_DRY_RUN.fullmatch, options))
    if dry_run or read_options(options).executor == "dryrun":
        return True
    names = {option.partition("=")[0] for option in options}
    looking = any(name in _LOOKING or name.startswith("--list") for name in names)
    return looking and "--report-after-run" not in names


def find_profile(name: str, *folders: Path) -> Path | None:
    """In the places where Snakemake looks, within each of these folders."""
    places = (folder / inner / name for folder in folders for inner in ("", "profiles"))
    return next((place for place in places if place.exists()), None)


def check_profile(name: str | None, start: Path, beside_snakefile: Path) -> None:
    """Snakemake ignores a missing profile, and would run a cluster's jobs on its login node."""
    if not name or name == "none" or find_profile(name, start):
        return
    if not (beside_snakefile / "profiles" / name).exists():
        example = find_profile(name, BUNDLE) or BUNDLE / "profiles" / "slurm"
        raise Place(Path(name), None, "--workflow-profile").error(
            f"there is no such profile. Correct the name, or give coverlife's own: {example}"
        )


def not_in_users_profile(keys: Iterable[str]) -> list[str]:
    """For profiles/default. Users hold copies of that file, so this name must not change."""
    names = read_options(sys.argv[1:]).profile or [os.environ.get("SNAKEMAKE_PROFILE")]
    taken = {key for name in names if name for key in insides.profile_keys(name)}
    return [key for key in keys if key not in taken]


def as_typed(config: Mapping[str, Any], entries: Sequence[str], workflow: Any) -> dict[str, Any]:
    """Snakemake reads a path as YAML: it cuts `Bridge #2` short, and makes 2026_12_20 a number."""
    mended = dict(config)
    for key, parsed, text in _readings(entries, workflow):
        # A module's configuration need not come from these sources.
        if key in ("studies", "results") and text and str(config.get(key)) == str(parsed):
            listed = key == "studies" and isinstance(parsed, list) and isinstance(text, str)
            mended[key] = parsed if listed else text
    return mended


def _readings(entries: Sequence[str], workflow: Any) -> Iterator[tuple[str, Any, Any]]:
    """Each key of the configuration, with Snakemake's reading and its text. Later ones win."""
    for file, content in insides.config_files(workflow):
        with suppress(OSError, YAMLError):
            texts = YAML(typ="base").load(file)
            for key, parsed in content.items():
                if parsed is not None and not isinstance(parsed, str | list):
                    yield key, parsed, texts.get(key)
    for key, _, text in (entry.partition("=") for entry in entries):
        quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
        yield key, _as_snakemake_reads(text), text[1:-1] if quoted else text


def _as_snakemake_reads(text: str) -> object:
    for read in (int, float, YAML(typ="base").load):
        with suppress(ValueError, YAMLError):
            return read(text)
    return text


def check_quotable(words: Iterable[str], remote: bool) -> None:
    """Snakemake quotes a job's command with repr, which a shell does not always read back."""
    for word in words:
        quoted = repr(word)
        expanded = (remote or quoted[0] == '"') and {"$", "`"} & set(word)
        if sys.platform != "win32" and (expanded or quoted[1:-1] != word):
            raise StudyError(
                f"{word}: Snakemake cannot pass this to a job that it starts in a shell, as on a "
                "cluster. Choose a path without $, `, \\ or quotes."
            )
