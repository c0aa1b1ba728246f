"""The processes that do the jobs of a run. They last for the run, since starting one is slow."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from importlib import import_module
from pathlib import Path

from coverlife.api import load_study
from coverlife.errors import StudyError
from coverlife.output.files import writing
from coverlife.pipeline.console import error_lines
from coverlife.pipeline.plan import Plan

Step = Callable[[Plan, Path], None]

# Elsewhere a worker starts afresh, and loads its libraries and studies itself.
_START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_SHARED_IMPORTS = ("coverlife.engine.run", "coverlife.output.netcdf", "matplotlib.figure")
_MOST_WORKERS = 61 if sys.platform == "win32" else sys.maxsize
_DIED = (
    "a process of this run was killed, perhaps for lack of memory. "
    "Run again with fewer --cores: finished jobs are kept."
)

_worker_plans: dict[Path, Plan] = {}


def logged(work: Callable[[], None], log: Path) -> str | None:
    """Do the work with all that it prints in the log. Gives the cause if it fails."""
    try:
        with writing(log):
            file = log.open("w", encoding="utf-8", errors="backslashreplace", buffering=1)
        with file, redirect_stdout(file), redirect_stderr(file):
            work()
    except StudyError as problem:
        return _note(log, str(problem))
    except (Exception, SystemExit) as problem:
        return _note(log, f"{type(problem).__name__}: {problem}", traceback.format_exc())
    return None


def _note(log: Path, cause: str, detail: str = "") -> str:
    try:
        with log.open("a", encoding="utf-8", errors="backslashreplace") as file:
            print(detail + "\n".join(error_lines(cause)), file=file)
    except OSError:
        pass  # a full disk must not hide the cause
    return cause


class Workers:
    def __init__(self, count: int, plans: Mapping[Path, Plan]) -> None:
        self._count = min(count, _MOST_WORKERS)
        self._renewal = threading.Lock()
        forked = _START_METHOD == "fork"
        if forked:
            for module in _SHARED_IMPORTS:
                import_module(module)
        self._pool = self._new_pool(_START_METHOD, plans if forked else {})
        # All forks are made at the first call. It must come before Snakemake's threads are busy.
        self._pool.submit(int)

    def _new_pool(self, method: str, plans: Mapping[Path, Plan]) -> ProcessPoolExecutor:
        context = multiprocessing.get_context(method)
        return ProcessPoolExecutor(self._count, context, _begin, (plans,))

    def do(self, step: Step, study: Path, output: Path, log: Path) -> str | None:
        pool = self._pool
        try:
            return pool.submit(logged, partial(_do, step, study, output), log).result()
        except BrokenProcessPool:
            with self._renewal:  # for --keep-going and --retries
                if self._pool is pool:
                    self._pool = self._new_pool("spawn", {})
            return _note(log, _DIED)

    def stop(self) -> None:
        self._pool.shutdown(cancel_futures=True)


def _begin(plans: Mapping[Path, Plan]) -> None:
    _worker_plans.update(plans)
    gc.freeze()  # the collector would copy every page that is shared with Snakemake
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)


def _do(step: Step, study: Path, output: Path) -> None:
    if study not in _worker_plans:
        _worker_plans[study] = Plan(load_study(study))
    step(_worker_plans[study], output)
