"""The results in a checker's words, which the appendix and summary.txt share."""

from dataclasses import dataclass
from functools import cached_property

from coverlife.answers.results import Results
from coverlife.report.attacks import governing_attack
from coverlife.report.bare_standard import bare_standard
from coverlife.report.cards import cards
from coverlife.report.conclusion import conclusion
from coverlife.report.content import Card
from coverlife.report.decision import Choice
from coverlife.report.overview import Overview, overview
from coverlife.report.phrases import held_at
from coverlife.report.stock import Opening


@dataclass(frozen=True)
class Findings:
    results: Results

    @cached_property
    def overview(self) -> Overview | None:
        return overview(self.results)

    @property
    def compares(self) -> bool:
        return bool(self.overview and self.overview.compares)

    @cached_property
    def conclusion(self) -> str:
        return conclusion(self.results, self.overview)

    @cached_property
    def choice(self) -> Choice | None:
        results = self.results
        return Choice(results, results.opening) if results.study.is_treated else None

    @cached_property
    def plan(self) -> Opening | None:
        return Opening(self.results, self.results.opening) if self.results.study.has_plan else None

    @cached_property
    def choice_cards(self) -> list[Card]:
        return list(self.choice.cards()) if self.choice else []

    @cached_property
    def cards(self) -> list[Card]:
        rates = self.choice.rate_card() if self.choice else ()
        return [*cards(self.results, self.compares), *rates]

    @cached_property
    def record(self) -> list[str]:
        """How the presets did in the field, and what the standard gives without allowing for it."""
        results = self.results
        return [
            *results.study.presentation.field_record,
            *bare_standard(results.study, results.opening),
        ]

    @cached_property
    def attack(self) -> list[str]:
        return list(governing_attack(self.results, self.results.opening))

    @property
    def held(self) -> str:
        return held_at(self.results.study, self.results.opening)
