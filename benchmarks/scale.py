"""`make bench-scale`: wall time and peak memory of the whole workflow, on large grids.

Name runs on the command line to choose among them. The million cells need 6 GB of disk.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]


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


RUNS = {
    "shipped": None,
    "100k": study(),
    "100k-ageing": study(last="ageing_exponent: {from: 0.03, to: 0.6, step: 0.03}").replace(
        "grid:", "  initiation_time: {model: ageing_apparent}\ngrid:"
    ),
    "10x-cells": study(distances=250),
    "10x-samples": study(samples=327_680),  # rounded up to 524,288
}


def measure(text):
    """Seconds, and the peak resident MB of any one process."""
    with tempfile.TemporaryDirectory() as folder:
        paths = sorted((ROOT / "config/studies").glob("*.yaml"))
        if text:
            paths = [Path(folder) / "large.yaml"]
            paths[0].write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "coverlife", "run", *paths, "--", "--cores", "2"]
        with (Path(folder) / "log").open("w+") as log:
            start = time.perf_counter()
            process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
            _, status, needs = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            if status:
                log.seek(0)
                raise SystemExit(log.read()[-3000:])
        return seconds, needs.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


if __name__ == "__main__":
    for name in sys.argv[1:] or RUNS:
        seconds, megabytes = measure(RUNS[name])
        print(f"{name:14}{seconds:7.0f} s{megabytes:7.0f} MB", flush=True)
