"""A published value, and how ours is read and held against it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # the Snakefile reads the names of the studies, and must start quickly
    import xarray as xr

TOLERANCE = 0.1  # of the paper's value: most are rounded, or read from graphs
Finding = tuple[str, bool]  # our value as text, and whether it agrees


@dataclass(frozen=True)
class Claim:
    what: str
    printed: str
    judge: Callable[[xr.Dataset], Finding]  # of a cube, with optimum.nc's variables if it has them
    basis: str = ""  # the inputs that are fitted or assumed, if any
    if_not: str = ""  # why it may differ
    numeric: bool = True  # false for a bound, a range or an order, which is far easier to meet
    study: Mapping[str, Any] | None = None  # to run for it, in place of a shipped one


def near(printed: float, ours: float, tolerance: float = TOLERANCE) -> Finding:
    return f"{ours:.{3 + (tolerance < TOLERANCE)}g}", abs(ours - printed) <= tolerance * abs(
        printed
    )


def value(
    what: str, printed: float, variable: str, basis: str = "", if_not: str = "", **at: object
) -> Claim:
    return Claim(
        what, f"{printed:g}", lambda c: near(printed, c[variable].sel(at).item()), basis, if_not
    )
