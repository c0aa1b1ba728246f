"""What the user typed to Snakemake, where Snakemake would make something else of it."""

import argparse
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from coverlife.errors import Place, StudyError
from coverlife.pipeline.bundle import BUNDLE


def named_profile(options: Sequence[str]) -> str | None:
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--workflow-profile", nargs="?")
    return parser.parse_known_args(options)[0].workflow_profile


def find_profile(name: str, *folders: Path) -> Path | None:
    """In the places where Snakemake looks, within each of these folders."""
    places = (folder / inner / name for folder in folders for inner in ("", "profiles"))
    return next((place for place in places if place.exists()), None)


def check_profile(options: Sequence[str], workflow: Any) -> None:
    """Snakemake ignores a missing profile, and would run a cluster's jobs on its login node."""
    name, start = named_profile(options), Path(workflow.rundir)
    if not name or name == "none" or find_profile(name, start):
        return
    if not (start / workflow.main_snakefile).with_name("profiles").joinpath(name).exists():
        example = find_profile(name, BUNDLE) or BUNDLE / "profiles" / "slurm"
        raise Place(Path(name), None, "--workflow-profile").error(
            f"there is no such profile. Correct the name, or give coverlife's own: {example}"
        )


def as_typed(config: Mapping[str, Any], workflow: Any) -> dict[str, Any]:
    """Snakemake reads a path as YAML: it cuts `Bridge #2` short, and makes 2026_12_20 a number."""
    mended = dict(config)
    for key, parsed, text in _readings(workflow):
        # A module's configuration need not come from these sources.
        if key in ("studies", "results") and text and config.get(key) == parsed:
            listed = key == "studies" and isinstance(parsed, list) and isinstance(text, str)
            mended[key] = parsed if listed else text
    return mended


def _readings(workflow: Any) -> Iterator[tuple[str, Any, Any]]:
    """Each key of the configuration, with Snakemake's reading and its text. Later ones win."""
    from ruamel.yaml import YAML
    from ruamel.yaml.error import YAMLError
    from snakemake.common.configfile import load_configfile

    for file in workflow.configfiles:
        try:
            texts = YAML(typ="base").load(Path(file))
        except (OSError, YAMLError):
            continue
        for key, parsed in load_configfile(file).items():
            if parsed is not None and not isinstance(parsed, str | list):
                yield key, parsed, texts.get(key)
    settings = workflow.config_settings
    for key, _, text in (entry.partition("=") for entry in settings.config_args or ()):
        quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
        yield key, settings.config.get(key), text[1:-1] if quoted else text


def wants_full_log(config: Mapping[str, Any], workflow: Any) -> bool:
    shown = workflow.output_settings
    asked = str(config.get("full_log") or "no").lower() not in ("no", "false")
    debugging = shown.verbose or shown.debug_dag or shown.printshellcmds or shown.show_failed_logs
    return asked or debugging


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
