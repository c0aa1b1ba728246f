"""What a client is told to do and to spend: for one structure, and for a stock."""

import re
from dataclasses import dataclass
from math import floor, inf, isnan, nan

from client_checks_cube import (
    NO_ANSWER,
    NUMBER,
    SHARE,
    SUM,
    is_estimate,
    is_label,
    is_price,
    is_share,
    said,
    wrong,
    years_in,
)
from client_checks_lives import today_faults, unknown_faults
from random_studies.expected import life_of, pf_at, seen_at, since_renewal
from random_studies.plans import Plan, Structure
from random_studies.terms import Terms

SOON = 5  # years
NOTHING = r"(?i)no treatment|do(?:ing)? nothing"


@dataclass
class Option:
    at: dict
    cell: dict
    terms: Terms
    is_best: bool = False
    is_cheapest: bool = False

    @property
    def cost(self):
        return self.cell.get("expected_cost", nan)

    @property
    def price(self):
        costs = self.terms.costs
        return 0 if self.terms.does_nothing else costs.get("treatment", 0) * costs.get("area", 1)

    @property
    def share_at_end(self):
        end = min(self.terms.end, self.cell["age"][-1])
        return pf_at(seen_at(since_renewal(self.cell), end), end)

    def __repr__(self):
        return (
            f"{self.at} at the age of {self.terms.treatment_age}, for {self.price} and {self.cost}"
        )


def _option(grid, at):
    cell = grid.cell(at, grid.study.costs.limit_state)
    given = {name: x for name, x in cell.items() if isinstance(x, int | float) and not isnan(x)}
    costs = {n.removeprefix("input_costs_"): x for n, x in given.items() if "input_costs_" in n}
    today, start = given.get("input_present_age"), 0
    end = costs.get("period", grid.last_age)
    if "horizon" in costs:
        start, end = today or 0, (today or 0) + costs["horizon"]
    coating = {"coating_cover": "some"} if given.get("input_coating_cover_mean") else {}
    age = given.get("input_treatment_age_mean", inf)
    return Option(
        at, cell, Terms(today, given.get("input_year_built"), coating, age, costs, start, end)
    )


def _options(grid, at):
    """Under a yearly budget the plan is the decision's, which stock_checks.py tries for itself."""
    found = [_option(grid, own) for own in grid.along(grid.options * grid.study.is_treated, at)]
    if not any(isnan(own.cost) for own in found):
        to_come = [own for own in found if not own.terms.is_past] or found
        min(to_come, key=lambda own: own.cost).is_cheapest = True
    for own in found:
        is_capped = grid.study.decides and "costs.yearly_budget" in grid.study.settings
        own.is_best = bool(own.cell["recommended"]) if is_capped else own.is_cheapest
    return found


def _best(options):
    return next((own for own in options if own.is_best), None)


def _saving(options):
    """NaN where doing nothing was not compared, or the treatment is done already."""
    nothing = min((own.cost for own in options if own.terms.does_nothing), default=nan)
    return nan if _best(options).terms.is_past else nothing - _best(options).cost


def _labelled(grid):
    """Options that say only when are told by their date."""
    times = {"treatment_age", "treatment_delay"}
    return [d for d in grid.options if not set() < d.touches - {"costs"} <= times]


def _is_named(text, grid, own):
    if own.terms.does_nothing:
        return bool(re.search(NOTHING, text))
    is_dated = grid.is_date(text.rpartition("”")[2], own.at, own.terms.treatment_age)
    return is_dated and grid.names(text, own.at, _labelled(grid))


def decision_faults(part, grid):
    at, state = grid.reference, grid.study.costs.limit_state
    options = _options(grid, at)
    # The costs go by one limit state, and a collapse must not be lost behind them.
    is_grave = "collapse" in grid.states and (
        grid.left(at, "collapse").least < 1
        or (grid.is_resolved(at) and not grid.life(at, "collapse").has_answer)
    )
    first, _, lead = part.lead.rpartition("; then ")
    yield from wrong({"whether a collapse comes first": ("collapse" in first) == is_grave})
    if not grid.is_resolved(at):
        yield from unknown_faults(lead)
        return
    if not re.search(r"carry out|do no treatment|left to choose|can be recommended", lead, re.I):
        yield from _comparison_faults(part, grid, options, lead)
    elif not (grid.study.decides and grid.recommends):
        yield "nothing is to be recommended"
    elif best := _best(options):
        yield from (f"{x}, for {best}" for x in _choice_faults(part, grid, options, lead))
    else:
        yield from unknown_faults(lead)
    if not isnan(grid.today(at)):
        yield from today_faults(part, grid, (_best(options) or _option(grid, at)).at, state)
    for row in part.tables[-1][1:]:
        if not any(_is_row(row, grid, own) for own in options):
            yield f"the row {row} is none of {options}"
    for row, case in zip(part.rows("what to do"), grid.cases, strict=False):
        best = _best(_options(grid, case))
        is_named = _is_named(row[-2], grid, best) if best else re.search(NO_ANSWER, row[-2])
        if not (is_named and is_estimate(row[-1], best.cost if best else nan)):
            yield f"the row {row} is for {best}"


