"""`coverlife run`: the bundled workflow, in this process."""

import argparse
import sys
from pathlib import Path

import yaml

from coverlife.bundle import BUNDLE, SNAKEFILE
from coverlife.console import say
from coverlife.pipeline import insides
from coverlife.pipeline.invocation import check_profile, find_profile, read_options
from coverlife.pipeline.session import prepare_process


def run(arguments: argparse.Namespace) -> int:
    """Run the studies, and return the exit status."""
    prepare_process()
    words, typed = arguments.snakemake, read_options(arguments.snakemake)
    # Snakemake moves to --directory, but paths are meant from where they were typed.
    here = Path.cwd() if typed.directory else Path()
    paths = [(here / path).as_posix() for path in arguments.studies]
    # With quotes only where they are needed, since a job with quotes cannot join an array.
    studies = yaml.safe_dump(paths, default_flow_style=True, allow_unicode=True, width=sys.maxsize)
    results = (here / arguments.results).as_posix() if arguments.results else "results"
    config = [f"studies={studies.strip()}", f"results={results}/"]
    config += ["full_log=True"] if arguments.full_log else []
    cut = words.index("--") if "--" in words else len(words)  # only targets follow it
    profile = ["--workflow-profile", _profile(typed.workflow_profile or "")]
    return insides.run_command_line(
        ["--snakefile", SNAKEFILE, *words[:cut], *profile, *words[cut:]], config
    )


def _profile(name: str) -> str:
    """The bundled profile, if the user names none or one that only the bundle has."""
    if name and not find_profile(name, Path()) and (bundled := find_profile(name, BUNDLE)):
        say([f"note: there is no {name} here, so coverlife's own is used."], sys.stderr)
        return str(bundled)
    check_profile(name, Path(), BUNDLE)
    return name or str(BUNDLE / "profiles" / "default")
