"""The treatments that are open to a structure, each with what it does and what it costs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import floor, isnan, nan

import numpy as np

from coverlife.answers.cells import Cells
from coverlife.answers.limits import Verdict, judged_until, verdict_on, year_of_end
from coverlife.answers.results import Results
from coverlife.engine.results.costs import since_renewal
from coverlife.engine.results.life import Life
from coverlife.physics import treatment
from coverlife.physics.declare import Array
from coverlife.study.grid.dimension import Dimension
from coverlife.study.grid.doing_nothing import WHAT_IS_DONE
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

DO_NOTHING = "do nothing"
CLOSE_CALL = 0.05  # of the expected cost. A rival that costs less than so much more is as good.
_SLIGHT = 0.1  # the share of the further rise in Pf that a treatment must prevent to be of use
_NOTABLE_PF = 0.01


@dataclass(frozen=True)
class Option:
    """One treatment at one time, or none. Sums are for the whole area, and NaN without prices."""

    option: str  # its label, which is the same at every time
    cell: Index
    age: float  # at the treatment; NaN if nothing is done
    year: int | None
    years_from_today: int | None  # negative for a treatment that has been done
    price: float
    outlay: float  # discounted: the price, the upkeep and all else but the repairs
    expected_cost: float
    saving: float  # against doing nothing
    chance_cheapest: float
    value_of_information: float  # what knowing every uncertain input would save, in this choice
    pf_at_treatment: float
    end_age: float  # up to which it is judged, or else the last age
    pf_end: float
    pf_end_since_renewal: float  # without the spots that were made good, and still are
    prevented: float  # the share of the untreated rise in Pf, over the years after the treatment
    life: Life
    limit_year: int | None
    verdict: Verdict
    is_recommended: bool
    is_best_over_half: bool  # if only the first half of the years counted
    is_over_budget: bool = False  # it is cheaper than the one that a yearly budget leaves
    close_call: bool = False  # it is recommended, and another kind costs about the same

    @property
    def does_nothing(self) -> bool:
        return isnan(self.age)

    @property
    def is_due(self) -> bool:
        """Whether it is a treatment that is still to be carried out."""
        return self.years_from_today is not None and self.years_from_today >= 0

    @property
    def is_futile(self) -> bool:
        return self.prevented < _SLIGHT and not (self.is_recommended or self.saving > 0)

    @property
    def is_harmful(self) -> bool:
        return self.prevented <= -_SLIGHT


def label_along(study: Study, cell: Index, dimension: Dimension) -> str:
    """A case's own label, or else a swept key with its value, as in `slag = 30 %`."""
    value = dimension.values[study.grid.position(cell, dimension)]
    shown = value if isinstance(value, str) else f"{value:.10g} {dimension.unit}".removesuffix(" 1")
    return f"{dimension.long_name} = {shown}" if dimension.sets else shown


def treatment_label(study: Study, cell: Index) -> str:
    """What the study calls a cell's treatment, whenever it is done."""
    pairs = zip(study.grid.dimensions, cell, strict=True)
    age = study.inputs["treatment_age"].at(cell)
    is_too_late = age and (age.mean or 0) >= study.costs.end[cell] - 1e-9
    if is_too_late or any(dimension.changes[at].drops for dimension, at in pairs):
        return DO_NOTHING
    labels = [
        label_along(study, cell, d)
        for d in study.grid.dimensions
        if d.holds_treatments and any(change.whole or change.fields for change in d.changes)
        if not set() < d.touches - {"costs"} <= set(treatment.TIMES)
    ]
    if labels or not age:
        return "; ".join(labels) or DO_NOTHING
    switched_on = study.cell(cell).switched_on(treatment.SWITCHES)
    return " and ".join(WHAT_IS_DONE[name] for name in switched_on) or "treat"


def options_of(results: Results, structures: Sequence[Index], state: str) -> list[list[Option]]:
    """For each cell, the distinct options of its structure and what-ifs, the cheapest first."""
    rivals = results.rivals
    rows = [rivals.rows[cell] for cell in structures]
    each = [[rivals.index(at) for at in rivals.cells[row][rivals.is_first[row]]] for row in rows]
    cells = [cell for row in each for cell in row]
    lives = Cells.read(results, list(map(rivals.as_counted, cells)), state, ()).lives()
    options = iter(_options(Cells.read(results, cells, state), lives))
    return [_compared([next(options) for _ in row]) for row in each]


