"""`make calibration`: how often the 90 % band holds the truth, in theory and in the field.

Name trials on the command line to choose among them.
"""

import os
import sys
import warnings
from functools import partial
from pathlib import Path

from timing import simulate

# isort: split
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from assessed import holds_it_with_a_doubted_cv, holds_the_true_life
from florida import trial
from helpers import text

STRUCTURES = 200


def drawn_structures(holds):
    files = {}

    def write(content, name):
        files[name] = content

    def run(rest, inputs):
        return simulate(text(rest, inputs), files.items())

    held = sum(holds(seed, write, run) for seed in range(STRUCTURES))
    print(f"  the band holds the true life of {held} of {STRUCTURES} structures")
    return 0.85 <= held / STRUCTURES <= 0.95


def field(cv_uncertainty):
    path = Path(os.environ.get("COVERLIFE_REAL_DATA", "")).absolute() / "florida_cores.csv"
    if not path.is_file():
        print(f"  skipped: {path.name} is not in COVERLIFE_REAL_DATA")
        return True
    sites = trial(path, samples=131_072, cv_uncertainty=cv_uncertainty)
    for site, places in {**sites, "all sites": np.concatenate(list(sites.values()))}.items():
        above, below = np.mean(places > 0.95), np.mean(places < 0.05)
        inside = 1 - above - below
        print(f"  {site:10}{len(places):6} readings: {inside:.1%} inside, {above:.1%} above")
    return inside >= 0.82


TRIALS = {
    "drawn": partial(drawn_structures, holds_the_true_life),
    "drawn-cv-and-resurvey": partial(drawn_structures, holds_it_with_a_doubted_cv),
    "florida": partial(field, 0),
    "florida-cv": partial(field, 0.4),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    passed = []
    for name in sys.argv[1:] or TRIALS:
        print(name, flush=True)
        passed.append(TRIALS[name]())
    sys.exit(not all(passed))
