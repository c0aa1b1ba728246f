"""The values that each standard's preset fills in.

Secondary evidence: they were seen in other groups' public text and code, not in the standards.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache

from coverlife.physics.diffusivity import M2_PER_S
from coverlife.physics.field_record import VERDICTS
from coverlife.study.schema.inputs import Fields, LookupTable, Within

Written = dict[str, str | Fields]  # inputs, as a study file would give them


@dataclass(frozen=True)
class Standard:
    always: Written
    choices: Mapping[str, Mapping[str, Written]]  # by the preset's field, then by its value
    sd_from_mean: Mapping[str, Callable[[float], float]] = field(default_factory=dict)


def _beta(mean: str, sd: str, low: str, high: str) -> Fields:
    return Fields(dist="beta", mean=mean, sd=sd, min=low, max=high)


def _by_record(law: Fields, verdict: str) -> Fields:
    """The law with the uncertainty that covers how far it erred on the unsafe side in the field."""
    return law.model_copy(update={"uncertainty": Within(within=f"{VERDICTS[verdict].within:g}")})


def _by_water_cement(values: str, unit: str) -> LookupTable:
    means = [f"{value}{unit}" for value in values.split()]
    return LookupTable(over="water_cement", at=["0.4", "0.45", "0.5", "0.55", "0.6"], values=means)


def _fib34() -> Standard:
    def binder(diffusivities: str, exponent: str, exponent_sd: str) -> Written:
        means = _by_water_cement(diffusivities, "e-12 m2/s")
        return {
            "diffusivity": Fields(dist="normal", mean=means, cv="0.2"),
            "ageing_exponent": _beta(exponent, exponent_sd, "0", "1"),
        }

    binders = {
        "cem_i": binder("8.9 10.0 15.8 19.7 25.0", "0.30", "0.12"),
        "fly_ash": binder("5.6 6.9 9.0 10.9 14.9", "0.60", "0.15"),
        "cem_iii_b": binder("1.4 1.9 2.8 3.0 3.4", "0.45", "0.20"),
    }
    zones: dict[str, Written] = {
        "splash": {"convection_depth": _beta("8.9 mm", "5.6 mm", "0 mm", "50 mm")}
    }
    for zone in ("spray", "tidal", "submerged", "atmospheric"):
        zones[zone] = {"convection_depth": "0 mm"}
    always: Written = {
        "initiation_time": Fields(model="fib34"),
        "critical_chloride": _beta("0.6 %binder", "0.15 %binder", "0.2 %binder", "2 %binder"),
        "temperature_coefficient": Fields(dist="normal", mean="4800 K", sd="700 K"),
    }
    return Standard(always, {"binder": binders, "zone": zones})


def _life365() -> Standard:
    """The CVs are Life-365's. The laws are our choice, since it samples nothing."""

    def zone(surface: float, years: float, record: str = "") -> Written:
        law = Fields(dist="lognormal", mean=f"{surface} %concrete", cv="0.3")
        law = _by_record(law, record) if record else law
        return {"surface_chloride": law, "build_up_time": f"{years} yr"}

    always: Written = {
        "initiation_time": Fields(model="life365"),
        "diffusivity": Fields(model="life365", dist="lognormal", cv="0.25"),
        "ageing_exponent": Fields(model="life365", dist="beta", cv="0.25"),
        "temperature_coefficient": "4210 K",
        "critical_chloride": Fields(dist="lognormal", mean="0.05 %concrete", cv="0.2"),
    }
    zones = {
        "tidal": zone(0.8, 1, "tidal"),
        "spray": zone(1.0, 10, "spray"),
        "within_800m": zone(0.6, 15),
        "within_1500m": zone(0.6, 30),
    }
    return Standard(always, {"zone": zones})


def _resistance_sd(mean: float) -> float:
    """0.69·mean^0.78, which holds only in the table's own unit."""
    unit = 1e-11 * M2_PER_S
    return 0.69 * (mean / unit) ** 0.78 * unit


def _fib34_carbonation() -> Standard:
    def binder(resistances: str) -> Written:
        means = _by_water_cement(resistances, "e-11 (m2/s)/(kg/m3)")
        law = _by_record(Fields(dist="normal", mean=means), "carbonation")
        return {"inverse_carbonation_resistance": law}

    binders = {
        "cem_i": binder("3.1 5.2 6.8 9.8 13.4"),
        "fly_ash": binder("0.3 1.9 2.4 6.5 8.3"),
        "cem_iii_b": binder("8.3 16.9 26.6 44.3 80.0"),
    }
    always: Written = {"initiation_time": Fields(model="carbonation_fib34")}
    return Standard(always, {"binder": binders}, {"inverse_carbonation_resistance": _resistance_sd})


@cache
def fib34_for_both() -> Standard:
    """fib's values for chloride, with each binder's resistance to carbonation."""
    chloride, carbonation = _fib34(), _fib34_carbonation()
    binders = {
        name: inputs | carbonation.choices["binder"][name]
        for name, inputs in chloride.choices["binder"].items()
    }
    return Standard(
        chloride.always, {**chloride.choices, "binder": binders}, carbonation.sd_from_mean
    )


@cache
def standards() -> dict[str, Standard]:
    return {"fib34": _fib34(), "life365": _life365(), "fib34_carbonation": _fib34_carbonation()}
