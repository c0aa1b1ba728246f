"""What the benchmarks share. Importing it first puts the libraries on one thread."""

import os
import tempfile
import time
from math import inf
from pathlib import Path

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENTURNS_NUM_THREADS"):
    os.environ[variable] = "1"


def simulate(text, files=()):
    """Reads the study and returns its whole cube, so nothing is left out of the time."""
    import coverlife  # after the thread count is set

    with tempfile.TemporaryDirectory() as folder:
        for name, content in files:
            (Path(folder) / name).write_text(content, encoding="utf-8")
        path = Path(folder) / "study.yaml"
        path.write_text(text, encoding="utf-8")
        return coverlife.simulate(coverlife.load_study(path))


def race(rounds, works):
    """The best seconds for each cell. The runners take turns, so a busy spell hits them all."""
    best = dict.fromkeys(works, inf)
    for _ in range(rounds):
        for name, work in works.items():
            start = time.perf_counter()
            cells = work()
            best[name] = min(best[name], (time.perf_counter() - start) / cells)
    return best


def ours(text, files=()):
    return lambda: simulate(text, files).samples.size


def show(title, times):
    print(f"\n{title}")
    first = next(iter(times.values()))
    for name, seconds in times.items():
        print(f"  {name:48}{1000 * seconds:9.3f} ms{seconds / first:9.1f} ×")
