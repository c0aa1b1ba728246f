"""The alternatives by cost, in the words that their table, their figure and the report share."""

from dataclasses import dataclass
from math import isnan

from coverlife.analysis.alternatives import ranked_by_cost
from coverlife.output import words
from coverlife.output.results import Results
from coverlife.physics.codes import en1992_nominal_cover
from coverlife.study.axes import Axis, grid_axes
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study


@dataclass(frozen=True)
class PricedDesign:
    index: Index
    labels: list[str]  # along each of `compared`
    cover: float
    cost: float
    period: float
    life: str
    remarks: list[str]
    names: list[str]  # in words, along the dimensions that vary

    @property
    def name(self) -> str:
        return "; ".join(self.names) or "the design"


def compared(study: Study) -> list[tuple[int, Axis]]:
    """The dimensions that tell the alternatives apart, with their positions."""
    cover = study.dimension_setting("cover")
    return [(i, a) for i, a in enumerate(grid_axes(study)) if study.dimensions[i] is not cover]


def over_period(designs: list[PricedDesign]) -> str:
    """It need not be the design life, so a cost is never shown without it."""
    periods = sorted({design.period for design in designs})
    return f"over {' or '.join(f'{period:g}' for period in periods)} years"


def priced_designs(results: Results, state: str, most: int) -> list[PricedDesign]:
    """The cheapest ones, in order."""
    study, cube, found = results.study, results.cube.sel(limit_state=state), []
    lives, resolved = cube.service_life.values, cube.target_resolved.values
    covers, axes = study.inputs.get("cover"), compared(study)
    for item in ranked_by_cost(study, results.cube, state)[:most]:
        given, index = covers.at(item.index) if covers else None, item.index
        cover = given.mean if given and given.mean is not None else float("nan")
        period = float(study.option("costs.period").at(index) or study.ages.until)
        name = study.exposure_class(index)[0]
        code = en1992_nominal_cover(name, period) or 0.0
        remarks = [f"misses the target within {period:g} yr"] * bool(lives[index] < period)
        remarks += ["its target is unresolved"] * (not resolved[index] and not isnan(item.cost))
        remarks += [f"below EN 1992's {code:g} mm for {name}"] * (cover < code)
        remarks += ["at the edge of the covers tried"] * bool(item.at_edge)
        remarks += ["unresolved"] * isnan(item.cost)
        varied = [words.axis_label(axis, index[i]) for i, axis in axes if len(axis) > 1]
        found.append(
            PricedDesign(
                index,
                [words.axis_value(axis, index[i]) for i, axis in axes],
                cover,
                item.cost,
                period,
                words.life(lives[index], resolved[index], study.ages.until),
                remarks,
                varied,
            )
        )
    return found
