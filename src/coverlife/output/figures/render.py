"""Draws a study's figures and saves them."""

from __future__ import annotations

import warnings
from contextlib import AbstractContextManager
from pathlib import Path

from coverlife.engine.checks import evaluating
from coverlife.output.figures import mpl
from coverlife.output.figures.canvas import STYLE
from coverlife.output.figures.catalogue import figures_of
from coverlife.output.files import replacing
from coverlife.output.results import Results


def styled() -> AbstractContextManager[None]:
    import matplotlib.style

    return matplotlib.style.context(["default", STYLE])


def draw(results: Results, name: str) -> mpl.Figure:
    planned = figures_of(results.study)[name]
    with styled(), evaluating(results.study):
        return planned.kind.draw(results, planned.view, planned.layout)


def save(figure: mpl.Figure, stem: Path) -> None:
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
    for name in figures_of(results.study):
        save(draw(results, name), folder / name)
