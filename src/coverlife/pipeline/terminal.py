"""Stands in for Snakemake's long text: one progress bar, then the answer or the cause."""

import errno
import logging
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from rich.console import Console, RenderableType
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Column

from coverlife.console import (
    TOO_MANY_FILES,
    error_lines,
    say,
    say_wrapped,
    width_of,
    wrapped,
)
from coverlife.errors import printable
from coverlife.pipeline.steps import share_done

_MOST_NOTES, _MOST_FAILURES, _MOST_ERROR_LINES = 3, 2, 12
_INTERRUPTED = "Terminating processes on user request"


class _Bar(Progress):
    """Counts jobs, and the share that each running job has noted in its log."""

    def __init__(self, total: int) -> None:
        self.running: dict[int, tuple[str, list[str]]] = {}  # a description, and the logs
        self.done = 0
        super().__init__(
            BarColumn(30),
            TextColumn("{task.fields[done]}/{task.total} jobs"),
            TimeElapsedColumn(),
            TextColumn(
                "{task.description}", markup=False, table_column=Column(no_wrap=True, max_width=45)
            ),
            console=Console(file=sys.stderr),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
            refresh_per_second=4,
        )
        self.add_task("", total=total, done=0)

    def get_renderables(self) -> Iterable[RenderableType]:
        running = list(self.running.values())
        begun = sum(share_done(Path(log)) for _, logs in running for log in logs)
        for task in self.task_ids:
            description = running[0][0] if running else None
            self.update(task, completed=self.done + begun, done=self.done, description=description)
        return super().get_renderables()


class Terminal:
    """Hears the records that Snakemake would have printed."""

    def __init__(self, with_bar: bool, shown_in: Path) -> None:
        self._with_bar, self._shown_in = with_bar and sys.stderr.isatty(), shown_in
        self._bar: _Bar | None = None
        self._notes = 0
        self._errors: list[str] = []
        self._failed_logs: list[list[str]] = []
        self._interrupted = False

    def hear(self, record: logging.LogRecord) -> None:
        facts: dict[str, Any] = vars(record)
        event = facts.get("event")
        if event == "run_info" and self._with_bar and "stats" in facts:
            self._bar = _Bar(facts["stats"]["total"])
            self._bar.start()
        elif event == "job_info" and self._bar:
            words = f"{facts['rule_name']} {facts['wildcards'].get('study', '')}"
            self._bar.running[facts["jobid"]] = printable(words), facts["log"]
        elif event == "job_finished" and self._bar:
            self._bar.running.pop(facts["job_id"], None)
            self._bar.done += 1
        elif event == "job_error":
            self._failed_logs.append(facts["log"])
            self._errors += [facts["rule_msg"] or f"the rule {facts['rule_name']} failed."]
            if self._bar:
                self._bar.running.pop(facts["jobid"], None)
        elif record.levelno >= logging.ERROR:
            self._errors.append(_without_traceback(record.getMessage()))
        elif record.levelno >= logging.WARNING:
            self._note(record.getMessage())
        elif record.getMessage().startswith("Nothing to be done"):
            say(["Nothing to be done: the results are up to date."], sys.stderr)
        elif record.getMessage().startswith(_INTERRUPTED):
            self._interrupted = True

    def _note(self, warning: str) -> None:
        self._notes += 1
        if self._notes > _MOST_NOTES:
            return
        lines = wrapped(f"note: {warning}", width_of(sys.stderr), 2)
        if self._bar:
            self._bar.console.out(printable("\n".join(lines)), highlight=False)
        else:
            say(lines, sys.stderr)

    def clear(self) -> None:
        if self._bar:
            self._bar.stop()

    def give_up(self) -> None:
        """Show the errors that were held back for `explain`."""
        self.clear()
        say(self._errors, sys.stderr)

    def explain(self, causes: dict[str, str], snakemake_logs: list[str]) -> None:
        """Why the run did not finish. `causes` has those of this process's jobs, by their logs."""
        if self._interrupted or not self._errors:
            say(["Stopped. Run again to resume: finished jobs are kept."], sys.stderr)
            return
        failures: dict[str, list[str]] = {}
        for logs in self._failed_logs:
            if logs and (cause := causes.get(logs[0]) or _cause_in(Path(logs[0]))):
                failures.setdefault(cause, logs)
        lines = []
        for cause, logs in list(failures.items())[:_MOST_FAILURES]:
            lines += error_lines(cause)[:_MOST_ERROR_LINES]
            lines += [f"Log: {self._shown_in / log}" for log in logs]
        if not failures:  # Snakemake's own complaint, or a job that a cluster ended
            said = [line for error in self._errors for line in error.splitlines() if line.strip()]
            said = list(dict.fromkeys(said))[:_MOST_ERROR_LINES]
            lines = [f"error: {said[0]}", *(f"  {line}" for line in said[1:])]
            if self._failed_logs:
                lines += [f"Log: {self._shown_in / log}" for log in self._failed_logs[0]]
        if len(self._failed_logs) > 1:
            lines.append(f"{len(self._failed_logs)} jobs failed.")
        for log in snakemake_logs:
            lines.append(f"Snakemake's log: {self._shown_in / os.path.relpath(log)}")
        say_wrapped(lines, sys.stderr)


def _without_traceback(error: str) -> str:
    if os.strerror(errno.EMFILE) in error:
        return TOO_MANY_FILES
    return error.strip().splitlines()[-1] if error.startswith("Traceback") else error


def _cause_in(log: Path) -> str:
    """What a job on another machine said of its failure."""
    try:
        lines = log.read_text("utf-8", "replace").splitlines()
    except OSError:
        return ""
    return "\n".join(line.removeprefix("error: ") for line in lines if line.startswith("error: "))
