"""The laws that were fitted to readings."""

from coverlife.answers.results import Results
from coverlife.report import words
from coverlife.report.tables.declare import Content, table
from coverlife.report.tables.spreadsheets import spreadsheet_text


@table("data_fit", when=lambda study: study.fits, caption="The laws fitted to readings")
def data_fit_table(results: Results) -> Content:
    header = [
        "input",
        "file",
        "readings",
        "dist",
        "mean",
        "sd",
        "unit",
        "ks_distance",
        "ks_p_value",
    ]
    lines = []
    for fit in results.study.fits:
        readings, law = fit.readings, fit.law
        unit = readings.basis or results.study.catalogue.quantities[readings.quantity].unit
        lines.append(
            [
                *(readings.quantity, spreadsheet_text(readings.file), str(len(readings.values))),
                *(law.name, words.number(law.mean, 4), words.number(law.sd, 4), unit),
                *(words.number(value, 3) for value in fit.goodness),
            ]
        )
    return Content(header, lines)