def _is_row(row, grid, own):
    name, *sums, share = row
    is_priced = not sums or (is_price(sums[0], own.price) and is_estimate(sums[1], own.cost))
    is_right = is_share(share, own.share_at_end, own.cell["samples"])
    return is_priced and is_right and _is_named(name, grid, own)


def _choice_faults(part, grid, options, lead):
    best, saving = _best(options), _saving(options)
    action = said(r"((?:carry out|do no treatment|left to choose).*)", lead)
    cost = said(rf"expected cost (?:is|of) ({SUM})", f"{lead} {part.reasons}")
    less = said(rf"({SUM})(?: \S+)? less than with", part.reasons)
    saves = saving > 0 and not best.terms.does_nothing
    is_to_do = best.terms.is_to_be_done
    life = life_of(best.cell)
    backlog = Structure("", [best]).backlog
    is_due = best.terms.start and backlog > 0.01 * best.cost and not best.terms.is_past
    for_today = said(rf"(?:of which|for about) ({SUM})", action)
    warns = bool(
        re.search(r"limit on [\w ]+ (?:is|was) passed", part.reasons.partition("Today")[0])
    )
    return wrong(
        {
            "the option or its year": _is_named(re.split("; expect|, at a", action)[0], grid, best),
            "whether it is still to do": action.lower().startswith("carry") == is_to_do,
            "the price": not is_to_do or is_price(said(rf"price of ({SUM})", action), best.price),
            "the years that it is for": said(
                rf"over (?:the next )?({NUMBER}) years", f"{action} {part.reasons}"
            )
            == f"{best.terms.end - best.terms.start:g}",
            f"today's repairs of {backlog}": is_estimate(for_today, backlog if is_due else nan),
            "the expected cost": is_estimate(cost, best.cost),
            f"the saving of {saving}": is_estimate(less, saving if saves else nan),
            f"whether a life of {life} is enough": warns == (life.least < best.terms.end),
            "an unknown life": life.has_answer or re.search(NO_ANSWER, part.reasons),
        }
    )


def _comparison_faults(part, grid, options, lead):
    """Where there are no prices, or nothing to choose."""
    kinds = {(own.terms.treatment_age, own.cost) for own in options if not own.terms.does_nothing}
    kinds |= {"nothing" for own in options if own.terms.does_nothing}
    if (grid.study.decides and grid.recommends and len(kinds) > 1) or "ecommend" in part.heading:
        yield "it recommends just where there are prices and a choice"
    shown = re.findall(rf"({SHARE}) with (.*?)(?=, and (?:{SHARE}) with|\.$)", lead)
    shares = [own.share_at_end for own in options]
    when = said(r"(in \d+|at the age of [\d.]+), the (?:share|chance)", lead)
    if not any(grid.is_date(when, x.at, min(x.terms.end, grid.last_age)) for x in options):
        yield f"the options are not judged {when}"
    if not shown or (len(shown) == 1 and min(shares) < max(shares)):
        yield f"the lead does not compare the options, whose shares are {shares}"
    for (text, name), share in zip(shown, (min(shares), max(shares)), strict=False):
        alike = [own for own in options if is_share(text, own.share_at_end, own.cell["samples"])]
        is_right = any(is_share(text, share, own.cell["samples"]) for own in alike)
        if not (is_right and any(_is_named(name, grid, own) for own in alike)):
            yield f"{text} with {name} is no end of the shares {shares}"


