"""`make calibration`: how often the 90 % band holds the truth, in theory and in the field."""

import os
import sys
import warnings
from pathlib import Path

from timing import simulate

# isort: split
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

STRUCTURES = 200


def drawn_structures():
    from assessed import holds_the_true_life
    from helpers import text

    files = {}

    def write(content, name):
        files[name] = content

    def run(rest, inputs):
        return simulate(text(rest, inputs), files.items())

    held = sum(holds_the_true_life(seed, write, run) for seed in range(STRUCTURES))
    print(
        f"The band holds the true life of {held} of {STRUCTURES} structures drawn from P's prior."
    )
    return 0.85 <= held / STRUCTURES <= 0.95


def field(path):
    from florida import trial

    sites = trial(path, samples=131_072)
    for site, places in {**sites, "all sites": np.concatenate(list(sites.values()))}.items():
        above, below = np.mean(places > 0.95), np.mean(places < 0.05)
        inside = 1 - above - below
        print(f"  {site:10}{len(places):6} readings: {inside:.1%} inside, {above:.1%} above")
    return inside >= 0.82


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    cores = Path(os.environ.get("COVERLIFE_REAL_DATA", "")).absolute() / "florida_cores.csv"
    passed = [drawn_structures(), *([field(cores)] if cores.is_file() else [])]
    sys.exit(not all(passed))
