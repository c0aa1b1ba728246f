"""Which figures a study gets, over which dimensions, and the user's wishes for their layout."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from coverlife.errors import unknown
from coverlife.physics.catalogue import LIMIT_STATES
from coverlife.physics.declare import CHLORIDE
from coverlife.reading.document import Document
from coverlife.reading.units import in_unit, read_number, split
from coverlife.study.schema import sections
from coverlife.study.study import Layout, Study


@dataclass(frozen=True)
class Axis:
    """A dimension that a figure can lay out: one of the grid, or one of the results."""

    name: str
    long_name: str
    values: tuple[float, ...] | tuple[str, ...]
    unit: str = ""
    reference: int = 0
    working_unit: str | None = None

    def __len__(self) -> int:
        return len(self.values)


@dataclass(frozen=True)
class Frame:
    """A figure's kind and dimensions. Those listed first are the first to get lines and panels."""

    kind: str
    axes: tuple[Axis, ...]
    x: str | None = None  # None where the kind of figure fixes the horizontal axis
    limit_state: str | None = None
    idle: tuple[str, ...] = ()  # dimensions that would only repeat the same lines


def grid_axes(study: Study) -> list[Axis]:
    axes = []
    for d in study.dimensions:
        name, field = d.sets or ("", "")
        quantity = study.catalogue.quantities.get(name)
        working = quantity.unit if quantity and field not in ("cv", "sd") else None
        axes.append(Axis(d.name, d.long_name, d.values, d.unit, d.reference, working))
    return axes


def frames(study: Study) -> dict[str, Frame]:
    """Every figure of a study, by name."""
    found = _standard_frames(study)
    return found | {name: found[wish.like] for name, wish in study.figures.items() if wish.like}


def _standard_frames(study: Study) -> dict[str, Frame]:
    grid = grid_axes(study)
    ages = tuple(study.ages.values)
    age = Axis("age", "age", ages, "yr", len(ages) - 1, "yr")
    states = Axis("limit_state", "limit state", study.limit_states)
    found = _optimum_frames(study, grid, states)
    for state in study.limit_states:
        own = axes_affecting(study, LIMIT_STATES[state], "sampling")
        idle = tuple(
            a.name
            for a, d in zip(grid, study.dimensions, strict=True)
            if d.touches and a not in own
        )
        for kind in ("pf", "beta"):
            found[f"{kind}_{state}"] = Frame(kind, (*grid, age), "age", state, idle)
    if varied := [axis for axis in grid if len(axis) > 1 and not axis.name.startswith("sampling")]:
        x = max(varied, key=lambda axis: (bool(axis.unit), len(axis)))
        found["service_life"] = Frame("service_life", (states, *grid), x.name)
    distance = study.dimension_setting("distance")
    if distance and len(distance) > 1 and "surface_chloride" in study.inputs:
        axes = axes_affecting(study, "surface_chloride")
        if any(axis.name == distance.name for axis in axes):
            found["surface_chloride"] = Frame("surface_chloride", axes, distance.name)
    found |= _corrosion_frames(study, grid)
    if study.fits:
        found["data_fit"] = Frame("data_fit", ())
    if study.portfolio:
        others = (axis for axis in grid if axis.name != study.portfolio.name)
        found = {"risk": Frame("risk", (states, *others))} | found
    repeats = [axis for axis in grid if axis.name in ("sampling_samples", "sampling_seed")]
    if len(repeats) == 2 and min(map(len, repeats)) > 1:
        rest = (axis for axis in grid if axis not in repeats)
        found["convergence"] = Frame("convergence", (*rest, states, age))
    return found | _sensitivity_frames(study, grid, states)


def axes_affecting(study: Study, *names: str) -> tuple[Axis, ...]:
    """The grid's dimensions that set these quantities or anything they are computed from."""
    upstream = {item for name in names for item in study.upstream.get(name, (name,))}
    pairs = zip(grid_axes(study), study.dimensions, strict=True)
    return tuple(axis for axis, dimension in pairs if dimension.touches.intersection(upstream))


def _optimum_frames(study: Study, grid: list[Axis], states: Axis) -> dict[str, Frame]:
    cover = study.dimension_setting("cover")
    if not study.optimum or not cover:
        return {}
    lives = study.optimum.design_lives
    life = Axis("design_life", "design life", lives, "yr", lives.index(max(lives)), "yr")
    criteria = Axis("criterion", "criterion", tuple(study.optimum.criteria))
    rest = [axis for axis in grid if axis.name != cover.name]
    axes = (*rest, criteria, states)
    varied = [axis for axis in rest if len(axis) > 1]
    x = max(varied, key=lambda a: (a.name == "distance", bool(a.unit)), default=criteria)
    found = {"optimum_cover": Frame("optimum_cover", (*axes[:1], life, *axes[1:]), x.name)}
    if len(lives) > 1:
        found["optimum_cover_life"] = Frame("optimum_cover", (*axes, life), life.name)
    for criterion in ("equal_loss", "life_cycle_cost"):
        if criterion in study.optimum.criteria:
            found[criterion] = Frame(criterion, (*rest, life, states))
    return found


