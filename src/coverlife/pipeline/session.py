"""One run of Snakemake: its lock, its workers and what it prints."""

import atexit
import gc
import logging
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from pathlib import Path
from typing import Any

from snakemake.exceptions import print_exception

from coverlife.console import say, use_utf8, width_of
from coverlife.notices import StudyError
from coverlife.pipeline import invocation, slurm_arrays
from coverlife.pipeline.insides import LOGGER, Snakemake
from coverlife.pipeline.terminal import Terminal
from coverlife.pipeline.workers import Workers
from coverlife.pipeline.workspace import Workspace, listed_studies
from coverlife.report.closing import closing_lines


def prepare_process() -> None:
    use_utf8()
    atexit.register(gc.freeze)  # spares the last collection, of half a second
    # HDF5's locks fail on some shared file systems, and no file is written in place.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    if not os.access(os.path.expanduser("~"), os.W_OK | os.X_OK):  # noqa: PTH111
        for cache in ("XDG_CACHE_HOME", "MPLCONFIGDIR"):  # Snakemake's, and matplotlib's
            os.environ.setdefault(cache, str(Path(".snakemake/cache").absolute()))


def begin_run(workflow: Any, config: Mapping[str, Any]) -> "Session":
    """The session of this configuration. Snakemake may read a module again for each `use rule`."""
    typed = invocation.read_options(sys.argv[1:])
    if typed.array_commands:
        slurm_arrays.become_own_task(typed.array_commands)
    prepare_process()
    snakemake, begun = Snakemake(workflow), vars(workflow).setdefault("coverlife_sessions", {})
    invocation.check_profile(typed.workflow_profile, snakemake.typed_in, snakemake.snakefile.parent)
    config = invocation.as_typed(config, snakemake.config_texts())
    results = Path(str(config.get("results") or "results")).as_posix()
    if (key := repr((snakemake.with_prefix(f"{results}/"), config))) not in begun:
        begun[key] = Session(snakemake, config, results)
    return begun[key]


class Session(logging.Handler):
    """`results` is the folder as the rules name it. A module's prefix may lead elsewhere."""

    def __init__(self, snakemake: Snakemake, config: Mapping[str, Any], results: str) -> None:
        super().__init__()
        self.snakemake, self.results = snakemake, results
        folder = Path(snakemake.with_prefix(f"{results}/"))
        self.workspace = Workspace.of(listed_studies(config), folder)
        self.workers = Workers(self.workspace.plans.values(), here=snakemake.is_one_job)
        self._full_log = str(config.get("full_log") or "no").lower() not in ("no", "false")
        if not snakemake.is_one_job:
            snakemake.set_defaults()
            snakemake.around("_build_dag", self._planning)
            snakemake.around("execute", self._executing)
            snakemake.around("delete_output", lambda **_: self.workspace.locked())
            snakemake.around("create_report", lambda **_: self.workspace.up_to_date())

    @contextmanager
    def _planning(self) -> Iterator[None]:
        """Unless it is told, Snakemake hands an old cube to a rule that asks for that alone."""
        receipts = (f"{self.results}/{plan.receipt}" for plan in self.workspace.outdated())
        self.snakemake.rerun_only(map(self.snakemake.with_prefix, receipts))
        yield

    def _executing(self, executor_plugin: Any, **_: Any) -> AbstractContextManager[None]:
        if executor_plugin.common_settings.dryrun_exec:
            return nullcontext()
        return (
            self.workspace.locked()
            if executor_plugin.common_settings.touch_exec
            else self._running()
        )

    @contextmanager
    def _running(self) -> Iterator[None]:
        snakemake, workspace = self.snakemake, self.workspace
        # After --directory, a path must still lead from where the command was typed.
        here, start = Path.cwd(), snakemake.typed_in
        shown_in = here.relative_to(start) if here.is_relative_to(start) else here
        terminal = Terminal(not snakemake.workflow.output_settings.quiet, shown_in)
        LOGGER.addHandler(self)
        if is_quiet := snakemake.prepare_text(hide=not (self._full_log or snakemake.is_module)):
            LOGGER.addHandler(terminal)
        with workspace.locked(), closing(self.workers), closing(terminal):
            workspace.refuse_read_only()
            try:
                yield
            except Exception as problem:
                if not is_quiet or isinstance(problem, StudyError | OSError):
                    raise
                print_exception(problem, snakemake.workflow.linemaps)
                terminal.explain(snakemake.workflow.logger_manager.get_logfile())
                sys.exit(1)
        for plan in workspace.plans.values() if snakemake.ran_users_jobs() else ():
            plan.refuse_if_changed()
        if not snakemake.is_module:
            outdated = workspace.outdated()  # an old answer is never shown
            names = [plan.study.name for plan in workspace.plans.values() if plan not in outdated]
            say(closing_lines(workspace.results, names, shown_in, width_of(sys.stdout)), sys.stdout)

    def emit(self, record: logging.LogRecord) -> None:
        """Prepare for the jobs, when Snakemake has listed them and none has started."""
        if getattr(record, "event", None) != "run_info":
            return
        workflow = self.snakemake.workflow
        self.snakemake.keep_our_jobs_here()
        if not workflow.local_exec:
            paths = (plan.study.path.as_posix() for plan in self.workspace.plans.values())
            invocation.check_quotable([*paths, self.results, *self.snakemake.config_entries])
            slurm_arrays.mend_submission(workflow.scheduler._executor)
        elif workflow.cores < 1:
            raise StudyError("--cores: a run needs at least one core. Give 1 or more, or `all`.")
        else:
            self.workers.fork(min(self.snakemake.count_our_jobs(), workflow.cores))
