"""What was inspected and what was assumed."""

from collections.abc import Iterator

from coverlife.report import plain_words, words
from coverlife.report.cases import is_chosen, open_dimensions
from coverlife.report.client.answer import whole_price
from coverlife.report.content import cut
from coverlife.study.grid.per_cell import Index
from coverlife.study.inputs.input import Input
from coverlife.study.settings.classes import wear_of
from coverlife.study.study import Study

_MOST_ITEMS, _MOST_LETTERS = 6, 160
_MAIN_INPUTS = (
    *("cover", "water_cement", "fly_ash", "slag", "silica_fume", "distance", "surface_chloride"),
    *("diffusivity", "critical_chloride", "carbonation_rate", "humidity", "temperature"),
    *("cracked_share", "crack_factor", "sealed_share", "corrosion_current", "span", "truck_weight"),
)


def inspected(study: Study) -> Iterator[str]:
    quantities, data = study.catalogue.quantities, (fit.readings for fit in study.fits)
    surveys = [f"the {quantities[own.quantity].label} at {len(own.values):,} spots" for own in data]
    if study.grid.parts and study.is_observed:
        seen = {item.entry.case for item in study.observed_where}
        count = len(study.grid.parts)
        which = f"{len(seen):,} of the {count:,} structures" if count > 1 else "the one structure"
        yield f"Inspected: {which}."
        return
    seen_here = [
        item.in_plain_words(plain_words.dated(study, item)) for item in study.observed_where
    ]
    if found := list(dict.fromkeys([*surveys, *seen_here])):
        more = len(found) - _MOST_ITEMS
        rest = [f"and {more:,} more, as in the appendix"] if more > 0 else []
        yield f"Measured: {'; '.join([*found[:_MOST_ITEMS], *rest])}."
    elif study.calendar.has_ages:
        yield "No inspection was used. The answer rests on the assumptions alone."


def assumed(study: Study, index: Index) -> Iterator[str]:
    cell, quantities = study.cell(index), study.catalogue.quantities
    differing = open_dimensions(study) + ([study.grid.parts] if study.grid.parts else [])
    if differing or not (study.costs.are_given and study.recommend):  # else one of them is chosen
        differing += [d for d in study.grid.dimensions if is_chosen(study, d)]
    differing += [study.grid.covers] if study.optimum else []
    swept = {name for d in differing if len(d) > 1 for name in d.touches}
    values = [
        f"{quantities[name].label} {_average(study, name, given)}"
        for name in _MAIN_INPUTS
        if (given := cell.get(name)) and given.mean and not given.fit and name not in swept
    ]
    if values:
        before = ", before the inspection" if study.is_observed else ""
        yield f"Assumed on average{before}: {'; '.join(values)}."
    if study.grid.parts and (
        own := [quantities[n].label for n in _MAIN_INPUTS if n in study.grid.parts.touches]
    ):
        yield f"From the list of structures: each one's {words.listed(own)}, where it is given."
    reasons = [
        f"{quantities[name].label} ({cut(why, _MOST_LETTERS).rstrip('.')})"
        for name, why in study.presentation.assumed.items()
        if name in study.inputs
    ]
    if reasons:
        more = len(reasons) - _MOST_ITEMS
        rest = [f"and {more} more, as in the appendix"] if more > 0 else []
        yield f"Marked by the author as assumptions: {'; '.join([*reasons[:_MOST_ITEMS], *rest])}."
    yield " ".join(_scope(study, index))
    if study.costs.are_given and (prices := " ".join(_prices(study, index))):
        yield prices


def _average(study: Study, name: str, given: Input) -> str:
    assert given.mean is not None
    if name.endswith("_share"):
        return words.percent(given.mean)
    return words.input_value(study, name, given, given.mean)


def _scope(study: Study, index: Index) -> Iterator[str]:
    if model := study.initiation_model(index):
        if study.cell(index).has_both_attacks:
            yield "Both salt and carbonation are calculated, and neither speeds the other."
        elif model.front:
            yield "Only carbonation is calculated."
        elif model.clock:
            yield "Only salt is calculated as a cause of rust."
    cracks = "Cracks are allowed for" if study.is_cracked else "The concrete is taken as uncracked"
    is_worn = wear_of(study.exposure_classes.at(index))
    left_out = "frost and chemicals" if is_worn else "frost, chemicals and wear"
    yield f"{cracks}; {left_out} are not considered."
    if all(state.counted for state in study.states.values()):
        yield "Strength, safety and the width of cracks under load are not assessed."
    if study.calendar.has_ages and "year_built" not in study.settings:
        yield f"Years are counted from {plain_words.report_year(study)}, the date of this report."


def _prices(study: Study, index: Index) -> Iterator[str]:
    repair, rate = (study.setting(f"costs.{key}").at(index) for key in ("repair", "discount_rate"))
    if repair is not None and not study.grid.parts:
        price = words.money(whole_price(study, index, "repair"), study.costs.currency)
        yield f"A repair of the whole surface is priced at {price}."
    elif repair is not None and len(set(study.setting("costs.repair").distinct)) == 1:
        yield f"A repair is priced at {words.money(float(repair), study.costs.currency)}, times the area."
    if rate:
        yield f"Expected costs count later payments for less, by {100 * float(rate):.3g} % a year."
    if not study.costs.currency:
        yield "All sums are in the currency of the study's prices, which it does not name."
