"""The summary and the report against the cube. Each check yields a line for each fault."""

import re
from math import isnan

from random_studies.expected import (
    NUMBER,
    YEARS_ROUNDED_BY,
    band_end_of,
    is_percentage,
    is_probability,
    life_of,
    pf_at,
    pf_today,
    plain,
    remaining_life_of,
)
from random_studies.run import text_of, text_of_line

LIFE = rf"(?:[<>] )?{NUMBER}(?: to {NUMBER})?|unresolved|not known"


def nothing_says_nan_or_none(run):
    # Beyond the inputs come the models' descriptions and the study's own text.
    page = re.sub(r"<(style|script).*?</\1>", "", run.page, flags=re.DOTALL)
    texts = {
        "summary.txt": "\n".join(run.summary),
        "report.html": text_of(page.partition('<section id="models">')[0]),
        **run.figure_texts,
        **{f"{name}.csv": (run.out / f"{name}.csv").read_text("utf-8") for name in run.tables},
    }
    for name, text in texts.items():
        # "None of the designs", and "None." under Warnings, are English.
        if found := re.search(r"\b(nan|NaN|(?<!Warnings )None(?! of))\b", text):
            yield f"{name} says: {text[max(found.start() - 80, 0) : found.end() + 40]}"


def the_summary_repeats_the_report(run):
    if run.conclusion[:1000] not in text_of(run.answer):
        yield f"the report lacks: {run.conclusion}"
    for label, value, detail in run.cards:
        if not any(text_of_line(x) == f"{label}: {value} ({detail})" for x in run.summary):
            yield f"the summary lacks the card {label}: {value} ({detail})"
    lines = [line.strip().split(" | ") for line in run.after_conclusion if " | " in line]
    for row in _options_summed_up(run):  # they come first
        if (line := " | ".join(lines.pop(0))) != " | ".join(row).rstrip(" |"):
            yield f"the summary has {line} for the option {row}"
    for line, row in zip(lines[1:], run.opening_table if lines else [], strict=True):
        if line[1:] != [row[header] for header in lines[0][1:]]:
            yield f"the summary has {line} for the row {row}"


def _options_summed_up(run):
    """The header, the six cheapest, doing nothing, and the one that a budget leaves."""
    rows = run.options_table
    shown = rows[:6] + [row for row in rows[6:] if not row["Pf when treated"]][:1]
    shown += [row for row in rows if "recommended" in row["note"] and row not in shown]
    return [list(rows[0]), *(row.values() for row in shown)] if rows else []


def the_cards_agree_with_the_cube(run):
    for label, value, detail in run.cards:
        yield from _answer_faults(run, run.opening, label, value)
        if not label.startswith(("Service life", "Remaining life")):
            continue
        cell = run.cell(run.opening, _state_in(label))
        since = cell["input_present_age"] if label.startswith("Remaining") else 0
        if label.startswith("Service"):
            said = re.search(rf"Pf at {run.horizon:g} years is ([^;]+)", detail)[1]
            if not is_probability(said, pf := pf_at(cell, run.horizon), cell["samples"], 3):
                yield f"the card {label} has the Pf '{said}' for {pf}"
        band = re.search("90 % band ([^;]+)", detail)
        if not _is_band(cell, band[1] if band else "", since):
            yield f"the card {label} has the wrong band: {detail}"
        if (
            detail.startswith(("overdue", "made good"))
            != (verdict := life_of(cell).since(since)).is_overdue
        ):
            yield f"the card {label} says '{detail}' of {verdict}"


def every_life_is_shown(run):
    """So that a change of wording cannot leave the other checks with nothing to read."""
    labels = [card[0] for card in run.cards] + [key for row in run.opening_table for key in row]
    kinds = ["Service life", "Remaining life"] if run.is_dated else ["Service life"]
    for kind in kinds:
        shown = {_state_in(label) for label in labels if label.startswith(kind)}
        if shown != set(run.draft.states):
            yield f"the report has a {kind.lower()} for {shown} only"


def the_opening_table_agrees_with_the_cube(run):
    for row, at in zip(run.opening_table, run.table_cells, strict=True):
        for header, text in row.items():
            yield from _answer_faults(run, at, header, text)


def _answer_faults(run, at, label, text):
    """Of a card's value, or an entry of the opening table."""
    if label.startswith("Cover needed"):
        yield from _cover_faults(run, at, label, text)
    if label == "Expected cost":
        cost = run.cell(at, run.draft.priced_state)["expected_cost"]
        if not run.is_sum(text, cost):
            yield f"{label} is '{text}' and should be {cost}, at {at}"
    if not re.match("(Service|Remaining) life|Pf at|Its 90|(Corroding |Reached )?[Tt]oday", label):
        return
    cell = run.cell(at, _state_in(label))
    if (held := re.search(r" with (\S+) mm", label)) and float(held[1]) != cell["cover"]:
        yield f"{label} is not at the cover that the report opens with"
    if label.startswith(("Service life", "Remaining life")):
        expected = life_of(cell) if label.startswith("Service") else remaining_life_of(cell)
        right = expected.is_written(text)
    elif label.startswith("Pf at"):
        expected = pf_at(cell, float(label.split()[2]))
        right = is_probability(text, expected, cell["samples"], 3)
    elif label.startswith("Its 90"):
        expected = cell["service_life_low"], cell["service_life_high"]
        right = _is_band(cell, text)
    else:
        expected = pf_today(cell)
        right = is_percentage(text, expected, cell["samples"])
    if not right:
        yield f"{label} is '{text}' and should be {expected}, at {at}"


