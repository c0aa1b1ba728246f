"""`make bench`: a small study's time to its report, beside a workflow that only touches a file."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
STUDY = (ROOT / "config/studies/first_study.yaml").read_text(encoding="utf-8")
EMPTY = 'rule touch:\n    output: touch("done")\n'
ROUNDS, GOAL = 5, 2.5


def timed(folder, *words):
    """Seconds by the clock, and of processor time."""
    before, start = os.times(), time.perf_counter()
    subprocess.run([sys.executable, "-m", *words], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4])


def one_round(folder):
    study, run = folder / "study.yaml", ("coverlife", "run", "study.yaml", "--", "--cores", "2")
    (folder / "Snakefile").write_text(EMPTY, encoding="utf-8")
    study.write_text(STUDY, encoding="utf-8")
    times = {"empty workflow": timed(folder, "snakemake", "--cores", "2")}
    times["first_study"] = timed(folder, *run)
    study.write_text(STUDY.replace("title: ", "title: Renamed "), encoding="utf-8")
    times["a new title"] = timed(folder, *run)
    times["nothing to do"] = timed(folder, *run)
    return times


if __name__ == "__main__":
    rounds = []
    for _ in range(ROUNDS):
        with tempfile.TemporaryDirectory() as name:
            rounds.append(one_round(Path(name)))
    print(f"Medians of {ROUNDS}, and their ratios to the empty workflow (goal: at most {GOAL})")
    medians = {
        case: [statistics.median(times[case][i] for times in rounds) for i in (0, 1)]
        for case in rounds[0]
    }
    empty_clock, empty_processor = medians["empty workflow"]
    for case, (clock, processor) in medians.items():
        line = f"{case:16}{clock:5.1f} s{clock / empty_clock:5.1f}x"
        if empty_processor:  # Windows does not count a child's
            line += f"    processor{processor:5.1f} s{processor / empty_processor:5.1f}x"
        print(line)
