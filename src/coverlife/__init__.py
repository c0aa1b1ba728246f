"""Probabilistic service life and optimum cover of concrete in chlorides and carbonation."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from coverlife.notices import StudyError, StudyWarning

if TYPE_CHECKING:
    from coverlife.api import answer, decide, figure, load_study, optimum, samples, simulate
    from coverlife.bundle import SNAKEFILE
    from coverlife.fit.fitting import fit_profiles
    from coverlife.physics.bridge import Capacity
    from coverlife.physics.declare import Quantity, Valid, limit_state, model
    from coverlife.physics.laws import CorrosionLaw

__all__ = [
    "SNAKEFILE",
    "Capacity",
    "CorrosionLaw",
    "Quantity",
    "StudyError",
    "StudyWarning",
    "Valid",
    "answer",
    "decide",
    "figure",
    "fit_profiles",
    "limit_state",
    "load_study",
    "model",
    "optimum",
    "samples",
    "simulate",
]

# Imported on first use, so that a workflow step loads only what it needs.
_HOMES = {
    "SNAKEFILE": "bundle",
    **dict.fromkeys(
        ("answer", "decide", "figure", "load_study", "optimum", "samples", "simulate"), "api"
    ),
    "fit_profiles": "fit.fitting",
    "Capacity": "physics.bridge",
    "CorrosionLaw": "physics.laws",
    "Quantity": "physics.declare",
    "Valid": "physics.declare",
    "limit_state": "physics.declare",
    "model": "physics.declare",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'coverlife' has no attribute {name!r}")
    return getattr(import_module(f"coverlife.{_HOMES[name]}"), name)
