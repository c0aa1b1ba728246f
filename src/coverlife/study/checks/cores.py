"""Inputs from a structure's cores, on which climate, convection or build-up would act twice."""

from math import prod

import numpy as np
from numpy.typing import NDArray

from coverlife.physics.initiation import ageing_integrated
from coverlife.study.checks.learnt import ages_of_data
from coverlife.study.checks.needs import Needs
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import CENTRE_FIELDS
from coverlife.study.inputs.measurements import OLDEST_SPECIMEN


def check_cores(resolver: Resolver, needs: Needs) -> None:
    _refuse_effects_that_act_twice(resolver, needs)
    _refuse_surface_that_still_builds_up(resolver, needs)


def _refuse_effects_that_act_twice(resolver: Resolver, needs: Needs) -> None:
    fields = (*CENTRE_FIELDS, "data")
    written = (own.get(key) for own in resolver.written("diffusivity") for key in fields)
    measured = [setting for setting in written if setting and not setting.from_preset]
    if not measured or not {"diffusivity", "reference_age"} <= needs.inputs.keys():
        return
    from_cores = needs.means("reference_age") > OLDEST_SPECIMEN

    def differs(name: str, neutral: float = 0.0) -> NDArray[np.bool_]:
        values = (
            needs.inputs[name].map(lambda i: i and i.mean != neutral) if needs.given(name) else None
        )
        return values.array() > 0 if values else np.array(False)

    depths = resolver.written("convection_depth")
    is_the_presets = any(setting.from_preset for own in depths for setting in own.values())
    is_warmed = differs("temperature_coefficient") & differs("temperature", 293)
    acting = {"temperature_coefficient: 0 K": is_warmed}
    acting["convection_depth: 0 mm"] = differs("convection_depth") & is_the_presets
    acting["build_up_time: 0 yr"] = differs("build_up_time")
    if lines := [f"`{line}`" for line, acts in acting.items() if (acts & from_cores).any()]:
        resolver.data.reader.refuse_slip(
            "reference_age",
            measured[0].place,
            "at so late a reference_age, the diffusivity seems to be fitted to cores. It then "
            "holds the site's temperature, convection and build-up already, and they would act a "
            f"second time. Set {' and '.join(lines)}.",
        )
    # Life-365's clock needs no such check: its rate is steady up to the reference age.
    integrates = needs.models.get(ageing_integrated, np.False_)
    if (integrates & differs("ageing_exponent") & from_cores).any():
        resolver.data.reader.refuse_slip(
            "reference_age",
            measured[0].place,
            "at so late a reference_age, the diffusivity seems to be fitted to cores. It is then "
            "the mean since exposure, and ageing_integrated would take it as the rate at that "
            "instant. Set `initiation_time: {model: ageing_apparent}`, which ages that mean.",
        )


def _refuse_surface_that_still_builds_up(resolver: Resolver, needs: Needs) -> None:
    if not {"surface_chloride", "build_up_time"} <= needs.inputs.keys():
        return
    if not (needs.means("build_up_time") > 0).any():
        return
    first = ages_of_data(resolver, "surface_chloride").map(lambda ages: min(ages, default=np.inf))
    barrier = ("barrier_efficiency", "barrier_life", "barrier_applications")
    delay = prod(np.nan_to_num(needs.means(n)) if n in needs.inputs else 0.0 for n in barrier) / 2
    if (first.array() < needs.means("build_up_time") + delay).any():
        resolver.data.reader.refuse_slip(
            "surface_chloride",
            resolver.place("surface_chloride"),
            f"its data were read at {min(first.distinct):.3g} yr, while the surface chloride still "
            "builds up, so they are not its final value. List the file under `observations` as "
            "`readings`, with `quantity: surface_chloride`.",
        )
