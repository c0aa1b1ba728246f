"""The table of all a portfolio's structures, which sorts and filters in the browser."""

from math import isnan, nan

from coverlife.answers.ranking import ranking_age
from coverlife.answers.results import Results
from coverlife.engine.results.life import Life
from coverlife.report import words
from coverlife.report.content import Entry, Listing
from coverlife.report.stock_plan import Planned, StockPlan
from coverlife.study.study import Study

_MOST_ROWS, _MOST_LETTERS = 5000, 120


def _listing(
    study: Study, rows: list[dict[str, Entry]], unknown: int, count: int, file: str
) -> Listing:
    filled = [name for name in rows[0] if any(row[name].text for row in rows)]
    caption = "The most at risk first"
    if len(study.limit_states) > 1:
        state = study.costs.limit_state if study.has_plan else study.limit_states[0]
        caption += f", against {study.states[state].label}"
    if count > len(rows):
        caption += f". Only {len(rows):,} of the {count:,} fit this page; tables/{file} has all"
    return Listing(caption, filled, [[row[name] for name in filled] for row in rows], unknown)


def _named(study: Study, label: str) -> dict[str, Entry]:
    assert study.grid.parts
    short = label if len(label) <= _MOST_LETTERS else f"{label[:_MOST_LETTERS]}…"
    return {study.grid.parts.long_name: Entry(short)}


def _today(study: Study, state: str, share: float, samples: float, left: Life) -> dict[str, Entry]:
    name = "corroding" if state == "initiation" else study.states[state].label
    return {
        f"{name} today": Entry(words.sampled_share(share, samples), share),
        "remaining life (yr)": Entry(words.life(left, words.years_left), left.least),
    }


def planned_structures(plan: StockPlan) -> Listing:
    rows = [_planned(plan, row) for row in plan.rows[:_MOST_ROWS]]
    unknown = sum(not row.left.has_answer for row in plan.rows)
    return _listing(plan.study, rows, unknown, len(plan.rows), "plan.xlsx")


def _planned(plan: StockPlan, row: Planned) -> dict[str, Entry]:
    study, found = plan.study, _named(plan.study, row.label)
    if plan.first_year:
        found["built"] = Entry(words.number(row.built), row.built)
    else:
        found["age (yr)"] = Entry(words.number(row.today), row.today)
    found |= _today(study, study.costs.limit_state, row.share_today, row.samples, row.left)
    if study.decides:
        year = nan if row.delay is None else plan.year(row.delay) or row.delay
        found["treatment"] = Entry(row.option)
        found["year" if plan.first_year else "years from today"] = Entry(words.number(year), year)
    sums = {"price": row.price, "backlog": row.backlog, "expected cost": row.cost}
    for name, amount in (sums | {"saving": row.saving if row.is_to_be_treated else nan}).items():
        found[words.in_currency(name, study)] = Entry(
            "" if isnan(amount) else words.money(amount), amount
        )
    return found | {"note": Entry("; ".join(row.notes))}


def ranked_structures(results: Results) -> Listing:
    study, rows, age = results.study, [], ranking_age(results.study)
    for own in results.by_risk[:_MOST_ROWS]:
        row = _named(study, own.label) | {"rank": Entry(f"{own.rank or 'none'}", own.rank or nan)}
        if study.calendar.has_ages:
            row |= _today(study, study.limit_states[0], own.pf_present, own.samples, own.left)
        row["service life (yr)"] = Entry(words.life(own.life, words.years), own.life.least)
        row[f"Pf at {age:g} yr"] = Entry(words.probability(own.pf, own.samples, 3), own.pf)
        rows.append(row)
    unknown = sum(not own.rank for own in results.by_risk)
    return _listing(study, rows, unknown, len(results.by_risk), "risk_ranking.csv")
