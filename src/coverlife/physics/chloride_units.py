"""Chloride per volume of concrete, per mass of binder and per mass of concrete."""

from collections.abc import Callable

# The quantity that each percentage is a percentage of.
REFERENCE_MASS = {"%binder": "cement_content", "%concrete": "concrete_density"}


def conversion(source: str, target: str, mean_of: Callable[[str], float]) -> float:
    """The factor from one chloride unit to another. It asks only for the means it needs."""

    def in_kg_per_m3(unit: str) -> float:
        return mean_of(REFERENCE_MASS[unit]) / 100 if unit in REFERENCE_MASS else 1.0

    return 1.0 if source == target else in_kg_per_m3(source) / in_kg_per_m3(target)
