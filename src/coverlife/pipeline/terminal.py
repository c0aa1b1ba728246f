"""Stands in for Snakemake's long text: one progress bar, and the cause if the run fails."""

import errno
import logging
import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from rich import progress
from rich.console import Console, RenderableType

from coverlife import console
from coverlife.notices import printable

_MOST_NOTES, _MOST_FAILURES, _MOST_ERROR_LINES = 3, 2, 12


class _Bar(progress.Progress):
    """Counts jobs, and the share that each running job has noted in its log."""

    def __init__(self, shown: bool) -> None:
        self.running: dict[int, tuple[str, list[str]]] = {}  # a description, and the logs
        self.done = 0
        super().__init__(
            progress.BarColumn(30),
            progress.TextColumn("{task.fields[done]}/{task.total} jobs"),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.description:.45}", markup=False),
            console=Console(file=sys.stderr),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
            refresh_per_second=4,
            disable=not shown,
        )

    def get_renderables(self) -> Iterable[RenderableType]:
        running = list(self.running.values())
        begun = sum(share_done(log) for _, logs in running for log in logs)
        for task in self.task_ids:
            description = running[0][0] if running else None
            self.update(task, completed=self.done + begun, done=self.done, description=description)
        return super().get_renderables()


class Terminal(logging.Handler):
    """Hears the records that Snakemake would have printed."""

    def __init__(self, with_bar: bool, shown_in: Path) -> None:
        super().__init__()
        self._bar, self._shown_in = _Bar(with_bar and sys.stderr.isatty()), shown_in
        self._notes = 0
        self._errors: list[str] = []
        self._failed_logs: list[str] = []
        self._interrupted = False

    def emit(self, record: logging.LogRecord) -> None:
        facts: dict[str, Any] = vars(record)
        event, text = facts.get("event"), record.getMessage()
        if event == "run_info":
            self._bar.add_task("", total=facts["stats"]["total"], done=0)
            self._bar.start()
        elif event == "job_info":
            words = f"{facts['rule_name']} {facts['wildcards'].get('study', '')}"
            self._bar.running[facts["jobid"]] = printable(words), facts["log"]
        elif event == "job_finished":
            self._bar.running.pop(facts["job_id"], None)
            self._bar.done += 1
        elif event == "job_error":
            self._failed_logs += facts["log"][:1]
            self._errors += [facts["rule_msg"] or f"the rule {facts['rule_name']} failed."]
            self._bar.running.pop(facts["jobid"], None)
        elif record.levelno >= logging.ERROR:
            self._errors.append(_without_traceback(text))
        elif record.levelno >= logging.WARNING and self._notes < _MOST_NOTES:
            self._notes += 1
            lines = console.wrapped(f"note: {text}", console.width_of(sys.stderr), 2)
            self._bar.console.out(printable("\n".join(lines)), highlight=False)
        elif text.startswith("Nothing to be done"):
            console.say(["Nothing to be done: the results are up to date."], sys.stderr)
        self._interrupted |= text.startswith("Terminating processes on user request")

    def close(self) -> None:
        self._bar.live.stop()

    def explain(self, snakemake_logs: list[str]) -> None:
        """Say why the run did not finish."""
        self.close()
        if self._interrupted:
            console.say(["Stopped. Run again to resume: finished jobs are kept."], sys.stderr)
            return
        logs = list(dict.fromkeys(self._failed_logs))  # a job that was retried counts once
        causes = {cause: log for log in reversed(logs) if (cause := _cause_in(log))}
        if not causes:  # Snakemake's own complaint, or a job that a cluster ended
            said = (line for error in self._errors for line in error.splitlines() if line.strip())
            causes = {"\n  ".join(dict.fromkeys(said)): "".join(logs[:1])}
        lines = []
        for cause, log in list(causes.items())[-_MOST_FAILURES:]:
            lines += console.error_lines(cause)[:_MOST_ERROR_LINES]
            lines += [f"Log: {self._shown_in / log}"] if log else []
        if len(logs) > 1:
            lines.append(f"{len(logs)} jobs failed.")
        for log in snakemake_logs:
            lines.append(f"Snakemake's log: {self._shown_in / os.path.relpath(log)}")
        console.say_wrapped(lines, sys.stderr)


def _without_traceback(error: str) -> str:
    said = error.strip().splitlines()[-1] if error.startswith("Traceback") else error
    return console.TOO_MANY_FILES if os.strerror(errno.EMFILE) in error else said


def _read(log: str) -> str:
    try:
        return Path(log).read_text("utf-8", "replace")
    except OSError:
        return ""


def share_done(log: str) -> float:
    """How far a running job has come, by the last note in its log."""
    return max(map(int, re.findall(r"(\d+)% done, ", _read(log))), default=0) / 100


def _cause_in(log: str) -> str:
    """What a job said of its failure: its errors, each with the indented lines that follow it."""
    return "\n".join(re.findall(r"^error: (.*(?:\n[ \t].*)*)", _read(log), re.MULTILINE))
