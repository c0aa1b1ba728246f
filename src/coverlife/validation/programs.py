"""What other programs give for the same equations, with the study that repeats each run."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from coverlife.validation.claims import Claim, Finding, near

if TYPE_CHECKING:
    import xarray as xr

# With no scatter, a life is known to one step of the ages.
_EXACT = {"age": {"until": "125 yr", "step": "0.0125 yr"}, "sampling": {"samples": 64}}


def _life(printed: float, cube: xr.Dataset) -> Finding:
    return near(printed, cube.service_life.item(), 0.03)


def _life365() -> Iterator[Claim]:
    months = (-0.4, 0.7, 5.3, 10.8, 16.6, 21.7, 24.7, 24.1, 20.1, 14.1, 8.6, 2.6)
    for run, cover, water, fly_ash, fume, surface, build_up, years in (
        ("A", 60, 0.31, 16, 6, 1.0, 10, 72.50),
        ("B", 60, 0.36, 15, 0, 1.0, 10, 19.58),
        ("C", 63.5, 0.42, 0, 0, 0.8, 7.4, 10.17),
    ):
        inputs: dict[str, Any] = {
            "cover": f"{cover} mm",
            "water_cement": water,
            "fly_ash": f"{fly_ash} %",
            "silica_fume": f"{fume} %",
            "surface_chloride": f"{surface} %concrete",
            "build_up_time": f"{build_up} yr",
            "temperature": {"monthly": [f"{month} degC" for month in months]},
        }
        inputs |= {
            name: {"cv": 0} for name in ("diffusivity", "ageing_exponent", "critical_chloride")
        }
        what = f"years to initiation, run {run}: {cover} mm, w/c {water}, {fly_ash} % fly ash"
        study = {"preset": {"standard": "life365"}, "inputs": inputs, **_EXACT}
        yield Claim(what, f"{years:.2f}", partial(_life, years), study=study)


def _florida_corners() -> Iterator[Claim]:
    for surface, critical, years in ((40, 3.76, 115), (30, 1.2, 85)):
        inputs = {
            "geometry": {"model": "corner"},
            "cover": "3 in",
            "diffusivity": "0.01 in2/yr",
            "surface_chloride": f"{surface} lb/yd3",
            "critical_chloride": f"{critical} lb/yd3",
        }
        what = f"years to initiation at a corner, Cs {surface} and Ccr {critical} lb/yd³"
        yield Claim(what, f"{years}", partial(_life, years), study={"inputs": inputs, **_EXACT})


def _rational_rc() -> Iterator[Claim]:
    mean, sd = (f"{x}e-11 (m2/s)/(kg/m3)" for x in (36.281, 0.69 * 36.281**0.78))
    inputs = {
        "initiation_time": {"model": "carbonation_fib34"},
        "inverse_carbonation_resistance": {"dist": "normal", "mean": mean, "sd": sd},
        "cover": {"dist": "normal", "mean": "50 mm", "cv": 0.1},
        "humidity": "60 %",
        "curing_time": "28 days",
    }

    def pf(age: int, printed: float, cube: xr.Dataset) -> Finding:
        return near(printed, cube.pf.sel(age=age).item())

    for age, printed in ((50, 2.82e-4), (100, 0.0427)):
        study = {"inputs": inputs, "sampling": {"samples": 2**21}}
        what = f"Pf of carbonation at {age} years, in its own example"
        yield Claim(what, f"{printed:g}", partial(pf, age, printed), study=study)


PROGRAMS: dict[str, Callable[[], Iterator[Claim]]] = {
    "Life-365, saved runs": _life365,
    "Sagüés and Kranc 2001, Table 8": _florida_corners,
    "rational-rc 0.2.4": _rational_rc,
}
