"""What every kind of study tells its client, and the parts that the kinds share."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from coverlife.answers.results import Results
from coverlife.report import plain_words, words
from coverlife.report.cards import most_important
from coverlife.report.cases import case_name, is_chosen, label_of, moved, open_dimensions, varied
from coverlife.report.content import Picture, Table, cut
from coverlife.study.grid.dimension import Dimension
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

Outcome = Callable[[Index], tuple[Any, str]]  # of a cell: a key to sort by, and words

MOST_ROWS = 12
CRITERIA = {
    "life_cycle_cost": "the least cost over its life",
    "equal_loss": "the balance of losses from too little cover and too much",
}
_MOST_TRIED, _MOST_DIMENSIONS, _MOST_LETTERS = 40, 4, 60


@dataclass(frozen=True)
class Answer:
    asked: str
    lead: str  # the answer, in a sentence
    index: Index  # the cell whose inputs are shown
    recommends: bool = True
    reasons: Sequence[str] = field(default_factory=list)
    tables: Sequence[Table] = field(default_factory=list)
    doubts: Sequence[str] = field(default_factory=list)  # how sure it is, and what would change it
    figures: Sequence[Picture] = field(default_factory=list)  # those that a study lacks are skipped


def short(name: str) -> str:
    """Long names often differ only at their end."""
    return name if len(name) <= _MOST_LETTERS else cut(name, _MOST_LETTERS - 15) + name[-15:]


def some(names: Sequence[str], most: int = 4) -> str:
    return words.some([short(name) for name in names], most) if names else ""


def span(least: str, most: str) -> str:
    return f"is {least}" if least == most else f"runs from {least} to {most}"


def whole_price(study: Study, index: Index, key: str) -> float:
    """One of the prices under `costs`, for the whole area."""
    price, area = (study.setting(f"costs.{name}").at(index) for name in (key, "area"))
    return float(price or 0) * float(area or 1)


def end_of_life(study: Study) -> str:
    each = [plain_words.reaches_limit(study, state) for state in study.limit_states]
    return f"A life counts as over when {', or when '.join(each)}."


def for_case(study: Study, index: Index) -> str:
    """Such as "for “the tidal zone”, ". Empty where the study has one case."""
    name = case_name(study, index, open_dimensions(study))
    return f"for {cut(name, 2 * _MOST_LETTERS)}, " if name else ""


def case_table(
    study: Study, caption: str, header: list[str], rows: dict[Index, list[str]]
) -> list[Table]:
    """A row for each of the study's cases, if it has several."""
    free = open_dimensions(study)
    named = [[*(short(label_of(study, at, d)) for d in free), *own] for at, own in rows.items()]
    header = [*(d.long_name for d in free), *header]
    return [Table(caption, header, named)] if free and rows else []


def what_ifs(study: Study) -> list[Dimension]:
    """Those that were tried about the value that the answer is for."""
    rest = (d for d in varied(study) if d is not study.grid.parts and not is_chosen(study, d))
    return [d for d in rest if d not in open_dimensions(study)]


def holds_for(study: Study, answer: Answer) -> Iterator[str]:
    if answer.recommends and not study.grid.parts and (held := what_ifs(study)):
        yield f"This holds for {cut(case_name(study, answer.index, held), 200)}."


def effects(
    study: Study, at: Index, dimensions: Sequence[Dimension], what: str, outcome: Outcome
) -> Iterator[str]:
    """For each dimension, how far it alone moves the answer."""
    for dimension in dimensions[:_MOST_DIMENSIONS]:
        tried = [moved(study, at, dimension, i) for i in words.thinned(len(dimension), _MOST_TRIED)]
        found = sorted(((*outcome(cell), cell) for cell in tried), key=lambda own: own[0])
        named = [(said, short(label_of(study, cell, dimension))) for _, said, cell in found]
        known = [(said, label) for said, label in named if said != "not known"]
        parts = []
        if known and known[0][0] == known[-1][0]:
            parts.append(f"is {'still ' if known == named else ''}{known[0][0]}")
        elif known:
            parts.append("runs from {} ({}) to {} ({})".format(*known[0], *known[-1]))
        if unknown := [label for said, label in named if said == "not known"]:
            parts.append(f"is not known ({some(unknown, 3)})")
        yield f"With another {dimension.long_name}, {what} {', or '.join(parts)}."
    if more := [d.long_name for d in dimensions[_MOST_DIMENSIONS:]]:
        yield f"The appendix also shows the effect of the {words.listed(more)}."


def what_matters(results: Results) -> Iterator[str]:
    study = results.study
    if results.is_resolved(results.opening) and (names := list(most_important(results)[0])):
        labels = words.listed([study.catalogue.quantities[name].label for name in names])
        yield f"The result depends most on the {labels}."


def taken_as_known(study: Study, index: Index) -> Iterator[str]:
    if not study.cell(index).factors():
        yield (
            "The calculation allows for scatter from spot to spot, but takes the averages as "
            "known. The answer is no surer than they are."
        )


def course_of(study: Study, state: str) -> Picture:
    """The figure of Pf against age that the limit is judged by."""
    name = f"pf_yearly_{state}" if state in study.yearly_targets else f"pf_{state}"
    yearly = " in each year" if state in study.yearly_targets else ""
    return Picture(
        name,
        f"The {plain_words.measure(study, state)}{yearly}, as the structure ages. Its life ends "
        "where a curve crosses the dashed limit.",
    )


def changes(
    study: Study, at: Index, dimension: Dimension, what: str, outcome: Callable[[Index], str]
) -> str:
    """For an answer that is a name: the values of one dimension under which it is another."""
    usual, others = outcome(at), dict[str, str]()
    for cell in (moved(study, at, dimension, i) for i in words.thinned(len(dimension), MOST_ROWS)):
        if (found := outcome(cell)) != usual:
            others.setdefault(found, short(label_of(study, cell, dimension)))
    said = [f"{found} ({label})" for found, label in others.items()][:3]
    result = f"becomes {' or '.join(said)}" if said else "stays the same"
    return f"With another {dimension.long_name}, {what} {result}."
