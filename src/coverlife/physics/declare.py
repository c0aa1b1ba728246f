"""How quantities, models and limit states are declared, by coverlife and by plugins alike."""

import inspect
import pkgutil
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from importlib import import_module
from math import inf
from types import ModuleType
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
M = TypeVar("M", bound="Model")
T = TypeVar("T")
Evidence = Literal["printed", "secondary", "fitted here", "unverified", "user"]

EVIDENCE: dict[Evidence, str] = {
    "printed": "its constants stand in a source paper, which was opened",
    "secondary": "seen in other groups' public text or code; the original was not opened",
    "fitted here": "fitted by this project to other people's measurements",
    "unverified": "no source was opened for some constants; checked only for dimensions and size",
    "user": "a plugin's own model, which coverlife has not checked",
}

# A hair less than 1, so that an event at 1.1 yr counts at 1.1 yr although 1.1/0.1 > 11.
ALMOST = 1 - 1e-12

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
    neutral: float | None = None  # the value that switches its effect off, if not the default
    may_be_monthly: bool = False
    is_law: bool = False  # a function of time, which only a model can give
    is_choice: bool = False  # a model is chosen, and has no size to scatter
    clipping: float = 0.001  # the share of draws that may be moved to a bound without a warning
    default_sd: float = 0.0  # makes the default a normal law
    integrated: bool = False  # a normal law that is not drawn: models get its Moments
    tilt: tuple[float, float] | None = None  # its scores' mean and sd in importance sampling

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
    clock: str | None = None  # of a model of chloride ingress: the step that gives its Clock
    front: str | None = None  # of a model of carbonation: the step that gives its depth
    # Arguments that may be missing, each while another quantity is 0.
    moot: Mapping[str, str] = field(default_factory=dict)
    reads: tuple[str, ...] = ()  # the quantities passed in, if not those that the function names
    floor: "Step | None" = None  # of a model of a time: a cheap lower bound
    by_lot: bool = False  # it gets a normal score too, from the column of its one argument

    @cached_property
    def arguments(self) -> tuple[str, ...]:
        return self.reads or tuple(inspect.signature(self.function).parameters)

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


def step(
    *, takes_monthly: bool = False, moot: Mapping[str, str] | None = None
) -> Callable[[Callable[..., Any]], Step]:
    def declare(function: Callable[..., Any]) -> Step:
        name = function.__name__
        return Step(function, name, name, takes_monthly=takes_monthly, moot=moot or {})

    return declare


def proportional(if_zero: tuple[str, ...] = (), **powers: int) -> Callable[[M], M]:
    """State that a model is proportional to powers of these arguments.

    The engine then computes it once for all cells that differ only in those arguments' scale.
    """
    return lambda declared: replace(declared, powers=powers, powers_need_zero=if_zero)


def at_least(floor: Callable[..., Any]) -> Callable[[M], M]:
    """State a cheap lower bound of a time, from what the model and its steps read.

    The engine then computes the time only where the bound is not past the last age. The bound is
    +inf just where the time is, but may be NaN anywhere.
    """
    return lambda declared: replace(declared, floor=step()(floor))


def by_lot(declared: M) -> M:
    """State that a step picks a share of the spots at random, by its argument `lot`."""
    return replace(declared, by_lot=True, reads=declared.arguments[:1])


def on_clock(clock: Step) -> Callable[[M], M]:
    """State that a model of initiation is diffusion on this clock.

    The chloride at any depth and age follows from it, under any shape and build-up.
    """
    return lambda declared: replace(declared, clock=clock.name)


def behind_front(front: Step) -> Callable[[M], M]:
    """State that a model of initiation is carbonation, whose depth at any age this step gives."""
    return lambda declared: replace(declared, front=front.name)


@dataclass(frozen=True)
class LimitState:
    """An event whose probability a study follows over the ages.

    `event` names the quantity or step that gives each sample's age at the event. If `counted` is
    false, it gives each sample's chance of the event year by year instead. Without a `target_pf`
    of its own, a limit state takes the study's general target.
    """

    name: str
    event: str
    _: KW_ONLY
    label: str
    target_pf: float | None = None
    counted: bool = True
    model: Model | None = None  # of the event's time, if that is declared with the limit state

    @property
    def quantity(self) -> Quantity:
        """The one that its own model gives."""
        return Quantity(self.event, f"time to {self.label}", "yr", default_model=self.name)

    def reached(self, event: Any, age: float) -> Array:
        """Each sample's probability of the event by this age: 0 or 1 if it is counted."""
        return np.asarray(event * ALMOST <= age, float) if self.counted else event.by_age(age)


def limit_state(
    *,
    label: str = "",
    target_pf: float | None = None,
    source: str = "",
    evidence: Evidence = "user",
    chloride_unit: str | None = None,
) -> Callable[[Callable[..., Any]], LimitState]:
    """Declare a limit state by the function that gives the age, in years, at which it is reached.

    The limit state has the function's name, and that age is the quantity `<name>_time`.
    """

    def declare(function: Callable[..., Any]) -> LimitState:
        name, event = function.__name__, f"{function.__name__}_time"
        own = Model(function, event, name, source, evidence, chloride_unit=chloride_unit)
        shown = label or name.replace("_", " ")
        return LimitState(name, event, label=shown, target_pf=target_pf, model=own)

    return declare


def declared(kind: type[T], modules: Iterable[ModuleType]) -> list[T]:
    """The declarations of this kind that stand in these modules, in their order."""
    found = (item for module in modules for item in vars(module).values())
    return list(dict.fromkeys(item for item in found if isinstance(item, kind)))


def modules_beside(module: str) -> list[ModuleType]:
    """All those of its package, so that no list of declarations needs keeping."""
    package = import_module(module.rpartition(".")[0])
    names = sorted(found.name for found in pkgutil.iter_modules(package.__path__))
    return [import_module(f"{package.__name__}.{name}") for name in names]
