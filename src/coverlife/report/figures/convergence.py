"""How the scatter of Pf over seeds falls with the sample count."""

import numpy as np

from coverlife.report.figures.arrangement import Arrangement, Position, View
from coverlife.report.figures.canvas import (
    GUIDE,
    Canvas,
    Curve,
    draw_lines,
    logarithmic,
)
from coverlife.report.figures.declare import figure
from coverlife.study.axes import age_axis, grid_axes, state_axis
from coverlife.study.study import Study


def _over_samples_and_seeds(study: Study) -> list[View]:
    grid = grid_axes(study)
    repeats = [axis for axis in grid if axis.name in ("sampling_samples", "sampling_seed")]
    if len(repeats) < 2 or min(map(len, repeats)) == 1:
        return []
    return [View((*(a for a in grid if a not in repeats), state_axis(study), age_axis(study)))]


@figure(
    "convergence",
    _over_samples_and_seeds,
    order=70,
    caption="How much the probability changes from one random seed to the next. A lower line is a "
    "more accurate method at the same cost.",
)
def convergence_figure(plan: Arrangement) -> Canvas:
    cube = plan.answer.cube

    def at(line: Position) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The counts used, and the mean and sd of Pf over the seeds."""
        part = cube[["pf", "samples"]].isel(line).sortby("sampling_samples")
        pf, used = part.pf.load(), part.samples.isel(sampling_seed=0)
        return used.values, pf.mean("sampling_seed").values, pf.std("sampling_seed", ddof=1).values

    def curve_at(line: Position) -> Curve:
        used, mean, sd = at(line)
        scatter = np.divide(100 * sd, mean, out=np.full(len(sd), np.nan), where=sd > 0)
        return Curve(
            scatter, x=used, marked=True, note="no scatter" if np.isnan(scatter).all() else ""
        )

    canvas = draw_lines(plan, curve_at)
    for axes, lines in canvas.each_panel():
        used, mean, _ = at(lines[0])
        if 0 < mean[-1] < 1:
            binomial = 100 * np.sqrt((1 - mean[-1]) / mean[-1] / used)
            (canvas.legend["random sampling in theory, ∝ 1/√N"],) = axes.plot(
                used, binomial, **GUIDE
            )
            axes.set_xscale("log")
            logarithmic(axes, "y")
    return canvas.titled(
        "scatter of Pf against sample count",
        x="samples, N",
        y=f"CV of Pf over {cube.sizes['sampling_seed']} seeds (%)",
    )
