"""The options from the cheapest to the dearest, for each structure and what-if in turn."""

from coverlife.answers.results import Results
from coverlife.report import words
from coverlife.report.alternatives import compared, priced_designs
from coverlife.report.tables.declare import Content, table
from coverlife.report.tables.spreadsheets import spreadsheet_text
from coverlife.report.tables.tidy import MOST_ROWS


@table("alternatives", when=lambda study: study.costs.are_given)
def alternatives_table(results: Results) -> Content:
    study, lines = results.study, []
    header = ["limit_state", "rank", *(axis.name for _, axis in compared(study))]
    header += ["cover (mm)", "expected_cost", "service_life (yr)", "note"]
    if study.costs.currency:
        header.append("currency")
    most = MOST_ROWS // len(study.limit_states)
    for state in study.limit_states:
        for design in priced_designs(results, state, most):
            numbers = (words.number(value, 5) for value in (design.cover, design.cost))
            rank, labels = str(design.rank or ""), map(spreadsheet_text, design.labels)
            lines.append([state, rank, *labels, *numbers, design.life, "; ".join(design.remarks)])
            if study.costs.currency:
                lines[-1].append(spreadsheet_text(study.costs.currency))
    cut = len(lines) == most * len(study.limit_states)
    return Content(header, lines, f"the first {most:,} rows of each limit state" if cut else "")
