"""The options from the cheapest to the dearest, for each structure and what-if in turn."""

from coverlife.output import words
from coverlife.output.alternatives import compared, priced_designs
from coverlife.output.results import Results
from coverlife.output.spreadsheets import spreadsheet_text
from coverlife.output.tables.declare import Content, table
from coverlife.output.tables.tidy import MOST_ROWS


@table("alternatives", when=lambda study: study.has_costs)
def alternatives_table(results: Results) -> Content:
    study, lines = results.study, []
    header = ["limit_state", "rank", *(axis.name for _, axis in compared(study))]
    header += ["cover (mm)", "expected_cost", "service_life (yr)", "note"]
    if study.currency:
        header.append("currency")
    most = MOST_ROWS // len(study.limit_states)
    for state in study.limit_states:
        for design in priced_designs(results, state, most):
            numbers = (words.number(value, 5) for value in (design.cover, design.cost))
            rank, labels = str(design.rank or ""), map(spreadsheet_text, design.labels)
            lines.append([state, rank, *labels, *numbers, design.life, "; ".join(design.remarks)])
            if study.currency:
                lines[-1].append(spreadsheet_text(study.currency))
    cut = len(lines) == most * len(study.limit_states)
    return Content(header, lines, f"the first {most:,} rows of each limit state" if cut else "")
