"""The condition of a structure, of its zones or of a stock, and when each reaches its limit."""

from collections.abc import Iterator, Sequence
from math import isnan

from coverlife.answers.limits import Limit, Verdict
from coverlife.answers.outcome import Outcome
from coverlife.answers.parts import Part
from coverlife.engine.results.life import Status
from coverlife.report import terms, words
from coverlife.report.content import Table
from coverlife.report.sections import work
from coverlife.report.sections.telling import table_of
from coverlife.study.study import Study

_MOST_ROWS = 60
_SOON = 10  # years
_REACHES = (Verdict.MISSES, Verdict.MAY_MISS)
_ALSO = {
    (Verdict.PAST,): "That limit has also been passed at {where}.",
    _REACHES: "That limit may be reached later at {where}.",
    (Verdict.UNKNOWN,): "That limit could not be checked at {where}.",
}


def noun(study: Study) -> str:
    return study.grid.parts.role if study.grid.parts else "structure"


def names(parts: Sequence[Part], most: int = 6) -> str:
    return words.some([part.name for part in parts], most)


def when_reached(limit: Limit) -> str:
    """A predicate for "the limit", as in "was passed in 2008"."""
    life = limit.life
    if limit.verdict == Verdict.UNKNOWN:
        return "could not be checked"
    if life.status == Status.BEYOND:
        return f"is not reached up to the age of {life.least:g} years, where the calculation ends"
    if limit.limit_year is None:
        return f"is reached after {terms.years(life)}"
    verb = "was passed" if limit.verdict == Verdict.PAST else "is reached"
    return f"{verb} in {terms.limit_reached(limit)}"


def if_untreated(study: Study, limit: Limit, where: str = "") -> str:
    name, when = terms.limit(study, limit.limit_state), when_reached(limit)
    if limit.limit_year and limit.limit_year_range:
        first, last = (year or f"after {limit.last_year}" for year in limit.limit_year_range)
        when += f" (90 % range {first} to {last})"
    if limit.verdict == Verdict.PAST:
        return f"The {name} {when}{where}."
    return f"Without further treatment{where}, the {name} {when}."


def first_things(study: Study, parts: Sequence[Part]) -> Iterator[str]:
    """What must not be lost behind the recommendation: a risk of collapse, or no answer at all."""
    several = len(parts) > 1
    if unresolved := [part for part in parts if not part.is_resolved]:
        which = names(unresolved) if several else "this structure"
        yield (
            f"No result can be given for {which}, because the inspection contradicts the "
            "assumptions. The risk there may be high."
        )
    for state in (name for name, own in study.states.items() if not own.counted):
        limits = [(part, part.limit(state)) for part in parts if part.is_resolved]
        past = [part for part, limit in limits if limit.remaining_life.least < 1]
        unknown = [part for part, limit in limits if limit.verdict == Verdict.UNKNOWN]
        measure = terms.of_state(study, state).measure
        if past:
            where = f" at {names(past)}" if several else ""
            yield f"The {measure} is too high{where}, and must be dealt with first."
        if unknown:
            where = f" at {names(unknown)}" if several else ""
            yield f"The {measure} could not be calculated{where}, and must be checked first."
        later = [(part, limit) for part, limit in limits if limit.verdict in _REACHES]
        if later and not past and state != parts[0].limit_state:
            part, limit = min(later, key=lambda pair: pair[1].remaining_life.urgency)
            where = f" at {part.name}" if several else ""
            yield if_untreated(study, limit, where)


def other_limits_passed(study: Study, parts: Sequence[Part]) -> Iterator[str]:
    """The limit state that is priced need not be the first to be reached."""
    for state in (limit.limit_state for limit in parts[0].other_limits):
        past = [part for part in parts if part.limit(state).verdict == Verdict.PAST]
        if past and study.states[state].counted:
            where = f" at {names(past)}" if len(parts) > 1 else ""
            yield f"The {terms.limit(study, state)} has already been passed{where}."


