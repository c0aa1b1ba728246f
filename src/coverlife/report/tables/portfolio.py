"""A portfolio's structures, from the most at risk to the least."""

from coverlife.answers.ranking import ranking_age
from coverlife.answers.results import Results
from coverlife.engine.results.curves import reliability_index
from coverlife.report import words
from coverlife.report.tables.declare import Content, table
from coverlife.report.tables.spreadsheets import spreadsheet_text
from coverlife.study.axes import grid_axes


@table("risk_ranking", when=lambda study: study.grid.parts)
def risk_ranking_table(results: Results) -> Content:
    """Other dimensions are held as in the figures, and named in columns of their own."""
    study, age = results.study, words.number(ranking_age(results.study))
    assert study.grid.parts
    held = [axis for axis in grid_axes(study) if axis.name != study.grid.parts.name]
    at = [spreadsheet_text(words.axis_value(axis, axis.reference)) for axis in held]
    header = [
        *("limit_state", "rank", study.grid.parts.name, f"pf at {age} yr", "pf_se", "beta"),
        *("service_life (yr)", *(axis.name for axis in held)),
    ]
    dated, lines = study.calendar.has_ages, []
    if dated:
        header += ["present_age (yr)", "remaining_life (yr)", "pf_present"]
    for state in study.limit_states:
        for own in results.standings(state):
            row = [state, str(own.rank or ""), spreadsheet_text(own.label)]
            row += [words.probability(own.pf, own.samples), words.standard_error(own.pf_se, own.pf)]
            row += [words.reliability(float(reliability_index(own.pf)), own.samples)]
            row += [words.life(own.life), *at]
            if dated:
                left = words.life(own.left, "{:.1f}".format)
                row += [words.number(own.today), left, words.number(own.pf_present, 4)]
            lines.append(row)
    return Content(header, lines)
