"""Rival designs with prices and no optimum cover: the cheapest one that lasts."""

import numpy as np

from coverlife.answers.results import Results
from coverlife.engine.results.life import Life
from coverlife.report import plain_words, words
from coverlife.report.cases import case_name, cases_at, is_chosen, varied
from coverlife.report.client import answer
from coverlife.report.client.answer import Answer
from coverlife.report.content import Table
from coverlife.report.phrases import CellAnswers
from coverlife.study.code_cover import code_cover
from coverlife.study.grid.per_cell import Index

_MOST_RIVALS, _MOST_JUDGED = 6, 2000


class _Designs:
    """Those for one case, the cheapest first."""

    def __init__(self, results: Results, at: Index) -> None:
        self.results, self.study, rivals = results, results.study, results.rivals
        cells = rivals.cells[rivals.row_of(at)]
        self._costs = results.cube.expected_cost.sel(
            limit_state=self.study.costs.limit_state
        ).values
        self._lives = results.cube[["service_life", "life_status"]].load()
        order = np.argsort(np.ravel(self._costs)[cells], kind="stable")[:_MOST_JUDGED]
        self.cells = [rivals.index(cell) for cell in cells[order]]
        lasting = (c for c in self.cells if not self.fault(c) and not np.isnan(self._costs[c]))
        self.best = next(lasting, None)

    def fault(self, index: Index) -> str:
        study, lives = self.study, self._lives
        end = float(study.costs.span[1][index])
        for number, state in enumerate(study.limit_states):
            own = (lives[name].values[number, *index] for name in ("service_life", "life_status"))
            if not (life := Life.of(study, state, *own)).least >= end:
                return f"lasts {plain_words.years(life)}" if life.has_answer else "life not known"
        code = code_cover(study, index, min(end, 100))
        if code.refusal:
            return "not allowed by the code"
        cover = study.cell(index).mean("cover")
        return f"below the code's {code.cover:g} mm" if 0 < cover < (code.cover or 0) else ""

    def name(self, index: Index) -> str:
        chosen = [d for d in varied(self.study) if is_chosen(self.study, d)]
        return answer.short(case_name(self.study, index, chosen))

    def cost(self, index: Index, with_currency: bool = True) -> str:
        return plain_words.money(self.study, float(self._costs[index]), with_currency)


def priced_design_answer(results: Results) -> Answer:
    study = results.study
    each = {at: _Designs(results, at) for at in cases_at(study, results.opening)}
    own = next(
        (designs for designs in each.values() if not designs.best), next(iter(each.values()))
    )
    index, span = own.best or own.cells[0], words.cost_span(study, [own.cells[0]])
    lead = "none of the designs both lasts and meets the code: improve them."
    if own.best:
        lead = (
            f"choose {own.name(index)}, the cheapest design that lasts and meets the code, at an "
            f"expected cost of {own.cost(index)} {span}."
        )
    cases = {
        at: [d.name(d.best), d.cost(d.best, False)] if d.best else ["none lasts", ""]
        for at, d in each.items()
    }
    cost = words.in_currency(f"expected cost {span}", study)
    shown = list(dict.fromkeys([*own.cells[:_MOST_RIVALS], index]))
    rows = [[own.name(cell), own.cost(cell, False), own.fault(cell) or "lasts"] for cell in shown]
    caption = plain_words.capital(f"{answer.for_case(study, index)}the cheapest designs")

    def cheapest(at: Index) -> str:
        other = _Designs(results, at)
        return other.name(other.best) if other.best else "none of them"

    state, tried = CellAnswers(results, index).first_to_end(), answer.what_ifs(study)[:3]
    return Answer(
        asked=f"Which design costs least {span}, and lasts that long? {answer.end_of_life(study)}",
        lead=plain_words.capital(answer.for_case(study, index) + lead),
        index=index,
        tables=[
            *answer.case_table(study, "The design to choose in each case", ["design", cost], cases),
            Table(caption, ["design", cost, "verdict"], rows),
        ],
        doubts=[
            *(answer.changes(study, index, d, "the best design", cheapest) for d in tried),
            *answer.what_matters(results),
            *answer.taken_as_known(study, index),
        ],
        figures=[answer.course_of(study, state)],
    )
