"""What a study assumes about the kind of corrosion, where that may be unsafe."""

from collections.abc import Iterator

import numpy as np

from coverlife.study.checks.needs import CellNeeds, Needs
from coverlife.study.grid.resolver import Resolver
from coverlife.study.options.keys import OPTION_KEYS


def check_attack(needs: Needs) -> Iterator[str]:
    for kind in needs.kinds:
        models = {model.quantity: model for model in kind.models}
        initiation, capacity = models.get("initiation_time"), models.get("flexural_capacity")
        by_chloride = "critical_chloride" in kind.used
        if by_chloride and capacity and capacity.name == "section" and _corrodes(kind):
            yield (
                "collapse by the model `section` takes the bars to rust evenly. Under chloride "
                "that is the unsafe assumption: pits can raise Pf fiftyfold. Rely on "
                "`flexural_capacity: {model: pitting}`."
            )
        if initiation and initiation.name == "carbonation_fib34":
            yield from _half_sheltered(kind)


def check_class(resolver: Resolver, needs: Needs) -> Iterator[str]:
    """An exposure class for one attack, in cells whose model is of the other."""
    if not (classes := resolver.option(OPTION_KEYS["exposure_class"])):
        return
    salty = classes.map(lambda name: name and str(name).startswith(("XD", "XS"))).array()
    for model, cells in needs.models.items():
        if model.clock and np.any(cells & (salty == 0)):
            yield resolver.place("exposure_class").warning(
                "is a class without chloride, and the study is of chloride. The code's cover then "
                "comes out too thin. Add the class for chloride, as in `XC4, XS3`."
            )
        if model.front and np.any(cells & (salty == 1)):
            yield resolver.place("exposure_class").warning(
                "is a class of chloride, and only carbonation is calculated. Check chloride too: "
                "it usually governs."
            )


def _corrodes(kind: CellNeeds) -> bool:
    current = kind.cell["corrosion_current"]
    return not ("corrosion_current" in kind.used and current and current.is_zero)


def _half_sheltered(kind: CellNeeds) -> Iterator[str]:
    for given, other in (("driving_rain", "wet_days"), ("wet_days", "driving_rain")):
        written = (bool(kind.resolver.settings(name, kind.index)) for name in (given, other))
        if tuple(written) == (True, False) and not getattr(kind.cell[given], "is_zero", True):
            yield kind.place_of(given).warning(
                f"does nothing without {other}, which is 0 unless given: the surface counts as "
                "sheltered."
            )
