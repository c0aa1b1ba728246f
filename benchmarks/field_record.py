"""`make field-record`: each preset against the measurements in COVERLIFE_REAL_DATA."""

import os
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from preset_trials import TRIALS, marine_fit, tower_lives


def data(name):
    path = Path(os.environ.get("COVERLIFE_REAL_DATA", "")).absolute() / name
    if not path.is_file():
        sys.exit(f"{name} is not in COVERLIFE_REAL_DATA. docs/validation.md says where it is from.")
    return path


if __name__ == "__main__":
    print(f"{'':40}{'n':>5}{'P/M':>7}{'inside':>9}{'above':>8}")
    for name, trial in TRIALS.items():
        print("{:40}{:5}{:7.2f}{:7.0f} %{:6.0f} %".format(name, *trial(data)))
    print("marine: mean {:.2f}, cv {:.2f}, uncertainty {:.2f}".format(*marine_fit(data)))
    print(
        "The tower's life: {:.0f} yr; bare, {:.0f}; observed, {:.0f} ({:.0f} to {:.0f})".format(
            *tower_lives(data)
        )
    )
