"""The documents against answer.json. A number is formatted here, and then looked for."""

import re

from coverlife.report import terms, words

# "None" is English where it starts a sentence or a table's cell.
NO_NUMBER = r"\b(nan|NaN|(?<![.:|] )None)\b"


def _without_a_number(texts):
    for name, text in texts.items():
        if found := re.search(NO_NUMBER, text):
            yield f"{name} says: {text[max(found.start() - 80, 0) : found.end() + 40]}"


def nothing_says_nan_or_none(run):
    tables = {f"{name}.csv": (run.out / f"{name}.csv").read_text("utf-8") for name in run.tables}
    return _without_a_number(run.documents | tables)


def no_figure_says_nan_or_none(run):
    return _without_a_number(run.figure_texts)


def the_documents_show_the_answers_numbers(run):
    numbers = {"research": _of_research, "design": _of_a_design}.get(run.task, _of_parts)
    for what, shown in numbers(run.answer):
        pattern = rf"(?<![\d.,]){re.escape(shown)}(?![.,]?\d)"
        for name, text in run.documents.items():
            if not re.search(pattern, text):
                yield f"{name} lacks {what}, '{shown}': {text[:1500]}"
                break


def _of_research(answer):
    for own in (own for own in answer["comparison"]["ranges"] if not own["dimension"]):
        for case in filter(None, (own["least"], own["most"])):
            limit = case["limits"][own["limit_state"]]
            need = next((x for x in case["needs"] if x["limit_state"] == own["limit_state"]), {})
            if own["subject"] == "cover" and need["rounded"]:
                yield "a cover", f"{need['rounded']:g} mm"
            if own["subject"] == "life" and limit["life"]["status"] == "known":
                yield "a life", words.years(limit["life"]["least"])
            if own["subject"] == "pf" and 0 < limit["pf_design_life"] < 0.5:
                yield "a probability", words.number(limit["pf_design_life"], 3)


def _of_a_design(answer):
    for design in answer["designs"]:
        if design["nominal"] and (design["is_recommended"] or len(answer["designs"]) > 1):
            yield "a nominal cover", f"{design['nominal']:.4g} mm"
        if design["is_recommended"] and design["expected_cost"]:
            yield "a design's cost", terms.rounded(design["expected_cost"])


def _of_parts(answer):
    for part in (part for part in answer["parts"] if part["is_resolved"]):
        if len(answer["parts"]) > 1:
            yield "a part's name", part["name"]
        if part["pf_today"]:
            yield "today's state", terms.share(part["pf_today"])
        if part["limit_year"]:
            yield "the year of the limit", str(part["limit_year"])
        if (best := part["recommended"]) and best["price"]:
            yield "the treatment's price", words.money(best["price"])
    if (plan := answer["plan"]) and plan["backlog"]["expected"]:
        yield "the backlog", terms.rounded(plan["backlog"]["expected"])


def the_authors_paragraphs_are_shown(run):
    for key, paragraph in run.draft.document.get("project", {}).items():
        for name in ("report.html", "report.docx"):
            if paragraph not in run.documents[name]:
                yield f"{name} lacks the author's {key}"
