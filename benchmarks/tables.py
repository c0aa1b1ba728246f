"""How the time to read a table grows with its size, and how soon one past a limit is refused."""

import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from coverlife import StudyError, load_study
from coverlife.reading import limits
from coverlife.reading.profiles import ProfileOptions, read_profiles
from coverlife.reading.survey import SurveyOptions, read_surveys

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import dressing
from helpers import FIXED_W
from table_formats import WRITERS

RANDOM = np.random.default_rng(0)


def survey(count: int) -> list[list[object]]:
    covers = RANDOM.normal(50, 7, count).round(1).tolist()
    return [
        ["Point", "Cover (mm)", "Remarks"],
        *([f"P{n}", x, "wet"] for n, x in enumerate(covers)),
    ]


def blocks(count: int) -> list[list[object]]:
    """Cores of five readings, each under its own title and header."""
    rows = []
    for core in range(count // 5):
        rows += [[f"Core {core}"], ["Depth (mm)", "Chloride (%binder)"]]
        rows += [[x, round(RANDOM.uniform(2, 3) * 0.94**x, 3)] for x in (5, 15, 25, 35, 45)]
    return rows


def sites(count: int) -> list[list[object]]:
    return [["Name", "cover (mm)"], *([f"S{n}", 30 + n % 47] for n in range(count))]


def read_survey(path: Path) -> None:
    read_surveys(path, "cover", "mm", SurveyOptions())


def read_cores(path: Path) -> None:
    read_profiles([path], ProfileOptions(age="20 yr"))


def read_sites(path: Path) -> None:
    load_study({"inputs": FIXED_W, "grid": {"site": {"cases": str(path)}}})


def seconds(read: Callable[[Path], None], path: Path) -> float:
    start = time.perf_counter()
    read(path)
    return time.perf_counter() - start


def main(folder: Path) -> None:
    table = dressing.Table(RANDOM, [], [], None)
    for make, read, usual, kinds in (
        (survey, read_survey, 5000, ("csv", "aligned", "xlsx", "ods")),
        (blocks, read_cores, 1000, ("csv",)),
        (sites, read_sites, 1000, ("csv",)),
    ):
        for kind in kinds:
            times = []
            for count in (usual, 10 * usual):
                WRITERS[kind](table, make(count), folder / "table")
                times.append(min(seconds(read, folder / "table") for _ in range(3)))
            print(
                f"{make.__name__}, {kind}: {usual:,} rows in {times[0]:.2f} s, and ten times as "
                f"many take {times[1] / times[0]:.1f} times as long"
            )
    for kind in ("csv", "aligned", "ods"):
        WRITERS[kind](
            table,
            [["Point", "Cover (mm)"], *[["P", 50]] * (limits.TABLE_ROWS + 1)],
            folder / "table",
        )
        start = time.perf_counter()
        with suppress(StudyError):
            read_survey(folder / "table")
            sys.exit(f"{kind}: a table past the limit was read")
        print(f"past the limit, {kind}: refused in {time.perf_counter() - start:.1f} s (goal 5 s)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
