"""The `coverlife` command."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from importlib.metadata import version
from pathlib import Path

from coverlife.console import refuse, say, say_wrapped, use_utf8
from coverlife.fit import command as fit_command
from coverlife.notices import StudyError
from coverlife.starter import TASKS, write_starter

_FEWEST_OPEN_FILES = 10


def main(argv: Sequence[str] | None = None) -> int:
    use_utf8()
    words = list(sys.argv[1:] if argv is None else argv)
    cut = words.index("--") if "--" in words and words[0] == "run" else len(words)
    arguments = _parser().parse_args(words[:cut])
    arguments.snakemake = words[cut + 1 :]
    try:
        return arguments.command(arguments)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as in `coverlife models | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (StudyError, OSError) as problem:
        return refuse(problem)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="coverlife",
        description="Probabilistic service life and optimum cover of concrete "
        "in chlorides and carbonation.",
    )
    parser.add_argument("--version", action="version", version=version("coverlife"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    init = commands.add_parser("init", help="make a starter folder in which snakemake runs")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument(
        "--task", choices=TASKS, help="start this task, with example files to overwrite"
    )
    init.set_defaults(command=_init)

    run = commands.add_parser(
        "run", help="run studies to their results", epilog="Options after -- go to Snakemake."
    )
    run.add_argument("studies", nargs="+", type=Path, metavar="STUDY")
    run.add_argument("--results", type=Path, metavar="DIR")
    run.add_argument(
        "--full-log", action="store_true", help="show Snakemake's own text, not a progress bar"
    )
    run.set_defaults(command=_run)

    check = commands.add_parser("check", help="validate studies and estimate their work")
    check.add_argument("studies", nargs="+", type=Path, metavar="STUDY")
    check.set_defaults(command=_check)

    models = commands.add_parser("models", help="list the models and quantities")
    models.add_argument("study", nargs="?", type=Path, help="list its plugins' models too")
    models.set_defaults(command=_models)

    fit = commands.add_parser("fit", help="fit measured chloride profiles, by ASTM C1556's method")
    fit_command.add_arguments(fit)
    fit.set_defaults(command=fit_command.run)
    return parser


def _init(arguments: argparse.Namespace) -> int:
    say([write_starter(arguments.folder, arguments.task)], sys.stdout)
    return 0


def _run(arguments: argparse.Namespace) -> int:
    gc.set_threshold(200_000)  # imports make many objects and no garbage
    with ExitStack() as opened:  # with fewer, Snakemake fails as it loads, and blames Slurm
        for _ in range(_FEWEST_OPEN_FILES):
            opened.enter_context(Path(os.devnull).open())
    from coverlife.pipeline.run_command import run

    return run(arguments)


def _check(arguments: argparse.Namespace) -> int:
    from coverlife.check_summary import summary
    from coverlife.pipeline.workspace import Workspace

    status = 0
    for path in arguments.studies:
        try:
            (plan,) = Workspace.of([path], Path("results")).plans.values()
            say_wrapped(summary(plan), sys.stdout)
        except StudyError as problem:
            status = refuse(problem)
    return status


def _models(arguments: argparse.Namespace) -> int:
    from coverlife.api import load_study
    from coverlife.physics.catalogue import built_in
    from coverlife.report.listing import catalogue_text

    catalogue = load_study(arguments.study).catalogue if arguments.study else built_in()
    say(catalogue_text(catalogue), sys.stdout)
    return 0
