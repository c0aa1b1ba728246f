"""What a stock's report opens with: the backlog, the next years' spending, and what to treat."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from math import isnan, prod

import numpy as np

from coverlife.answers.spending import SOON, Band, Bands, Spending
from coverlife.report import words
from coverlife.report.content import Card, Table
from coverlife.report.phrases import held_at
from coverlife.report.stock_plan import (
    MAY_MISS,
    PAST,
    UNJUDGED,
    WILL_MISS,
    Planned,
    StockPlan,
    plans_of,
    verdict,
)

_MOST_INSPECTED, _MOST_WHAT_IFS, _MOST_YEARS_NAMED = 10, 24, 5
_OTHER_VERDICTS = (
    ((PAST,), "is passed already at"),
    ((WILL_MISS, MAY_MISS), "may be passed within the horizon at"),
    ((UNJUDGED,), "cannot be checked at"),
)
_NOTABLE_ERROR = 0.1
_WORTH_NAMING = 1e-3  # of a structure's cost


@dataclass(frozen=True)
class Opening(StockPlan):
    def _money(self, amount: float) -> str:
        return words.money(amount, self.study.costs.currency)

    def _heading(self, name: str) -> str:
        return words.in_currency(name, self.study)

    def _when(self, delay: int) -> str:
        if year := self.year(delay):
            return f"in {year}"
        return f"in {words.with_years(str(delay))}" if delay else "now"

    @property
    def held(self) -> str:
        study = self.study
        shown = [d.name for d in study.grid.what_ifs if len(d) > 1]
        return held_at(study, self.at, but=tuple(d for d in study.grid.dims if d not in shown))

    @property
    def soon(self) -> int:
        return min(SOON, self.spending.years)

    @property
    def _next_years(self) -> str:
        if self.soon == 1:
            return "the next year"
        dates = f" ({self.year(0)} to {self.year(self.soon - 1)})" if self.first_year else ""
        return f"the next {self.soon} years{dates}"

    @cached_property
    def treated(self) -> dict[int, list[Planned]]:
        """By the year of the treatment."""
        found = defaultdict(list)
        for row in self.rows:
            if row.is_to_be_treated:
                found[row.delay or 0].append(row)
        return dict(sorted(found.items()))

    @property
    def left_out(self) -> str:
        if not (names := self.unanswered):
            return ""
        they = "It is" if len(names) == 1 else "They are"
        return (
            f"There is no answer for {words.some(names, 20)}: the observations are unresolved. "
            f"{they} left out of every sum, and may be at any risk."
        )

    @cached_property
    def said(self) -> str:
        return " ".join(self._sentences())

    @property
    def banded(self) -> bool:
        return self.spending.bands is not None

    def _sentences(self) -> Iterator[str]:
        if self.left_out:
            yield self.left_out
        yield from self._other_states()
        if not (count := int(self.stock.answered.sum())):
            return
        spending, whose = (
            self.spending,
            f"the {count:,} structures" if count > 1 else "the one structure",
        )
        whose = whose.replace("the", "the other") if self.left_out else whose
        said = f"{whose} is {self._money(spending.backlog.sum())}"
        yield f"{f'At {self.held}, the' if self.held else 'The'} backlog of repairs at {said}."
        parts = [
            f"{self._money(amount)} on {name}"
            for name, own in spending.by_year.items()
            if (amount := own[: self.soon].sum())
        ]
        total = self._money(spending.yearly[: self.soon].sum())
        which = f": {words.listed(parts)}" if len(parts) > 1 else ""
        if len(parts) == 1:
            total = parts[0]
        yield f"Besides that, expect to spend {total} in {self._next_years}{which}."
        if self.study.decides:
            yield from self._what_to_treat()
            yield from self._cap()
        yield from self._targets(count)
        if (error := 2 * spending.sampling_error) > _NOTABLE_ERROR:
            off = f"{100 * error:.0f} %" if error < 1 else "100 % or more"
            yield f"One year's repairs may be off by {off}; raise sampling.samples to mend that."
        if worth := self.worth_inspecting()[:3]:
            names = words.listed([row.label for row, _ in worth])
            yield (
                f"An inspection is worth most at {names}."
                if self.study.decides
                else f"An inspection would firm up the budget most at {names}."
            )

    def _other_states(self) -> Iterator[str]:
        """The costs go by one limit state, and a graver one must not be lost behind it."""
        rows = [row for row in self.rows if row.has_answer]
        for label in rows[0].left_otherwise if rows else ():
            verdicts = [(row.label, verdict(row.left_otherwise[label], row.years)) for row in rows]
            parts = [
                f"{said} {words.some(names)}"
                for kinds, said in _OTHER_VERDICTS
                if (names := [name for name, own in verdicts if own in kinds])
            ]
            if parts:
                yield f"The plan takes no account of {label}, whose target {'; '.join(parts)}."

    def _targets(self, count: int) -> Iterator[str]:
        label = self.study.states[self.study.costs.limit_state].label
        rows = [row for row in self.rows if row.has_answer]
        verdicts = [(row.label, verdict(row.left_as_planned, row.years)) for row in rows]
        if missing := [name for name, own in verdicts if own in (PAST, WILL_MISS)]:
            which = f"{len(missing):,} of the {count:,} are" if missing[1:] else f"{missing[0]} is"
            past = f"past the target for {label} by the horizon's end"
            yield f"{'Even so, ' if self.treated else ''}{which} {past}."
        if unjudged := [name for name, own in verdicts if own == UNJUDGED]:
            yield f"The samples cannot tell whether the target is met at {words.some(unjudged)}."

    def _what_to_treat(self) -> Iterator[str]:
        years = list(self.treated.items())
        if not years:
            yield "The plan treats no structure."
            return
        count = sum(len(rows) for _, rows in years)
        most = 3 if len(years) <= 3 else 2
        parts = [
            f"{words.some([row.label for row in rows], most + 1)} {self._when(delay)}"
            for delay, rows in years[:_MOST_YEARS_NAMED]
        ]
        if later := sum(len(rows) for _, rows in years[_MOST_YEARS_NAMED:]):
            parts.append(f"{later:,} more later")
        which = f"{count:,} structures" if count > 1 else "one structure"
        yield f"Treat {which}: {'; '.join(parts)}."

    def _cap(self) -> Iterator[str]:
        if self.cap is None:
            return
        budget = f"The budget of {self._money(self.cap)} a year for treatments"
        if moved := sum(bool(row.instead_of) for row in self.rows):
            added = self._money(self.stock.cost - self.uncapped.cost)
            which = f"{moved:,} structures" if moved > 1 else "one structure"
            yield f"{budget} changes the plan for {which}, and adds {added} to the expected cost."
        else:
            yield f"{budget} is enough, and adds nothing to the cost."
        if large := [row.label for row in self.rows if row.never_fits]:
            yield (
                f"The best treatment for {words.some(large)} costs more than a whole year's "
                "budget. To spread it over several years, split its row."
            )

    def _band(self, pick: Callable[[Bands], Band]) -> str:
        if not self.spending.bands:
            return ""
        band = pick(self.spending.bands)
        usual, together = (_range(*ends) for ends in (band.independent, band.together))
        if usual == together:
            return f"; 90 % band {usual}"
        return f"; 90 % band {usual}, or {together} if all err together"

    @cached_property
    def cards(self) -> list[Card]:
        return list(self._cards()) if self.stock.answered.any() else []

    def _cards(self) -> Iterator[Card]:
        spending, study = self.spending, self.study
        detail = (
            f"to repair all that has reached {study.states[study.costs.limit_state].label} by today"
        )
        detail += self._band(lambda bands: bands.running[0])
        yield Card("Backlog", self._money(spending.backlog.sum()), detail)
        soon = self._money(spending.yearly[: self.soon].sum())
        detail = "without the backlog" + self._band(lambda bands: bands.soon)
        yield Card(f"Spending in {self._next_years}", soon, detail)
        span = words.cost_span(study, (row.index for row in self.rows))
        detail = "with the backlog, not discounted" + self._band(lambda bands: bands.running[-1])
        yield Card(f"Spending {span}", self._money(spending.running[-1]), detail)
        detail = f"{span}, with the backlog, and discounted to today"
        savings = [row.saving for row in self.rows if row.has_answer]
        if self.treated and not isnan(saving := sum(savings)):
            detail += f"; {self._money(saving)} less than doing nothing"
        yield Card("Expected cost of the plan", self._money(self.stock.cost), detail)
        if any(row.instead_of for row in self.rows):
            yield self._cap_card()

    def _cap_card(self) -> Card:
        capped, free = self.spending.by_year, Spending(self.uncapped).by_year
        changes = [
            f"{name} come to {words.money(capped[name].sum())} "
            f"in place of {words.money(free[name].sum())}"
            for name in ("treatments", "repairs")
            if not np.isclose(capped[name].sum(), free[name].sum())
        ]
        detail = "more than the plan with no limit"
        detail += f". Not discounted, {', and '.join(changes)}" if changes else ""
        added = self._money(self.stock.cost - self.uncapped.cost)
        return Card("What the budget costs", added, detail)

    @cached_property
    def tables(self) -> list[Table]:
        if not self.stock.answered.any():
            return []
        found = (self._years(), self._treatments(), self._what_ifs(), self._inspections())
        return [table for table in found if table.rows]

    def _years(self) -> Table:
        spending, bands = self.spending, self.spending.bands
        parts = {n: own for n, own in spending.by_year.items() if own.any() or n == "repairs"}
        header = ["year" if self.first_year else "years from today", *parts, "total"]
        rows = []
        for k in range(self.soon):
            row = [
                f"{self.year(k) or k}",
                *(words.money(own[k]) for own in (*parts.values(), spending.yearly)),
            ]
            if bands:
                row += [_range(*bands.yearly[k].independent), _range(*bands.yearly[k].together)]
            rows.append(row)
        header += ["90 % band", "if all err together"] if bands else []
        caption = (
            self._heading("Expected spending")
            + ", without the backlog. tables/budget.csv has every year"
        )
        return Table(caption, header, rows)

    def _treatments(self) -> Table:
        rows = []
        for delay, planned in self.treated.items():
            for option in dict.fromkeys(row.option for row in planned):
                own = [row for row in planned if row.option == option]
                names, price = (
                    words.some([row.label for row in own], 25),
                    sum(row.price for row in own),
                )
                rows.append([f"{self.year(delay) or delay}", option, names, words.money(price)])
        first = "year" if self.first_year else "years from today"
        header = [first, "what", "where", self._heading("price")]
        return Table("What to treat, and when", header, rows)

    def _what_ifs(self) -> Table:
        study, rows = self.study, []
        count = prod(map(len, study.grid.what_ifs))
        for plan in plans_of(self.results, _MOST_WHAT_IFS) if count > 1 else ():
            own = Opening(self.results, plan.at)
            sums = (own.spending.backlog.sum(), own.spending.yearly[:SOON].sum(), own.stock.cost)
            treated = f"{sum(map(len, own.treated.values())):,}"
            shown = map(words.money, sums if own.stock.answered.any() else [np.nan] * len(sums))
            note = f"without {words.some(own.unanswered)}" if own.unanswered else ""
            rows.append([own.held, treated, *shown, note])
        sums_named = ("backlog", f"next {SOON} years", "expected cost")
        header = ["what-if", "structures treated", *map(self._heading, sums_named), "note"]
        which = f"{len(rows)} of the {count:,} what-ifs" if len(rows) < count else "each what-if"
        return Table(f"The plan under {which}", header, rows)

    def worth_inspecting(self) -> list[tuple[Planned, float]]:
        """By the value of information; without options, by the width of a structure's band."""
        study, bands = self.study, self.spending.bands
        assert study.grid.parts
        if not bands:
            return []
        axis = study.grid.dimensions.index(study.grid.parts)
        sizes = [
            (row, row.inspection_worth if study.decides else bands.widths[row.index[axis]])
            for row in self.rows
        ]
        notable = ((row, size) for row, size in sizes if size > _WORTH_NAMING * row.cost)
        return sorted(notable, key=lambda pair: -pair[1])

    def _inspections(self) -> Table:
        study, rows = self.study, []
        assert study.grid.parts
        for row, size in self.worth_inspecting()[:_MOST_INSPECTED]:
            own = self.results.cell(row.index).worth_measuring.sel(
                limit_state=study.costs.limit_state
            )
            name = own.uncertain_input.values[np.nan_to_num(own.values).argmax()]
            measure = study.factor_label(name)
            rows.append([row.label, words.money(size), measure, row.inspected or "nothing"])
        caption = (
            "Where an inspection is worth most: what knowing all that is uncertain there would "
            "save, in choosing its option" + ("" if self.cap is None else " without the budget")
            if study.decides
            else "Where an inspection would firm up the budget most"
        )
        worth = self._heading("worth at most" if study.decides else "width of its own 90 % band")
        header = [study.grid.parts.long_name, worth, "most worth measuring", "observed so far"]
        return Table(caption, header, rows)


def _range(low: float, high: float) -> str:
    """A band's ends are good to three digits at most."""
    return " to ".join(words.money(float(f"{end:.3g}")) for end in (low, high))
