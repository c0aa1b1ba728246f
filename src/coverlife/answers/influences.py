"""What one cell's answer depends on: its inputs, its attack, and a preset's uncertainty."""

from dataclasses import dataclass, replace

import numpy as np

from coverlife.answers.covers import Need, needs_of, requirement
from coverlife.answers.options import Option
from coverlife.answers.results import Results
from coverlife.engine.results.life import Life
from coverlife.physics.treatment import YOUNGEST_REFERENCE
from coverlife.study.grid.per_cell import Index
from coverlife.study.inputs.input import Input
from coverlife.study.settings.questions import Sensitivity
from coverlife.study.settings.sampling import samples_needed
from coverlife.study.study import Study

_MOST_DRIVERS, _NOTABLE, _MOST_RATES = 3, 0.005, 6
_BARE_SAMPLES = 2**13  # enough for a figure that is only set beside the answer


@dataclass(frozen=True)
class Drivers:
    """The few inputs that matter most, the greatest first."""

    measure: str  # sobol_total or spearman
    outcome: str  # the limit state or the quantity that they bear on
    sizes: dict[str, float]


def drivers_of(results: Results, cell: Index) -> Drivers | None:
    """By the study's own sensitivity analysis, or else by a small sample."""
    study, asked = results.study, results.study.sensitivity
    measure, outcome = "spearman", study.limit_states[-1]
    if not results.is_resolved(cell):
        return None
    if results.has("sobol_total"):
        indices = results.cell(cell).sobol_total.sel(limit_state=outcome)
        measure, sizes = "sobol_total", indices.to_series().to_dict()
    elif results.has("correlation") and measure in asked.measures:
        correlations = results.cell(cell).correlation.sel(measure=measure, output=asked.of[0])
        outcome, sizes = asked.of[0], correlations.to_series().to_dict()
    else:
        sizes = results.preview(cell).spearman(study.states[outcome])
    notable = (name for name, size in sizes.items() if abs(size) >= _NOTABLE)
    top = sorted(notable, key=lambda name: -abs(sizes[name]))[:_MOST_DRIVERS]
    return Drivers(measure, outcome, {name: sizes[name] for name in top}) if top else None


def carbonation_share(results: Results, cell: Index) -> float | None:
    """Of the spots that decide the life, the share where carbonation starts the corrosion.

    It is None unless the cell has both attacks.
    """
    study = results.study
    if not study.cell(cell).has_both_attacks or not results.is_resolved(cell):
        return None
    first, by_carbonation = np.broadcast_arrays(
        *results.preview(cell).values("initiation_time", "carbonation_time")
    )
    # The life ends once this share of the spots rusts, so the earliest spots decide it.
    share = max(study.targets.get("initiation", 0.1), 0.01)
    deciding = np.isfinite(first) & (first <= np.quantile(first, share, method="higher"))
    return float(np.mean(by_carbonation[deciding] <= first[deciding])) if deciding.any() else None


def coating_diffusivities(results: Results, options: list[Option]) -> dict[float, float]:
    """The old concrete's mean diffusivity in mm²/yr, by the age at which a coating is compared."""
    study, rates = results.study, {}
    cells = (option.cell for option in options if not option.does_nothing)
    coated = {
        study.cell(cell).mean("coating_reference_age"): cell
        for cell in cells
        if study.cell(cell).switched_on(["coating_cover"])
    }
    for age, cell in sorted(coated.items())[:_MOST_RATES]:
        model = study.initiation_model(cell)
        if model and model.clock and results.is_resolved(cell):
            (clock,) = results.preview(cell).values(model.clock)
            age = age or max(study.cell(cell).mean("treatment_age"), YOUNGEST_REFERENCE)
            rates[age] = float(np.mean(clock.rate_at(age)))
    return rates


@dataclass(frozen=True)
class BareStandard:
    """What a preset gives without the uncertainty that its field record calls for."""

    inputs: list[str]  # those that have such an uncertainty
    need: Need | None  # with an optimum
    life: Life | None  # without one


def bare_standard(study: Study, cell: Index) -> BareStandard | None:
    """For one cell, if it has such an input and was not inspected."""
    from coverlife.answers.optimum import find_optimum
    from coverlife.engine.cube import whole_cube

    widened = [name for name, given in study.cell(cell).items() if given and given.is_by_record]
    if not widened or study.observations.at(cell):
        return None
    bare, first = _without_record(study, cell), (0,) * len(cell)
    cube, life = whole_cube(bare), study.design_life
    if study.optimum:
        (needs,) = needs_of(Results(bare, cube, find_optimum(bare, cube)), [first], life)
        return BareStandard(widened, requirement(bare, first, life, needs).governing_need, None)
    years, status = (cube[name].values.flat[0] for name in ("service_life", "life_status"))
    return BareStandard(widened, None, Life.of(bare, study.limit_states[0], years, status))


def _without_record(study: Study, cell: Index) -> Study:
    """The study of this cell, or of all its covers if one is to be chosen."""

    def bare(given: Input | None) -> Input | None:
        if given and given.is_by_record:
            return replace(given, uncertainty=0.0, within=0.0, is_by_record=False)
        return given

    part = study.only(cell, along=study.grid.covers if study.optimum else None)
    is_rare = 100 * max(map(samples_needed, study.targets.values())) > _BARE_SAMPLES
    fewer = part.sampling.map(lambda own: replace(own, samples=min(own.samples, _BARE_SAMPLES)))
    return replace(
        part,
        inputs={name: per_cell.map(bare) for name, per_cell in part.inputs.items()},
        sampling=part.sampling if is_rare else fewer,
        sensitivity=Sensitivity(),
    )
