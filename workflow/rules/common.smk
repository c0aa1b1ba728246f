import re
import shlex
import sys

from coverlife.errors import StudyError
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
STAGED = f"{FOLDER}/{STAGING}/{{digest}}"


wildcard_constraints:
    study="|".join(map(re.escape, WORKSPACE.plans)),
    digest="[0-9a-f]{16}",
    job="[^/]+",


def step(name, study=None):
    """The command of a step, up to its output."""

    def command(wildcards):
        study_file = WORKSPACE.study_file(study or wildcards.study)
        return shlex.join([sys.executable, "-m", "coverlife.pipeline", name, study_file])

    return command


def job_work(wildcards):
    return plainly(WORKSPACE.job, wildcards.study, wildcards.job).work


def study_work(wildcards):
    return WORKSPACE.plans[wildcards.study].work


def job_files(wildcards):
    return WORKSPACE.job_files(wildcards.study)


def staged_cubes(wildcards):
    return WORKSPACE.staged_cubes(wildcards.study)


def published_files(study):
    plan = WORKSPACE.plans[study]
    return WORKSPACE.published(
        study,
        *plan.cubes,
        *(f"tables/{name}.csv" for name in plan.tables),
        "tables/notes.txt",
        *(f"figures/{name}.{kind}" for name in plan.figures for kind in ("png", "svg")),
    )


def rule_suffix(study):
    """A study's name as part of a rule's name, which must be an identifier."""
    if study.isascii() and study.isidentifier():
        return study
    return f"{list(WORKSPACE.plans).index(study)}"