def repair_date(study: Study, part: Part) -> str:
    """The lead of a single structure that has no treatment to choose."""
    limit, when = terms.limit(study, part.limit_state), when_reached(part)
    act = "repair" if study.states[part.limit_state].counted else "strengthening"
    is_cut_short = part.life.status == Status.BEYOND and part.verdict != Verdict.MEETS
    if part.verdict == Verdict.UNKNOWN or is_cut_short:
        return f"No date for {act} can be given, because the {limit} {when}."
    if part.life.status == Status.BEYOND:
        return f"No {act} is foreseen: the {limit} {when}."
    if part.limit_year is None:
        return f"Allow for {act}: the {limit} {when}."
    if part.remaining_life.least < 1:
        return f"Plan the {act} now: the {limit} {when}."
    earliest = " at the earliest" if terms.is_rough(part.life) else ""
    return f"Plan the {act} for {part.limit_year}, when the {limit} is reached{earliest}."


def overview(outcome: Outcome) -> Iterator[str]:
    """The lead of several zones or structures: how many are past the limit, and the worst."""
    study, parts, worst = outcome.results.study, outcome.parts, outcome.worst_part
    limit, of_all = (
        terms.limit(study, worst.limit_state),
        f"{terms.count(len(parts))} {noun(study)}s",
    )
    past = [part for part in parts if part.verdict == Verdict.PAST]
    if len(past) == len(parts):
        every = f"Both {noun(study)}s" if len(parts) == 2 else f"All {of_all}"
        yield f"{every} have already passed the {limit}."
    elif past:
        verb = "has" if len(past) == 1 else "have"
        yield (
            f"{terms.capital(terms.count(len(past)))} of the {of_all} {verb} already passed the "
            f"{limit}."
        )
    if study.is_observed and (unseen := sum(not part.is_inspected for part in past)):
        yield f"For {terms.count(unseen)} of these, that rests on no inspection."
    if not worst.rank:
        yield f"The {limit} could not be checked at any of the {of_all}, so the risk may be high."
        return
    most = f"{worst.name} {'is' if outcome.order_is_sure else 'may be'} the most urgent"
    if past:
        yield f"{most}: there the limit {when_reached(worst)}."
    else:
        yield f"Of the {of_all}, {most}: there the {limit} {when_reached(worst)}."
    seen = next((part for part in parts if part.is_inspected and part.rank), worst)
    if seen is not worst:
        yield f"It was never inspected; of those that were, {seen.name} is the most urgent."
    soon = (p for p in parts if p is not worst and 0 <= p.remaining_life.least < _SOON)
    if noun(study) == "zone" and (following := next(soon, None)) and following.limit_year:
        yield f"At {following.name} the limit {when_reached(following)}."


def state_today(study: Study, part: Part) -> Iterator[str]:
    """The condition of a single structure, or of one zone."""
    wording = terms.of_state(study, part.limit_state)
    if not part.is_resolved:
        return
    subject = part.name if study.grid.parts else "the structure"
    if not isnan(part.area) and study.grid.parts:
        subject += f" ({part.area:,.10g} {terms.priced_unit(study)})"
    share = terms.share(part.pf_today, part.samples)
    if part.pf_today_range:
        share += " (90 % range {} to {})".format(*map(words.percent, part.pf_today_range))
    if not isnan(part.age):
        age = words.with_years(f"{part.age:g}")
        yield (
            f"In {part.present_year}, {subject} is {age} old, and the {wording.measure} is {share}."
        )
    yield if_untreated(study, part)
    if part.limit_year and part.present_year and part.limit_year > part.present_year:
        left = words.with_years(f"{part.limit_year - part.present_year}")
        at_least = "at least " if terms.is_rough(part.life) else ""
        yield f"The remaining service life is thus {at_least}{left}."
    yield from (if_untreated(study, limit) for limit in part.other_limits)


