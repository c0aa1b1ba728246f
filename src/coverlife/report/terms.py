"""Limit states, shares, sums, years and cases in the terms of the trade."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import isnan

from coverlife.answers.covers import Obstacle
from coverlife.answers.designs import Design, design_dimensions
from coverlife.answers.limits import Limit
from coverlife.answers.options import DO_NOTHING, Option, treatment_label
from coverlife.engine.results.curves import least_visible
from coverlife.engine.results.life import Life, Status
from coverlife.report import words
from coverlife.study.axes import grid_axes
from coverlife.study.costs import is_given
from coverlife.study.grid.dimension import Dimension
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

NOT_KNOWN = "not known"
_SMALLEST_PERCENTAGE = 0.001
_SPEAK_FOR_THEMSELVES = ("preset.binder", "resistance_class")
_OBSTACLES = {
    Obstacle.NOT_ALLOWED: "not allowed by the code",
    Obstacle.UNRESOLVED: NOT_KNOWN,
    Obstacle.TOO_THICK: "none meets all the demands",
    Obstacle.TOO_SHORT_LIVED: "does not last",
    Obstacle.BELOW_CODE: "below the code's cover",
}
_COUNTS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


@dataclass(frozen=True)
class StateTerms:
    """How a report speaks of one limit state."""

    event: str  # as in "the probability of ..."
    definition: str  # as in "the end of the service life is taken as ..."
    extent: str  # as in "10 % of ..."; empty where its probability is no share of a surface
    heading: str  # of a column of its probability

    @property
    def measure(self) -> str:
        return f"share of {self.extent}" if self.extent else f"probability of {self.event}"


_BUILT_IN = {
    "initiation": StateTerms(
        "depassivation",
        "the start of reinforcement corrosion (depassivation)",
        "the reinforcement corroding",
        "Corroding",
    ),
    "cracking": StateTerms(
        "corrosion-induced cracking",
        "the cracking of the cover by corrosion",
        "the surface cracked by corrosion",
        "Cracked by corrosion",
    ),
    "wide_cracking": StateTerms(
        "wide corrosion-induced cracking",
        "the widening of corrosion-induced cracks past their limit",
        "the surface with wide corrosion-induced cracks",
        "Widely cracked by corrosion",
    ),
    "collapse": StateTerms("collapse", "collapse", "", "Probability of collapse"),
}


def of_state(study: Study, state: str) -> StateTerms:
    label, is_counted = study.states[state].label, study.states[state].counted
    extent = f"the surface with {label}" if is_counted else ""
    return _BUILT_IN.get(state) or StateTerms(label, label, extent, f"Probability of {label}")


def share(value: float, samples: float = float("inf")) -> str:
    """A percentage. Where no sample shows it, it is the most that they could have missed."""
    if isnan(value):
        return NOT_KNOWN
    if value == 0:
        return f"less than {share(max(float(least_visible(samples)), 1e-6))}"
    if value < 1e-9:
        return "less than 1 in 1,000,000,000"
    if value < _SMALLEST_PERCENTAGE:
        return f"1 in {float(f'{1 / value:.2g}'):,.0f}"
    return words.percent(value)


def share_today(limit: Limit) -> str:
    """Such as "30 % (21 to 39)", with the 90 % range in per cent."""
    best = share(limit.pf_today, limit.samples)
    if not limit.pf_today_range or not limit.pf_today >= _SMALLEST_PERCENTAGE:
        return best
    low, high = (
        words.number(round(100 * end, 0 if end > 0.1 else 1)) for end in limit.pf_today_range
    )
    return f"{best} ({low} to {high})"


def target(study: Study, state: str) -> str:
    return share(study.targets[state]) + (
        " in any one year" if state in study.yearly_targets else ""
    )


def limit(study: Study, state: str) -> str:
    """Such as "limit of 10 % of the reinforcement corroding"."""
    terms = of_state(study, state)
    what = f"of {terms.extent}" if terms.extent else f"on the {terms.measure}"
    return f"limit of {target(study, state)} {what}"


def years(life: Life) -> str:
    """A life with its unit, in whole years from ten on."""
    if life.status == Status.KNOWN:
        return words.with_years(f"{life.least:.0f}" if life.least >= 10 else f"{life.least:.2g}")
    return words.life_in_words(life) if life.has_answer else NOT_KNOWN


def is_rough(life: Life) -> bool:
    """Whether a life is known only to within more than a year."""
    return life.most - life.least > 1


def limit_reached(limit: Limit) -> str:
    """For a table: the year; or, for a structure that is not built yet, the age."""
    life = limit.life
    if limit.remaining_life.status == Status.NO_AGE:
        return f"after {years(life)}" if life.has_answer else NOT_KNOWN
    if not limit.remaining_life.has_answer:
        return NOT_KNOWN
    if limit.limit_year is None:
        return f"after {limit.last_year}"
    return f"{limit.limit_year}" + (" at the earliest" if is_rough(life) else "")


def date_of(option: Option) -> str:
    at_age = f"at the age of {option.age:g} years" if option.age else "from the start"
    return f"in {option.year}" if option.year else at_age


def treatment(option: Option, quoted: bool = True) -> str:
    """Such as "“coat” in 2026". In a sentence a label is quoted, since it can be any word."""
    if option.does_nothing:
        return "no treatment"
    return f"{f'“{option.option}”' if quoted else option.option} {date_of(option)}"


def priced_unit(study: Study) -> str:
    """What the prices are for, as in "m²"."""
    return study.costs.per or ("m²" if is_given(study.costs.area) else "unit")


def money_unit(study: Study) -> str:
    """The currency. Where no area multiplies the prices, it has their basis, as in "EUR per m²"."""
    is_whole = is_given(study.costs.area) or (study.has_plan and not study.costs.per)
    return f"{study.costs.currency}{'' if is_whole else f' per {priced_unit(study)}'}".strip()


def in_money(heading: str, study: Study) -> str:
    return f"{heading} ({unit})" if (unit := money_unit(study)) else heading


def rounded(amount: float) -> str:
    """An estimate to three digits, which is more than any is good for."""
    return NOT_KNOWN if isnan(amount) else words.money(float(f"{amount:.3g}"))


def estimate(study: Study, amount: float) -> str:
    return NOT_KNOWN if isnan(amount) else f"{rounded(amount)} {money_unit(study)}".strip()


def price(study: Study, amount: float) -> str:
    """A price is no estimate, so it keeps its digits."""
    return f"{words.money(amount)} {money_unit(study)}".strip()


def period(study: Study, cells: Iterable[Index]) -> str:
    """Such as "over the next 50 years". It need not be the design life, so every sum states it."""
    costs = study.costs
    spans = sorted({round(costs.end[cell] - costs.start[cell], 6) for cell in cells})
    the_next = "the next " if costs.count_from_today and study.calendar.has_ages else ""
    return f"over {the_next}{' or '.join(f'{span:g}' for span in spans)} years"


def label(study: Study, cell: Index, dimension: Dimension) -> str:
    """A cell's value along one dimension, for a table."""
    axis = study.grid.dimensions.index(dimension)
    return words.axis_label(grid_axes(study)[axis], cell[axis])


