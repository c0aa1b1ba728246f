"""`make bench-scale`: wall time and peak memory of the whole workflow, on large grids and stocks.

Name runs on the command line to choose among them. The million cells need 6 GB of disk.
"""

import os
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from stocks import SEVEN_OPTIONS, stock_csv, stock_rows, stock_study  # noqa: E402


def study(distances=25, samples=32768, last="diffusivity: {from: 2, to: 40, step: 2}"):
    """`distances` × 4,000 cells."""
    return f"""inputs:
  distance: 200 m
  cover: {{dist: normal, mean: 50 mm, cv: 0.2}}
  surface_chloride: {{model: mcgee, dist: lognormal, cv: 0.5}}
  critical_chloride: {{dist: lognormal, mean: 0.9 kg/m3, cv: 0.2}}
  diffusivity: {{dist: lognormal, mean: 14.2 mm2/yr, cv: 0.75}}
grid:
  distance: {{from: 110, to: {100 + 10 * distances}, step: 10}}
  cover: {{from: 20, to: 115, step: 5}}
  cover.cv: {{from: 0.03, to: 0.3, step: 0.03}}
  {last}
sampling: {{samples: {samples}}}
optimum_cover: {{design_life: [50 yr, 100 yr]}}
"""


def stock(count, treated=False):
    """Each structure has a count. With options, the budget has room for about half the work."""
    study = stock_study()
    if treated:
        budget = f"yearly_budget: {10_000 * count}"
        study = stock_study(SEVEN_OPTIONS, budget, "sampling: {samples: 16384}")
    return study, stock_csv(stock_rows(count))


RUNS = {
    "shipped": (None,),
    "100k": (study(),),
    "100k-ageing": (
        study(last="ageing_exponent: {from: 0.03, to: 0.6, step: 0.03}").replace(
            "grid:", "  initiation_time: {model: ageing_apparent}\ngrid:"
        ),
    ),
    "10x-cells": (study(distances=250),),
    "10x-samples": (study(samples=327_680),),  # rounded up to 524,288
    "stock-100": stock(100),
    "stock-1000": stock(1000),
    "options-10": stock(10, treated=True),
    "options-100": stock(100, treated=True),
}


def held_mb(process):
    """By it and all its children. Pages that they share count once."""
    total = 0
    with suppress(psutil.Error):
        for one in (process, *process.children(recursive=True)):
            memory = one.memory_full_info()
            total += getattr(memory, "pss", memory.rss)
    return total / 1e6


def measure(text, table=""):
    """Seconds, the peak resident MB of any one process, and that of all together."""
    with tempfile.TemporaryDirectory() as folder:
        paths = sorted((ROOT / "config/studies").glob("*.yaml"))
        if text:
            paths = [Path(folder) / "large.yaml"]
            paths[0].write_text(text, encoding="utf-8")
            paths[0].with_name("stock.csv").write_text(table, encoding="utf-8")
        command = [sys.executable, "-m", "coverlife", "run", *paths, "--", "--cores", "2"]
        with (Path(folder) / "log").open("w+") as log:
            start, together = time.perf_counter(), 0.0
            process = psutil.Popen(command, cwd=folder, stdout=log, stderr=log)
            while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
                together = max(together, held_mb(process))
                time.sleep(0.5)
            seconds, (_, status, needs) = time.perf_counter() - start, ended
            if status:
                log.seek(0)
                raise SystemExit(log.read()[-3000:])
        return seconds, needs.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), together


if __name__ == "__main__":
    print(f"{'':14}{'wall':>9}{'largest':>10}{'all':>10}")
    for name in sys.argv[1:] or RUNS:
        seconds, largest, together = measure(*RUNS[name])
        print(f"{name:14}{seconds:7.0f} s{largest:7.0f} MB{together:7.0f} MB", flush=True)
