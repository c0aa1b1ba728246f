"""Draws a study's figures and saves them."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from coverlife.answers.answer import Answer
from coverlife.engine.graph.model_calls import evaluating
from coverlife.files import replacing
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import arrange
from coverlife.report.figures.canvas import STYLE
from coverlife.report.figures.catalogue import figures_of
from coverlife.report.figures.fonts import supply_fonts


def styled() -> AbstractContextManager[None]:
    import matplotlib.style

    return matplotlib.style.context(["default", STYLE])


def draw(answer: Answer, name: str) -> mpl.Figure:
    """The figure of this name, laid out as the study wishes."""
    planned = figures_of(answer.study)[name]
    kind = planned.kind
    plan = arrange(answer, planned.view, planned.layout, kind.most_x, kind.most_lines)
    with styled(), evaluating(answer.study):
        figure = kind.draw(plan).finish()
    supply_fonts(figure)
    return figure


def save(figure: mpl.Figure, stem: Path, formats: Sequence[str] = ("png", "svg")) -> None:
    """A PDF is for a paper, which has its own captions, so it gets no title."""

    def write(kind: str, **options: Any) -> None:
        with replacing(stem.with_name(f"{stem.name}.{kind}")) as partial:
            figure.savefig(partial, format=kind, **options)

    supply_fonts(figure)
    with styled(), warnings.catch_warnings():
        # Where no font has a letter, the report shows the SVG, whose letters the browser draws.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        # Laid out once here, or each format would draw it twice.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            figure.set_layout_engine(None)
        write("png", dpi=180)
        write("svg", metadata={"Date": None, "Creator": None})
        if "pdf" in formats:
            about = {"Title": figure.get_suptitle(), "CreationDate": None}
            figure.suptitle("")
            write("pdf", bbox_inches="tight", metadata=about)


def write_figures(answer: Answer, folder: Path, share: slice = slice(None)) -> list[str]:
    """Draw the study's figures, or a share of them, and return their names."""
    names = list(figures_of(answer.study))[share]
    for name in names:
        save(draw(answer, name), folder / name, answer.study.presentation.figure_formats)
    return names
