"""`coverlife run`: the bundled workflow, in this process."""

import argparse
import io
import json
import os
import runpy
import sys
from contextlib import ExitStack, redirect_stderr
from pathlib import Path

from coverlife.console import say
from coverlife.pipeline import insides
from coverlife.pipeline.bundle import BUNDLE, SNAKEFILE
from coverlife.pipeline.invocation import find_profile, read_options

_FEWEST_OPEN_FILES = 10


def add_arguments(run: argparse.ArgumentParser) -> None:
    run.add_argument("studies", nargs="+", type=Path, metavar="STUDY")
    run.add_argument("--results", type=Path, metavar="DIR")
    run.add_argument(
        "--full-log", action="store_true", help="show Snakemake's own text, not a progress bar"
    )


def run(arguments: argparse.Namespace) -> int:
    _check_open_files()
    words, typed = arguments.snakemake, read_options(arguments.snakemake)
    # Snakemake moves to --directory, but paths are meant from where they were typed.
    here = Path.cwd() if typed.directory else Path()
    studies = json.dumps([str(here / path) for path in arguments.studies], ensure_ascii=False)
    results = here / arguments.results if arguments.results else "results"
    config = [f"studies={studies}", f"results={results}/"]
    if arguments.full_log:
        config.append("full_log=True")
    else:
        insides.hide_opening_line()
    cut = words.index("--") if "--" in words else len(words)  # only targets follow it
    options = ["--snakefile", SNAKEFILE, *words[:cut], *_profile(typed.workflow_profile)]
    options.append("--force-use-threads")  # else Snakemake starts itself anew for each job
    before = sys.argv  # the workflow reads it, and so does the plain way to start Snakemake
    sys.argv = ["snakemake", *options, "--config", *typed.config, *config, *words[cut:]]
    try:
        return _snakemake([*options, *words[cut:]], config)
    except SystemExit as stop:
        return int(stop.code or 0)
    finally:
        sys.argv = before


def _check_open_files() -> None:
    """With fewer, Snakemake fails as it starts, and blames a missing plugin."""
    with ExitStack() as opened:
        for _ in range(_FEWEST_OPEN_FILES):
            opened.enter_context(Path(os.devnull).open())


def _snakemake(options: list[str], config: list[str]) -> int:
    try:
        with redirect_stderr(io.StringIO()) as said:  # it names the profile, at length
            start = insides.prepared_run(options, config)
    except SystemExit:
        say(said.getvalue().splitlines(), sys.stderr)
        raise
    succeeded = start() if start else None
    if succeeded is None:  # as `python -m snakemake`, which exits by itself
        runpy.run_module("snakemake", run_name="__main__")
    return 0 if succeeded else 1


def _profile(name: str | None) -> list[str]:
    """The bundled profile, if the user names none or one that only the bundle has."""
    if name and find_profile(name, Path()):
        return []
    bundled = find_profile(name or "default", BUNDLE)
    if name and bundled:
        say([f"note: there is no {name} here, so coverlife's own is used."], sys.stderr)
    return ["--workflow-profile", str(bundled)] if bundled else []
