"""The client's part of a report against its results. Each check yields a line for each fault.

The checks are loose on wording and strict on numbers.
"""

import html
import re

from client_checks_costs import decision_faults, stock_faults
from client_checks_cube import Grid
from client_checks_design import design_faults, priced_design_faults
from client_checks_lives import assessment_faults, ranking_faults, sweep_faults

CODE_NAMES = {
    "snake case": r"\w*_\w+",
    "a backtick or a brace": r"[`{}\[\]]",
    "a dotted key or a file name": r"\b[A-Za-z]\w+\.[a-z]\w+",
    "no number": r"\b(?:nan|NaN|-?inf|None(?! of)|True|False|unresolved)\b|\de\+\d",
    "a checker's term": r"\bPf\b|β|(?i:\binitiation|limit.state|\bposterior)",
}
BROKEN = {
    "no capital at its start": r"^[^A-Z“]",
    "no full stop at its end": r"[^.?]$",
}
BROKEN_ANYWHERE = {
    "a gap": r"\s\s|^\s|\s$|\s[.,;:?)](?!\d)|\(\s|\(\)|“”",
    "doubled marks": r"[,;:] ?[.,;:]|\.\.",
    "a word that leads nowhere": r"\b(?:(?:the|an?|of|and|or|with|than|at|by)[.,;:?]"
    r"|(?:(?<!it )is|in)\.)",
    "a doubled word": r"\b([a-z]+) \1\b",
    "no capital after a full stop": r"(?<!\bal)[.?] (?!fib )[a-z]",
    "an unknown in a value's place": r"\b(?:after|in|of|at|by|from|to|for|reached|passed|expect"
    r"|aside|most|spend|lasts|costs) not (?:known|allowed)",
    "a wrong plural": r"(?<![\d.,])\b1 (?:years|structures|cases|spots|designs|cores)\b",
}
SECTIONS = ("asked", "recommendation", "basis")
FAULTS_OF = {
    "stock": stock_faults,
    "ranking": ranking_faults,
    "decision": decision_faults,
    "assessment": assessment_faults,
    "design": design_faults,
    "priced design": priced_design_faults,
    "sweep": sweep_faults,
}


def _inside(tag, markup):
    return re.findall(rf"<(?:{tag})\b[^>]*>(.*?)</(?:{tag})>", markup, re.DOTALL)


def _texts(tag, markup):
    """With their spaces as they are, since a gap shows that something is missing."""
    return [html.unescape(re.sub("<[^>]*>", "", own)) for own in _inside(tag, markup)]


class ClientPart:
    def __init__(self, page):
        self.markup = page.partition('<div id="client">')[2].partition('<div id="appendix">')[0]
        self.sections = dict(re.findall(r'<section id="(\w+)">(.*?)</section>', self.markup, re.S))
        answer = self.sections.get("recommendation", "")
        self.heading = "".join(_texts("h2", answer))
        self.lead = html.unescape("".join(re.findall(r'<p class="lead">(.*?)</p>', answer, re.S)))
        self.reasons = " ".join(text for text in _texts("p", answer) if text != self.lead)
        self.doubts = " ".join(_texts("li", self.sections.get("doubts", "")))
        # The list of terms ends in a space that nobody sees.
        self.sentences = _texts("p|li|figcaption", self.markup.replace(". </p>", ".</p>"))
        self.fragments = _texts("h2|caption|th|td", self.markup)
        self.tables = [
            [_texts("th|td", row) for row in _inside("tr", table)]
            for table in _inside("table", answer)
        ]

    def rows(self, header):
        """Of the table that has a column with this pattern."""
        found = (rows for top, *rows in self.tables if any(re.search(header, x) for x in top))
        return next(found, [])


def _users_texts(study):
    labels = [
        x for d in study.grid.dimensions if not d.sets for x in d.values if isinstance(x, str)
    ]
    found = {
        study.presentation.title,
        study.presentation.description,
        *study.presentation.assumed.values(),
        *labels,
    }
    return sorted(filter(None, (own.rstrip(".") for own in found)), key=len, reverse=True)


def _without_users_text(texts, study):
    """A long text may be cut short, and one that starts a sentence gets a capital."""
    each = [
        f"(?i:{re.escape(own[0])})"
        + (
            f"(?:{re.escape(own[1:])}|{re.escape(own[1:40])}.*?…)"
            if own[40:]
            else re.escape(own[1:])
        )
        for own in _users_texts(study)
    ]
    pattern = re.compile(rf"(?<!\w)(?:{'|'.join(each) or '(?!)'})(?!\w)", re.DOTALL)
    start = study.presentation.description[:40]
    return [pattern.sub("Own", text) for text in texts if not (start and text.startswith(start))]


def _matches(patterns, texts):
    for text in texts:
        for fault, pattern in patterns.items():
            if found := re.search(pattern, text):
                yield f"{fault}, '{found[0]}', in: {text[max(found.start() - 150, 0) :][:300]}"


def no_code_name_is_shown(page, results):
    part = ClientPart(page)
    texts = _without_users_text([*part.sentences, *part.fragments], results.study)
    yield from _matches(CODE_NAMES, texts)


def every_sentence_is_finished(page, results):
    part, study = ClientPart(page), results.study
    yield from (f"there is no section {name}" for name in SECTIONS if name not in part.sections)
    for name, markup in part.sections.items():
        if name != "signatures" and not any(_texts("p|li", markup)):
            yield f"the section {name} is empty"
    if not all(part.sentences):
        yield "a paragraph or a bullet is empty"
    yield from (f"the table of {header} has no rows" for header, *rows in part.tables if not rows)
    sentences = _without_users_text(part.sentences, study)
    yield from _matches(BROKEN | BROKEN_ANYWHERE, sentences)
    yield from _matches(BROKEN_ANYWHERE, _without_users_text(part.fragments, study))


def the_numbers_are_the_cubes(page, results):
    """The study says what kind of answer is due, so a lead of another kind is a fault."""
    part, grid = ClientPart(page), Grid(results)
    for fault in FAULTS_OF[grid.kind](part, grid):
        yield f"{fault}. The {grid.kind} says: {part.lead} {part.reasons}"


CHECKS = [no_code_name_is_shown, every_sentence_is_finished, the_numbers_are_the_cubes]


def faults_of(page, results):
    return [fault for check in CHECKS for fault in check(page, results)]
