"""Finds the figures and tables, so that no list of them needs keeping."""

import pkgutil
from importlib import import_module
from typing import TypeVar

from coverlife.physics.declare import declared

T = TypeVar("T")


def declared_beside(kind: type[T], module: str) -> list[T]:
    """The declarations in all the modules of this module's package."""
    package = import_module(module.rpartition(".")[0])
    names = sorted(found.name for found in pkgutil.iter_modules(package.__path__))
    return declared(kind, (import_module(f"{package.__name__}.{name}") for name in names))
