"""One run of Snakemake: its lock, its workers and what it prints.

The lock is taken as the workflow is read, and needs nothing from Snakemake. Speed and quiet follow
the events of its log, since `onstart` is skipped for a module and when there is nothing to do.
"""

import atexit
import gc
import logging
import os
import sys
from collections.abc import Mapping
from contextlib import ExitStack, chdir
from pathlib import Path
from typing import Any

from coverlife.console import refuse, say, width_of
from coverlife.errors import StudyError
from coverlife.pipeline import insides, invocation
from coverlife.pipeline.answers import answers
from coverlife.pipeline.terminal import Terminal
from coverlife.pipeline.workers import Workers
from coverlife.pipeline.workspace import Workspace


def begin_run(workflow: Any, config: Mapping[str, Any]) -> tuple[Workspace, Workers, bool]:
    """The studies, what does their jobs, and whether this process holds their lock."""
    # Snakemake may read a module again for each `use rule`.
    begun = (handler for handler in insides.LOGGER.handlers if isinstance(handler, _Session))
    session = next((s for s in begun if s.config == config), None) or _Session(workflow, config)
    return session.workspace, session.workers, session.locked


class _Session(logging.Handler):
    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        super().__init__()
        # HDF5's locks fail on some shared file systems, and no file is written in place.
        os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
        gc.set_threshold(200_000)  # imports make many objects and no garbage
        atexit.register(gc.freeze)  # spares the last collection, of half a second
        options = sys.argv[1:]
        typed, one_job = invocation.read_options(options), invocation.is_one_job(options, workflow)
        self._workflow, self.config, self._folder = workflow, dict(config), Path.cwd()
        self._rules, self._is_module = insides.rules_folder(workflow), insides.is_module(workflow)
        self._entries = insides.config_entries(workflow) or typed.config
        start, beside_snakefile = insides.start_folders(workflow) or (self._folder, self._folder)
        if not one_job:
            invocation.check_profile(typed.workflow_profile, start, beside_snakefile)
        self._shown_in = self._folder  # after --directory, a path must still lead from `start`
        if self._folder.is_relative_to(start):
            self._shown_in = self._folder.relative_to(start)

        self.workspace = Workspace.from_config(invocation.as_typed(config, self._entries, workflow))
        self.workers = Workers(self.workspace.plans.values(), here=one_job)
        self.locked = not one_job and not invocation.only_looks(options, workflow)
        self._terminal: Terminal | None = None
        self._jobs_here = self._failed = False
        self._held = ExitStack()
        if self.locked:
            self._held.enter_context(self.workspace.locked())
            self._held.callback(self._conclude)
        self._held.callback(self.workers.stop)
        insides.LOGGER.handlers.insert(0, self)  # first, to hide the record that begins the run
        atexit.register(self._held.close)  # in case Snakemake does not call `close`

    def close(self) -> None:
        """Snakemake calls this last, however the run ends."""
        self._held.close()
        super().close()

    def emit(self, record: logging.LogRecord) -> None:
        if not self.locked:
            return
        event = getattr(record, "event", None)
        if event == "workflow_started":
            self._begin()
        elif event == "run_info":  # there are jobs to run, and none has started
            try:
                self._prepare_jobs()
            except StudyError as problem:
                self._terminal = None  # the refusal is all that there is to say
                sys.exit(refuse(problem))
        elif record.levelno >= logging.ERROR and insides.has_finished(self._workflow) is not False:
            self._failed = True  # as in a user's `onsuccess`
        if self._terminal and self._quiet():
            try:
                self._terminal.hear(record)
            except Exception:  # its records have changed, so Snakemake must speak for itself
                self._terminal.give_up()
                self._terminal = None

    def _quiet(self) -> bool:
        """Only Snakemake's own text can say what --touch did."""
        return self._terminal is not None and insides.is_touching(self._workflow) is False

    def _begin(self) -> None:
        self._jobs_here = insides.keep_jobs_here(self._workflow, self._rules)
        full_log = str(self.config.get("full_log") or "no").lower() not in ("no", "false")
        hidden = self._is_module is False and insides.hide_text(self._workflow, self._quiet)
        if hidden and not full_log:
            self._terminal = Terminal(insides.wants_bar(self._workflow), self._shown_in)

    def _prepare_jobs(self) -> None:
        workflow, remote = self._workflow, insides.is_remote(self._workflow)
        # Such jobs get their words through a shell.
        if remote or not (self._jobs_here or "--force-use-threads" in sys.argv):
            invocation.check_quotable([*self.workspace.plans, *self._entries], remote)
        if remote:
            return
        if (cores := insides.cores(workflow)) < 1:
            raise StudyError("--cores: a run needs at least one core. Give 1 or more, or `all`.")
        if self._jobs_here and not insides.is_touching(workflow):
            self.workers.fork(min(insides.study_jobs(workflow, self._rules), cores))
            if self._is_module is False:
                insides.drop_default_rate_limit(workflow)

    def _conclude(self) -> None:
        if self._terminal:
            self._terminal.clear()
        if self._is_module or insides.is_touching(self._workflow):
            return
        if insides.has_finished(self._workflow) is not False and not self._failed:
            with chdir(self._folder):  # Snakemake may have left it by now
                say(answers(self.workspace, self._shown_in, width_of(sys.stdout)), sys.stdout)
        elif self._terminal and self._quiet():
            self._terminal.explain(self.workers.failures, insides.log_files(self._workflow))