def best_of_each_kind(options: Sequence[Option]) -> list[Option]:
    """Each treatment at its recommended or cheapest time, in the order of the options."""
    best: dict[str, Option] = {}
    for option in options:
        if option.option not in best or option.is_recommended:
            best[option.option] = option
    return list(best.values())


def runner_up(options: Sequence[Option], best: Option) -> Option | None:
    """The cheapest option of another kind."""
    return next((option for option in options if option.option != best.option), None)


def _options(cells: Cells, lives: list[Life]) -> list[Option]:
    study, data = cells.study, cells.data
    today = np.nan_to_num(cells.picked(study.calendar.present_age))
    end, age = cells.picked(study.costs.end), cells.picked(study.means("treatment_age"))
    age = np.where(age < end - 1e-9, age, nan)
    is_idle, untreated = np.isnan(age), data.pf_untreated.values
    pf = np.where(is_idle, untreated, data.pf.values)
    before = cells.at_age(untreated, age)
    price = cells.picked(study.costs.for_whole_area(study.costs.treatment))
    is_paid = age >= cells.picked(study.costs.start) - 1e-9
    judged = cells.picked(judged_until(study))
    end = np.minimum(judged, study.ages.until)
    numbers = {
        "age": age,
        "price": price * is_paid if study.decides else np.full(len(age), nan),
        "outlay": cells.outlay() if study.decides else np.full(len(age), nan),
        "expected_cost": cells.values("expected_cost"),
        "saving": cells.values("expected_saving"),
        "chance_cheapest": cells.values("chance_cheapest"),
        "value_of_information": cells.values("value_of_information"),
        "pf_at_treatment": before,
        "end_age": end,
        "pf_end": cells.at_age(pf, end),
        "pf_end_since_renewal": cells.at_age(np.where(is_idle, pf, since_renewal(data, pf)), end),
        "prevented": _prevented(cells, age, end, before),
    }
    is_best, is_best_soon = (cells.values(n, 0) for n in ("recommended", "recommended_at_half"))
    return [
        Option(
            option=treatment_label(study, cell),
            cell=cell,
            year=study.calendar.year_at(cell, age[i]),
            years_from_today=None if is_idle[i] else floor(age[i] - today[i] + 1e-9),
            life=life,
            limit_year=year_of_end(study, cell, life),
            verdict=verdict_on(life, today[i], judged[i]),
            is_recommended=bool(is_best[i]),
            is_best_over_half=bool(is_best_soon[i]),
            **{name: float(values[i]) for name, values in numbers.items()},  # type: ignore[arg-type]
        )
        for i, (cell, life) in enumerate(zip(cells.indices, lives, strict=True))
    ]


def _prevented(cells: Cells, age: Array, end: Array, before: Array) -> Array:
    """NaN where nothing is done, or where the structure is sound and would stay so untreated."""
    ages = cells.data.age.values[:, None]
    after = (age < ages) & (ages < end + cells.study.ages.step)
    rise, untreated_rise = (
        np.where(after, np.maximum(cells.data[name].values - before, 0.0), 0.0)
        for name in ("pf", "pf_untreated")
    )
    is_notable = np.maximum(rise, untreated_rise).max(axis=0) >= _NOTABLE_PF
    prevented = 1 - rise.sum(axis=0) / np.maximum(untreated_rise.sum(axis=0), 1e-9)
    return np.where(is_notable, prevented, np.where(before > 0.5, 0.0, nan))


def _compared(options: list[Option]) -> list[Option]:
    """Sorted by cost, with what follows from holding them against the recommended one."""
    options.sort(key=lambda option: (isnan(option.expected_cost), option.expected_cost))
    if not (best := next((option for option in options if option.is_recommended), None)):
        return options
    rival = runner_up(options, best)
    # Where the budget decides, the next option may not fit it either.
    is_close = bool(
        rival
        and options[0].expected_cost == best.expected_cost
        and rival.expected_cost < (1 + CLOSE_CALL) * best.expected_cost
    )
    return [
        replace(
            option,
            close_call=is_close and option is best,
            is_over_budget=option.expected_cost < best.expected_cost,
        )
        for option in options
    ]
