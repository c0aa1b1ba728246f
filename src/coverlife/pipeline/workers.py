"""The processes that do the jobs of a run. They last for the run, since starting one is slow."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from coverlife.api import load_study
from coverlife.console import cause_of, error_lines
from coverlife.errors import StudyError, printable
from coverlife.output.files import writing
from coverlife.pipeline.plan import Plan

Step = Callable[[Plan, Path], None]

_SHARED_IMPORTS = ("coverlife.engine.run", "coverlife.output.netcdf", "matplotlib.figure")
_SECONDS_TO_END = 2.0


class Workers:
    """With `here`, this process was started for one job alone, and does it itself."""

    def __init__(self, plans: Iterable[Plan], here: bool) -> None:
        self.failures: dict[str, str] = {}  # each cause, by its job's log
        self._plans = {str(plan.study.path): plan for plan in plans}
        self._here = here
        self._all: list[_Worker] = []
        self._idle: list[_Worker] = []
        self._one_at_a_time = threading.Lock()  # HDF5 and matplotlib are not safe in threads

    def fork(self, count: int) -> None:
        """Start workers that share what is loaded. Call it before Snakemake's threads are busy."""
        # A fork would share a plugin's open files and lack its threads, whichever study loaded it.
        plugged = any(plan.study.plugins for plan in self._plans.values())
        imported = any(name.startswith("coverlife_plugin_") for name in list(sys.modules))
        if count and sys.platform == "linux" and not plugged and not imported:
            for module in _SHARED_IMPORTS:
                import_module(module)
            for _ in range(count):
                self._idle.append(self._start("fork", self._plans))

    def run(self, step: Step, study: str, output: str, log: Sequence[str]) -> None:
        """One job of a study. If no worker is idle, one starts afresh and loads the study."""
        if self._here:
            self.run_here(partial(step, self._plans[study]), output, log)
            return
        try:
            worker = self._idle.pop()
        except IndexError:
            worker = self._start("spawn", {})
        cause = worker.do(step, study, Path(output), Path(log[0]))
        if worker.process.is_alive():
            self._idle.append(worker)
        self._check(cause, log)

    def run_here(self, step: Callable[[Path], None], output: str, log: Sequence[str]) -> None:
        with self._one_at_a_time:
            self._check(_logged(partial(step, Path(output)), Path(log[0])), log)

    def stop(self) -> None:
        for worker in self._all:
            with suppress(OSError):
                worker.pipe.send(None)
        for worker in self._all:
            worker.process.join(_SECONDS_TO_END)
            worker.process.kill()

    def _start(self, method: str, plans: dict[str, Plan]) -> "_Worker":
        worker = _Worker(multiprocessing.get_context(method), plans)
        self._all.append(worker)
        return worker

    def _check(self, cause: str | None, log: Sequence[str]) -> None:
        from snakemake.exceptions import WorkflowError

        if cause is not None:
            self.failures[str(log[0])] = cause
            raise WorkflowError(printable("\n".join(error_lines(cause))))


class _Worker:
    def __init__(self, context: Any, plans: dict[str, Plan]) -> None:
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end, plans))
        self.process.start()
        far_end.close()

    def do(self, step: Step, study: str, output: Path, log: Path) -> str | None:
        """Gives the cause if the job fails."""
        with suppress(EOFError, OSError):
            self.pipe.send((step, study, output, log))
            while self.process.is_alive():  # a plugin's own processes may keep the pipe open
                if self.pipe.poll(0.5):
                    return self.pipe.recv()
        while self.process.is_alive():
            self.process.join(0.5)
        return _note(log, _death(self.process.exitcode))


def _death(status: int) -> str:
    if status == -9:  # SIGKILL, which is what the kernel sends when memory runs out
        return (
            "this job was killed (SIGKILL), perhaps for lack of memory. "
            "Run again with fewer --cores: finished jobs are kept."
        )
    how = f"exit status {status}"
    if status < 0:
        how = f"signal {-status} ({signal.strsignal(-status)})"
    return (
        f"this job's process ended with {how}. If the study has a plugin, check it and the "
        "libraries that it calls. Then run again: finished jobs are kept."
    )


def _serve(pipe: Connection, plans: dict[str, Plan]) -> None:
    gc.freeze()  # the collector would copy every page that is shared with Snakemake
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    multiprocessing.set_start_method(None, force=True)  # a plugin's pools start as in any script
    _end_with_parent()

    def do(step: Step, study: str, output: Path) -> None:
        if study not in plans:
            plans[study] = Plan(load_study(study))
        step(plans[study], output)

    with suppress(EOFError, OSError):
        for *job, log in iter(pipe.recv, None):
            pipe.send(_logged(partial(do, *job), log))
    for child in multiprocessing.active_children():  # a plugin's pool would be waited for
        if not child.daemon:
            child.terminate()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    if sys.platform == "linux":
        import fcntl

        # The kernel kills this process as the parent's pipe closes, even within a long call in C.
        fcntl.fcntl(parent.sentinel, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(parent.sentinel, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(parent.sentinel, fcntl.F_SETFL, os.O_ASYNC)

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _logged(work: Callable[[], None], log: Path) -> str | None:
    """Do the work with all that it prints in the log. Gives the cause if it fails."""
    try:
        with writing(log):
            file = log.open("w", encoding="utf-8", errors="backslashreplace", buffering=1)
        with file, redirect_stdout(file), redirect_stderr(file):
            work()
    except StudyError as problem:
        return _note(log, str(problem))
    except (Exception, SystemExit) as problem:
        return _note(log, cause_of(problem), traceback.format_exc())
    return None


def _note(log: Path, cause: str, detail: str = "") -> str:
    # A full disk must not hide the cause.
    with suppress(OSError), log.open("a", encoding="utf-8", errors="backslashreplace") as file:
        print(detail + "\n".join(error_lines(cause)), file=file)
    return cause
