"""`make bench`: the time and memory of an assessment, and how they grow with the cores."""

from timing import ours, race, show

# isort: split
import sys
import tracemalloc
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))


def main():
    from assessed import DEPTHS, PROFILES, P, Structure, cores_csv, count, observed
    from helpers import text

    warnings.simplefilter("ignore")
    study = text(observed(PROFILES, count(4)), P)
    works = {"P: 3 cores and a count (goal 5 s)": ours(study, [("cores.csv", cores_csv())])}
    for number in (10, 30, 100):
        structure = Structure(1, (10.5, 4, 1.2))
        depths = DEPTHS + structure.random.uniform(-1, 1, (number, len(DEPTHS)))
        files = [("cores.csv", cores_csv(structure.cores(number, depths), depths))]
        works[f"{number} cores, each at its own depths (at most {number / 3:.0f} ×)"] = ours(
            study, files
        )
    works["10,000 spots"] = ours(text(observed(count(400, 10_000)), P))
    show("Time for each cell of an assessment", race(1, works))
    tracemalloc.start()
    next(iter(works.values()))()
    print(
        f"  P's arrays, at their peak (goal 1 GB): {tracemalloc.get_traced_memory()[1] / 1e6:.0f} "
        "MB"
    )


if __name__ == "__main__":
    main()
