import re

from coverlife.output.report.pages import write_index
from coverlife.pipeline import steps
from coverlife.console import plainly
from coverlife.pipeline.jobs import (
    peak_mb,
    reading_mb,
    reading_minutes,
    simulating_mb,
    simulating_minutes,
)
from coverlife.pipeline.publish import STAGING, publish
from coverlife.pipeline.session import begin_run

WORKSPACE, WORKERS, LOCKED = plainly(begin_run, workflow, config)
LOADED_MB = peak_mb()
READING_MB = reading_mb(LOADED_MB)
FOLDER = f"{WORKSPACE.results}/{{study}}"
VALIDATION = [f"{WORKSPACE.results}/validation.{kind}" for kind in ("html", "csv")]
REPORT_FILES = ("report.html", "report.docx", "summary.txt")
STAGED = f"{FOLDER}/{STAGING}/{{digest}}"


wildcard_constraints:
    study="|".join(map(re.escape, WORKSPACE.plans)),
    digest="[0-9a-f]{16}",
    job="[^/]+",


def study_file(wildcards):
    return str(WORKSPACE.plans[wildcards.study].study.path)


def job_work(wildcards):
    return plainly(WORKSPACE.plans[wildcards.study].job, wildcards.job).work


def reading_time(wildcards):
    return reading_minutes(WORKSPACE.plans[wildcards.study].work)


def job_files(wildcards):
    return WORKSPACE.job_files(wildcards.study)


def staged_cubes(wildcards):
    return WORKSPACE.staged_cubes(wildcards.study)


def published_files(study):
    """A study's results, but for the figures that `snakemake --report` shows."""
    plan = WORKSPACE.plans[study]
    formats = [kind for kind in plan.study.figure_formats if kind != "png"]
    return WORKSPACE.published(
        study,
        *REPORT_FILES,
        *plan.study.cube_files,
        *(f"tables/{name}" for name in plan.table_files),
        "tables/notes.txt",
        *(f"figures/{name}.{kind}" for name in plan.figures for kind in formats),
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
