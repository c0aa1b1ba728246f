"""Draws a study's figures and saves them."""

import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

import matplotlib.style
from matplotlib.figure import Figure

from coverlife.engine.checks import evaluating
from coverlife.output.figures import (
    convergence,
    corrosion,
    cost,
    cover,
    exposure,
    measured,
    outputs,
    portfolio,
    probability,
    sensitivity,
)
from coverlife.output.figures.canvas import STYLE
from coverlife.output.files import replacing
from coverlife.output.results import Results
from coverlife.study.layouts import Frame, frames
from coverlife.study.study import Layout

KINDS: dict[str, Callable[[Results, Frame, Layout], Figure]] = {
    "optimum_cover": cover.optimum_figure,
    "pf": probability.pf_figure,
    "beta": probability.beta_figure,
    "service_life": probability.service_life_figure,
    "surface_chloride": exposure.surface_chloride_figure,
    "equal_loss": cost.equal_loss_figure,
    "life_cycle_cost": cost.life_cycle_cost_figure,
    "convergence": convergence.convergence_figure,
    "output_correlation": outputs.output_correlation_figure,
    "scatter": outputs.scatter_figure,
    "sobol": sensitivity.sobol_figure,
    "corrosion_current": corrosion.current_figure,
    "propagation_density": corrosion.propagation_density_figure,
    "cracking_density": corrosion.cracking_density_figure,
    "remaining_steel": corrosion.steel_figure,
    "data_fit": measured.data_fit_figure,
    "risk": portfolio.risk_figure,
    "tornado": sensitivity.tornado_figure,
    "correlation": sensitivity.correlation_figure,
}


def styled() -> AbstractContextManager[None]:
    return matplotlib.style.context(["default", STYLE])


def draw(results: Results, name: str) -> Figure:
    frame = frames(results.study)[name]
    with styled(), evaluating(results.study):
        return KINDS[frame.kind](results, frame, results.study.figures.get(name, Layout()))


def save(figure: Figure, stem: Path) -> None:
    with styled(), warnings.catch_warnings():
        # The PNG shows a box for a letter that its font lacks; the SVG keeps the letter.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        # Laid out once here, or each format would draw it twice.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            figure.set_layout_engine(None)
        with replacing(stem.with_name(f"{stem.name}.png")) as partial:
            figure.savefig(partial, format="png", dpi=200)
        with replacing(stem.with_name(f"{stem.name}.svg")) as partial:
            figure.savefig(partial, format="svg", metadata={"Date": None, "Creator": None})


def write_figures(results: Results, folder: Path) -> None:
    for name in frames(results.study):
        save(draw(results, name), folder / name)
