"""The structures or zones, from the most at risk to the least."""

from coverlife.answers.answer import Answer
from coverlife.answers.parts import ranked
from coverlife.engine.results.curves import reliability_index
from coverlife.report import words
from coverlife.report.tables.declare import Content, table
from coverlife.report.tables.spreadsheets import spreadsheet_text
from coverlife.study.axes import grid_axes


@table("risk_ranking", when=lambda study: study.grid.parts)
def risk_ranking_table(answer: Answer) -> Content:
    """Other dimensions are held as in the report, and named in columns of their own."""
    study, age, lines = answer.study, words.number(answer.study.design_life), []
    assert study.grid.parts
    held = [
        (i, axis) for i, axis in enumerate(grid_axes(study)) if axis.name != study.grid.parts.name
    ]
    header = ["limit_state", "rank", study.grid.parts.name, f"pf at {age} yr", "pf_se", "beta"]
    header += ["service_life (yr)", *(axis.name for _, axis in held)]
    if study.calendar.has_ages:
        header += ["present_age (yr)", "remaining_life (yr)", "pf_present"]
    for state in study.limit_states:
        for part in ranked(study, answer.lead.parts, state):
            limit, pf = part.limit(state), part.limit(state).pf_design_life
            row = [state, str(part.rank or ""), spreadsheet_text(part.name)]
            row += [
                words.probability(pf, limit.samples),
                words.standard_error(limit.pf_design_life_se, pf),
            ]
            row += [
                words.reliability(float(reliability_index(pf)), limit.samples),
                words.life(limit.life),
            ]
            row += [spreadsheet_text(words.axis_value(axis, part.cell[i])) for i, axis in held]
            if study.calendar.has_ages:
                left = words.life(limit.remaining_life, "{:.1f}".format)
                row += [words.number(part.age), left, words.number(limit.pf_today, 4)]
            lines.append(row)
    return Content(header, lines)
