"""What a study assumes about the kind of corrosion, where that may be unsafe."""

from collections.abc import Iterator

import numpy as np

from coverlife.physics import treatment
from coverlife.physics.codes import family_of
from coverlife.study.checks.needs import CellNeeds, Needs
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import Settings
from coverlife.study.options.classes import exposure_classes


def check_attack(needs: Needs) -> Iterator[str]:
    for kind in needs.kinds:
        if any(model.name == "carbonation_fib34" for model in kind.models):
            yield from _half_sheltered(kind)
        if kind.cell.has_both_attacks:
            _refuse_what_holds_for_one_attack(kind)


def check_class(resolver: Resolver, needs: Needs) -> None:
    """Refuse a class of chloride in cells that have no inputs of chloride."""
    classes = resolver.section("exposure_class", _names_chloride).array()
    for model, cells in needs.models.items():
        if model.front and model.quantity == "initiation_time" and np.any(cells & (classes == 1)):
            resolver.data.reader.refuse_slip(
                "exposure_class",
                resolver.place("exposure_class"),
                "this is a class of chloride, which usually governs, but only carbonation is "
                "calculated. Add the `surface_chloride`, and both are calculated.",
            )


def _names_chloride(settings: Settings) -> bool:
    named = exposure_classes(settings["exposure_class"].text) if settings else ()
    return "XRDS" in map(family_of, named)


def _refuse_what_holds_for_one_attack(kind: CellNeeds) -> None:
    if "initiation_time" in kind.used and "carbonation_time" not in kind.used:
        raise kind.place_of("carbonation_time").error(
            "carbonation can be joined only to a built-in model of chloride. Choose one for "
            "initiation_time, or remove carbonation_time."
        )
    if switches := kind.cell.switched_on(treatment.SWITCHES):
        raise kind.place_of(switches[0]).error(
            "this study has the inputs of both chloride and carbonation, and a treatment resists "
            "each by another amount. Weigh it in one study for each, with that attack's inputs."
        )


def _half_sheltered(kind: CellNeeds) -> Iterator[str]:
    for given, other in (("driving_rain", "wet_days"), ("wet_days", "driving_rain")):
        written = (bool(kind.resolver.settings(name, kind.index)) for name in (given, other))
        if tuple(written) == (True, False) and not getattr(kind.cell[given], "is_zero", True):
            yield kind.place_of(given).warning(
                f"does nothing without {other}, which is 0 unless given: the surface counts as "
                "sheltered, which is the safe side."
            )
