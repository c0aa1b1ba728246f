"""All that coverlife takes from Snakemake's private parts, under a pinned minor version."""

import io
import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, redirect_stderr
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from snakemake import cli
from snakemake.common.configfile import load_configfile
from snakemake.exceptions import ApiError, CliException, WorkflowError
from snakemake.settings.enums import PersistenceBackend
from snakemake.utils import available_cpu_count

from coverlife.console import plainly, say
from coverlife.notices import StudyError, printable

LOGGER = logging.getLogger("snakemake.logging")
_DEFAULT_RATE = (100, 1)  # jobs, and seconds


def run_command_line(options: list[str], config: list[str]) -> int:
    """Snakemake's exit status with these options, and with this config on top of theirs.

    Its Python API would ignore profiles.
    """
    try:
        with redirect_stderr(io.StringIO()) as said:  # it names the profile, at length
            parser, parsed = cli.parse_args(options)
        parsed.config = [*(parsed.config or ()), *config]
        return 0 if cli.args_to_api(parsed, parser) else 1
    except SystemExit as stop:
        say(
            said.getvalue().splitlines()[-1:] if "error:" in said.getvalue().lower() else [],
            sys.stderr,
        )
        return int(stop.code or 0)
    except (CliException, WorkflowError, ApiError) as problem:
        raise StudyError(str(problem)) from None


def _is_worth_saying(record: logging.LogRecord) -> bool:
    # The rule `published_<study>` is meant to find its outputs in place.
    text = str(record.msg)
    expected = text.startswith("Warning: the following output files") and "published_" in text
    return not (expected or text.startswith("Assuming unrestricted shared filesystem"))


class Snakemake:
    """The Snakemake that is reading coverlife's rules. Make it while it reads them."""

    def __init__(self, workflow: Any) -> None:
        self.workflow = workflow
        self.is_one_job = not workflow.is_main_process  # as on a node of a cluster
        self.is_module = not workflow.modifier.is_main_snakefile()
        self.typed_in = Path(workflow.rundir)
        self.snakefile = Path(workflow.rundir, workflow.main_snakefile)
        self.config_entries: list[str] = list(workflow.config_settings.config_args or ())
        self.with_prefix: Callable[[str], str] = workflow.modifier.path_modifier.replace_prefix
        self._rules_folder = workflow.current_basedir.get_path_or_uri(secret_free=True)

    def is_ours(self, rule: Any) -> bool:
        return bool(rule.basedir.get_path_or_uri(secret_free=True) == self._rules_folder)

    def config_texts(self) -> Iterator[tuple[str, Any, Any]]:
        """Each key of the configuration, with Snakemake's reading and its text. Later ones win."""
        for file in self.workflow.configfiles:
            for key, parsed in load_configfile(file).items():
                if not isinstance(parsed, str | list | dict | None):
                    yield key, parsed, YAML(typ="base").load(Path(file)).get(key)
        for entry in self.config_entries:
            key, text = cli.parse_key_value_arg(entry, "")
            yield key, cli.parse_config([entry])[key], text

    def set_defaults(self) -> None:
        """Those that a profile cannot hold, since it would overrule the user's own."""
        LOGGER.addFilter(_is_worth_saying)
        resources = self.workflow.resource_settings
        if resources.cores is None and resources.nodes is None:
            resources.cores = self.workflow.global_resources["_cores"] = available_cpu_count()
        if sys.platform == "win32":
            # Else it names a file after each output's whole path, and passes 260 characters.
            self.workflow.workflow_settings.persistence_backend = PersistenceBackend.DB

    def around(self, method: str, context: Callable[..., AbstractContextManager[None]]) -> None:
        """Make the workflow call one of its methods within a context, which gets its keywords.

        `onstart` would not do: a module cannot have one, and not every command calls it.
        """
        original = getattr(self.workflow, method)

        def within_context(*arguments: Any, **keywords: Any) -> Any:
            with context(**keywords):
                return original(*arguments, **keywords)

        setattr(self.workflow, method, lambda *a, **k: plainly(within_context, *a, **k))

    def rerun_only(self, outdated: Iterable[str]) -> None:
        """Have these files made anew, and no job of ours merely because its list of inputs changed.

        A file's name holds a digest of all that it depends on, which tells more than that list.
        """
        self.workflow.dag.forcefiles.update(outdated)
        changed = self.workflow.persistence.input_changed
        self.workflow.persistence.input_changed = lambda job, **keywords: (
            () if self.is_ours(job.rule) else changed(job, **keywords)
        )

    def count_our_jobs(self) -> int:
        return sum(
            self.is_ours(job.rule) and job.is_run for job in self.workflow.dag.needrun_jobs()
        )

    def ran_users_jobs(self) -> bool:
        jobs = self.workflow.dag.needrun_jobs(exclude_finished=False)
        return any(not (job.is_norun or self.is_ours(job.rule)) for job in jobs)

    def keep_our_jobs_here(self) -> None:
        """Snakemake starts itself anew for each `run:` job. A user's rules may rely on that."""
        scheduler = self.workflow.scheduler
        executor = scheduler._local_executor or scheduler._executor
        start, as_asked = executor.run_single_job, executor.use_threads

        def start_job(job: Any) -> Any:
            executor.use_threads = as_asked or self.is_ours(job.rule)
            return start(job)

        executor.run_single_job = start_job
        rate = self.workflow.scheduling_settings.max_jobs_per_timespan
        if self.workflow.local_exec and (rate.max_jobs, rate.timespan) == _DEFAULT_RATE:
            scheduler.job_rate_limiter = None  # its timer would outlast the run by a second

    def prepare_text(self, hide: bool) -> bool:
        """Whether Snakemake's text now stays off the screen. Options that ask for it prevail."""
        asked = self.workflow.output_settings
        hide &= not (asked.verbose or asked.debug_dag or asked.printshellcmds)
        hide &= not asked.show_failed_logs
        handlers: dict[str | None, Any] = {handler.name: handler for handler in LOGGER.handlers}
        if file := handlers.get("DefaultLogFileHandler"):
            file.stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        if screen := handlers.get("DefaultStreamHandler"):
            formatted = screen.format  # it may quote a user's text
            screen.format = lambda record: printable(formatted(record) or "")
            screen.addFilter(lambda _: not hide)
        return hide and bool(screen)
