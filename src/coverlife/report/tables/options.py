"""What each treatment does and costs, for each structure and what-if in turn."""

from coverlife.answers.answer import Answer
from coverlife.answers.options import options_of
from coverlife.report import remarks, words
from coverlife.report.tables.alternatives import comparisons
from coverlife.report.tables.declare import Content, table
from coverlife.report.tables.spreadsheets import spreadsheet_text
from coverlife.study.axes import grid_axes


@table("options", when=lambda study: study.is_treated)
def options_table(answer: Answer) -> Content:
    study, treatments, lines = answer.study, list(answer.study.grid.treatment_dims), []
    held = [(i, axis) for i, axis in enumerate(grid_axes(study)) if axis.name not in treatments]
    header = ["limit_state", *(axis.name for _, axis in held), "option", "treatment_age (yr)"]
    header += ["treatment_year", "pf_at_treatment", "horizon_age (yr)", "pf_horizon"]
    header += ["service_life (yr)", "note"]
    if study.decides:
        header += ["expected_cost", "expected_saving", "chance_cheapest", "recommended"]
        header += ["value_of_information", "currency"]
    cells, left_out = comparisons(study, treatments)
    for state in study.limit_states:
        for own in (option for options in options_of(answer, cells, state) for option in options):
            labels = [words.axis_value(axis, own.cell[i]) for i, axis in held]
            row = [state, *map(spreadsheet_text, [*labels, own.option])]
            row += [words.number(own.age), str(own.year or "")]
            row += [words.number(x, 4) for x in (own.pf_at_treatment, own.end_age, own.pf_end)]
            row += [words.life(own.life), "; ".join(remarks.on_option(own))]
            if study.decides:
                row += [
                    words.number(x, 5) for x in (own.expected_cost, own.saving, own.chance_cheapest)
                ]
                row += [str(int(own.is_recommended)), words.number(own.value_of_information, 4)]
                row.append(spreadsheet_text(study.costs.currency))
            lines.append(row)
    return Content(header, lines, left_out)