def stock_faults(part, grid):
    stock = grid.study.grid.parts
    cells = grid.along([stock], grid.reference)
    plan = Plan({}, [Structure(stock.values[x[stock.name]], _options(grid, x)) for x in cells])
    if not plan.answered:
        yield from unknown_faults(part.lead)
        yield from wrong({"sums for no answer": not part.tables and "aside" not in part.lead})
        return
    lead, lacking = part.lead, [own.label for own in plan.structures if not own.has_answer]
    treated = [own for own in plan.answered if own.is_to_be_treated]
    delays, first = sorted({own.planned.terms.year for own in treated}), _first_year(grid, plan)
    count = said(r"\btreat (one|no|[\d,]+) structure", lead).replace("one", "1").replace("no", "0")
    when = said(r"\btreat \S+ structures? (in .*?),", lead)
    soon, total = plan.spent_in(SOON), plan.backlog + plan.spent_in()
    saving = sum(_saving(own.options) for own in plan.answered) if treated else nan
    left_out = said("not counting (.*)", lead)
    sums = {
        rf"({SUM})(?: \S+)? for the backlog": (lead, plan.backlog),
        rf"({SUM})(?: \S+)? for all other": (lead, soon),
        rf"expect to spend ({SUM})": (part.reasons, total),
        rf"lower the expected cost by ({SUM})": (part.reasons, saving),
    }
    if (shown := min(len(plan.years), 10)) > 1:
        sums[rf"backlog: ({SUM}) in all"] = (part.markup, plan.spent_in(shown))
    for pattern, (text, amount) in sums.items():
        if not is_estimate(said(pattern, text), amount):
            yield f"'{said(pattern, text)}' is not {amount}, in {pattern}"
    span = {first, first + min(SOON, len(plan.years)) - 1}
    yield from wrong(
        {
            f"{len(treated)} to treat": count
            == (f"{len(treated):,}" if grid.study.decides else ""),
            f"their years {delays}": _years(when) == {first + x for x in delays[:1] + delays[-1:]},
            f"the first years {span}": _years(said("other work (in [^,]*)", lead)) == span,
            f"{lacking} left out": bool(left_out) == bool(lacking)
            and (len(lacking) > 4 or all(is_label(left_out, label) for label in lacking)),
        }
    )
    yield from _verdict_faults(part, grid, plan)
    yield from _treatment_faults(part.rows("^where$"), grid, treated, first)
    header, *rows = part.tables[-1]
    for k, row in enumerate(rows):
        shown = dict(zip(header, row, strict=True))
        for name, amount in plan.years[k].items():
            is_sum = is_price if name == "treatments" else is_estimate
            if (name in shown or name == "total") and not is_sum(shown[name], amount):
                yield f"the row {row} has the wrong {name}, for {amount}"
        yield from wrong({f"the year of {row}": _years(row[0]) == {first + k}})


def _first_year(grid, plan):
    if not grid.is_dated:
        return 1
    return grid.report_year if isnan(plan.first_year) else plan.first_year


def _years(text):
    return {*years_in(text), *map(int, re.findall(r"year (\d+)", text))}


def _is_list(text, labels):
    """A long list ends in a count."""
    more = int(said(rf"and ({NUMBER}) more$", text) or 0)
    names = re.sub(rf" and {NUMBER} more$", "", text)
    shown = [x for x in labels if re.search(rf"(?:^|, | and ){re.escape(x)}(?:$|, | and )", names)]
    return len(shown) + text.count("…") + more == len(labels) and bool(text) == bool(labels)


def _verdict_faults(part, grid, plan):
    """A structure with no answer is in none of these lists."""
    state = grid.study.costs.limit_state
    left = {
        x.label: grid.life(x.planned.at, state).since(x.planned.terms.start) for x in plan.answered
    }
    lists = {
        r"Today the limit on [\w ]+ is passed at": [x for x in left if left[x].is_overdue],
        "likely to be passed at": [
            x
            for x in left
            if not left[x].is_overdue and left[x].least < plan.terms.end - plan.terms.start
        ],
    }
    for words, labels in lists.items():
        if not _is_list(said(rf"{words} (.*?)\.(?: |$)", part.reasons), labels):
            yield f"'{words}' is true of {labels}"
    if not all(own.has_answer for own in left.values()) and not re.search(NO_ANSWER, part.reasons):
        yield "a limit could not be checked, and it does not say so"


def _treatment_faults(rows, grid, treated, first):
    groups = {}
    for own in treated:
        option = own.planned
        what = tuple(option.at[d.name] for d in _labelled(grid))
        groups.setdefault((first + floor(option.terms.year), what), []).append(own)
    for year, what, where, price in rows:
        if not any(
            _years(year) == {key[0]}
            and grid.names(what, group[0].planned.at, _labelled(grid))
            and _is_list(where, [own.label for own in group])
            and is_price(price, sum(own.planned.price for own in group))
            for key, group in groups.items()
        ):
            yield f"the row {year}, {what}, {where}, {price} is not in the plan"
    if len(rows) < min(len(groups), 4):  # a long table is cut
        yield f"{len(rows)} of {len(groups)} treatments are shown"
