"""The `inputs` block that `coverlife fit` gives for one concrete."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields

import numpy as np

from coverlife.fit.concretes import Ageing, Concrete
from coverlife.notices import Notice, notice
from coverlife.physics.diffusivity import M2_PER_S
from coverlife.reading.profiles import ProfileOptions, shown_depth
from coverlife.reading.tables.cells import some
from coverlife.reading.tables.options import yaml_text
from coverlife.report import words


def inputs_block(concrete: Concrete, options: ProfileOptions) -> Iterator[str]:
    """The lines to paste into a study."""
    if concrete.name:
        yield from _comment(concrete.name, "")
    if not concrete.fitted:
        yield from _comment("No profile could be fitted.", "")
        return
    fits, basis = concrete.latest, concrete.fits[0].profile.basis
    yield "inputs:"
    if len(fits) > 1:
        yield from _comment(f"The mean of {len(fits)} profiles, and the scatter between them.")
    else:
        yield from _comment(
            "From one profile, so each cv is only the fit's standard error. A structure scatters "
            "far more from place to place: raise them, or fit more cores."
        )
    yield from _comment("".join(map(str, left_out(concrete))))
    if younger := [fit.profile.name for fit in concrete.fitted if not any(fit is f for f in fits)]:
        yield from _comment(f"The younger profiles serve only for the ageing: {some(younger, 30)}.")
    for name, unit, scale, (mean, cv) in (
        ("surface_chloride", basis, 1.0, concrete.surface),
        ("diffusivity", "m2/s", M2_PER_S, concrete.diffusivity),
    ):
        shown = f"mean: {words.number(mean / scale, 4)} {unit}, cv: {words.number(cv, 2)}"
        yield f"  {name}: {{dist: lognormal, {shown}}}"
    initial = float(np.mean([fit.profile.initial for fit in fits]))
    yield f"  initial_chloride: {words.number(initial, 4)} {basis}"
    yield from _ageing(concrete)
    yield from _comment(
        "The profiles already show the site's climate, its surface and its build-up of chloride. "
        "These lines keep a preset from allowing for them a second time."
    )
    yield "  temperature_coefficient: 0 K"
    yield "  convection_depth: 0 mm"
    yield "  build_up_time: 0 yr"
    if trimmed := [fit for fit in fits if not fit.used.all()]:
        start = max(fit.profile.depths[fit.used][0] for fit in trimmed)
        yield from _comment(
            f"Fitted from {shown_depth(start, fits[0].profile.depth_unit)} inwards. The surface "
            "chloride is that curve's value at the surface, so keep the convection depth at 0, "
            "and use the block for covers beyond that depth only."
        )
    yield from _comment(
        "For cores from a structure, pasting these means understates the doubt: a few cores do "
        "not fix them. Let the study learn from the cores instead (`docs/assessment.md`):",
        "",
    )
    yield f"# observations: [{_observations(concrete, options)}]"


def left_out(concrete: Concrete) -> list[Notice]:
    """One notice of the profiles that could not be fitted, if there are any."""
    failed = [
        f"{fit.profile.name} ({fit.status.replace('_', ' ')})"
        for fit in concrete.fits
        if fit.status != "ok"
    ]
    return [notice("profiles_not_fitted", profiles=", ".join(failed))] if failed else []


def describe_ageing(ageing: Ageing) -> str:
    if ageing.error == np.inf:
        return (
            f"ageing exponent {ageing.exponent:.2f}, with no error: it rests on two different cores"
        )
    return f"ageing exponent {ageing.exponent:.2f} ± {words.number(ageing.error, 2)}"


def _ageing(concrete: Concrete) -> Iterator[str]:
    ageing = concrete.ageing
    usable = ageing is not None and ageing.is_usable
    text = "D is the mean over the exposure so far. A model with ageing needs that age."
    if len({fit.profile.age for fit in concrete.latest}) > 1 and not usable:
        text += " The profiles differ in age. The oldest is the safe one to take."
    yield from _comment(text)
    yield f"  reference_age: {words.number(concrete.age, 4)} yr"
    if ageing:
        use = (
            "It is of that mean D, as `fib34` takes it" if usable else "That is too doubtful to use"
        )
        yield from _comment(f"The ages give an {describe_ageing(ageing)}. {use}.")
        if usable:
            yield f"  ageing_exponent: {words.number(ageing.exponent, 3)}"


def _observations(concrete: Concrete, options: ProfileOptions) -> str:
    """The options that were used, as the keys of a study, for each file of this concrete."""
    keys: dict[str, list[str]] = defaultdict(list)
    for field in fields(options):
        if field.name != "style" and (value := getattr(options, field.name)):
            keys[field.name] = (
                list(value) if isinstance(value, tuple) else ["true" if value is True else value]
            )
    for name, value in filter(None, (trait.option for trait in concrete.fits[0].profile.group)):
        keys[name] = [*keys[name], value] if name == "where" else [value]
    rest = "".join(f", {name}: {yaml_text(*values)}" for name, values in keys.items())
    files = dict.fromkeys(fit.profile.source for fit in concrete.fits)
    return ", ".join(f"{{profiles: {yaml_text(file)}{rest}}}" for file in files)


def _comment(text: str, indent: str = "  ") -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return [f"{indent}# {line}" for line in textwrap.wrap(printable, 92)]
