"""What a client is told of lives and dates: in an assessment, a ranking and a sweep."""

import re
from math import inf, isnan, nan

import numpy as np
from client_checks_cube import (
    NO_ANSWER,
    NUMBER,
    SHARE,
    is_label,
    is_life,
    is_share,
    numbers_in,
    said,
    wrong,
    years_in,
)
from client_checks_design import design_at
from random_studies.expected import band_end_of, pf_at, pf_today

# What would make an unknown result read as safe, or as overdue.
A_VERDICT = r"(?i)\bnow\b|passed|overdue|no repair|stays below|\bplan\b|carry out|no treatment"
ADVICE = r"(?i)\b(?:specify|choose|carry out|attend|plan the|set aside)\b"
EVENTS = {
    "initiation": r"rust\b(?! has)|rusting",
    "cracking": "cracking|has cracked",
    "wide_cracking": "wide cracks",
    "collapse": "collapse",
}


def urgency(life):
    """One that is not known may be the shortest."""
    return (life.least, life.most) if life.has_answer else (-inf, -inf)


def unknown_faults(lead):
    if not re.search(NO_ANSWER, lead) or re.search(A_VERDICT, lead):
        yield "the result is not known, and the lead must say just that"


def today_faults(part, grid, at, state):
    cell, sentence = grid.cell(at, state), said(r"(Today, .*?\.)(?: |$)", part.reasons)
    share, today = pf_today(cell), grid.today(at)
    yield from wrong(
        {
            f"today's share, {share}": is_share(
                said(f"is ({SHARE})", sentence), share, cell["samples"]
            ),
            "today's year": years_in(sentence)[:1] == [grid.year(at, today)],
            "today's age": said(f"({NUMBER}) years? old", sentence) == f"{today:g}",
        }
    )
    for other in (name for name in grid.states if name != state and name in EVENTS):
        text = said(rf"The limit on (?:{EVENTS[other]}) (.*?)\.(?: |$)", part.reasons)
        left = grid.left(at, other)
        if not grid.is_due(text, at, other) or ("passed" in text) != left.is_overdue:
            yield f"what is left against {other} is {left}"


def assessment_faults(part, grid):
    firsts = [(at, min(grid.states, key=lambda s: urgency(grid.life(at, s)))) for at in grid.cases]
    at, state = min(firsts, key=lambda own: urgency(grid.left(*own)))
    # The case's name, which comes first, may hold a year of its own.
    lead = said(r"\b((?:plan|no (?:repair|date|answer))\b.*)", part.lead)
    left = grid.left(at, state)
    if not left.has_answer and any(grid.left(at, other).is_overdue for other in grid.states):
        yield from wrong({"passed, and not known": "passed" in lead and re.search(NO_ANSWER, lead)})
    elif not left.has_answer:
        yield from unknown_faults(lead)
    else:
        from_now = said(rf"({NUMBER}) years? from now", lead)
        entries = {
            "the case": grid.names(part.lead, at, grid.open),
            "the limit": re.search(EVENTS.get(state, ""), lead),
            "its share": is_share(
                said(rf"limit of ({SHARE})", lead), grid.cell(at, state)["target_pf"], inf
            ),
            "the year": grid.is_due(lead, at, state),
            "safe": ("no repair" in lead.lower()) == (left.most == inf),
            "overdue": ("passed" in lead) == left.is_overdue,
            "now": bool(re.search(r"(?<!from) now\b", lead))
            == (left.least < 1 and left.most < inf),
            "the years from now": not from_now or is_life(from_now, left),
        }
        yield from (f"{fault}, with {left} years left at {at}" for fault in wrong(entries))
        yield from _band_faults(part, grid, at, state)
    if grid.is_resolved(at) and not isnan(grid.today(at)):
        yield from today_faults(part, grid, at, state)
    rows = part.rows("is due")
    yield from wrong({"the table of cases": bool(rows) == bool(grid.open)})
    for row, (own, first) in zip(rows, firsts, strict=False):
        cell = grid.cell(own, state)
        right = is_share(row[-2], pf_today(cell), cell["samples"]) and grid.is_due(
            row[-1], own, first
        )
        if not (right and grid.names(" ; ".join(row[:-2]), own, grid.open)):
            yield f"the row {row} is for {pf_today(cell)} and {grid.left(own, first)} years"


def _band_faults(part, grid, at, state):
    if text := said(r"in ten, the limit is reached (between .*?)\.", part.doubts):
        low, high = (band_end_of(grid.cell(at, state), end) for end in ("low", "high"))
        years = [grid.year(at, age) for age in (low.least, min(high.most, grid.last_age))]
        if years_in(text) != years or ("after" in text) != (high.most == inf):
            yield f"the band is {low} to {high}, or {years}, and not {text}"


