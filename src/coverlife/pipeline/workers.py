"""The processes that do the jobs of a run. They last for the run, since starting one is slow."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Iterable
from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError

from coverlife.api import load_study
from coverlife.console import cause_of, error_lines
from coverlife.files import writing
from coverlife.notices import StudyError, printable
from coverlife.pipeline.plan import Plan

_ONE_AT_A_TIME = threading.Lock()  # HDF5 and matplotlib are not safe in threads
_STEPS = "coverlife.pipeline.steps"
_SECONDS_TO_END = 2.0


class Workers:
    """With `here`, this process was started for one job alone, and does it itself."""

    def __init__(self, plans: Iterable[Plan], here: bool) -> None:
        self._plans, self._here = {plan.study.path: plan for plan in plans}, here
        self._processes: dict[Connection, Any] = {}  # each worker is known by the pipe to it
        self._idle: list[Connection] = []

    def fork(self, count: int) -> None:
        """Start workers that share what is loaded. Call it before Snakemake's threads are busy."""
        # A fork would share a plugin's open files and lack its threads, whichever study loaded it.
        plugged = any(name.startswith("coverlife_plugin_") for name in list(sys.modules))
        if count and sys.platform == "linux" and not plugged:
            import_module(_STEPS)
            import_module("matplotlib.figure")
            self._idle += [self._start("fork", self._plans) for _ in range(count)]

    def run(
        self,
        step: str,
        input: Any,
        output: Any,
        log: Any,
        plan: Plan | None = None,
        digest: str = "",
    ) -> None:
        """Do one job, by the function of this name in steps.py.

        The function gets the `plan`, if there is one. `digest` is that of the study as the run
        found it.
        """
        files = {
            name: Path(named) if isinstance(named, str) else list(map(Path, named))
            for name, named in (*input.items(), *output.items())
            if name != "study_and_data"  # the plan leads to those
        }
        job = partial(_do_job, step, files, plan.study.path if plan else None, digest, Path(log[0]))
        if self._here:
            with _ONE_AT_A_TIME:
                cause = job(self._plans)
        else:
            cause = self._hand_over(job, Path(log[0]))
        if cause is not None:
            raise WorkflowError(printable("\n".join(error_lines(cause))))

    def _hand_over(self, job: partial[str | None], log: Path) -> str | None:
        try:
            pipe = self._idle.pop()
        except IndexError:
            pipe = self._start("spawn", {})
        process = self._processes[pipe]
        with suppress(EOFError, OSError):
            pipe.send(job)
            while process.is_alive():  # a plugin's own processes may keep the pipe open
                if pipe.poll(0.5):
                    cause = pipe.recv()
                    self._idle.append(pipe)
                    return cause
        while process.is_alive():
            process.join(0.5)
        return _note(log, _death(process.exitcode))

    def close(self) -> None:
        for pipe, process in self._processes.items():
            with suppress(OSError):
                pipe.send(None)
            process.join(_SECONDS_TO_END)
            process.kill()

    def _start(self, method: str, plans: dict[Path, Plan]) -> Connection:
        context: Any = multiprocessing.get_context(method)
        pipe, far_end = context.Pipe()
        self._processes[pipe] = context.Process(target=_serve, args=(far_end, plans))
        with far_end:
            self._processes[pipe].start()
        return pipe


def _do_job(
    step: str,
    files: dict[str, Any],
    study: Path | None,
    digest: str,
    log: Path,
    plans: dict[Path, Plan],
) -> str | None:
    """Call the step, with all that it prints in the log. Returns the cause if it fails."""
    try:
        with writing(log):
            file = log.open("w", encoding="utf-8", errors="backslashreplace", buffering=1)
        with file, redirect_stdout(file), redirect_stderr(file):
            if study:
                plan = files["plan"] = plans[study] = plans.get(study) or Plan(load_study(study))
                if digest and digest != plan.digest:
                    raise plan.changed_during_run()
            getattr(import_module(_STEPS), step)(**files)
    except (Exception, SystemExit) as problem:
        detail = "" if isinstance(problem, StudyError) else traceback.format_exc()
        return _note(log, cause_of(problem), detail)
    return None


def _note(log: Path, cause: str, detail: str = "") -> str:
    # A full disk must not hide the cause.
    with suppress(OSError), log.open("a", encoding="utf-8", errors="backslashreplace") as file:
        print(detail + "\n".join(error_lines(cause)), file=file)
    return cause


def _death(status: int) -> str:
    if status == -9:  # SIGKILL, which is what the kernel sends when memory runs out
        return (
            "this job was killed (SIGKILL), perhaps for lack of memory. "
            "Run again with fewer --cores: finished jobs are kept."
        )
    how = (
        f"signal {-status} ({signal.strsignal(-status)})" if status < 0 else f"exit status {status}"
    )
    return (
        f"this job's process ended with {how}. If the study has a plugin, check it and the "
        "libraries that it calls. Then run again: finished jobs are kept."
    )


def _serve(pipe: Connection, plans: dict[Path, Plan]) -> None:
    gc.freeze()  # the collector would copy every page that is shared with Snakemake
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    multiprocessing.set_start_method(None, force=True)  # a plugin's pools start as in any script
    _end_with_parent()
    with suppress(EOFError, OSError):
        for job in iter(pipe.recv, None):
            pipe.send(job(plans))
    for child in multiprocessing.active_children():  # a plugin's pool would be waited for
        child.terminate()


def _end_with_parent() -> None:
    parent: Any = multiprocessing.parent_process()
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
