"""Matplotlib's classes, imported on first use: planning a study reads the figures' modules."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.artist import Artist as Artist
    from matplotlib.axes import Axes as Axes
    from matplotlib.figure import Figure as Figure
    from matplotlib.lines import Line2D as Line2D
    from matplotlib.patches import Patch as Patch

_HOMES = {"Figure": "figure", "Line2D": "lines", "Patch": "patches"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(import_module(f"matplotlib.{_HOMES[name]}"), name)
