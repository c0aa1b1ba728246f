"""What the answer rests on: the inspections, the main inputs, the options and the prices."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import isnan

import numpy as np

from coverlife.answers.answer import Answer
from coverlife.report import terms, words
from coverlife.report.content import Block, Bullets, Table, cut
from coverlife.report.sections import telling
from coverlife.report.sections.telling import paragraph, table_of
from coverlife.study.grid.dimension import Dimension
from coverlife.study.grid.per_cell import Index
from coverlife.study.inputs.input import Input
from coverlife.study.inputs.presets import DEFAULT_STANDARD
from coverlife.study.settings.classes import wear_of
from coverlife.study.study import Study
from coverlife.study.task import Task

_MOST_ROWS, _MOST_LETTERS = 24, 200
_MAIN_INPUTS = (
    *("cover", "water_cement", "fly_ash", "slag", "silica_fume", "distance", "surface_chloride"),
    *("diffusivity", "critical_chloride", "carbonation_rate", "humidity", "temperature"),
    *("cracked_share", "crack_factor", "corrosion_current", "span", "truck_weight"),
)
_IMPLIED = ("treatment_age", "treatment_delay", "coating_reference_age")


def basis(answer: Answer) -> Iterator[Block]:
    study = answer.study
    if study.task.has_parts:
        yield from paragraph(
            *_inspected(answer), *telling.end_of_life(study, answer.lead.parts[0].limit_state)
        )
        if any(part.life_range for part in answer.lead.parts):
            yield from paragraph(
                "A 90 % range holds the true value with that probability, given what is not known "
                "of the parameters. It takes the models as correct."
            )
        yield from _inspections_table(answer)
    else:
        nominal = "The nominal cover is the one on the drawings, and is taken as the mean as built."
        yield from paragraph(nominal, *_inspected(answer))
    yield from paragraph(_method(study, answer.opening), _standard(study, answer.opening))
    yield from _inputs_table(answer)
    for dimension in study.grid.options:
        yield from _options_table(study, answer.opening, dimension)
    yield from paragraph(*_prices(study, answer.opening) if study.costs.are_given else ())


def _inspected(answer: Answer) -> Iterator[str]:
    study, amounts = answer.study, Counter[str]()
    for readings in dict.fromkeys(fit.readings for fit in study.fits):
        amounts[f"{study.catalogue.quantities[readings.quantity].label} reading"] += len(
            readings.values
        )
    for item in study.observed_where:
        amounts[item.amount[1]] += item.amount[0]
    if amounts:
        each = words.listed([terms.counted(number, noun) for noun, number in amounts.items()])
        yield f"The {'assessment' if study.task.has_parts else 'design'} rests on {each}."
    elif study.calendar.stands:
        yield "No inspection was used, so the assessment rests on the assumptions alone."
    if study.is_observed and study.grid.parts:
        seen, parts = sum(part.is_inspected for part in answer.lead.parts), study.grid.parts
        if seen < len(parts):
            yield f"The inspections cover {seen:,} of the {len(parts):,} {parts.role}s."


def _inspections_table(answer: Answer) -> list[Table]:
    study, rows = answer.study, []
    for part in answer.lead.parts if answer.study.task != Task.STOCK else ():
        for item in study.observations.at(part.cell):
            year = study.calendar.year_at(part.cell, item.made_at) if item.made_at else None
            row = {terms.capital(study.grid.parts.long_name): part.name} if study.grid.parts else {}
            row |= {
                "Year": str(year or ""),
                "Inspection": terms.capital(terms.counted(*item.amount)),
            }
            unused = "superseded by a later survey" if getattr(item, "is_superseded", False) else ""
            rows.append(
                row | {"Finding": terms.capital("; ".join(filter(None, [item.finding, unused])))}
            )
    return table_of("The inspections", rows)


def _method(study: Study, cell: Index) -> str:
    model = study.initiation_model(cell)
    if not model or not (model.clock or model.front):
        return "The probabilities are calculated by Monte Carlo simulation."
    if study.cell(cell).has_both_attacks:
        how = "Chloride ingress and carbonation are calculated separately"
    elif model.front:
        how = "The depth of carbonation is calculated against time"
    else:
        how = "Chloride ingress is calculated by Fick's second law of diffusion"
    return (
        f"{how}, and the probabilities by Monte Carlo simulation. The appendix gives each model "
        "and its source."
    )


def _standard(study: Study, cell: Index) -> str:
    if not any(key.startswith("preset.") for key in study.settings):
        return ""
    standard = words.in_words(str(study.setting("preset.standard").at(cell) or DEFAULT_STANDARD))
    return f"The parameters that were not given are the published values of {standard}."


def _mean(study: Study, name: str, given: Input) -> str:
    if given.mean is None:
        return (
            f"by the model {words.in_words(given.model or '')}" if given.model else "monthly values"
        )
    is_share = name.endswith("_share")
    return (
        words.percent(given.mean)
        if is_share
        else words.input_value(
            study, name, given, float(f"{given.mean:.3g}") if given.fit else given.mean
        )
    )


def _inputs_table(answer: Answer) -> list[Table]:
    """For the recommended design, or over all the zones or structures."""
    study, rows, assumed = answer.study, [], answer.study.presentation.assumed
    drivers = answer.drivers.sizes if answer.drivers else {}
    cells = [part.cell for part in answer.lead.parts] if study.task.has_parts else [answer.opening]
    for name in (name for name in study.inputs if name in (*_MAIN_INPUTS, *assumed, *drivers)):
        each = [given for cell in cells if (given := study.inputs[name].at(cell))]
        is_chosen = name == "cover" and study.task == Task.DESIGN
        if not any(given.mean or (given.model and name in drivers) for given in each):
            continue
        each.sort(key=lambda given: given.mean or 0)
        means = " to ".join(
            dict.fromkeys(_mean(study, name, given) for given in (each[0], each[-1]))
        )
        rows.append(
            {
                "Parameter": terms.capital(study.catalogue.quantities[name].label),
                "Mean": "the nominal cover" if is_chosen else means,
                "Scatter": _scatter(study, name, each, is_chosen),
                "Remark": _remark(study, name, each[0]),
            }
        )
    before = ", before they are updated by the inspections" if study.is_observed else ""
    return table_of(f"The main parameters{before}", rows)


def _scatter(study: Study, name: str, each: Sequence[Input], is_chosen: bool) -> str:
    """As the coefficient of variation; or as the standard deviation, where that is what holds."""
    laws = [given.scatter for given in (study.given(name) if is_chosen else each) if given.scatter]
    if laws and is_chosen and len({round(law.sd, 6) for law in laws}) == 1:
        return f"standard deviation {laws[0].sd:g} mm"
    sizes = sorted(given.cv for given in each if given.cv and name != "temperature")
    ends = dict.fromkeys(words.percent(size) for size in sizes[:1] + sizes[-1:])
    return f"coefficient of variation {' to '.join(ends)}" if ends else ""


def _remark(study: Study, name: str, given: Input) -> str:
    if reason := study.presentation.assumed.get(name):
        return f"Assumed: {cut(reason, _MOST_LETTERS)}"
    if given.fit:
        return "Measured"
    return f"Mean known within a factor of {given.within:.3g}" if given.within else ""


def _options_table(study: Study, cell: Index, options: Dimension) -> list[Table]:
    """What each named option consists of."""
    rows, costs = [], study.costs
    unchanged = "No treatment" if options.holds_treatments else "As the main parameters"
    for at in study.grid.along(cell, options)[:_MOST_ROWS] if options.sets is None else ():
        change, inputs = options.changes[study.grid.position(at, options)], study.cell(at)
        values = [
            f"{study.catalogue.quantities[name].label} {_mean(study, name, given)}"
            + (" (assumed)" if name in study.presentation.assumed else "")
            for name in dict.fromkeys([*change.whole, *change.fields])
            if (given := inputs.get(name)) and not given.is_zero and name not in _IMPLIED
        ]
        prices = (
            {"Price": costs.treatment, "Yearly upkeep": costs.upkeep} if inputs.is_treated else {}
        )
        prices |= (
            {}
            if options.holds_treatments
            else {"Initial cost": costs.initial, "Each application": costs.barrier}
        )
        unit = f"{costs.currency} per {terms.priced_unit(study)}".strip()
        row = {
            "Option": terms.label(study, at, options),
            "Taken as": terms.capital("; ".join(values)) or unchanged,
        }
        rows.append(
            row | {f"{n} ({unit})": words.money(p[at]) for n, p in prices.items() if p[at] > 0}
        )
    return table_of("What each option consists of", rows)


def _prices(study: Study, cell: Index) -> Iterator[str]:
    costs, unit = study.costs, terms.priced_unit(study)
    rivals = study.grid.region(cell, *filter(None, [study.grid.parts]))
    for name, price in (("A repair", costs.repair), ("Each millimetre of cover", costs.per_mm)):
        if (each := np.unique(price[rivals])).max() > 0:
            amounts = " to ".join(dict.fromkeys(map(words.money, each[[0, -1]])))
            yield f"{name} is priced at {f'{amounts} {costs.currency}'.strip()} per {unit}."
    if costs.repair_interval[cell] > 0:
        yield f"A repair is repeated every {costs.repair_interval[cell]:g} years."
    if not isnan(area := float(costs.area[rivals].sum())):
        yield f"The sums are for {area:,.10g} {unit} in all."
    elif not (costs.per or study.has_plan):
        yield "The sums are for the same unit of the structure as the prices."
    yield f"The discount rate is {100 * costs.discount_rate[cell]:.3g} % a year."


def limitations(answer: Answer) -> Iterator[Block]:
    cautions = dict.fromkeys(notice.for_client for notice in answer.notices if notice.for_client)
    yield Bullets([*cautions, *_scope(answer.study, answer.opening)])


def _scope(study: Study, cell: Index) -> Iterator[str]:
    model = study.initiation_model(cell)
    if study.cell(cell).has_both_attacks:
        yield "Chloride and carbonation are taken not to hasten each other."
    elif model and (model.front or model.clock):
        yield (
            f"Only {'carbonation' if model.front else 'chloride'} is considered as a cause of "
            "corrosion."
        )
    if study.is_cracked:
        yield "Existing cracks are allowed for, by a faster ingress beneath them."
    else:
        yield "The concrete is taken to have no cracks before corrosion begins."
    is_worn = wear_of(study.exposure_classes.at(cell))
    yield (
        f"{'Frost and chemical attack' if is_worn else 'Frost, chemical attack and abrasion'} are "
        "not assessed."
    )
    if all(state.counted for state in study.states.values()):
        yield "Structural safety, and the width of cracks under load, are not assessed."
    if study.calendar.has_ages and not study.calendar.has_years:
        yield f"Years are counted from {study.calendar.report_year}, the date of this report."
