"""`coverlife fit` on the Florida cores: its time, and its fits beside their authors'.

COVERLIFE_REAL_DATA names the folder that holds florida_cores.csv and florida_fits.csv.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

folder = Path(os.environ.get("COVERLIFE_REAL_DATA", ""))
if not (folder / "florida_cores.csv").is_file():
    sys.exit("Set COVERLIFE_REAL_DATA to the folder that holds florida_cores.csv.")

with tempfile.TemporaryDirectory() as results:
    command = ["fit", str(folder / "florida_cores.csv"), "--initial", "0.12", "--results", results]
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "coverlife", *command], check=True, capture_output=True)
    seconds = time.perf_counter() - start
    ours = pd.read_csv(Path(results, "florida_cores_fit/fits.csv"), index_col="profile")

theirs = pd.read_csv(folder / "florida_fits.csv", index_col="core")
both = pd.DataFrame(
    {
        "bridge": ours["group"].str.removeprefix("bridge "),
        "Cs": ours["surface_chloride (lb/yd3)"],
        "their Cs": theirs["surface chloride (lb/yd3)"],
        "D": ours["diffusivity (in2/yr)"],
        "their D": theirs["diffusivity (in2/yr)"],
    }
)
print(f"{(ours['status'] == 'ok').sum()} of {len(ours)} cores fitted and drawn in {seconds:.1f} s")
for name, within in (("Cs", 0.1), ("D", 0.25)):
    misses = (both[name] / both[f"their {name}"] - 1).abs().dropna()
    print(f"{name} within {within:.0%} of theirs: {(misses <= within).sum()} of {len(misses)}")
print("Medians by bridge, in lb/yd3 and in2/yr:")
bridges = both.groupby("bridge")
print(bridges.median().assign(cores=bridges.size()).to_string(float_format="{:.3g}".format))