def _cover_faults(run, at, label, text):
    words, chosen = re.split(": |, ", label.replace("-", " ")), []
    for dim in ("criterion", "limit_state"):
        names = [name.replace("_", " ") for name in run.optimum[dim].values]
        chosen += [0] if len(names) == 1 else [i for i, name in enumerate(names) if name in words]
    criterion, state = chosen
    (_, exact), expected = _cover_needs(run, at, criterion)[state]
    if text not in (expected, f"{expected} ({exact:.1f} mm)"):
        yield f"{label} is '{text}' and should be {expected}, at {at}"


def _band(cell, since=0):
    """Its two ends, if the cell has one."""
    doubts = [x for name, x in cell.items() if re.fullmatch("input_.*_uncertainty", name)]
    doubts = doubts if "pf_low" in cell else []  # a field record's alone has no band
    if any(doubts) and cell["target_resolved"] and cell["limit_state"] != "collapse":
        return [band_end_of(cell, end).since(since) for end in ("low", "high")]
    return []


def _is_band(cell, text, since=0):
    if not (band := _band(cell, since)):
        return not text
    if text.endswith(" or more"):
        return band[0].is_written(text.removesuffix(" or more")) and not band[1].has_answer
    ends = plain(text).split(" to ")
    return band[0].is_written(ends[0]) and band[1].is_written(ends[-1])


def _state_in(label):
    return label.partition(": ")[2].replace(" ", "_") or "initiation"


def the_conclusion_agrees_with_the_cube(run):
    said, cell = plain(run.conclusion), run.cell(run.opening, run.draft.states[0])
    if not cell.get("posterior_resolved", True):
        if "No life can be given" not in said:
            yield f"the observations are unresolved, yet: {said}"
    elif not isnan(cell["input_present_age"]):
        yield from _lives_faults(run, said, remaining_life_of)
        yield from _today_faults(run, said)
    elif run.optimum:
        yield from _covers_faults(run, said)
    elif "cases compared" in said:
        yield from _range_faults(run, said)
    else:
        yield from _lives_faults(run, said, life_of)


def _lives_faults(run, said, verdict_of):
    """Each limit state's life is there, and is right."""
    for state in run.draft.states:
        cell, name = run.cell(run.opening, state), state.replace("_", " ")
        verdict = verdict_of(cell)
        late = re.search(
            rf"(?:for {name}|against {name} is (?:overdue by|past, as it ended)) "
            rf"(at least |up to )?({NUMBER})",
            said,
        )
        open_ended = re.search(rf"against {name} is at most ({NUMBER}), and may have ended", said)
        life = re.search(rf"against {name} is ({LIFE})", said) or re.search(
            rf"service life is ({LIFE}): the probability of {name}", said
        )
        if verdict.is_overdue and verdict.most == 0:
            right = late and late[1] == "up to " and _is_years(late[2], -verdict.least)
        elif verdict.is_overdue:
            right = (
                late and _is_years(late[2], -verdict.most) and bool(late[1]) == (verdict.status > 0)
            )
        elif verdict.least < 0:
            right = open_ended and _is_years(open_ended[1], verdict.most)
        elif f"cannot resolve the target for {name}" in said:
            right = verdict.is_written("unresolved")
        else:
            right = life and verdict.is_written(life[1])
        if not right:
            yield f"the conclusion should have {verdict} for {name}: {said}"


def _is_years(text, years):
    return abs(float(text) - years) <= YEARS_ROUNDED_BY


def _today_faults(run, said):
    if found := re.search(r"oday, (?:in \d+, )?at \S+, (.*?) of the steel is corroding", said):
        state, share = "initiation", found[1]
    else:
        state, share = re.search(
            r"the probability of ([a-z ]+) is (.*? %|not known)", said
        ).groups()
    cell = run.cell(run.opening, state.replace(" ", "_"))
    if not is_percentage(share, pf := pf_today(cell), cell["samples"]):
        yield f"the conclusion has '{share}' for today's {pf}"


def _range_faults(run, said):
    found = re.search(r"probability of ([a-z ]+) by \S+ runs from (.*?) \(.*\) to (.*?) \(", said)
    cells = [run.cell(at, found[1].replace(" ", "_")) for at in run.table_cells]
    risks = [pf_at(cell, run.horizon) for cell in cells]
    for text, pf in ((found[2], min(risks)), (found[3], max(risks))):
        samples = [cell["samples"] for cell, own in zip(cells, risks, strict=True) if own == pf]
        if not any(is_probability(text, pf, count, 3) for count in samples):
            yield f"the conclusion has '{text}' for {pf}, among {risks}"


def _covers_faults(run, said):
    """The cover of the limit state that needs most; of several cases, the least and the most."""
    cells = run.table_cells if "the cover needed" in said.lower() else [run.opening]
    needs = sorted(max(_cover_needs(run, at, criterion=0)) for at in cells)
    known = [text for _, text in needs if text != "unresolved"] or ["unresolved"]
    for text in (plain(known[0]), plain(known[-1])):
        if not re.search(rf"(cover of|from|to|is) {re.escape(text)}(?! or less)", said):
            yield f"the conclusion should have the cover '{text}': {said}"


def _cover_needs(run, at, criterion):
    """For each limit state: a key that rises with the cover needed, and that cover in words."""
    own = run.optimum.isel(
        {dim: at[dim] for dim in at if dim != "cover"} | {"criterion": criterion}
    )
    own, covers, found = own.sel(design_life=run.horizon), run.cube.cover.values, []
    for status, exact, cover in zip(
        own.status.values, own.optimum_cover.values, own.specified_cover.values, strict=True
    ):
        forms = {
            "below_grid": ((0, 0), f"{covers.min():g} mm or less"),
            "ok": ((1, exact), f"{cover:g} mm"),
            "above_grid": ((2, 0), f"more than {covers.max():g} mm"),
            "unresolved": ((3, 0), "unresolved"),
        }
        found.append(forms[status])
    return found
