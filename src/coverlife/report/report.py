"""A study's report: its main part, and an appendix that records the calculation."""

import re
from pathlib import Path

from coverlife.answers.answer import Answer
from coverlife.report.content import Picture, Report, Section, Signatures, Text, cut
from coverlife.report.sections import basis
from coverlife.report.sections.appendix import appendix
from coverlife.report.sections.design import design_telling
from coverlife.report.sections.existing import existing_telling
from coverlife.report.sections.research import research_telling
from coverlife.report.sections.telling import Telling
from coverlife.study.task import Task

_HEADING = ("client", "structure", "reference", "revision")
_SIGNERS = {"Prepared by": "author", "Checked by": "checked_by"}
_TELLINGS = {Task.RESEARCH: research_telling, Task.DESIGN: design_telling}


def telling_of(answer: Answer) -> Telling:
    """The answer in words. The report and the summary both show this one."""
    return _TELLINGS.get(answer.study.task, existing_telling)(answer)


def compose(answer: Answer, telling: Telling, figures: Path) -> Report:
    """The report's content. `figures` is the folder that holds them, finished."""
    study, about = answer.study, answer.study.presentation
    is_research = study.task == Task.RESEARCH
    main = _for_researchers(answer, telling) if is_research else _for_a_client(answer, telling)
    shown = [block.name for own in main for block in own.blocks if isinstance(block, Picture)]
    project = {key.capitalize(): about.project[key] for key in _HEADING if key in about.project}
    project["Date"] = study.calendar.report_date
    return Report(
        title=cut(about.title, 200),
        project={label: cut(text, 120) for label, text in project.items()},
        answer=telling.lead,
        warnings=len(answer.notices),
        main=[section for section in main if section.blocks],
        appendix=appendix(answer, shown),
        figures=figures,
        template=about.template,
        author=about.project.get("author", ""),
    )


def _paragraphs(*texts: str) -> list[Text]:
    """The author's own. An empty line parts them, as does a line's end after a full stop."""
    pieces = re.split(r"\n\s*\n|(?<=[.!?:])[ \t]*\n", "\n\n".join(texts))
    return [Text(" ".join(piece.split())) for piece in pieces if piece.strip()]


def _opening_and_remarks(answer: Answer) -> tuple[Section, Section]:
    about = answer.study.presentation
    introduction = _paragraphs(about.project.get("introduction", ""), about.description)
    remarks = _paragraphs(about.project.get("remarks", ""))
    return Section("introduction", "Introduction", introduction), Section(
        "remarks", "Remarks", remarks
    )


def _for_researchers(answer: Answer, telling: Telling) -> list[Section]:
    introduction, remarks = _opening_and_remarks(answer)
    blocks = [Text(telling.lead, "lead"), *telling.findings, *telling.reliability]
    return [introduction, Section("results", "Results", blocks), remarks]


def _for_a_client(answer: Answer, telling: Telling) -> list[Section]:
    project, lead = answer.study.presentation.project, [Text(telling.lead, "lead")]
    if any(notice.for_client for notice in answer.notices):
        lead.append(Text("This is subject to the reservations under “Limitations”.", "notice"))
    introduction, remarks = _opening_and_remarks(answer)
    signers = {role: cut(project.get(key, ""), 60) for role, key in _SIGNERS.items()}
    return [
        introduction,
        Section("recommendation", "Recommendation", [*lead, *telling.findings]),
        *(
            Section(name.split()[0].lower(), name, blocks)
            for name, blocks in telling.details.items()
        ),
        Section("reliability", "Reliability of the result", telling.reliability),
        Section("basis", "Basis of the calculation", list(basis.basis(answer))),
        Section("limitations", "Limitations", list(basis.limitations(answer))),
        remarks,
        Section("signatures", "", [Signatures(signers)]),
    ]
