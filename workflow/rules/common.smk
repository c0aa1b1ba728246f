import re
import shlex
import sys

from coverlife.errors import StudyError
from coverlife.pipeline.jobs import memory_mb, reading_minutes, simulating_minutes
from coverlife.pipeline.publish import STAGING
from coverlife.pipeline.workspace import Workspace


def plainly(function, *arguments):
    """Bad input ends the run with its message, not with a traceback."""
    try:
        return function(*arguments)
    except StudyError as problem:
        print(f"error: {problem}", file=sys.stderr, flush=True)
        sys.exit(2)


WORKSPACE = plainly(Workspace.from_config, config)
LOCKS = []
FOLDER = f"{WORKSPACE.results}/{{study}}"
VALIDATION = [f"{WORKSPACE.results}/validation.{kind}" for kind in ("html", "csv")]
STAGED = f"{FOLDER}/{STAGING}/{{digest}}"


wildcard_constraints:
    study="|".join(map(re.escape, WORKSPACE.plans)),
    digest="[0-9a-f]{16}",
    job="[^/]+",


def command(*words):
    """The command of a step, up to its output."""
    return shlex.join([sys.executable, "-m", "coverlife.pipeline", *words])


def step(name):
    return lambda wildcards: command(name, WORKSPACE.study_file(wildcards.study))


def job_work(wildcards):
    return plainly(WORKSPACE.plans[wildcards.study].job, wildcards.job).work


def study_work(wildcards):
    return WORKSPACE.plans[wildcards.study].work


def job_files(wildcards):
    return WORKSPACE.job_files(wildcards.study)


def staged_cubes(wildcards):
    return WORKSPACE.staged_cubes(wildcards.study)


def published_files(study):
    """A study's results, but for the figures that `snakemake --report` shows."""
    plan = WORKSPACE.plans[study]
    return WORKSPACE.published(
        study,
        "report.html",
        "summary.txt",
        *plan.study.cube_files,
        *(f"tables/{name}.csv" for name in plan.tables),
        "tables/notes.txt",
        *(f"figures/{name}.svg" for name in plan.figures),
    )


def marked_figures(study):
    for name in WORKSPACE.plans[study].figures:
        (file,) = WORKSPACE.published(study, f"figures/{name}.png")
        yield report(file, category=study, labels={"figure": name})


def rule_suffix(study):
    """A study's name as part of a rule's name, which must be an identifier."""
    if study.isascii() and study.isidentifier():
        return study
    return f"{list(WORKSPACE.plans).index(study)}"
