"""An observation as the engine takes it, in working units."""

from dataclasses import dataclass, field

from coverlife.errors import Place

PROFILE = "chloride profile"  # in the place of a quantity's name


@dataclass(frozen=True)
class Spot:
    """A core with its readings by depth, or a single reading with no depth."""

    name: str
    age: float  # 0 where it makes no difference
    depths: tuple[float, ...]
    values: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Observation:
    number: int  # in the study file, from 1
    geometry: str | None  # None for the usual one
    place: Place = field(repr=False)


@dataclass(frozen=True, eq=False)
class Measured(Observation):
    file: str
    quantity: str
    basis: str | None
    spots: tuple[Spot, ...]
    error_cv: float
    error_sd: float
    ages: frozenset[float] = field(repr=False)  # at which the spots were read, where that is known

    @property
    def title(self) -> str:
        what = "cores" if self.quantity == PROFILE else "readings"
        return f"the {what} in {self.file}"


@dataclass(frozen=True, eq=False)
class Count(Observation):
    state: str
    age: float
    found: int
    spots: int
    detection: float
    false_alarm: float

    @property
    def title(self) -> str:
        what = self.state.replace("_", " ")
        return f"the count of {what} at {self.age:g} yr ({self.found:,} of {self.spots:,} spots)"


Observations = tuple[Measured | Count, ...]
