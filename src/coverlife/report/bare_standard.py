"""What a preset gives without the uncertainty that its field record calls for."""

from collections.abc import Iterator
from dataclasses import replace

from coverlife.answers.results import Results
from coverlife.engine.results.life import Life
from coverlife.report import plain_words
from coverlife.report.specification import Specification
from coverlife.study.grid.per_cell import Index
from coverlife.study.inputs.input import Input
from coverlife.study.settings.questions import Sensitivity
from coverlife.study.settings.sampling import samples_needed
from coverlife.study.study import Study

_SAMPLES = 2**13  # enough for a figure that is only set beside the answer


def bare_standard(study: Study, index: Index) -> Iterator[str]:
    """A sentence with that result for one cell, if it has such an input and was not inspected."""
    widened = [name for name, given in study.cell(index).items() if given and given.is_by_record]
    if not widened or study.observations.at(index):
        return
    from coverlife.engine.cube import whole_cube

    bare = _without_record(study, index)
    results, first = Results.of(bare, whole_cube(bare)), (0,) * len(index)
    if study.optimum:
        life = max(study.optimum.design_lives)
        specification = Specification(results, first, life)
        need = specification.needs[specification.calculated[0]]
        size = f"about {need.exact:.0f} mm" if need.status == "ok" else need.brief
        outcome = f"the cover that is calculated for {life:g} years is {size}"
        is_known = need.status != "unresolved"
    else:
        state = study.limit_states[0]
        cell = results.cell(first).sel(limit_state=state)
        found = Life.of(bare, state, cell.service_life.item(), cell.life_status.item())
        outcome, is_known = f"the life is {plain_words.years(found)}", found.has_answer
    labels = " and the ".join(study.catalogue.quantities[name].label for name in widened)
    said = f"The answer allows for the uncertainty that the field record shows in the {labels}."
    yield f"{said} With the bare value, {outcome}." if is_known else said


def _without_record(study: Study, index: Index) -> Study:
    """The study of this cell, or of all its covers if one is to be chosen."""

    def bare(given: Input | None) -> Input | None:
        if given and given.is_by_record:
            return replace(given, uncertainty=0.0, within=0.0, is_by_record=False)
        return given

    part = study.only(index, along=study.grid.covers if study.optimum else None)
    is_rare = 100 * max(map(samples_needed, study.targets.values())) > _SAMPLES
    fewer = part.sampling.map(lambda own: replace(own, samples=min(own.samples, _SAMPLES)))
    return replace(
        part,
        inputs={name: per_cell.map(bare) for name, per_cell in part.inputs.items()},
        sampling=part.sampling if is_rare else fewer,
        sensitivity=Sensitivity(),
    )