def _corrosion_frames(study: Study, grid: list[Axis]) -> dict[str, Frame]:
    shown = {}
    if "corrosion_rate" in study.inputs:
        shown["corrosion_current"] = axes_affecting(study, "corrosion_rate")
    if "propagation_time" in study.inputs:
        shown["propagation_density"] = axes_affecting(study, "propagation_time")
    if "cracking" in study.limit_states:
        shown["cracking_density"] = tuple(grid)
    if "collapse" in study.limit_states and "corrosion_rate" in study.inputs:
        shown["remaining_steel"] = axes_affecting(
            study, "corrosion_rate", "initiation_time", "bar_diameter"
        )
    return {kind: Frame(kind, axes) for kind, axes in shown.items()}


def _sensitivity_frames(study: Study, grid: list[Axis], states: Axis) -> dict[str, Frame]:
    asked, found = study.sensitivity, {}
    measures = Axis("measure", "measure", asked.measures)
    if asked.sobol_at and study.random_inputs():
        found["sobol"] = Frame(
            "sobol", (Axis("sobol_index", "index", ("first order", "total")), states, *grid)
        )
    if asked.between:
        x = max(grid, key=lambda axis: (bool(axis.unit), len(axis)), default=measures)
        found["output_correlation"] = Frame("output_correlation", (*grid, measures), x.name)
        found["scatter"] = Frame("scatter", tuple(grid))
    if asked.of and study.random_inputs():
        axes = (measures, Axis("output", "output", asked.of))
        # A cover that is swept only to find the optimum would repeat the same bars.
        cover = study.dimension_setting("cover")
        idle = (cover.name,) if cover and study.optimum else ()
        found["tornado"] = Frame("tornado", (*axes, *grid), idle=idle)
        if inputs_with_varied_cv(study):
            found["correlation"] = Frame("correlation", (*axes, *grid))
    return found


def inputs_with_varied_cv(study: Study) -> list[str]:
    changes = [change for d in study.dimensions for change in d.changes]
    return [
        name
        for name in study.random_inputs()
        if any({"cv", "sd"} & change.fields.get(name, {}).keys() for change in changes)
    ]


def read_layouts(
    study: Study, wishes: Mapping[str, sections.Figure], document: Document
) -> dict[str, Layout]:
    available, layouts = frames(study) if wishes else {}, {}
    for name, wish in wishes.items():
        place, kind = document.place("figures", name), wish.like or name
        if kind not in available:
            raise place.error(unknown("figure", kind, available))
        if wish.like and (name in available or not re.fullmatch("[a-z0-9_]{1,60}", name)):
            raise place.error("a further figure needs a new name, of a to z, digits and _.")
        frame = available[kind]
        axes = {axis.name: axis for axis in frame.axes}
        roles: dict[str, str] = {}
        at: dict[str, int] = {}
        asked = [
            ((role,), key) for role, key in wish if role not in ("at", "like") and key is not None
        ]
        for keys, key in asked + [(("at", key), key) for key in wish.at]:
            with document.place("figures", name, *keys).blamed():
                dim = key.replace(".", "_")
                if dim not in axes:
                    raise ValueError(unknown("dimension of this figure", key, axes))
                if dim in at or dim in roles.values():
                    raise ValueError(f"{key} is placed twice. Give it one role.")
                if keys[0] == "at":
                    at[dim] = _position(axes[dim], wish.at[key])
                elif keys[0] == "x" and frame.x is None:
                    raise ValueError("this figure's axis is fixed. Choose lines, panels or at.")
                elif keys[0] != "at" and frame.kind in ("correlation", "risk"):
                    raise ValueError("this figure has its own lines and panels. Use `at` only.")
                else:
                    roles[keys[0]] = dim
        if "x" not in roles and frame.x in (*at, *roles.values()):
            raise document.place("figures", name).error(
                f"{frame.x} is this figure's axis. Name another with `x`."
            )
        layouts[name] = Layout(
            roles.get("x"), roles.get("lines"), roles.get("panels"), at, wish.like
        )
    return layouts


def _position(axis: Axis, text: str) -> int:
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
