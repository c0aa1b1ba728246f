"""A diffusivity from a structure's cores, on which ageing, climate or build-up would act twice."""

from collections.abc import Iterator

from coverlife.study.checks.needs import Needs
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import CENTRE_FIELDS

_OLDEST_SPECIMEN = 1.0  # years; a diffusivity at a later age is taken as a structure's


def check_cores(resolver: Resolver, needs: Needs) -> Iterator[str]:
    own = resolver.presets.own if resolver.presets else resolver.base

    def means(name: str) -> list[float | None]:
        return [given.mean for given in needs.given(name)]

    written = (
        s.get(key) for s in resolver.written("diffusivity") for key in (*CENTRE_FIELDS, "data")
    )
    measured = [setting for setting in written if setting and not setting.from_preset]
    if not measured or not needs.given("diffusivity"):
        return
    place = measured[0].place
    if not resolver.written("reference_age"):
        if resolver.presets and "reference_age" in needs.inputs and "diffusivity" in own:
            yield place.warning(
                "your diffusivity is taken as that at 28 days and 20 °C, and is lowered with age. "
                "If it comes from cores, this is unsafe: set reference_age to their age, and "
                "`temperature_coefficient: 0 K`."
            )
        return
    if not any(age and age > _OLDEST_SPECIMEN for age in means("reference_age")):
        return
    cause = "with so late a reference_age, the diffusivity seems to come from cores. "
    if any(means("temperature_coefficient")) and any(t != 293 for t in means("temperature")):
        yield place.warning(
            f"{cause}It then includes the site's temperature, and `temperature` acts on it a "
            "second time, which is unsafe below 20 °C. Set `temperature_coefficient: 0 K`."
        )
    for name, what, off in (
        ("convection_depth", "convection depth", "0 mm"),
        ("build_up_time", "build-up of surface chloride", "0 yr"),
    ):
        if any(means(name)) and resolver.presets and name not in own:
            yield place.warning(
                f"{cause}A fit to cores holds the {what} already, and the preset adds its own. "
                f"Set `{name}: {off}`."
            )
