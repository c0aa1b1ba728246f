"""What each treatment does and costs, for each structure and what-if in turn."""

from coverlife.answers.results import Results
from coverlife.report import words
from coverlife.report.options import options_of, value_of_information
from coverlife.report.tables.declare import Content, table
from coverlife.report.tables.spreadsheets import spreadsheet_text
from coverlife.study.axes import grid_axes

_MOST_COMPARISONS = 2000


@table("options", when=lambda study: study.is_treated)
def options_table(results: Results) -> Content:
    study, rivals, lines = results.study, results.rivals, []
    held = [
        (i, a) for i, a in enumerate(grid_axes(study)) if study.grid.dimensions[i].role != "option"
    ]
    header = ["limit_state", *(axis.name for _, axis in held), "option", "treatment_age (yr)"]
    header += ["treatment_year", "pf_at_treatment", "horizon_age (yr)", "pf_horizon"]
    header += ["service_life (yr)", "note"]
    if study.decides:
        header += ["expected_cost", "expected_saving", "chance_cheapest", "recommended"]
        header += ["value_of_information", "currency"]
    for state in study.limit_states:
        for at in map(rivals.index, rivals.cells[:_MOST_COMPARISONS, 0]):
            labels = [spreadsheet_text(words.axis_value(axis, at[i])) for i, axis in held]
            for own in options_of(results, at, state):
                row = [state, *labels, spreadsheet_text(own.what), words.number(own.age)]
                row += [words.calendar_year(study, own.index, own.age)]
                row += [words.number(x, 4) for x in (own.pf_treated, own.end, own.pf_end)]
                row += [words.life(own.life), "; ".join(own.notes)]
                if study.decides:
                    row += [words.number(x, 5) for x in (own.cost, own.saving, own.chance)]
                    value = words.number(value_of_information(results, at, state), 4)
                    row += [
                        str(int(own.recommended)),
                        value,
                        spreadsheet_text(study.costs.currency),
                    ]
                lines.append(row)
    cut = len(rivals.cells) > _MOST_COMPARISONS
    return Content(header, lines, f"the first {_MOST_COMPARISONS:,} comparisons" if cut else "")
