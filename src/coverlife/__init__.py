"""Probabilistic service life and optimum cover of concrete in chlorides."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from coverlife.errors import StudyError, StudyWarning

if TYPE_CHECKING:
    from coverlife.engine.cube import simulate
    from coverlife.physics.bridge import Capacity
    from coverlife.physics.declare import Quantity, Valid, model
    from coverlife.physics.laws import CorrosionLaw
    from coverlife.pipeline.bundle import SNAKEFILE
    from coverlife.study.loading import load_study

__all__ = [
    "SNAKEFILE",
    "Capacity",
    "CorrosionLaw",
    "Quantity",
    "StudyError",
    "StudyWarning",
    "Valid",
    "load_study",
    "model",
    "simulate",
]

# Imported on first use, so that a workflow step loads only what it needs.
_HOMES = {
    "SNAKEFILE": "pipeline.bundle",
    "load_study": "study.loading",
    "simulate": "engine.cube",
    "Capacity": "physics.bridge",
    "CorrosionLaw": "physics.laws",
    "Quantity": "physics.declare",
    "Valid": "physics.declare",
    "model": "physics.declare",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'coverlife' has no attribute {name!r}")
    return getattr(import_module(f"coverlife.{_HOMES[name]}"), name)
