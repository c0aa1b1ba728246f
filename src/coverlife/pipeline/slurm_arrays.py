"""Mends the job arrays of Snakemake's Slurm plugins, whose minor versions pyproject.toml pins."""

import os
import sys
from collections import defaultdict
from typing import Any

_MOST_LETTERS = 30_000  # of one array's commands. The plugin passes them, swollen, in one argument


def mend_submission(executor: Any) -> None:
    """Make the executor submit each job at once, in an array of jobs that ask for the same.

    The plugin waits for an array to fill, but loses the jobs that it holds back, so the run hangs.
    It also gives every job of an array the memory and the time of the first.
    """
    if not getattr(executor, "array_jobs", None):
        return
    plugin: Any = sys.modules[type(executor).__module__]
    plugin.pending_jobs_for_rule = lambda dag, rule: 0
    submit = executor.run_jobs

    def submit_alike(jobs: list[Any]) -> None:
        arrays = defaultdict(list)
        for job in jobs:
            # The plugin mangles a double quote in an array's command, but not in a single job's.
            alone = '"' in executor.format_job_exec(job) and job.jobid
            asked = [job.resources.get(name) for name in ("mem_mb", "runtime")]
            arrays[job.name, job.threads, *asked, alone].append(job)
        for alike in arrays.values():
            size = max(_MOST_LETTERS // len(executor.format_job_exec(alike[0])), 1)
            for start in range(0, len(alike), size):
                submit(alike[start : start + size])

    executor.run_jobs = submit_alike


def become_own_task(commands: str) -> None:
    """In a later task of an array, replace this process with that task's own command.

    The plugin starts every task as the array's first job. That would wait for the first job's
    output, fail if it came late, and delete it on failing.
    """
    import snakemake_executor_plugin_slurm_jobstep as plugin

    if not plugin._is_first_array_task(task := int(os.environ["SLURM_ARRAY_TASK_ID"])):
        os.execlp("sh", "sh", "-c", plugin._decompress_array_task_call(commands, task))
