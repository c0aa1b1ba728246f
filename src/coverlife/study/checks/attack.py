"""What a study assumes about the kind of corrosion, where that may be unsafe."""

from collections.abc import Iterator

import numpy as np

from coverlife.notices import Notice
from coverlife.physics import treatment
from coverlife.physics.codes import family_of
from coverlife.physics.surface_chloride import AIRBORNE
from coverlife.study.checks.needs import CellNeeds, Needs
from coverlife.study.grid.resolver import Resolver
from coverlife.study.settings.classes import classes_in, wear_of


def check_attack(needs: Needs) -> Iterator[Notice]:
    for kind in needs.kinds:
        if any(model.name == "carbonation_fib34" for model in kind.models):
            yield from _half_sheltered(kind)
        if kind.cell.has_both_attacks:
            _refuse_what_holds_for_one_attack(kind)


def check_class(resolver: Resolver, needs: Needs) -> Iterator[Notice]:
    """Hold each cell's exposure classes against what is calculated for it."""
    if not resolver.written("exposure_class"):
        return
    place, refuse_slip = resolver.place("exposure_class"), resolver.data.reader.refuse_slip
    classes = resolver.section("exposure_class", classes_in)
    for named in classes.distinct:
        cells = classes.map(named.__eq__).array() == 1
        models = [model for model, used in needs.models.items() if np.any(cells & used)]
        if airborne := {"XS2", "XS3"} & {*named} and [m.name for m in models if m.name in AIRBORNE]:
            refuse_slip(
                "surface_chloride",
                place,
                f"the sea wets a member of this class, but the model '{airborne[0]}' gives "
                "airborne salt, which is far less. Give a measured surface_chloride or the model "
                "`marine`; or, for airborne salt, the class XS1.",
            )
        families = set(map(family_of, named))
        if "XRDS" in families and any(m.front and m.quantity == "initiation_time" for m in models):
            unchecked = place.notice("chloride_not_calculated")
            if "XRC" not in families:
                refuse_slip("exposure_class", place, unchecked.message)
            elif "exposure_class" not in resolver.data.reader.assumed:
                yield unchecked
        if wear := wear_of(named):
            if any(model.quantity == "flexural_capacity" for model in models):
                raise place.error(
                    "wear is not modelled for collapse. Remove its class, and take the "
                    f"{wear:g} mm off slab_depth."
                )
            if "cover" in needs.inputs and np.any(cells & (needs.means("cover_deficit") < wear)):
                raise resolver.place("cover_deficit").error(
                    f"must include the {wear:g} mm that the class of abrasion wears away. Add them."
                )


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


def _half_sheltered(kind: CellNeeds) -> Iterator[Notice]:
    for given, other in (("driving_rain", "wet_days"), ("wet_days", "driving_rain")):
        written = (bool(kind.resolver.settings(name, kind.index)) for name in (given, other))
        if tuple(written) == (True, False) and not getattr(kind.cell[given], "is_zero", True):
            yield kind.place_of(given).notice("rain_half_given", other=other)
