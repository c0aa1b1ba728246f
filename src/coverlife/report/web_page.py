"""A report as one page that needs no other file and no network."""

import base64
from pathlib import Path

from coverlife.report.content import APPENDIX_HEADING, Picture, Report
from coverlife.report.figures.fonts import fonts_for
from coverlife.report.pages import render

_FIGURE_BYTES = 3_600_000  # before base64. With the explorer's data, the page stays under 10 MB.


def web_page(report: Report) -> str:
    images, room = {}, _FIGURE_BYTES
    for name in (block.name for block in report.blocks if isinstance(block, Picture)):
        kind, image = "png", (report.figures / f"{name}.png").read_bytes()
        if _lacks_letters(report.figures / f"{name}.svg"):
            kind, image = "svg+xml", (report.figures / f"{name}.svg").read_bytes()
        if len(image) <= room:
            room -= len(image)
            images[name] = f"data:image/{kind};base64,{base64.b64encode(image).decode()}"
    return render(
        "report",
        title=report.title,
        report=report,
        images=images,
        kind_of=lambda block: type(block).__name__,
        appendix_heading=APPENDIX_HEADING,
    )


def _lacks_letters(svg: Path) -> bool:
    """Whether no font here has some of a figure's letters. The reader's browser may."""
    letters = frozenset(svg.read_text("utf-8") if svg.exists() else "")
    unusual = frozenset(letter for letter in letters if letter > "\u052f")
    return bool(unusual and fonts_for(unusual)[1])
