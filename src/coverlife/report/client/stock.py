"""A stock: what to treat in which year, and what to set aside."""

from collections.abc import Iterator
from math import isnan

import numpy as np

from coverlife.physics.declare import Array
from coverlife.report import plain_words, words
from coverlife.report.client import answer, assessment
from coverlife.report.client.answer import MOST_ROWS, Answer, short, some
from coverlife.report.content import Picture, Table
from coverlife.report.stock import Opening
from coverlife.report.stock_plan import MAY_MISS, PAST, UNJUDGED, WILL_MISS, Planned, verdict
from coverlife.study.grid.per_cell import Index

_MOST_YEARS, _MOST_NAMES = 10, 6
_ROUGH = 0.1  # of one year's repairs


def plan_answer(plan: Opening) -> Answer:
    study = plan.study
    count, span = len(plan.rows), words.cost_span(study, (row.index for row in plan.rows))
    whole = f"the {count:,} structures" if count > 1 else "the structure"
    asked = f"What will {whole} cost {span}, year by year?"
    if study.decides:
        cap = f", within {words.money(plan.cap, study.costs.currency)} a year" if plan.cap else ""
        asked = f"Which of {whole} should be treated, and when{cap}? What will they cost {span}?"
    limit = f"the {plain_words.measure(study, study.costs.limit_state)}"
    limit += f" should stay below {plain_words.limit(study, study.costs.limit_state)}"
    where = f"at {plan.held.replace(' = ', ' ')}, " if plan.held else ""
    if not plan.stock.answered.any():
        return Answer(asked, plain_words.capital(assessment.NO_RESULT), plan.at)
    return Answer(
        asked=f"{asked} Damage is repaired as it appears. At each structure, {limit}.",
        lead=plain_words.capital(where + _graver(plan) + _lead(plan)),
        index=plan.at,
        recommends=study.recommend,
        reasons=list(_reasons(plan)),
        tables=[table for table in (_treatments(plan), _years(plan)) if table.rows],
        doubts=list(_doubts(plan)),
        figures=[
            Picture(
                "budget",
                "Above, the expected spending in each year, without the backlog. Below, the sum so "
                "far, with it. Nine times in ten it lies in the dark band, or in the pale one if "
                "the assumptions err alike for all the structures.",
            )
        ],
    )


def _first_year(plan: Opening) -> int | None:
    if "present_age" not in plan.study.settings:
        return None
    return plan.first_year or plain_words.report_year(plan.study)


def _year(plan: Opening, delay: int) -> str:
    first = _first_year(plan)
    return f"{first + delay}" if first else f"year {delay + 1}"


def _span(plan: Opening, first: int, last: int) -> str:
    return f"in {_year(plan, first)}" + (f" to {_year(plan, last)}" if last > first else "")


def _graver(plan: Opening) -> str:
    """The costs go by one limit state, and a collapse must not be lost behind them."""
    study, rows = plan.study, [row for row in plan.rows if row.has_answer]
    for name, state in study.states.items():
        lives = {r.label: r.left_otherwise.get(state.label, r.left_as_planned) for r in rows}
        past = [label for label, left in lives.items() if left.least < 1]
        unknown = [label for label, left in lives.items() if not left.has_answer]
        event = plain_words.event(study, name)
        if past and not state.counted:
            return f"attend first to {some(past)}, for too high a chance of {event}; then "
        if unknown and not state.counted:
            return f"have the chance of {event} worked out first at {some(unknown)}; then "
    return ""


def _lead(plan: Opening) -> str:
    study, spending, treated = plan.study, plan.spending, plan.treated
    backlog = plain_words.money(study, spending.backlog.sum())
    soon = plain_words.money(study, spending.yearly[: plan.soon].sum())
    years = _span(plan, 0, plan.soon - 1)
    sums = f"{backlog} for the backlog of repairs and {soon} for all other work {years}"
    without = f", not counting {some(plan.unanswered)}" if plan.unanswered else ""
    if not study.recommend:
        return f"the expected spending is {sums}{without}."
    if treated:
        count = sum(map(len, treated.values()))
        which = f"{count:,} structures" if count > 1 else "one structure"
        when = _span(plan, min(treated), max(treated))
        return f"treat {which} {when}, and set aside {sums}{without}."
    return f"{'treat no structure, and ' if study.decides else ''}set aside {sums}{without}."


def _reasons(plan: Opening) -> Iterator[str]:
    study, rows = plan.study, [row for row in plan.rows if row.has_answer]
    if names := plan.unanswered:
        yield (
            f"For {some(names, 8)}, the inspection and the assumptions do not fit together. No "
            "answer can be given there, and the risk may be high."
        )
    for name, state in study.states.items():
        if name != study.costs.limit_state:
            verdicts = [(row, verdict(row.left_otherwise[state.label], row.years)) for row in rows]
            if failing := [row.label for row, own in verdicts if own]:
                yield (
                    f"The plan takes no account of {plain_words.event(study, name)}. That limit "
                    f"may be passed, now or later, at {some(failing)}."
                )
    span = words.cost_span(study, (row.index for row in rows))
    total = plain_words.money(study, plan.spending.running[-1])
    if plan.treated:
        prices = words.money(plan.spending.by_year["treatments"].sum(), study.costs.currency)
        capped = (
            "; the yearly budget is for them alone, and repairs come on top" if plan.cap else ""
        )
        yield f"The treatments are priced at {prices} together{capped}."
    cost = plain_words.money(study, plan.stock.cost)
    yield f"In all, expect to spend {total} {span}. At today's value, the expected cost is {cost}."
    if plan.treated and not isnan(saving := sum(row.saving for row in rows)):
        yield f"The treatments lower the expected cost by {plain_words.money(study, saving)}."
    if any(row.instead_of for row in rows):
        added = plain_words.money(study, plan.stock.cost - plan.uncapped.cost)
        yield f"With no limit on the yearly budget, it would be {added} lower."
    yield from _limits(plan, rows)


