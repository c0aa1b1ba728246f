"""How quantities and models are declared, by coverlife and by plugins alike."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from math import inf
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
M = TypeVar("M", bound="Model")
Evidence = Literal["printed", "secondary", "unverified", "user"]

EVIDENCE: dict[Evidence, str] = {
    "printed": "its constants stand in one of the five source papers",
    "secondary": "seen in other groups' public text or code; the original was not opened",
    "unverified": "no source was opened for some constants; checked only for dimensions and size",
    "user": "a plugin's own model, which coverlife has not checked",
}

CHLORIDE = "chloride"  # the unit of a quantity that may be in any of CHLORIDE_UNITS
CHLORIDE_UNITS = ("kg/m3", "%binder", "%concrete")


@dataclass(frozen=True)
class Quantity:
    """Something a study gives or a model computes. Ranges and the default are in `unit`."""

    name: str
    long_name: str = ""
    unit: str = "1"
    _: KW_ONLY
    physical: tuple[float, float] = (0.0, inf)
    plausible: tuple[float, float] = (-inf, inf)
    default: float | None = None
    default_model: str | None = None
    example: str = ""
    may_be_monthly: bool = False
    is_law: bool = False  # a function of time, which only a model can give
    default_sd: float = 0.0  # makes the default a normal law
    integrated: bool = False  # a normal law that is not drawn: models get its Moments
    tilt: tuple[float, float] | None = None  # its scores' mean and sd when sampling for collapse

    @property
    def label(self) -> str:
        return self.long_name or self.name.replace("_", " ")


@dataclass(frozen=True)
class Valid:
    """The range of a quantity in which a model holds, ends included.

    Outside it the user is warned. If `required`, a value or mean outside it is refused.
    """

    quantity: str
    low: float
    high: float
    why: str
    required: bool = False


@dataclass(frozen=True, eq=False)
class Model:
    """A pure array function whose arguments are named after quantities."""

    function: Callable[..., Any]
    quantity: str
    name: str
    source: str = ""
    evidence: Evidence = "user"
    valid: tuple[Valid, ...] = ()
    chloride_unit: str | None = None
    takes_monthly: bool = False
    # Multiplying one of these arguments by k multiplies the result by k to that power,
    # provided that the arguments in `powers_need_zero` are 0.
    powers: Mapping[str, int] = field(default_factory=dict)
    powers_need_zero: tuple[str, ...] = ()

    @cached_property
    def arguments(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.function).parameters)

    @property
    def title(self) -> str:
        """How messages name it."""
        return f"the {self.quantity} model '{self.name}'"

    @property
    def description(self) -> str:
        return " ".join((self.function.__doc__ or "").split())

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        # Infinite times are outcomes, so division by zero and overflow are expected.
        with np.errstate(all="ignore"):
            return self.function(*args, **kwargs)


def model(
    quantity: str,
    *,
    name: str | None = None,
    source: str = "",
    evidence: Evidence = "user",
    valid: tuple[Valid, ...] = (),
    chloride_unit: str | None = None,
    takes_monthly: bool = False,
) -> Callable[[Callable[..., Any]], Model]:
    """Declare a function as a way to compute `quantity`.

    `chloride_unit` is the unit of its chloride arguments and of a chloride result. A model
    that uses only ratios of chlorides leaves it out, and gets them all in one unit.
    """

    def declare(function: Callable[..., Any]) -> Model:
        label = name or function.__name__
        return Model(
            function, quantity, label, source, evidence, valid, chloride_unit, takes_monthly
        )

    return declare


class Step(Model):
    """An intermediate result that models ask for by name and a study cannot set.

    Being a node of its own, it is computed once for all cells that agree on its arguments.
    """


def step(*, takes_monthly: bool = False) -> Callable[[Callable[..., Any]], Step]:
    def declare(function: Callable[..., Any]) -> Step:
        return Step(function, function.__name__, function.__name__, takes_monthly=takes_monthly)

    return declare


def proportional(if_zero: tuple[str, ...] = (), **powers: int) -> Callable[[M], M]:
    """State that a model is proportional to powers of these arguments.

    The engine then computes it once for all cells that differ only in those arguments' scale.
    """
    return lambda declared: replace(declared, powers=powers, powers_need_zero=if_zero)