def named(study: Study, cell: Index, dimensions: Iterable[Dimension]) -> str:
    """A cell's values for a sentence, as in "the mix “A” and a distance of 300 m"."""
    phrases = []
    for dimension in dimensions:
        value, name = label(study, cell, dimension), dimension.long_name
        article = "an" if name[0] in "aeiou" else "a"
        phrase = f"{article} {name} of {value}" if dimension.unit else f"the {name} “{value}”"
        phrases.append(value if dimension.key in _SPEAK_FOR_THEMSELVES else phrase)
    return words.listed(phrases) if phrases else ""


def cover(study: Study, design: Design) -> str:
    """A design's nominal cover, or why it has none."""
    if design.obstacle == Obstacle.ABOVE_GRID:
        return f"more than {study.grid.cover_range[1]:g} mm"
    size = "" if isnan(design.nominal) else f"{words.number(design.nominal, 4)} mm"
    return ": ".join(filter(None, [size, design.obstacle and _OBSTACLES[design.obstacle]]))


def design(study: Study, design: Design, in_a_sentence: bool = False) -> str:
    """What tells a design from its rivals; empty if it has none."""
    chosen = [d for d in design_dimensions(study) if not d.holds_treatments]
    if in_a_sentence:
        names = [named(study, design.cell, chosen)]
    else:
        names = [label(study, design.cell, dimension) for dimension in chosen]
    if study.grid.treatment_dims:
        kind, age = (
            treatment_label(study, design.cell),
            study.cell(design.cell).mean("treatment_age"),
        )
        when = f"at the age of {age:g} years" if age else "from the start"
        done = f"{f'“{kind}”' if in_a_sentence else kind} {when}"
        names.append(
            done if kind != DO_NOTHING and study.cell(design.cell).is_treated else "no treatment"
        )
    return (" and " if in_a_sentence else ", ").join(filter(None, names))


def count(number: int) -> str:
    return _COUNTS[number] if number < len(_COUNTS) else f"{number:,}"


def counted(number: int, noun: str) -> str:
    """Such as "3 structures" or "one structure"."""
    return f"one {noun}" if number == 1 else f"{number:,} {noun}s"


def capital(text: str) -> str:
    """For a heading or the start of a cell. A word such as "pH" or "fib" stays as it is."""
    first_word = text.partition(" ")[0]
    return text[:1].upper() + text[1:] if first_word.islower() and first_word != "fib" else text
