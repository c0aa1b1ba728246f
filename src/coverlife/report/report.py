"""A study's report: a part for the client, and an appendix for the checker."""

from pathlib import Path

from coverlife.answers.results import Results
from coverlife.files import write_text
from coverlife.report import plain_words
from coverlife.report.appendix import appendix
from coverlife.report.client.part import client_part
from coverlife.report.content import Picture, Report, cut
from coverlife.report.findings import Findings
from coverlife.report.summary import summary
from coverlife.report.web_page import web_page

_HEADING = ("client", "structure", "reference", "revision")


def compose(findings: Findings, figures: Path) -> Report:
    """`figures` is the folder that holds them, finished."""
    study = findings.results.study
    answer, description, client = client_part(findings, figures)
    shown = [block.name for part in client for block in part.blocks if isinstance(block, Picture)]
    project = {
        key.capitalize(): study.presentation.project[key]
        for key in _HEADING
        if key in study.presentation.project
    }
    project["Date"] = plain_words.report_date(study)
    return Report(
        title=cut(study.presentation.title, 200),
        project={label: cut(text, 120) for label, text in project.items()},
        answer=answer,
        warnings=len(findings.results.warnings),
        client=client,
        appendix=appendix(findings, shown, description),
        figures=figures,
    )


def write_report(results: Results, figures: Path, page: Path, summary_file: Path) -> Report:
    """Write the web page and the summary, and return their content. `figures` is a folder."""
    findings = Findings(results)
    report = compose(findings, figures)
    write_text(summary_file, summary(findings, report.answer))
    write_text(page, web_page(report))
    return report
