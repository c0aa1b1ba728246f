"""The dimensions of a study's results, as figures, tables and pages lay them out."""

from dataclasses import dataclass

from coverlife.physics.declare import CHLORIDE
from coverlife.reading.units import in_unit, read_number, split
from coverlife.study.grid import dates
from coverlife.study.inputs.fields import DATA_FIELDS, RATIO_FIELDS
from coverlife.study.study import Study


@dataclass(frozen=True)
class Axis:
    """A dimension that a figure can lay out: one of the grid, or one of the results."""

    name: str
    long_name: str
    values: tuple[float, ...] | tuple[str, ...]
    unit: str = ""
    reference: int = 0
    working_unit: str | None = None
    of_names: bool = True  # false where its labels are the user's own text

    def __len__(self) -> int:
        return len(self.values)


def grid_axes(study: Study) -> list[Axis]:
    axes = []
    for d in study.grid.dimensions:
        name, field = d.sets or ("", "")
        quantity = study.catalogue.quantities.get(name)
        working = quantity.unit if quantity and field not in (*RATIO_FIELDS, "sd") else None
        named = bool(d.sets) and not d.unit and field not in DATA_FIELDS
        axes.append(Axis(d.name, d.long_name, d.values, d.unit, d.reference, working, named))
    return axes


def axes_affecting(study: Study, *names: str) -> tuple[Axis, ...]:
    """The grid's dimensions that set these quantities or anything they are computed from."""
    if study.is_observed:  # any input may change what is learnt of the others
        return tuple(grid_axes(study))
    upstream = {item for name in names for item in study.upstream.get(name, (name,))}
    if "treatment_age" in upstream:  # a delay counts from today
        upstream |= set(dates.KEYS)
    pairs = zip(grid_axes(study), study.grid.dimensions, strict=True)
    return tuple(axis for axis, dimension in pairs if dimension.touches.intersection(upstream))


def cover_only(study: Study) -> tuple[str, ...]:
    """The dimensions that change nothing but the cover, and so nothing in the concrete."""
    return tuple(d.name for d in study.grid.dimensions if d.touches == {"cover"})


def age_axis(study: Study) -> Axis:
    return Axis("age", "age", tuple(study.ages.values), "yr", len(study.ages) - 1, "yr")


def state_axis(study: Study) -> Axis:
    return Axis("limit_state", "limit state", study.limit_states)


def life_axis(study: Study) -> Axis:
    assert study.optimum
    lives = study.optimum.design_lives
    return Axis("design_life", "design life", lives, "yr", lives.index(max(lives)), "yr")


def axes_besides_cover(study: Study) -> list[Axis]:
    return [axis for axis in grid_axes(study) if axis.name != study.grid.covers.name]


def position_on(axis: Axis, text: str) -> int:
    """Where a value, as the user wrote it, lies on an axis."""
    wanted: float | str = text
    if axis.unit:
        wanted, unit = split(text)
        working = axis.working_unit or ("1" if axis.unit == "1" else None)
        if unit and unit != axis.unit:
            if working in (None, CHLORIDE):
                raise ValueError(f"write this value in {axis.unit}.")
            assert working
            value = read_number(text, working).value
            wanted = value if axis.unit == "1" else in_unit(value, working, axis.unit)
    if wanted not in axis.values:
        shown = ", ".join(f"{v:g}" if axis.unit else str(v) for v in axis.values[:30])
        raise ValueError(f"{text} is not a value of {axis.name}. Choose from: {shown}.")
    return axis.values.index(wanted)