def ranking_faults(part, grid):
    stock, state = grid.study.grid.parts, grid.states[0]
    cells = {stock.values[at[stock.name]]: at for at in grid.along([stock], grid.reference)}

    def risk(label):
        """The least comes first. NaN if it is not known."""
        at = cells[label]
        share = pf_at(grid.cell(at, state), grid.horizon)
        if grid.is_dated:
            return grid.left(at, state).least, -share
        return -share, *urgency(grid.life(at, state))

    unknown = [label for label in cells if isnan(risk(label)[0])]
    known = sorted((label for label in cells if label not in unknown), key=risk)
    if bool(re.search(NO_ANSWER, part.lead)) < bool(unknown):
        yield f"there is no answer for {unknown}"
    if len(unknown) <= 4 and not all(is_label(part.lead, label) for label in unknown):
        yield f"it does not name {unknown}, which have no answer"
    if known:
        at = cells[known[0]]
        name, why = said(r"(.*) most at risk", part.lead), said(r"most at risk([^;]*)", part.lead)
        left = grid.left(at, state)
        entries = {
            "the first": is_label(name.rpartition(", and to ")[2], known[0]),
            "its life": grid.is_due(why, at, state)
            if left.has_answer
            else is_life(why, grid.life(at, state)),
            "overdue": ("passed" in why) == left.is_overdue,
        }
        yield from (f"{fault}, for {known[0]} at {at}" for fault in wrong(entries))
    elif re.search(A_VERDICT, part.lead):
        yield "nothing is known"
    header, *rows = part.tables[0]
    order = [
        next(
            (
                x
                for x in cells
                if x.startswith(row[0].rstrip("…")) and (x == row[0] or "…" in row[0])
            ),
            None,
        )
        for row in rows
    ]
    if (
        not set(order[: len(unknown)]) <= set(unknown)
        or order[len(unknown) :] != known[: max(len(order) - len(unknown), 0)]
    ):
        yield f"the order is {order}, for {unknown} and then {known}"
        return
    for row, label in zip(rows, order, strict=True):
        at, cell = cells[label], grid.cell(cells[label], state)
        share = pf_today(cell) if grid.is_dated else pf_at(cell, grid.horizon)
        life = grid.life(at, state)
        right = grid.is_due(row[2], at, state) if grid.is_dated else is_life(row[2], life)
        if not (right and is_share(row[1], share, cell["samples"])):
            yield f"the row {row} is for {share} and a life of {life}"
        for text in (
            x for name, x in zip(header, row, strict=True) if name.startswith("cover for")
        ):
            own = design_at(grid, at)
            if not (own.is_written(text) or (own.obstacle and not numbers_in(text))):
                yield f"the row {row} is for {own}"


def sweep_faults(part, grid):
    is_advice = "ecommend" in part.heading or re.search(ADVICE, part.lead)
    if is_advice or not re.search("(?i)nothing is recommended", part.reasons):
        yield "a sweep recommends nothing, and says so"
    found = re.search(
        r"(?i)the (cover|life|share|chance)\b(.*) (?:runs from (.*) to|is) (.*)",
        re.sub(r", and is not known.*", "", part.lead),
    )
    if not found or (found[1] == "cover") != bool(grid.covers):
        yield "the lead gives no range of what the study asks for"
        return
    # Unless it names one, the lead is of the only limit state, or of the gravest.
    state = "collapse" if "collapse" in grid.states else grid.states[0]
    named = [name for name in grid.states if re.search(EVENTS.get(name, "(?!)"), found[2])]
    state = named[0] if named else state
    keys, is_written = {"cover": _covers, "life": _lives}.get(found[1], _shares)(grid, state)
    unknown = int(np.isnan(keys).sum())
    if keys.size != sum(numbers_in(said(rf"({NUMBER}) cases", part.lead) or "1")):
        yield f"there are {keys.size} cases"
    if said(rf"(?:after|for) ({NUMBER}) years", found[2]) not in ("", f"{grid.horizon:g}"):
        yield f"it is judged at {grid.horizon:g} years"
    if unknown == keys.size:
        yield from wrong({"nothing is known": found[4].startswith("not known")})
        return
    if unknown != sum(numbers_in(said(rf"not known in ({NUMBER})", part.lead))):
        yield f"{unknown} of the cases are not known"
    for text, pick in ((found[3] or found[4], np.nanargmin), (found[4], np.nanargmax)):
        index = np.unravel_index(pick(keys), keys.shape)
        if not is_written(text.rstrip("."), index):
            yield f"an end of the range is {keys[index]}, at {index}, and not {text}"


def _at(grid, index):
    return dict(zip(grid.reference, map(int, index), strict=True))


def _lives(grid, state):
    own = grid.cube.sel(limit_state=state)
    years = np.nan_to_num(own.service_life.values, nan=inf)
    keys = np.where(own.life_status.values == 4, nan, years)
    return keys, lambda text, index: is_life(text, grid.life(_at(grid, index), state))


def _shares(grid, state):
    keys = grid.cube.pf.sel(limit_state=state).isel(age=-1).values

    def is_written(text, index):
        return is_share(text, keys[index], grid.cell(_at(grid, index), state)["samples"])

    return keys, is_written


def _covers(grid, _):
    """By the first criterion, for the limit state that needs the most."""
    own = grid.results.optimum.isel(criterion=0).sel(design_life=grid.horizon)
    status, tried = own.status.values, grid.covers.values
    needs = np.select([status == "below_grid", status == "above_grid"], [0, inf], own.optimum_cover)
    keys = needs.max(axis=0)

    def is_written(text, index):
        if keys[index] in (0, inf):
            bound, word = (max(tried), "more") if keys[index] else (min(tried), "less")
            return numbers_in(text) == [bound] and word in text
        rounded = own.specified_cover.values[(needs.argmax(axis=0)[index], *index)]
        cover = round(keys[index], 1) if isnan(rounded) else rounded
        return numbers_in(text) == [cover] and not re.search("more|less", text)

    return keys, is_written
