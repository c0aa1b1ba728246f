"""`coverlife run`: the bundled workflow, in this process."""

import argparse
import io
import json
import sys
from contextlib import redirect_stderr
from pathlib import Path

from coverlife.pipeline.bundle import BUNDLE, SNAKEFILE
from coverlife.pipeline.console import say
from coverlife.pipeline.invocation import find_profile, named_profile


def add_arguments(run: argparse.ArgumentParser) -> None:
    run.add_argument("studies", nargs="+", type=Path, metavar="STUDY")
    run.add_argument("--results", type=Path, default=Path("results"), metavar="DIR")
    run.add_argument(
        "--full-log", action="store_true", help="show Snakemake's own text, not a progress bar"
    )


def run(arguments: argparse.Namespace) -> int:
    from snakemake import cli  # its Python API ignores profiles
    from snakemake.logging import logger

    options = ["--snakefile", SNAKEFILE, *arguments.snakemake, *_profile(arguments.snakemake)]
    studies = json.dumps(list(map(str, arguments.studies)), ensure_ascii=False)
    config = [f"studies={studies}", f"results={arguments.results}/"]
    config += ["full_log=True"] * arguments.full_log
    if not arguments.full_log:  # it comes before the workflow can quieten Snakemake
        logger.addFilter(lambda record: not str(record.msg).startswith("Assuming unrestricted"))
    typed, sys.argv = sys.argv, ["snakemake", *options]
    try:
        with redirect_stderr(io.StringIO()) as said:  # it names the profile, at length
            parser, parsed = cli.parse_args(options)
        said.truncate(0)
        parsed.config = [*(parsed.config or ()), *config]
        return 0 if cli.args_to_api(parsed, parser) else 1
    except SystemExit as stop:
        return int(stop.code or 0)
    except Exception as problem:
        cli.print_exception(problem)
        return 1
    finally:
        sys.argv = typed
        sys.stderr.write(said.getvalue())


def _profile(options: list[str]) -> list[str]:
    """The bundled profile, if the user names none or one that only the bundle has."""
    name = named_profile(options)
    if name and find_profile(name, Path()):
        return []
    bundled = find_profile(name or "default", BUNDLE)
    if name and bundled:
        say([f"note: there is no {name} here, so coverlife's own is used."], sys.stderr)
    return ["--workflow-profile", str(bundled)] if bundled else []
