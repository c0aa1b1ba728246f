"""What the five papers report, and where each value stands in the shipped studies' cubes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import isnan
from typing import TYPE_CHECKING

import numpy as np

from coverlife.engine.results.curves import service_life
from coverlife.validation.claims import Claim, Finding, near, value

if TYPE_CHECKING:  # the Snakefile reads the names of the studies here, and must start quickly
    import xarray as xr


def _alinaghimaddah() -> Iterator[Claim]:
    def after_50(distance: float, cube: xr.Dataset) -> Finding:
        life = cube.service_life.sel(source="McGee", distance=distance).item()
        return "> 100" if isnan(life) else f"{life:.3g}", not life <= 50

    for distance, years in ((20, 12), (200, 17), (500, 30)):
        what = f"years to Pf 10 %, McGee, {distance} m"
        yield value(what, years, "service_life", source="McGee", distance=distance)
    for distance in (1000, 2000):
        yield Claim(
            f"years to Pf 10 %, McGee, {distance} m",
            "> 50",
            partial(after_50, distance),
            numeric=False,
        )
    why = "the paper's own Tables 4 and 5 do not give its “fifth year”"
    for source in ("Ou", "fib"):
        what = f"years to Pf 10 %, {source}, 20 m"
        yield value(what, 5, "service_life", if_not=why, source=source, distance=20)


def _matsushima() -> Iterator[Claim]:
    basis = "assumed: a 22 mm bar, an elastic modulus of 30,400 MPa and a Poisson's ratio of 1/6"

    def column_less_slab(cube: xr.Dataset) -> Finding:
        covers = cube.specified_cover
        return near(10, (covers.sel(member="column") - covers.sel(member="slab")).median().item())

    for chloride, cover in ((5, 40), (20, 80)):
        what = f"cover in mm, slab, {chloride} kg/m³, 50 years"
        at = {"member": "slab", "surface_chloride": chloride, "design_life": 50}
        yield value(what, cover, "specified_cover", basis, "", **at)
    yield Claim("a column's usual extra cover, in mm", "10", column_less_slab, basis)


_FITTED = "fitted: the ageing exponent and its sd, which the paper does not give"


def _sengul() -> Iterator[Claim]:
    at = {"diffusivity": 6e-12, "critical_chloride": 1}
    for cover, years in ((50, 30), (70, 90)):
        what = f"years to Pf 10 %, {cover} mm"
        yield value(what, years, "service_life", _FITTED, "", cover=cover, surface_chloride=4, **at)
    why = "the fitted ageing exponent meets the other three values and misses this one"
    for chloride, pf in ((2, 0.05), (6, 0.35)):
        what = f"Pf at 50 years, surface chloride {chloride} %"
        yield value(what, pf, "pf", _FITTED, why, age=50, cover=50, surface_chloride=chloride, **at)


def _sengul_convergence() -> Iterator[Claim]:
    printed = {1e3: 10, 1e4: 2.4, 1e5: 0.6, 1e6: 0.2}

    def scatter(cube: xr.Dataset, samples: float) -> float:
        pf = cube.pf.sel(sampling_method="random", sampling_samples=samples, age=30)
        return 100 * (pf.std(ddof=1) / pf.mean()).item()

    def at_count(samples: float, cube: xr.Dataset) -> Finding:
        return near(printed[samples], scatter(cube, samples))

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
        lambda cube: near(theirs, slope([scatter(cube, samples) for samples in printed])),
        _FITTED,
    )


def _hosseini() -> Iterator[Claim]:
    basis = "assumed: no ageing, as the paper gives no exponent"

    def order(cube: xr.Dataset) -> Finding:
        sizes = abs(cube.correlation.sel(measure="pearson", change="none").squeeze())
        first = sizes.sortby(-sizes).input.values[:2].tolist()
        return ", ".join(first), first == ["diffusivity", "cover"]

    yield Claim(
        "the two inputs most correlated with Ti", "diffusivity, cover", order, basis, numeric=False
    )
    for name, change, printed in (
        ("cover", "cover 50 CV 0.1", 0.48),
        ("cover", "cover 50 CV 0.2", 0.70),
        ("diffusivity", "D 3e-12 CV 0.5", -0.65),
        ("critical_chloride", "Ccr 1.4 CV 0.15", 0.35),
    ):
        what = f"correlation of Ti and {name.replace('_', ' ')}, at {change}"
        yield value(
            what, printed, "correlation", basis, measure="pearson", change=change, input=name
        )


def _fitted_hosseini(
    model: str, cover: int, cover_cv: float, current_cv: float
) -> dict[str, object]:
    def lognormal(mean: str, cv: float) -> dict[str, object]:
        return {"dist": "lognormal", "mean": mean, "cv": cv}

    inputs = {
        "cover": {"dist": "normal", "mean": f"{cover} mm", "cv": cover_cv},
        "diffusivity": lognormal("3e-12 m2/s", 0.5),
        "surface_chloride": lognormal("5 kg/m3", 0.05),
        "critical_chloride": lognormal("1.1 kg/m3", 0.05),
        "corrosion_rate": {"model": "constant"},
        "corrosion_current": lognormal("1 uA/cm2", current_cv),
        "critical_penetration": {"model": model},
        "bar_diameter": "10 mm",
        "tensile_strength": {"dist": "normal", "mean": "3 MPa", "cv": 0.2},
    }
    between = ["initiation_time", "propagation_time"]
    return {"inputs": inputs, "sensitivity": {"between": between, "measures": "pearson"}}


def _hosseini_cracking() -> Iterator[Claim]:
    basis = (
        "fitted: Table 2's largest CV for the diffusivity, its smallest for the chlorides, and a "
        "CV of 0.2 on the tensile strength"
    )
    why = (
        "the paper's value lies between those of a lognormal current, as here, and of a normal "
        "one, for which Pearson's coefficient does not exist"
    )
    for model, cover, cover_cv, current_cv, printed in (
        ("webster", 75, 0.1, 0.1, 0.27),
        ("webster", 75, 0.2, 0.1, 0.55),
        ("alonso", 75, 0.2, 0.1, 0.53),
        ("rodriguez", 75, 0.2, 0.1, 0.31),
        ("rodriguez", 40, 0.2, 0.1, 0.19),
        ("webster", 75, 0.1, 0.3, 0.07),
        ("webster", 75, 0.2, 0.3, 0.21),
    ):
        what = f"correlation of Ti and Tcr, {model}, {cover} mm, CVs {cover_cv} and {current_cv}"
        claim = value(
            what,
            printed,
            "output_correlation",
            basis,
            why if current_cv == 0.3 else "the fit comes near, but not within 10 %",
        )
        yield replace(claim, study=_fitted_hosseini(model, cover, cover_cv, current_cv))


def _anzali() -> Iterator[Claim]:
    basis = "assumed: the slab, its steel, the traffic, the climate and some laws' constants"

    def against_none(law: str, cube: xr.Dataset) -> Finding:
        pf = cube.pf.sel(limit_state="collapse", age=100)
        return near(1, (pf.sel(law=law) / pf.sel(law="none")).item())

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
        text, close = near(28.14, median)
        return f"no mean; median {text}", close and cell.never_share.item() == 0

    for law in ("ahmad_bhattacharjee", "yalcyn_ergun"):
        what = f"ratio of Pf of collapse at 100 years: {law} to no deterioration"
        yield Claim(what, "about 1", partial(against_none, law), basis, numeric=False)
    what = "ratio of Pf of collapse at 50 years: Li's function to the next worst"
    yield Claim(what, "far above 1", li_against_rest, basis, numeric=False)
    why = "at the assumed initial current, most samples never crack"
    for law in ("vu_stewart", "li_lawanwisut", "breysse", "yalcyn_ergun", "ahmad_bhattacharjee"):
        soon = law != "ahmad_bhattacharjee"
        what = f"years from initiation to cracking, at Pf 10 %, {law}"
        printed = "1 to 2, in whole years" if soon else "longer"
        yield Claim(
            what,
            printed,
            partial(delay, law, soon),
            basis,
            why if law == "yalcyn_ergun" else "",
            numeric=False,
        )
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