def next_inspection(study: Study, part: Part) -> Iterator[str]:
    """When to inspect a structure or a zone again, and what to measure."""
    if part.inspect_by and part.inspect_by <= (part.present_year or 0) + 1:
        yield "The limit may thus have been reached already, so do not put off the next inspection."
    elif part.inspect_by:
        yield f"Inspect again by {part.inspect_by}."
    if name := next(iter(part.worth_measuring), None):
        yield f"Measuring the {study.factor_label(name)} would reduce the uncertainty most."


def other_findings(study: Study, parts: Sequence[Part]) -> Iterator[str]:
    """What the table of several zones or structures leaves unsaid."""
    years = words.listed(
        sorted({f"{part.end_age - part.age:g}" for part in parts if part.age >= 0}) or [""]
    )
    if years and (later := [p for p in parts if p.verdict in _REACHES and p.limit_year]):
        more = "more " if any(part.verdict == Verdict.PAST for part in parts) else ""
        where = names(later) if len(later) <= 3 else terms.counted(len(later), more + noun(study))
        yield f"Without treatment, the limit will be reached within {years} years at {where}."
    if unseen := [
        p for p in parts if p.verdict == Verdict.PAST and study.is_observed and not p.is_inspected
    ]:
        yield f"For {names(unseen)} the result rests on no inspection, so inspect before repairing."
    if planned := [part for part in parts if isnan(part.age) and study.calendar.has_ages]:
        yield (
            f"No age is given for {names(planned)}. A structure that is only planned has no "
            "remaining life, and is not ranked."
        )
    if unknown := [part for part in parts if part.is_resolved and part.verdict == Verdict.UNKNOWN]:
        yield f"The limit could not be checked at {names(unknown)}, where the risk may be high."
    for state in (limit.limit_state for limit in parts[0].other_limits):
        limit = terms.limit(study, state)
        failing = [p for p in parts if p.limit(state).verdict != Verdict.MEETS and p.is_resolved]
        if failing:
            first = min(failing, key=lambda part: part.limit(state).remaining_life.urgency)
            yield f"At {first.name}, the {limit} {when_reached(first.limit(state))}."
        for verdicts, said in _ALSO.items():
            if others := [
                p for p in failing if p is not first and p.limit(state).verdict in verdicts
            ]:
                yield said.format(where=names(others))
    if not study.decides:
        yield "The order goes by the damage alone, and not by what a failure would cost."


def parts_table(study: Study, parts: Sequence[Part]) -> list[Table]:
    assert study.grid.parts
    heading, rows = terms.of_state(study, parts[0].limit_state).heading, []
    years = {part.present_year for part in parts} - {None}
    today = f"{heading} in {years.pop()}" if len(years) == 1 else f"{heading} today"
    has_ranges = " (90 % range)" if any(part.pf_today_range for part in parts) else ""
    for part in parts[:_MOST_ROWS]:
        row = {terms.capital(study.grid.parts.long_name): part.name}
        if study.calendar.has_ages:
            row[today + has_ranges] = "not built" if isnan(part.age) else terms.share_today(part)
            row["Limit reached, if untreated"] = terms.limit_reached(part)
        else:
            row[f"{heading} after {study.design_life:g} years"] = terms.share(
                part.pf_design_life, part.samples
            )
            row["Service life"] = terms.years(part.life)
        row["Recommended work"] = (
            work.recommended_work(study, part) if study.calendar.has_ages or study.decides else ""
        )
        row[terms.in_money("Price of the work", study)] = (
            words.money(part.work.price) if part.work else ""
        )
        row[terms.in_money("Repairs due today", study)] = (
            terms.rounded(part.backlog) if part.backlog > 0 else ""
        )
        rows.append(row)
    caption = f"The {noun(study)}s, the most urgent first"
    if len(rows) < len(parts):
        caption += f" (the first {len(rows)} of {len(parts):,}; the appendix has them all)"
    return table_of(caption, rows)
