"""What to set aside for a stock, or for a structure's zones, and what to treat in which year."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import isnan

from coverlife.answers.parts import Part
from coverlife.answers.plan import Plan, Sum, Year
from coverlife.report import terms, words
from coverlife.report.content import Table
from coverlife.report.sections.condition import names, noun
from coverlife.report.sections.telling import table_of
from coverlife.study.study import Study

_MOST_YEARS, _MOST_NAMED = 10, 3
_ROUGH = 0.1  # of one year's repairs


def _year(year: Year) -> str:
    return str(year.year or f"year {year.years_from_today + 1}")


def _span(first: Year, last: Year) -> str:
    return f"in {_year(first)}" + (f" to {_year(last)}" if first is not last else "")


def _range(total: Sum) -> str:
    return " to ".join(map(terms.rounded, total.range or ()))


def _with_range(study: Study, total: Sum) -> str:
    estimate = terms.estimate(study, total.expected)
    return f"{estimate} (90 % range {_range(total)})" if total.range else estimate


def work_to_do(study: Study, parts: Sequence[Part]) -> Iterator[str]:
    """The lead on the treatments of several zones or structures."""
    if not (due := [(part, part.work) for part in parts if part.work]):
        yield "No treatment is recommended; repair the damage as it appears."
        return
    price = terms.price(study, sum(option.price for _, option in due))
    if len(due) <= _MOST_NAMED and noun(study) == "zone":
        where = defaultdict(list)
        for part, option in due:
            where[terms.treatment(option)].append(part)
        each = ", and ".join(f"{what} at {names(zones)}" for what, zones in where.items())
        yield f"Carry out {each}, at a price of {price}."
        return
    years = sorted({option.year for _, option in due if option.year})
    when = f" in {years[0]}" + (f" to {years[-1]}" if len(years) > 1 else "") if years else ""
    yield f"Treat {terms.counted(len(due), noun(study))}{when}, at a price of {price}."


def money_to_set_aside(study: Study, plan: Plan) -> Iterator[str]:
    years = _span(plan.years[0], plan.years[plan.first_years - 1])
    sums = (plan.years[plan.first_years - 1].running, plan.backlog, plan.first_years_total)
    total, backlog, rest = (terms.estimate(study, own.expected) for own in sums)
    included = ", including the treatments" if plan.spending["treatments"] else ""
    yield (
        f"Set aside {total} for the work {years}: {backlog} for the backlog of repairs, and {rest} "
        f"for the rest{included}."
    )
    if plan.left_out:
        yield f"These sums leave out {words.some(plan.left_out)}."


def sums(study: Study, plan: Plan, parts: Sequence[Part]) -> Iterator[str]:
    period = terms.period(study, (part.cell for part in parts))
    yield (
        "The backlog is the repair of all the damage that is there today. It comes to "
        f"{_with_range(study, plan.backlog)}."
    )
    yield (
        f"With it, the spending {period} is expected to be "
        f"{_with_range(study, plan.years[-1].running)}, at today's prices."
    )
    yield (
        "Discounted to today, that is an expected cost of "
        f"{terms.estimate(study, plan.expected_cost)}."
    )
    if plan.saving > 0:
        yield f"This is {terms.estimate(study, plan.saving)} less than with no treatment."
    if plan.left_out:
        yield f"These sums leave out {words.some(plan.left_out)}, for which there is no result."
    if study.is_observed and plan.uninspected_share > 0:
        share = words.percent(plan.uninspected_share)
        yield f"Of the expected cost, {share} rests on {noun(study)}s that were never inspected."


def budget(study: Study, plan: Plan, parts: Sequence[Part]) -> Iterator[str]:
    """The years that were open to the plan, and what a yearly budget does to it."""
    if years := sorted({o.year for part in parts for o in part.options if o.is_due and o.year}):
        yield (
            f"Treatments were considered only in {words.some(list(map(str, years)), _MOST_YEARS)}."
        )
    if isnan(plan.yearly_budget):
        return
    cap = terms.price(study, plan.yearly_budget)
    yield f"The budget of {cap} a year is for treatments alone; repairs and upkeep come on top."
    if not (denied := [part for part in parts if part.denied]):
        yield "It is enough for every treatment that pays."
        return
    yield (
        f"It changes the plan for {terms.counted(len(denied), noun(study))}, and so adds "
        f"{terms.estimate(study, plan.cost_of_budget)} to the expected cost."
    )
    yield "It goes where it saves the most, which need not be where the damage is worst."
    free, capped = plan.spending_without_budget, plan.spending
    yield (
        f"Without it, the treatments would come to {terms.price(study, free['treatments'])} and "
        f"the later repairs to {terms.estimate(study, free['repairs'])}, in place of "
        f"{terms.price(study, capped['treatments'])} and "
        f"{terms.estimate(study, capped['repairs'])}."
    )
    if large := [part for part in denied if part.denied and part.denied.price > plan.yearly_budget]:
        yield f"The best treatment for {names(large)} costs more than a whole year's budget."


def programme_table(study: Study, parts: Sequence[Part]) -> list[Table]:
    due = defaultdict(list)
    for part in parts:
        if option := part.work:
            due[option.years_from_today, option.year, option.option].append(
                (part.name, option.price)
            )
    rows = [
        {
            "Year": str(year or f"{(delay or 0) + 1}"),
            "Treatment": terms.capital(label),
            "Where": words.some([name for name, _ in places], 25),
            terms.in_money("Price", study): words.money(sum(price for _, price in places)),
        }
        for (delay, year, label), places in sorted(due.items(), key=lambda item: item[0][::2])
    ]
    return table_of("The programme of treatments", rows)


def years_table(study: Study, plan: Plan) -> list[Table]:
    years, rows = plan.years[:_MOST_YEARS], []
    kinds = [kind for kind in plan.spending if any(year.spending[kind] for year in years)]
    for year in years:
        row = {"Year": _year(year)}
        for kind in kinds if len(kinds) > 1 else ():
            show = words.money if kind == "treatments" else terms.rounded
            row[terms.capital(kind)] = show(year.spending[kind])
        rows.append(
            row | {"Total": terms.rounded(year.total.expected), "90 % range": _range(year.total)}
        )
    return table_of(terms.in_money("Expected spending, without the backlog", study), rows)


def certainty(study: Study, plan: Plan) -> Iterator[str]:
    if plan.backlog.range:
        yield (
            f"The ranges of the sums allow for assumptions that err alike for all the "
            f"{noun(study)}s. They do not cover the prices."
        )
    else:
        yield "No range is given for the sums, which are no surer than the assumptions."
    if places := list(plan.worth_inspecting)[:_MOST_NAMED]:
        gain = "could save the most money" if study.decides else "would firm up the sums most"
        yield f"An inspection {gain} at {words.listed(places)}."
    if 2 * plan.sampling_error > _ROUGH:
        yield "The repairs of a single year are a rough estimate, and their sum is a firmer one."
