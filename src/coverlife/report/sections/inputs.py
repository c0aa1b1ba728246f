"""The study's inputs and observations, as the report lists them."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from math import isfinite

import numpy as np

from coverlife.answers.results import Results
from coverlife.engine.preview import Preview
from coverlife.engine.results.variables import has_mean, updated_name
from coverlife.reading.units import pretty_unit
from coverlife.report import terms, words
from coverlife.report.content import Cell
from coverlife.study.axes import grid_axes
from coverlife.study.grid.per_cell import Index
from coverlife.study.inputs.factors import ON_CV, input_of
from coverlife.study.inputs.input import Input
from coverlife.study.settings.keys import SETTING_KEYS
from coverlife.study.settings.values import RATE
from coverlife.study.study import Study

_MOST_VARIANTS, _MOST_OBSERVATIONS = 8, 100


def input_rows(study: Study, index: Index) -> Iterator[tuple[str, list[Cell]]]:
    quantities = study.catalogue.quantities
    for name in study.inputs:
        lines = [*_variants(study, name, index), *_model_mean(study, name, index)]
        yield name, [quantities[name].label, lines, study.source.origins[name]]
    for name, parts in study.copula.items():
        if others := [quantities[other].label for other, _ in parts if other != name]:
            said = f"correlated with {words.listed(others)}, as the study file says"
            yield "", [quantities[name].label, [said], "the study"]


def _variants(study: Study, name: str, index: Index) -> Iterator[str]:
    per_cell = study.inputs[name]
    variants = [given for given in per_cell.distinct if given]
    along = [(i, axis) for i, axis in enumerate(grid_axes(study)) if per_cell.ids.shape[i] > 1]
    if len(variants) > 1 and len(along) == 1 and len(along[0][1]) <= _MOST_VARIANTS:
        axis, labels = along[0][1], defaultdict(list)
        for position, number in enumerate(per_cell.ids.flat):
            labels[per_cell.distinct[number]].append(words.axis_label(axis, position))
        for given in variants:
            label = "" if axis.name == name else f"{'; '.join(labels[given])}: "
            yield label + _described(study, name, given)
        return
    yield _described(study, name, per_cell.at(index) or variants[0])
    if len(variants) > 1:
        yield f"(it differs by {words.listed([axis.long_name for _, axis in along])})"


def _model_mean(study: Study, name: str, index: Index) -> Iterator[str]:
    """What a model gives in the headline's cell. Times have no mean, and laws no one value."""
    given, quantity = study.inputs[name].at(index), study.catalogue.quantities[name]
    if given and given.model and not quantity.is_law and quantity.unit != "yr":
        mean = float(f"{np.mean(Preview(study, index).values(name)[0]):.3g}")
        where = " in this case" if study.grid.dimensions else ""
        yield f"giving a mean of {words.input_value(study, name, given, mean)}{where}"


def _described(study: Study, name: str, given: Input) -> str:
    said = _at_a_spot(study, name, given)
    if given.within:
        said += f"; its level is known within a factor of {words.number(given.within, 3)}"
        if given.mean is not None:  # as likely to be too high as too low, so the mean is higher
            mean = words.input_value(study, name, given, given.mean * given.factor(name).mean)
            said += f" either way, which makes the overall mean {mean}"
    elif given.uncertainty:
        said += f"; uncertainty of its level {words.number(given.uncertainty, 3)}"
    if given.cv_uncertainty:
        said += f"; uncertainty of its CV {words.number(given.cv_uncertainty, 3)}"
    return said


def _at_a_spot(study: Study, name: str, given: Input) -> str:
    law = given.scatter
    if given.model and study.catalogue.quantities[name].is_choice:
        return words.in_words(given.model)
    if given.model:
        factor = (
            f", times a {law.name} factor of mean 1 and CV {words.number(law.sd, 3)}" if law else ""
        )
        return f"the model {words.in_words(given.model)}{factor}"
    quantity, unit = study.catalogue.quantities[name], words.shown_unit(study, name, given)

    def shown(*values: float) -> str:
        numbers = words.in_shown_unit(np.array(values), quantity, unit)
        return f"{', '.join(words.number(x, 4) for x in numbers)} {pretty_unit(unit)}".strip()

    if given.monthly:
        return f"January to December: {shown(*given.monthly)}"
    assert given.mean is not None
    if law is None:
        return shown(given.mean)
    sd = float(np.ptp(words.in_shown_unit(np.array([0, law.sd]), quantity, unit)))
    parts = [
        law.name,
        f"mean {shown(law.mean)}",
        f"sd {words.number(sd, 3)} {pretty_unit(unit)}".strip(),
    ]
    if given.cv and unit not in ("degC", "degF"):
        parts[-1] += f" (CV {words.number(given.cv, 3)})"
    parts += [
        f"{key} {shown(x)}" for key, x in (("min", law.low), ("max", law.high)) if isfinite(x)
    ]
    return ", ".join(parts + ([f"from {given.fit.readings.file}"] if given.fit else []))


def setting_rows(study: Study, index: Index) -> Iterator[list[Cell]]:
    """The prices, the area, the discount rate and the dates."""
    for name, per_cell in study.settings.items():
        key, values = SETTING_KEYS[name], [own for own in per_cell.distinct if own is not None]
        numbers = sorted(own for own in values if isinstance(own, float))
        if numbers and key.section != "preset":
            scale, unit = (100, "%") if key.kind is RATE else (1, pretty_unit(key.unit or ""))
            unit = (
                f"{study.costs.currency} per {terms.priced_unit(study)}" if key.is_price else unit
            )
            here = per_cell.at(index)
            least, most = (f"{scale * x:.10g}" for x in (numbers[0], numbers[-1]))
            lines = [] if least == most or here is None else [f"{scale * float(here):.10g} {unit}"]
            lines.append(
                f"{least} {unit}" if least == most else f"over the grid, {least} to {most} {unit}"
            )
            yield [key.label, [" ".join(line.split()) for line in lines]]


def updated_rows(results: Results) -> Iterator[list[str]]:
    """Each uncertain input's mean, before and after the observations."""
    study, index = results.study, results.opening
    if not study.observations.at(index) or not results.is_resolved(index):
        return
    cell = study.cell(index)
    for name, factor in cell.factors().items():
        given, quantity = cell[input_of(name)], study.catalogue.quantities[input_of(name)]
        assert given
        label, after = study.factor_label(name), results.cell(index)[updated_name(name)].item()
        if name.endswith(ON_CV):
            if given.cv is not None:
                yield [label, f"CV {given.cv:.3g}", f"CV {after:.3g}"]
        elif not has_mean(quantity, given):
            yield [label, f"× {factor.mean:.3g}", f"× {after:.3g}"]
        else:
            if given.mean is None:
                before = float(np.mean(Preview(study, index).values(name)[0]))
            else:
                before = given.mean * factor.mean
            yield [label, *(words.input_value(study, name, given, x) for x in (before, after))]


def observation_rows(study: Study) -> Iterator[list[str]]:
    for item in islice(study.observed_where, _MOST_OBSERVATIONS):
        title = f"{item.entry.case}: {item.title}" if item.entry.case else item.title
        yield [title, f"{item.terms}; on a {item.geometry}" if item.geometry else item.terms]
    if (more := len(study.observed_where) - _MOST_OBSERVATIONS) > 0:
        yield [f"and {more:,} more", ""]
