"""Renders the templates, and writes the index of reports."""

import html
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

from coverlife.files import write_text

MARK = '<meta name="generator" content="coverlife">'
ANSWER, WARNING = "Answer: ", "  Warning: "  # begin such lines of summary.txt


def render(template: str, **values: Any) -> str:
    from jinja2 import Environment, PackageLoader, StrictUndefined  # the Snakefile needs only MARK

    environment = Environment(
        loader=PackageLoader("coverlife.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(f"{template}.html.j2").render(mark=MARK, **values)


def title_of(page: Path) -> str | None:
    """The title of a page that coverlife wrote; None for any other file."""
    return _head_of(page).get("title")


def _head_of(page: Path) -> dict[str, str]:
    with page.open(encoding="utf-8", errors="replace") as file:
        head = file.read(8000)
    found = re.findall('<meta name="(description|warnings)" content="([^"]*)">', head)
    found += re.findall("<(title)>(.*?)</title>", head, re.DOTALL)[:1]
    return {key: html.unescape(text) for key, text in found} if MARK in head else {}


def write_index(path: Path) -> None:
    """Lists every report in the folder, those of earlier runs too."""
    pages = [*sorted(path.parent.glob("*/report.html")), *path.parent.glob("validation.html")]
    names = [page.relative_to(path.parent).as_posix() for page in pages]
    links = [
        (quote(name), head["title"], head.get("description", ""), head.get("warnings"))
        for page, name in zip(pages, names, strict=True)
        if "title" in (head := _head_of(page))
    ]
    write_text(path, render("index", title="Results", links=links))
