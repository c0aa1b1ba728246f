"""All that coverlife takes from Snakemake's private parts, which any release may change.

Each function has a plain answer to fall back on, so a change costs speed or quiet, never a run.
An answer of None means that it is not known.
"""

import logging
from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from coverlife.errors import printable

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

LOGGER = logging.getLogger("snakemake.logging")  # if it is renamed, this one hears nothing
_DEFAULT_RATE = (100, 1)  # jobs, and seconds


def _or_else(plain: Any) -> Callable[[Callable[Arguments, Answer]], Callable[Arguments, Answer]]:
    def guard(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
        @wraps(function)
        def guarded(*arguments: Arguments.args, **named: Arguments.kwargs) -> Answer:
            try:
                return function(*arguments, **named)
            except Exception:
                return plain

        return guarded

    return guard


@_or_else(None)
def prepared_run(options: list[str], config: list[str]) -> Callable[[], bool | None] | None:
    """The command line's run, with more config. Snakemake's Python API ignores profiles."""
    from snakemake import cli

    parser, parsed = cli.parse_args(options)
    parsed.config = [*(parsed.config or ()), *config]
    return _or_else(None)(partial(cli.args_to_api, parsed, parser))


def hide_opening_line() -> None:
    """It comes before the workflow is read, so `hide_text` is too late for it."""
    LOGGER.addFilter(lambda record: not str(record.msg).startswith("Assuming unrestricted"))


@_or_else(())
def profile_keys(name: str) -> list[str]:
    import yte  # type: ignore[import-untyped]
    from snakemake import cli

    text = cli.get_profile_dir(name)[1].read_text("utf-8")
    return list(yte.process_yaml(text, require_use_yte=True))


@_or_else(())
def config_files(workflow: Any) -> list[tuple[Path, dict[str, Any]]]:
    """Each with Snakemake's reading of it."""
    from snakemake.common.configfile import load_configfile

    return [(Path(file), load_configfile(file)) for file in workflow.configfiles]


@_or_else(())
def config_entries(workflow: Any) -> list[str]:
    return list(workflow.config_settings.config_args or ())


@_or_else(None)
def start_folders(workflow: Any) -> tuple[Path, Path] | None:
    """Where the command was typed, and where its Snakefile is."""
    return Path(workflow.rundir), Path(workflow.rundir, workflow.main_snakefile).parent


@_or_else(None)
def rules_folder(workflow: Any) -> str | None:
    return workflow.current_basedir.get_path_or_uri(secret_free=True)


@_or_else(None)
def is_one_job(workflow: Any) -> bool | None:
    return not workflow.is_main_process


@_or_else(None)
def is_module(workflow: Any) -> bool | None:
    return not workflow.modifier.is_main_snakefile()


@_or_else(None)
def is_dry_run(workflow: Any) -> bool | None:
    return bool(workflow.output_settings.dryrun or workflow.dryrun)


@_or_else(None)
def is_touching(workflow: Any) -> bool | None:
    return bool(workflow.touch)


@_or_else(False)
def is_remote(workflow: Any) -> bool:
    return not workflow.local_exec


@_or_else(1)
def cores(workflow: Any) -> int:
    return int(workflow.cores)


@_or_else(True)
def wants_bar(workflow: Any) -> bool:
    return not workflow.output_settings.quiet


@_or_else(False)
def hide_text(workflow: Any, hidden: Callable[[], bool]) -> bool:
    """Whether Snakemake's text now stays off the screen while `hidden`."""
    (screen,) = (handler for handler in LOGGER.handlers if handler.name == "DefaultStreamHandler")
    formatted = screen.format  # it may quote a user's text
    screen.format = lambda record: printable(formatted(record) or "")  # type: ignore[method-assign]
    shown = workflow.output_settings
    if shown.verbose or shown.debug_dag or shown.printshellcmds or shown.show_failed_logs:
        return False
    screen.addFilter(lambda _: not hidden())
    return True


@_or_else(False)
def keep_jobs_here(workflow: Any, folder: str | None) -> bool:
    """Else Snakemake starts itself anew for each job. Other people's rules may rely on that."""
    if all(_is_in(rule, folder) for rule in workflow.rules if rule.is_run or rule.shadow_depth):
        workflow.execution_settings.use_threads = True
    return bool(workflow.execution_settings.use_threads)


@_or_else(0)
def study_jobs(workflow: Any, folder: str | None) -> int:
    own = (job for job in workflow.dag.needrun_jobs() if _is_in(job.rule, folder))
    return sum("study" in job.wildcards_dict for job in own)


def _is_in(rule: Any, folder: str | None) -> bool:
    return rule.basedir.get_path_or_uri(secret_free=True) == folder


@_or_else(None)
def drop_default_rate_limit(workflow: Any) -> None:
    """Its timer would outlast the run by a second."""
    rate = workflow.scheduling_settings.max_jobs_per_timespan
    if (rate.max_jobs, rate.timespan) == _DEFAULT_RATE:
        workflow.scheduler.job_rate_limiter = None


@_or_else(None)
def has_finished(workflow: Any) -> bool | None:
    return bool(workflow.scheduler) and not any(workflow.dag.needrun_jobs())


@_or_else(())
def log_files(workflow: Any) -> list[str]:
    return list(workflow.logger_manager.get_logfile())
