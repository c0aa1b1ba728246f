"""One run of Snakemake: its locks, its workers and what it prints.

It follows the run through the events of Snakemake's log, since `onstart` and its like are skipped
for a module and when there is nothing to do.
"""

import atexit
import gc
import logging
import os
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from snakemake.logging import logger
from snakemake_interface_common.exceptions import WorkflowError
from snakemake_interface_logger_plugins.common import LogEvent

from coverlife.errors import StudyError
from coverlife.pipeline import invocation
from coverlife.pipeline.answers import answers
from coverlife.pipeline.console import error_lines, refuse, say, width_of
from coverlife.pipeline.jobs import peak_mb
from coverlife.pipeline.terminal import Terminal
from coverlife.pipeline.workers import Step, Workers, logged
from coverlife.pipeline.workspace import Workspace

Result = TypeVar("Result")

_DEFAULT_RATE = (100, 1)  # Snakemake's: jobs, and seconds


def plainly(function: Callable[..., Result], *arguments: object) -> Result:
    """Bad input ends the run with its message, not with a traceback."""
    try:
        return function(*arguments)
    except StudyError as problem:
        sys.exit(refuse(problem))


class Session(logging.Handler):
    @classmethod
    def of(cls, workflow: Any, config: Mapping[str, Any]) -> "Session":
        """Snakemake may read a module again for each `use rule`. It must not lock itself out."""
        begun = (handler for handler in logger.handlers if isinstance(handler, cls))
        return next((s for s in begun if s._config == config), None) or cls(workflow, config)

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        super().__init__()
        # HDF5's locks fail on some shared file systems, and no file is written in place.
        os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
        gc.set_threshold(200_000)  # imports make many objects and no garbage
        atexit.register(gc.freeze)  # spares the last collection, of half a second
        if workflow.is_main_process:
            invocation.check_profile(sys.argv[1:], workflow)
        self.workspace = Workspace.from_config(invocation.as_typed(config, workflow))
        self.loaded_mb = peak_mb()
        self._workflow, self._config = workflow, dict(config)
        self._rules_folder = workflow.current_basedir.get_path_or_uri(secret_free=True)
        self._leading = workflow.is_main_process and workflow.modifier.is_main_snakefile()
        self._full_log = invocation.wants_full_log(config, workflow)
        self._held = ExitStack()
        self._one_at_a_time = threading.Lock()  # HDF5 and matplotlib are not safe in threads
        self._causes: dict[str, str] = {}
        self._workers: Workers | None = None
        self._terminal: Terminal | None = None
        self._begun = False
        self._failed_at_the_end = False
        logger.handlers.insert(0, self)  # first, to silence the record that begins the run

    def run(self, step: Step, study: str, output: str, log: Sequence[str]) -> None:
        """One job of a study: in a worker, unless this process was started for that job alone."""
        plan = self.workspace.plans[study]
        if self._workers:
            self._check(self._workers.do(step, plan.study.path, Path(output), Path(log[0])), log)
        else:
            self.run_here(partial(step, plan), output, log)

    def run_here(self, step: Callable[[Path], None], output: str, log: Sequence[str]) -> None:
        with self._one_at_a_time:
            cause = logged(partial(step, Path(output)), Path(log[0]))
        self._check(cause, log)

    def _check(self, cause: str | None, log: Sequence[str]) -> None:
        if cause is not None:
            self._causes[str(log[0])] = cause
            raise WorkflowError("\n".join(error_lines(cause)))

    def emit(self, record: logging.LogRecord) -> None:
        event, workflow = getattr(record, "event", None), self._workflow
        if workflow.output_settings.dryrun or workflow.dryrun or not workflow.is_main_process:
            return
        if event == LogEvent.WORKFLOW_STARTED:
            self._begin()
        elif event == LogEvent.RUN_INFO:  # there are jobs to run, and none has started
            self._begun = False  # a refusal is all that there is to say
            plainly(self._prepare_jobs)
            self._begun = True
        elif record.levelno >= logging.ERROR and self._finished():  # as in a user's `onsuccess`
            self._failed_at_the_end = True
        if self._terminal and not self._pretending():
            self._terminal.hear(record)

    def _begin(self) -> None:
        workflow, self._begun = self._workflow, True
        # Else Snakemake starts itself anew for each job. Other people's rules may rely on that.
        if all(self._owns(rule) for rule in workflow.rules if rule.is_run or rule.shadow_depth):
            workflow.execution_settings.use_threads = True
        screens = [handler for handler in logger.handlers if handler.name == "DefaultStreamHandler"]
        if self._leading and screens and not self._full_log:
            screens[0].addFilter(lambda _: self._pretending())
            self._terminal = Terminal(with_bar=not workflow.output_settings.quiet)

    def _pretending(self) -> bool:
        """Only Snakemake's own text can say what such a run did."""
        return self._workflow.dryrun or self._workflow.touch

    def _owns(self, rule: Any) -> bool:
        return rule.basedir.get_path_or_uri(secret_free=True) == self._rules_folder

    def _prepare_jobs(self) -> None:
        workflow, plans = self._workflow, self.workspace.plans.values()
        here = workflow.local_exec and workflow.execution_settings.use_threads
        if not here:
            words = [*self.workspace.plans, *(workflow.config_settings.config_args or ())]
            invocation.check_quotable(words, remote=not workflow.local_exec)
        self._held.enter_context(self.workspace.locked())
        own = (job for job in workflow.dag.needrun_jobs() if self._owns(job.rule))
        jobs = sum("study" in job.wildcards_dict for job in own)
        if here and jobs and not self._pretending():
            count = min(jobs, workflow.cores)
            self._workers = Workers(count, {plan.study.path: plan for plan in plans})
            self._held.callback(self._workers.stop)
        rate = workflow.scheduling_settings.max_jobs_per_timespan
        if here and self._leading and rate and (rate.max_jobs, rate.timespan) == _DEFAULT_RATE:
            workflow.scheduler.job_rate_limiter = None  # its timer would outlast the run by 1 s

    def close(self) -> None:
        """Snakemake calls this last, however the run ends."""
        begun, self._begun = self._begun, False
        with self._held:
            if self._terminal:
                self._terminal.clear()
            if begun and self._leading and not self._pretending():
                self._conclude()
        super().close()

    def _finished(self) -> bool:
        return bool(self._workflow.scheduler) and not any(self._workflow.dag.needrun_jobs())

    def _conclude(self) -> None:
        workflow = self._workflow
        if self._finished() and not self._failed_at_the_end:
            if self._terminal and not workflow.scheduler.finished_jobs:
                say(["Nothing to be done: the results are up to date."], sys.stderr)
            say(answers(self.workspace, width_of(sys.stdout)), sys.stdout)
        elif self._terminal:
            self._terminal.explain(self._causes, workflow.logger_manager.get_logfile())
