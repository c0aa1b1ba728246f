import gc
import os
import re
import time

gc.set_threshold(200_000)  # imports make many objects and no garbage

from coverlife.validation.papers import CLAIMS
from coverlife.console import plainly
from coverlife.pipeline import requests as cluster_requests
from coverlife.pipeline.plan import FIGURE_LISTS, STAGING
from coverlife.pipeline.session import begin_run

SESSION = plainly(begin_run, workflow, config)
RESULTS, PLANS, WORKERS = SESSION.results, SESSION.workspace.plans, SESSION.workers
LOADED_MB = cluster_requests.peak_mb()

# The constraints stand in the paths, since global ones would bind a user's own rules too.
# They hold no backslash, which Snakemake turns into a slash on Windows.
STUDY_NAMES = "|".join(re.sub(r"\W", ".", folder) for folder in PLANS)
FOLDER = f"{RESULTS}/{{study,{STUDY_NAMES}}}"
STAGED = f"{FOLDER}/{STAGING}/{{digest,[0-9a-f]+}}"
VALIDATION = [f"{RESULTS}/validation.{kind}" for kind in ("csv", "html")]
IS_VALIDATED = PLANS.keys() >= CLAIMS.keys()


def in_results(paths):
    return [f"{RESULTS}/{path}" for path in paths]


def as_a_rule_names_it(path):
    """Without `..`, and from the working folder, so that it matches a user's own rule's output."""
    plain = Path(os.path.abspath(path))
    if plain.is_relative_to(Path.cwd()) and plain.exists() and plain.samefile(path):
        path = plain.relative_to(Path.cwd())
    return path.as_posix()


def can_be_an_input(path):
    """Snakemake reads braces and angle brackets as patterns, and stops at a date in the future."""
    is_plain = not set("{}<>") & set(as_a_rule_names_it(path))
    return is_plain and path.exists() and path.stat().st_mtime <= time.time()


def users_files(plan, flag=str):
    """A study's own file and its data, as a rule's inputs. A module's prefix does not move them.

    One that is left out still reruns what it bears on, through the digest in the outputs' names.
    """
    paths = filter(can_be_an_input, (plan.study.path, *plan.study.source.file_paths))
    return [local(flag(as_a_rule_names_it(path))) for path in paths]


def study_and_data(wildcards):
    """Their times need not be compared: an output's name holds a digest of what it uses of them."""
    return users_files(PLANS[wildcards.study], ancient)


def plan_of(wildcards):
    return PLANS[wildcards.study]


def job_files(wildcards):
    """None if the study has been edited since the run began. The merge then says so."""
    plan = plan_of(wildcards)
    names = plan.jobs_by_name if wildcards.digest == plan.digest else ()
    return in_results(f"{wildcards.study}/jobs/{name}.nc" for name in names)


def staged(name):
    return lambda wildcards: f"{RESULTS}/{wildcards.study}/{STAGING}/{wildcards.digest}/{name}"


def staged_cubes(wildcards):
    return [staged(name)(wildcards) for name in plan_of(wildcards).study.cube_files]


def figure_lists(wildcards):
    return [staged(f"figures/{name}")(wildcards) for name in FIGURE_LISTS]


def job_work(wildcards):
    """A job that the study no longer has is refused when it starts, so any size will do for it."""
    plan = plan_of(wildcards)
    return plan.jobs_by_name.get(wildcards.job, plan.jobs[0]).work


def simulating_memory(wildcards, attempt):
    return cluster_requests.simulating_mb(job_work(wildcards), LOADED_MB, attempt)


def simulating_time(wildcards, attempt):
    return cluster_requests.simulating_minutes(job_work(wildcards), attempt)


def reading_memory(wildcards, attempt):
    return cluster_requests.reading_mb(LOADED_MB, attempt)


def reading_time(wildcards, attempt):
    return cluster_requests.reading_minutes(plan_of(wildcards).work, attempt)


def marked_results(plan):
    """A study's results, with its figures marked for `snakemake --report`."""
    for file in in_results(plan.results):
        if file.endswith(".png"):
            yield report(file, category=plan.study.name, labels={"figure": Path(file).stem})
        else:
            yield file


def rule_suffix(folder):
    """A study's name as part of a rule's name, which must be an identifier."""
    if folder.isascii() and folder.isidentifier():
        return folder
    return f"{list(PLANS).index(folder)}"


def outputs_of_users_rules():
    """The lasting outputs of each rule that is not coverlife's and has no wildcards."""
    return [
        local(str(file))
        for rule in workflow.rules
        if not (SESSION.snakemake.is_ours(rule) or rule.has_wildcards())
        for file in rule.output
        if not file.flags.keys() & {"temp", "pipe", "service"}
    ]
