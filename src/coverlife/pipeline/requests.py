"""The memory and time that each job asks of a cluster."""

import sys
from math import ceil

from coverlife.engine.work import Work

_MB_STEP, _MINUTE_STEP = 250, 5


def peak_mb() -> float:
    """The most memory that this process has held so far."""
    if sys.platform == "win32":
        return 0.0
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def simulating_mb(work: Work, loaded_mb: float, attempt: int = 1) -> int:
    """A cluster runs each job under two Snakemakes, and each loads all the run's studies."""
    needed = 2 * loaded_mb + 500 + (3 * work.result_bytes + work.array_bytes) / 1e6
    return _request(needed, _MB_STEP, attempt)


def reading_mb(loaded_mb: float, attempt: int = 1) -> int:
    return _request(2 * loaded_mb + 1200, _MB_STEP, attempt)


def simulating_minutes(work: Work, attempt: int = 1) -> int:
    """To ask of a cluster, with room for a slow node."""
    return _request(5 + 10 * work.seconds / 60, _MINUTE_STEP, attempt)


def reading_minutes(work: Work, attempt: int = 1) -> int:
    """To ask for a step that reads these results, at a slow 10 MB/s."""
    return _request(10 + work.result_bytes / 1e7 / 60, _MINUTE_STEP, attempt)


def _request(needed: float, step: int, attempt: int) -> int:
    """Rounded up, so that similar jobs can share an array, and doubled for each retry."""
    return step * ceil(needed / step) * 2 ** (attempt - 1)