def _limits(plan: Opening, rows: list[Planned]) -> Iterator[str]:
    limit = f"the limit on {plain_words.event(plan.study, plan.study.costs.limit_state)}"
    verdicts = [(row.label, verdict(row.left_as_planned, row.years)) for row in rows]
    past, later, unjudged = (
        [name for name, own in verdicts if own in kinds]
        for kinds in ((PAST,), (WILL_MISS, MAY_MISS), (UNJUDGED,))
    )
    if past:
        yield f"By the best estimate, today {limit} is passed at {some(past)}."
        yield "Repair is due there now, with or without a treatment."
        unseen = [row.label for row in rows if row.label in past and not row.inspected]
        if unseen and plan.study.is_observed:
            yield f"For {some(unseen)}, this rests on no inspection, so inspect first."
    if later:
        end = _year(plan, plan.spending.years - 1)
        yield f"By the end of {end}, {limit} is likely to be passed at {some(later)}."
    if unjudged:
        yield f"At {some(unjudged)}, {limit} could not be checked."


def _treatments(plan: Opening) -> Table:
    rows = []
    for delay, planned in plan.treated.items():
        for option in dict.fromkeys(row.option for row in planned):
            own = [row for row in planned if row.option == option]
            names = some([row.label for row in own], _MOST_NAMES)
            price = words.money(sum(row.price for row in own))
            rows.append([_year(plan, delay), short(option), names, price])
    caption = "What to treat, and when"
    if len(rows) > MOST_ROWS:
        caption += f": the first {MOST_ROWS} of {len(rows)} rows. The appendix has them all"
    header = ["year", "what", "where", words.in_currency("price", plan.study)]
    return Table(caption, header, rows[:MOST_ROWS])


def _years(plan: Opening) -> Table:
    study, spending, rows = plan.study, plan.spending, []
    parts = {name: own for name, own in spending.by_year.items() if own.any()}
    parts = parts if len(parts) > 1 else {}
    for k in range(min(spending.years, _MOST_YEARS)):
        sums = {name: plain_words.money(study, own[k], False) for name, own in parts.items()}
        if "treatments" in sums:  # prices are no estimates
            sums["treatments"] = words.money(parts["treatments"][k])
        total = plain_words.money(study, spending.yearly[k], False)
        rows.append([_year(plan, k), *sums.values(), total])
        if spending.bands:
            rows[-1].append(_range(plan, spending.bands.yearly[k].together))
    header = ["year", *parts, "total", *(["nine times in ten"] if spending.bands else [])]
    caption = f"{words.in_currency('Expected spending', study)}, without the backlog"
    if len(rows) > 1:
        whole = plain_words.money(study, spending.yearly[: len(rows)].sum(), False)
        caption += f": {whole} in all {_span(plan, 0, len(rows) - 1)}"
    return Table(caption, header, rows)


def _range(plan: Opening, ends: Array, with_currency: bool = False) -> str:
    study, (low, high) = plan.study, ends
    return (
        f"{plain_words.money(study, low, False)} to {plain_words.money(study, high, with_currency)}"
    )


def _years_tried(plan: Opening) -> list[str]:
    delays = np.floor(plan.study.means("treatment_age") - plan.study.costs.span[0] + 1e-9)
    return [_year(plan, k) for k in range(plan.spending.years) if (delays == k).any()]


def _doubts(plan: Opening) -> Iterator[str]:
    study, spending = plan.study, plan.spending
    if bands := spending.bands:
        backlog, soon = (
            _range(plan, own.together, with_currency=True) for own in (bands.running[0], bands.soon)
        )
        yield (
            f"Nine times in ten, the backlog is {backlog}, and the work "
            f"{_span(plan, 0, plan.soon - 1)} costs {soon}. These ranges allow for assumptions "
            "that err alike for all the structures. They do not cover the prices."
        )
    else:
        yield "No range is given for these sums. They are no surer than the assumptions below."
    if worth := plan.worth_inspecting()[:3]:
        gain = "could save most money" if study.decides else "would firm up these sums most"
        yield f"An inspection {gain} at {some([row.label for row, _ in worth])}."
    if study.decides and (years := _years_tried(plan)):
        yield f"Treatments were tried only in {some(years, _MOST_YEARS)}."
    if large := [row.label for row in plan.rows if row.never_fits]:
        yield f"The best treatment for {some(large)} costs more than a whole year's budget."
    if 2 * spending.sampling_error > _ROUGH:
        yield "The repairs of a single year are rough. Their sum over several years is firmer."

    def cost(at: Index) -> tuple[float, str]:
        stock = plan.results.spending(at).stock
        total = stock.cost if stock.answered.all() else float("nan")
        return (float("inf") if isnan(total) else total), plain_words.money(study, total)

    tried = [d for d in study.grid.what_ifs if 1 < len(d) <= 2 * MOST_ROWS]
    yield from answer.effects(study, plan.at, tried, "the expected cost", cost)
