"""A study's report: a part for the client, and an appendix for the checker."""

from pathlib import Path

from coverlife.output import plain_words
from coverlife.output.files import write_text
from coverlife.output.report.appendix import appendix
from coverlife.output.report.client.part import client_part
from coverlife.output.report.content import Picture, Report, cut
from coverlife.output.report.findings import Findings
from coverlife.output.report.summary import summary
from coverlife.output.report.web_page import web_page
from coverlife.output.results import Results

_HEADING = ("client", "structure", "reference", "revision")


def compose(findings: Findings, figures: Path) -> Report:
    """`figures` is the folder that holds them, finished."""
    study = findings.results.study
    answer, description, client = client_part(findings, figures)
    shown = [block.name for part in client for block in part.blocks if isinstance(block, Picture)]
    project = {key.capitalize(): study.project[key] for key in _HEADING if key in study.project}
    project["Date"] = plain_words.report_date(study)
    return Report(
        title=cut(study.title, 200),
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
