"""`make bench`: the engine beside its peers on a grid of W, in one run, on one thread."""

from timing import ours, race, show, simulate

# isort: split
import warnings
from itertools import product
from pathlib import Path

import numpy as np
import peers

import coverlife

STUDIES = Path(__file__).parents[1] / "config/studies"
SAMPLES, EXACT, SEEDS, PEER_CELLS = 200_000, 0.185651, 200, 12
DISTANCES, COVERS = [20, 200, 500, 1000, 2000], list(range(20, 121, 5))
CVS, DIFFUSIVITIES = [0.1, 0.2, 0.3], [7, 14.2, 28]
W = """inputs:
  distance: 20 m
  cover: {dist: normal, mean: 50 mm, cv: 0.2}
  surface_chloride: {model: mcgee, dist: lognormal, cv: 0.5}
  critical_chloride: {dist: lognormal, mean: 0.9 kg/m3, cv: 0.2}
  diffusivity: {dist: lognormal, mean: 14.2 mm2/yr, cv: 0.75}
"""
GRID = f"""grid:
  distance: {DISTANCES}
  cover: {COVERS}
  cover.cv: {CVS}
  diffusivity: {DIFFUSIVITIES}
"""


def peer(function, samples, count, cube):
    """Runs `count` cells, spread over the grid, whose curves must agree with the cube's."""
    grid = list(product(DISTANCES, COVERS, CVS, DIFFUSIVITIES))
    chosen = np.linspace(0, len(grid) - 1, count).astype(int)
    surface = {d: 2.95 if d < 100 else 1.15 - 1.81 * np.log10(d / 1000) for d in DISTANCES}
    cells = [peers.Cell(surface[grid[i][0]], *grid[i][1:]) for i in chosen]
    expected = cube.pf.values.reshape(101, -1).T[chosen]
    np.testing.assert_allclose(list(function(cells, samples)), expected, atol=0.01)
    return lambda: len(list(function(cells, samples)))


def fewest_sobol_points():
    """The least count whose error in Pf(50), over seeds, is within that of the random sample."""
    allowed = np.sqrt(EXACT * (1 - EXACT) / SAMPLES)
    print(f"\nRMS error of Pf(50) over {SEEDS} seeds. {SAMPLES:,} random samples: {allowed:.2e}")
    for samples in (2**power for power in range(13, 19)):
        seeds = f"grid: {{sampling.seed: {{from: 1, to: {SEEDS}, step: 1}}}}"
        pf = simulate(f"{W}sampling: {{samples: {samples}}}\n{seeds}").pf.sel(age=50)
        error = float(np.sqrt(((pf - EXACT) ** 2).mean()))
        print(f"  {samples:>7,} Sobol' points: {error:.2e}")
        if error <= allowed:
            return samples
    raise SystemExit("Sobol' points never reached the error of the random sample.")


def beside_reused_points(title, rows, grid, files=()):
    """Each row is a distance, a cover, its CV and a diffusivity."""
    cells = [peers.Cell(1.15 - 1.81 * np.log10(row[0] / 1000), *row[1:]) for row in rows]
    expected = simulate(W + grid, files).pf.values.reshape(101, -1).T
    np.testing.assert_allclose(list(peers.openturns_sobol(cells, 131_072)), expected, atol=0.01)
    works = {
        "coverlife": ours(W + grid, files),
        "3. OpenTURNS, Sobol' points reused (goal 3)": lambda: len(
            list(peers.openturns_sobol(cells, 131_072))
        ),
    }
    show(f"Time for each {title}, at 131,072 samples", race(7, works))


def own_surfaces():
    distances = list(range(110, 2001, 10))
    rows = [(distance, 50, 0.2, 14.2) for distance in distances]
    grid = f"grid: {{distance: {distances}}}"
    beside_reused_points("cell with its own surface chloride", rows, grid)

    others = np.random.default_rng(0).uniform((30, 0.1, 7), (80, 0.3, 28), (len(distances), 3))
    rows = np.column_stack([distances, others.round(4)])
    table = "structure,distance (m),cover.mean (mm),cover.cv,diffusivity.mean (mm2/yr)\n"
    table += "".join(f"s{i},{','.join(map(str, row))}\n" for i, row in enumerate(rows))
    grid, files = "grid: {structure: {cases: rows.csv}}", [("rows.csv", table)]
    beside_reused_points("row of a portfolio that differs in four inputs", rows, grid, files)


def shipped(name, without=()):
    lines = (STUDIES / f"{name}.yaml").read_text(encoding="utf-8").splitlines()
    return "\n".join(line for line in lines if not line.startswith(without))


def main():
    warnings.simplefilter("ignore", coverlife.StudyWarning)
    cube = simulate(W + GRID)
    fresh = peer(peers.openturns_fresh, SAMPLES, PEER_CELLS, cube)
    works = {
        "coverlife": ours(f"{W}{GRID}sampling: {{method: random, samples: {SAMPLES}}}"),
        "1. NumPy, fresh draws (goal 12)": peer(peers.plain_numpy, SAMPLES, PEER_CELLS, cube),
        "2. OpenTURNS, fresh draws (goal 40)": fresh,
        "3. OpenTURNS, Sobol' points reused": peer(peers.openturns_sobol, SAMPLES, 189, cube),
    }
    show(f"Time for each of {cube.samples.size} cells, at {SAMPLES:,} samples", race(5, works))

    samples = fewest_sobol_points()
    reused = peer(peers.openturns_sobol, samples, cube.samples.size, cube)
    works = {
        f"coverlife, {samples:,} Sobol' points": ours(f"{W}{GRID}sampling: {{samples: {samples}}}"),
        f"2. OpenTURNS, {SAMPLES:,} fresh draws (goal 200)": fresh,
        f"3. OpenTURNS, {samples:,} Sobol' points reused": reused,
    }
    show("Time for each cell, at that error", race(7, works))

    own_surfaces()

    texts = {
        "initiation, on the grid of W": W + GRID,
        "the same with Spearman correlations": W + GRID + "sensitivity: {measures: spearman}",
        "cracking with matsushima (matsushima_1995)": shipped("matsushima_1995"),
        "fib34 (fib34_splash without Sobol' indices)": shipped("fib34_splash", "sensitivity:"),
        "collapse over 100 years (anzali_bridge)": shipped("anzali_bridge"),
    }
    works = {name: ours(text) for name, text in texts.items()}
    show("Time for each cell of other work, at 131,072 samples", race(2, works))


if __name__ == "__main__":
    main()
