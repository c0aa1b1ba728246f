"""`make bench`: the time to initiation under a build-up, beside monthly Crank-Nicolson."""

from timing import ours, race, show, simulate

# isort: split
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

SAMPLES, PEER_SAMPLES, NODES, YEARS = 131_072, 4096, 60, 100
H = """inputs:
  initiation_time: {model: life365}
  build_up_time: 10 yr
  cover: {dist: normal, mean: 60 mm, cv: 0.15}
  diffusivity: {dist: lognormal, mean: 150 mm2/yr, cv: 0.25}
  surface_chloride: {dist: lognormal, mean: 0.8 %concrete, cv: 0.3}
  critical_chloride: {dist: lognormal, mean: 0.08 %concrete, cv: 0.2}
  ageing_exponent: {dist: beta, mean: 0.3, sd: 0.075, min: 0, max: 1}
  temperature_coefficient: 0 K
"""
COLUMN = "  geometry: {model: column}\n  column_diameter: 400 mm\n"
SEALER = "  barrier_efficiency: 0.9\n  barrier_life: 5 yr\n  barrier_applications: 3\n"
GRID = "grid: {cover: {from: 35, to: 80, step: 5}, diffusivity: {from: 60, to: 240, step: 20}}"


def peer_draws():
    """The cover, the ageing exponent, the diffusivity, and the surface and critical chloride."""
    random = np.random.default_rng(0)

    def lognormal(mean, cv):
        variance = np.log1p(cv**2)
        return mean * random.lognormal(-variance / 2, np.sqrt(variance), PEER_SAMPLES)

    cover, n = random.normal(60, 9, PEER_SAMPLES), random.beta(10.9, 25.43, PEER_SAMPLES)
    return cover, n, lognormal(150, 0.25), lognormal(0.8, 0.3), lognormal(0.08, 0.2)


def crank_nicolson():
    """Pf by year, with all samples stepped together. The steel lies on node 12 of each."""
    cover, n, diffusivity, surface, critical = peer_draws()
    spacing = cover / 12
    chloride, ratios = np.zeros((2, NODES, PEER_SAMPLES))
    start, pf = 28 / 365.25, [0.0]
    for month in range(1, 12 * YEARS + 1):
        aged = diffusivity * (start / np.clip((month - 0.5) / 12, start, 25)) ** n
        r = aged / 24 / spacing**2
        centre = 1 + 2 * r
        chloride[1:-1] += r * (chloride[2:] + chloride[:-2] - 2 * chloride[1:-1])
        chloride[0] = surface * min(month / 120, 1)
        for i in range(1, NODES - 1):  # Thomas's algorithm
            ratios[i] = r / (centre - r * ratios[i - 1])
            chloride[i] = (chloride[i] / r + chloride[i - 1]) * ratios[i]
        for i in range(NODES - 2, 0, -1):
            chloride[i] += ratios[i] * chloride[i + 1]
        if month % 12 == 0:
            pf.append(np.mean(chloride[12] >= critical))
    return np.array(pf)


def to_its_report(text, files=()):
    """Seconds from the study file, on all cores."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in (("grid.yaml", text), *files):
            (Path(folder) / name).write_text(content, encoding="utf-8")
        start = time.perf_counter()
        command = [sys.executable, "-m", "coverlife", "run", "grid.yaml"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - start


def main():
    np.testing.assert_allclose(crank_nicolson(), simulate(H).pf.squeeze(), atol=0.025)
    texts = {"a face": H, "a column": H + COLUMN, "a face, sealed three times": H + SEALER}
    works = {f"coverlife, {name}": ours(text) for name, text in texts.items()}
    works["Crank-Nicolson, a face (goal 50)"] = lambda: (
        crank_nicolson().size and PEER_SAMPLES / SAMPLES
    )
    show(f"Time for each cell of {SAMPLES:,} samples, with a build-up", race(2, works))
    print(f"  100 cells of a face, to their report (goal 60 s): {to_its_report(H + GRID):.0f} s")


if __name__ == "__main__":
    main()
