"""What every kind of observation must answer. No other code asks which kind it has."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field

from coverlife.notices import Notice, Place
from coverlife.physics.declare import Array
from coverlife.study.cell import Cell
from coverlife.study.grid.keys import ObservedColumn
from coverlife.study.inputs.fields import Locate
from coverlife.study.inputs.measurements import DataFiles
from coverlife.study.schema.base import Section, Text

NO_AGE = "needs the structure's age when it was observed. Add `age: 30 yr`, or a `present_age`."


def dating_columns(name: str) -> dict[str, ObservedColumn]:
    return {
        f"{name}.year": ObservedColumn("year", "1", says_when=True),
        f"{name}.age": ObservedColumn("age", "yr", says_when=True),
    }


def _model_name(value: Any) -> Any:
    return value["model"] if isinstance(value, dict) and value.keys() == {"model"} else value


class ObservationKeys(Section):
    age: Text | None = Field(
        default=None, description="Or its column. By default the file's, or present_age."
    )
    year: Text | None = Field(default=None, description="The calendar year, in place of `age`.")
    case: Text | None = Field(default=None, description="The one case that it applies to.")
    geometry: (
        Annotated[str, BeforeValidator(_model_name, json_schema_input_type=str | dict[str, str])]
        | None
    ) = Field(default=None, examples=["face", "corner", "column"])


@dataclass(frozen=True)
class Entry:
    """One item under `observations`, with what is needed to read it."""

    number: int  # from 1
    geometry: str | None  # None for the usual one
    today: float | None
    year_built: float | None
    locate: Locate
    data: DataFiles
    case: str | None = None  # the label of the one that it applies to


@dataclass(frozen=True)
class SampledSpots:
    """The spots that the engine has drawn for some structures. Arrays are over `shape`."""

    values: tuple[Any, ...]  # of the quantities that the observation needs
    log_weights: Array  # of the spots; equal, unless the observation reads single spots
    shape: tuple[int, int]  # structures, spots


# Gives a function's value for each of so many equally likely structures.
Over = Callable[[Callable[[SampledSpots], Array], int], Array]


@dataclass(frozen=True)
class Extent:
    """The words for the cells that a notice is about."""

    cells: str  # for the engineer, as "in 3 of 12 cells"
    subject: str  # for the client, as "the structure"


Where = Callable[[NDArray[np.bool_]], Extent]  # of the cells in which a flag is set


@dataclass(frozen=True, eq=False)
class Observation(ABC):
    """Its fields hold what was found, in working units."""

    key: ClassVar[str]  # the one that marks an entry as of this kind
    keys: ClassVar[type[ObservationKeys]]
    # Whether it rests on the values at single spots, and not on a share of all spots. The engine
    # then draws more of its spots in the tails, and adds spots until the likelihood is smooth.
    reads_single_spots: ClassVar[bool] = False
    is_typed: ClassVar[bool] = False  # whether its findings stand in its keys, and not in a file
    # By their headers, the columns that give one for each row of a portfolio. A row has one if
    # the first is filled.
    columns: ClassVar[Mapping[str, ObservedColumn]] = {}
    column_defaults: ClassVar[Mapping[str, str]] = {}

    entry: Entry = field(repr=False)
    basis: str | None = field(default=None, kw_only=True)  # the unit in which it gets chloride

    @property
    def number(self) -> int:
        return self.entry.number

    @property
    def geometry(self) -> str | None:
        return self.entry.geometry

    @property
    def place(self) -> Place:
        return self.entry.locate()

    @cached_property
    def digest(self) -> str:
        """Of all that it found, to tell whether a job's file or a cube is of this study."""
        return hashlib.sha256(repr((self.number, self.geometry, self)).encode()).hexdigest()[:16]

    @classmethod
    @abstractmethod
    def read(cls, given: Any, entry: Entry) -> "Observation":
        """From its keys, as they were written."""

    def among(self, all_of_a_cell: "Observations") -> "Observation":
        """Itself, with what it must know of the others so as not to repeat their evidence."""
        return self

    @property
    @abstractmethod
    def title(self) -> str:
        """How messages and the report name it."""

    @property
    @abstractmethod
    def terms(self) -> str:
        """How it was taken, for the report."""

    @property
    @abstractmethod
    def amount(self) -> tuple[int, str]:
        """How many of what it consists of, as (12, "core")."""

    @property
    def finding(self) -> str:
        """What it showed, for a client; empty where a few words cannot say that."""
        return ""

    @property
    @abstractmethod
    def last_age(self) -> float:
        """At which it was made; 0 where that makes no difference."""

    @property
    def made_at(self) -> float:
        """The latest age at which it is known to have been made."""
        return self.last_age

    @abstractmethod
    def needs(self, cell: Cell) -> list[str]:
        """The quantities and steps that say what it should find."""

    @abstractmethod
    def log_likelihood(self, spots: SampledSpots) -> Array:
        """For each structure, up to a constant. It is −inf where the spots cannot give it."""

    @property
    def size(self) -> int:
        """How many values its likelihood computes at each sampled spot."""
        return 1

    @property
    def spots_needed(self) -> float:
        """To be sampled for each structure."""
        return 0

    def check(self, cell: Cell, earlier: "Observations") -> Iterable[Notice]:
        """Notices before any sampling, or an error. `earlier` are the cell's above this one."""
        return ()

    def evidence(self, before: Over, after: Over) -> dict[str, float]:
        """How well the prior and the posterior fit it, as variables of the cube."""
        return {}

    def doubts(self, evidence: Mapping[str, Array], where: Where) -> Iterable[Notice]:
        """Notices from that evidence, which is over the grid."""
        return ()

    def share_found(self, state: str) -> Array | None:
        """The share of the surface that it shows in this limit state, then its 90 % interval."""
        return None


Observations = tuple[Observation, ...]
