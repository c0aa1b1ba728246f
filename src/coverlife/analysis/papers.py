"""What the five papers report, and where each value stands in the shipped studies' cubes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from math import isnan
from typing import TYPE_CHECKING

import numpy as np

from coverlife.engine.curves import service_life

if TYPE_CHECKING:  # the Snakefile reads the names of the studies here, and must start quickly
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


def _near(printed: float, ours: float) -> Finding:
    return f"{ours:.3g}", abs(ours - printed) <= TOLERANCE * abs(printed)


def _value(
    what: str, printed: float, variable: str, basis: str = "", if_not: str = "", **at: object
) -> Claim:
    return Claim(
        what, f"{printed:g}", lambda c: _near(printed, c[variable].sel(at).item()), basis, if_not
    )


def _alinaghimaddah() -> Iterator[Claim]:
    def after_50(distance: float, cube: xr.Dataset) -> Finding:
        life = cube.service_life.sel(source="McGee", distance=distance).item()
        return "> 100" if isnan(life) else f"{life:.3g}", not life <= 50

    for distance, years in ((20, 12), (200, 17), (500, 30)):
        what = f"years to Pf 10 %, McGee, {distance} m"
        yield _value(what, years, "service_life", source="McGee", distance=distance)
    for distance in (1000, 2000):
        yield Claim(f"years to Pf 10 %, McGee, {distance} m", "> 50", partial(after_50, distance))
    why = "the paper's own Tables 4 and 5 do not give its “fifth year”"
    for source in ("Ou", "fib"):
        what = f"years to Pf 10 %, {source}, 20 m"
        yield _value(what, 5, "service_life", if_not=why, source=source, distance=20)


def _matsushima() -> Iterator[Claim]:
    basis = "assumed: a 22 mm bar, an elastic modulus of 30,400 MPa and a Poisson's ratio of 1/6"

    def column_less_slab(cube: xr.Dataset) -> Finding:
        covers = cube.specified_cover
        return _near(10, (covers.sel(member="column") - covers.sel(member="slab")).median().item())

    for chloride, cover in ((5, 40), (20, 80)):
        what = f"cover in mm, slab, {chloride} kg/m³, 50 years"
        at = {"member": "slab", "surface_chloride": chloride, "design_life": 50}
        yield _value(what, cover, "specified_cover", basis, "", **at)
    yield Claim("a column's usual extra cover, in mm", "10", column_less_slab, basis)


_FITTED = "fitted: the ageing exponent and its sd, which the paper does not give"


def _sengul() -> Iterator[Claim]:
    at = {"diffusivity": 6e-12, "critical_chloride": 1}
    for cover, years in ((50, 30), (70, 90)):
        what = f"years to Pf 10 %, {cover} mm"
        yield _value(
            what, years, "service_life", _FITTED, "", cover=cover, surface_chloride=4, **at
        )
    why = "the fitted ageing exponent meets the other three values and misses this one"
    for chloride, pf in ((2, 0.05), (6, 0.35)):
        what = f"Pf at 50 years, surface chloride {chloride} %"
        yield _value(
            what, pf, "pf", _FITTED, why, age=50, cover=50, surface_chloride=chloride, **at
        )


def _sengul_convergence() -> Iterator[Claim]:
    printed = {1e3: 10, 1e4: 2.4, 1e5: 0.6, 1e6: 0.2}

    def scatter(cube: xr.Dataset, samples: float) -> float:
        pf = cube.pf.sel(sampling_method="random", sampling_samples=samples, age=30)
        return 100 * (pf.std(ddof=1) / pf.mean()).item()

    def at_count(samples: float, cube: xr.Dataset) -> Finding:
        return _near(printed[samples], scatter(cube, samples))

    def slope(values: list[float]) -> float:
        return np.polyfit(np.log(list(printed)), np.log(values), 1)[0]

    why = "ours is at 30 years and the paper names no age; the sd of 20 repeats is itself ±16 %"
    for samples, percent in printed.items():
        what = f"CV of Pf in %, {samples:,.0f} random samples"
        yield Claim(what, f"{percent:g}", partial(at_count, samples), _FITTED, why)
    theirs = slope(list(printed.values()))
    yield Claim(
        "the power of N in that scatter (−0.5 in theory)",
        f"{theirs:.2f}",
        lambda cube: _near(theirs, slope([scatter(cube, samples) for samples in printed])),
        _FITTED,
    )


def _hosseini() -> Iterator[Claim]:
    basis = "assumed: no ageing, as the paper gives no exponent"

    def order(cube: xr.Dataset) -> Finding:
        sizes = abs(cube.correlation.sel(measure="pearson", change="none").squeeze())
        first = sizes.sortby(-sizes).input.values[:2].tolist()
        return ", ".join(first), first == ["diffusivity", "cover"]

    yield Claim("the two inputs most correlated with Ti", "diffusivity, cover", order, basis)
    for name, change, value in (
        ("cover", "cover 50 CV 0.1", 0.48),
        ("cover", "cover 50 CV 0.2", 0.70),
        ("diffusivity", "D 3e-12 CV 0.5", -0.65),
        ("critical_chloride", "Ccr 1.4 CV 0.15", 0.35),
    ):
        what = f"correlation of Ti and {name.replace('_', ' ')}, at {change}"
        yield _value(
            what, value, "correlation", basis, measure="pearson", change=change, input=name
        )


def _hosseini_cracking() -> Iterator[Claim]:
    basis = "assumed: a lognormal current and the concrete's properties"
    why = "the trend agrees; the paper gives neither the tensile strength nor a law for the current"
    for model, cover, cover_cv, current_cv, value in (
        ("webster", 75, 0.1, 0.1, 0.27),
        ("webster", 75, 0.2, 0.1, 0.55),
        ("webster", 75, 0.1, 0.3, 0.07),
        ("webster", 75, 0.2, 0.3, 0.21),
        ("rodriguez", 75, 0.2, 0.1, 0.31),
        ("rodriguez", 40, 0.2, 0.1, 0.19),
        ("alonso", 75, 0.2, 0.1, 0.53),
    ):
        what = f"correlation of Ti and Tcr, {model}, {cover} mm, CVs {cover_cv} and {current_cv}"
        at = {"critical_penetration_model": model, "bar_diameter": 10, "cover": cover}
        at |= {"cover_cv": cover_cv, "corrosion_current_cv": current_cv}
        yield _value(what, value, "output_correlation", basis, why, **at)


def _anzali() -> Iterator[Claim]:
    basis = "assumed: the slab, its steel, the traffic, the climate and some laws' constants"

    def against_none(law: str, cube: xr.Dataset) -> Finding:
        pf = cube.pf.sel(limit_state="collapse", age=100)
        return _near(1, (pf.sel(law=law) / pf.sel(law="none")).item())

    def li_against_rest(cube: xr.Dataset) -> Finding:
        pf = cube.pf.sel(limit_state="collapse", age=50)
        ratio = (pf.sel(law="li_deterioration") / pf.drop_sel(law="li_deterioration").max()).item()
        return f"{ratio:.3g}", ratio > 10

    def delay(law: str, soon: bool, cube: xr.Dataset) -> Finding:
        lives = cube.service_life.sel(law=law)
        years = (lives.sel(limit_state="cracking") - lives.sel(limit_state="initiation")).item()
        return f"{years:.2g}", bool(np.round(years) in (1, 2)) == soon

    def mean_time(cube: xr.Dataset) -> Finding:
        cell = cube.sel(law="none", limit_state="initiation")
        median = float(service_life(cell.pf.values, cube.age.values, 0.5))
        text, near = _near(28.14, median)
        return f"no mean; median {text}", near and cell.never_share.item() == 0

    for law in ("ahmad_bhattacharjee", "yalcyn_ergun"):
        what = f"Pf of collapse at 100 years, {law} over no deterioration"
        yield Claim(what, "about 1", partial(against_none, law), basis)
    what = "Pf of collapse at 50 years, Li's function over the next worst"
    yield Claim(what, "far above 1", li_against_rest, basis)
    why = "at the assumed initial current, most samples never crack"
    for law in ("vu_stewart", "li_lawanwisut", "breysse", "yalcyn_ergun", "ahmad_bhattacharjee"):
        soon = law != "ahmad_bhattacharjee"
        what = f"years from initiation to cracking, at Pf 10 %, {law}"
        printed = "1 to 2, in whole years" if soon else "longer"
        yield Claim(what, printed, partial(delay, law, soon), basis, why * (law == "yalcyn_ergun"))
    why = "some samples never corrode, so the mean is infinite"
    yield Claim("mean years to initiation", "28.14", mean_time, basis, why)


# For each shipped study: its paper, and what that paper claims.
CLAIMS: dict[str, tuple[str, Callable[[], Iterator[Claim]]]] = {
    "alinaghimaddah_2020": ("Alinaghimaddah et al. 2020", _alinaghimaddah),
    "matsushima_1995": ("Matsushima et al. 1995", _matsushima),
    "sengul_2011": ("Şengül 2011", _sengul),
    "sengul_2011_convergence": ("Şengül 2011", _sengul_convergence),
    "hosseini_2015": ("Hosseini et al. 2015", _hosseini),
    "hosseini_2015_cracking": ("Hosseini et al. 2015", _hosseini_cracking),
    "anzali_bridge": ("CEIJ 2014", _anzali),
}
