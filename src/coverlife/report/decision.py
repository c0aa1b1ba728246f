"""What the report says of the options: the recommendation, its cards and their table."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import isnan

import numpy as np

from coverlife.answers.results import Results
from coverlife.report import words
from coverlife.report.content import Card, Table
from coverlife.report.options import Option, option_name, options_of, value_of_information, when
from coverlife.report.phrases import held_at
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

_MOST_ROWS, _MOST_RATES = 24, 6
_YOUNGEST = 1.0  # years. The rate of younger concrete is soon gone, and would flatter a coating.


@dataclass(frozen=True)
class Choice:
    """Among the options for one cell's structure and what-ifs, by the priced limit state."""

    results: Results
    at: Index

    @property
    def study(self) -> Study:
        return self.results.study

    @cached_property
    def options(self) -> list[Option]:
        return options_of(self.results, self.at, self.study.costs.limit_state)

    @property
    def best(self) -> Option | None:
        return next((option for option in self.options if option.recommended), None)

    @property
    def is_uncertain(self) -> bool:
        cells = (self.study.cell(option.index) for option in self.options)
        return bool(self.study.uncertain_inputs) and any(cell.factors() for cell in cells)

    def _money(self, amount: float) -> str:
        return words.money(amount, self.study.costs.currency)

    def _date(self, age: float) -> str:
        return words.calendar_year(self.study, self.at, age) or f"the age of {age:g}"

    def sentences(self) -> Iterator[str]:
        """The first goes on from a phrase such as "For the north pier, "."""
        options, best = self.options, self.best
        if self.study.decides and not best:
            yield "no option can be recommended, since the costs are unresolved."
        if best:
            cost = f"{self._money(best.cost)} {words.cost_span(self.study, [self.at])}"
            if len(options) == 1:
                yield f"the expected cost with “{best.name}” is {cost}."
            else:
                saving = "" if best.does_nothing or isnan(best.saving) else self._money(best.saving)
                less = f", which is {saving} less than doing nothing" if saving else ""
                name = f"“{best.name}”"
                yield f"the recommended option is {name}, at an expected cost of {cost}{less}."
                if options[0].over_budget:
                    gain = self._money(best.cost - options[0].cost)
                    yield f"The yearly budget has no room for “{options[0].name}”, at {gain} less."
                yield from self._how_sure(best)
            yield from self._target(best)
            yield from self._half_horizon(best)
        if futile := [option for option in options if option.is_futile]:
            which = f"“{futile[0].name}” does"
            if len(futile) > 1:
                which = f"{len(futile)} of the {len(options)} options do"
            yield f"{which} almost no good, being too late or too weak."

    def _how_sure(self, best: Option) -> Iterator[str]:
        if self.is_uncertain and not isnan(best.chance):
            value = value_of_information(self.results, self.at, self.study.costs.limit_state)
            yield (
                f"The chance that it is the cheapest is {words.chance(best.chance)}, and further "
                f"inspection is worth at most {self._money(value)}."
            )

    def _target(self, best: Option) -> Iterator[str]:
        label = self.study.states[self.study.costs.limit_state].label
        if not best.life.has_answer:
            yield f"The samples cannot tell whether it meets the target for {label}."
        elif not best.meets_target:
            misses = "misses" if best.life.most <= best.end else "may miss"
            said = f"It {misses} the target for {label} before {self._date(best.end)}"
            if safe := next((o for o in self.options if o.meets_target and o.is_open), None):
                cost = self._money(safe.cost)
                yield f"{said}; the cheapest that meets it is “{safe.name}”, at {cost}."
            else:
                yield (
                    f"{said}, and no option is known to meet it." if best.has_rivals else f"{said}."
                )

    def _half_horizon(self, best: Option) -> Iterator[str]:
        other = next((option for option in self.options if option.recommended_at_half), best)
        if (name := option_name(self.study, other.index, 0.5)) != best.name and other is not best:
            years = (best.end - self.study.costs.span[0][self.at]) / 2
            verdict = "planned" if "costs.yearly_budget" in self.study.settings else "the cheapest"
            yield f"The horizon decides: over {years:g} years, “{name}” would be {verdict}."

    def cards(self) -> Iterator[Card]:
        study, best = self.study, self.best
        if best and len(self.options) > 1:
            detail = f"expected cost {self._money(best.cost)} {words.cost_span(study, [self.at])}"
            detail += f"; Pf at {self._date(best.end)} is {self._pf(best, best.pf_end)}"
            yield Card("Recommended", best.name, detail)
            if self.is_uncertain and not isnan(best.chance):
                likeliest = max(self.options, key=lambda option: option.chance)
                detail = "for this structure, given what is known of it"
                if likeliest.chance > best.chance:
                    detail += f"; “{likeliest.name}” has {words.chance(likeliest.chance)}, "
                    why = (
                        "has no room in the budget"
                        if likeliest.over_budget
                        else "costs more on average"
                    )
                    detail += f"but {why}"
                yield Card("Chance that it is the cheapest", words.chance(best.chance), detail)
                value = value_of_information(self.results, self.at, study.costs.limit_state)
                detail = (
                    "what knowing every uncertain input would save, in choosing among these options"
                )
                yield Card("Inspection is worth at most", self._money(value), detail)

    def rate_card(self) -> Iterator[Card]:
        if rates := self._rates():
            first, *others = (f"{words.number(rate, 3)} mm²/yr {at}" for at, rate in rates.items())
            detail = "the old concrete's mean rate then, from which to work out coating_cover"
            yield Card("Diffusivity for a coating", first, "; ".join([detail, *others]))

    def _rates(self) -> dict[str, float]:
        """Of sound old concrete, at each age at which a coating is compared with it."""
        study, found = self.study, dict[str, float]()
        model = study.initiation_model(self.at)
        coated = {
            study.cell(option.index).mean("coating_reference_age")
            or max(option.age, _YOUNGEST): option.index
            for option in self.options
            if not option.does_nothing and study.cell(option.index).switched_on(["coating_cover"])
        }
        if model and model.clock and self.results.is_resolved(self.at):
            for age in sorted(coated)[:_MOST_RATES]:
                (clock,) = self.results.preview(coated[age]).values(model.clock)
                rate = np.mean(clock.rate_at(age))
                found[when(study, self.at, age)] = float(rate)
        return found

    def _pf(self, option: Option, pf: float) -> str:
        return words.probability(pf, self.study.sampling.at(option.index).samples, 3)

    def table(self, most: int = _MOST_ROWS) -> Table:
        study, shown = self.study, self.options[:most]
        shown += [option for option in self.options[most:] if option.does_nothing][:1]
        shown += [
            option
            for option in self.options
            if option.recommended and not any(option is o for o in shown)
        ]
        rows = [self._row(option) for option in shown]
        caption = f"The options against {study.states[study.costs.limit_state].label}"
        if study.decides:
            caption += f", by expected cost {words.cost_span(study, [self.at])}"
        if len(shown) < len(self.options):
            caption += f"; {len(shown)} of {len(self.options):,}, with all in tables/options.csv"
        if held := held_at(study, self.at, but=study.grid.treatment_dims):
            caption += f"; at {held}"
        return Table(caption, list(rows[0]), [list(row.values()) for row in rows])

    def _row(self, option: Option) -> dict[str, str]:
        study, found = self.study, {"option": option.name}
        if study.decides:
            found[words.in_currency("expected cost", study)] = words.money(option.cost)
            saving = "" if isnan(option.saving) else words.money(option.saving)
            found[words.in_currency("saving", study)] = saving
            if self.is_uncertain and not isnan(self.options[0].chance):
                found["chance cheapest"] = words.chance(option.chance)
        found["Pf when treated"] = (
            "" if option.does_nothing else self._pf(option, option.pf_treated)
        )
        found[f"Pf at {self._date(option.end)}"] = self._pf(option, option.pf_end)
        if (built := study.setting("year_built").at(option.index)) is None:
            found["service life (yr)"] = words.life(option.life, words.years)
        else:
            found["target reached in"] = words.life_as_year(option.life, float(built))
        return found | {"note": "; ".join(option.notes)}
