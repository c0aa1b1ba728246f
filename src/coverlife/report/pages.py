"""Renders the templates, and writes the index of reports."""

import html
import json
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

from coverlife.files import write_text
from coverlife.report.content import writable

MARK = '<meta name="generator" content="coverlife">'
ANSWER, WARNING = "Answer: ", "  Warning: "  # begin such lines of summary.txt


def render(template: str, suffix: str = "html", **values: Any) -> str:
    from jinja2 import Environment, PackageLoader, StrictUndefined  # the Snakefile needs only MARK

    environment = Environment(
        loader=PackageLoader("coverlife.report"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_without_controls,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_function"] = lambda data, **options: json.dumps(
        _without_controls(data), **options
    )
    return environment.get_template(f"{template}.{suffix}.j2").render(mark=MARK, **values)


def _without_controls(value: Any) -> Any:
    """The value with every text in it made writable. Finished markup is left as it is."""
    if isinstance(value, dict):
        return {key: _without_controls(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_controls(item) for item in value]
    return writable(value) if isinstance(value, str) and not hasattr(value, "__html__") else value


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
