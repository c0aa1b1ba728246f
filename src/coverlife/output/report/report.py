"""A study's report: one page that needs no other file and no network."""

import base64
import platform
import shlex
from collections.abc import Iterator, Sequence
from datetime import date
from importlib.metadata import version
from itertools import islice
from pathlib import Path

from coverlife.errors import printable
from coverlife.output import listing, words
from coverlife.output.figures.catalogue import figures_of
from coverlife.output.figures.fonts import fonts_for
from coverlife.output.files import write_text
from coverlife.output.report.cards import cards
from coverlife.output.report.conclusion import conclusion
from coverlife.output.report.decision import Choice
from coverlife.output.report.explorer import explorer_data
from coverlife.output.report.inputs import input_rows, observation_rows, updated_rows
from coverlife.output.report.overview import Overview, cost_table, overview
from coverlife.output.report.pages import render
from coverlife.output.report.phrases import Card, held_at
from coverlife.output.report.stock import Opening
from coverlife.output.report.structures import Listing, planned_structures, ranked_structures
from coverlife.output.results import Results
from coverlife.output.tables.catalogue import tables_of
from coverlife.physics.declare import EVIDENCE
from coverlife.study.axes import grid_axes
from coverlife.study.grid.roles import ROLES
from coverlife.study.study import Study

_MOST_ROWS, _MOST_SUMMED_UP = 100, 6
_FIGURE_BYTES = 3_600_000  # before base64. With the picker's data, the page stays under 10 MB.


def write_report(results: Results, folder: Path, path: Path) -> None:
    """Writes summary.txt beside it. `folder` holds the finished figures."""
    study, table = results.study, overview(results)
    compared, inputs = bool(table and table.compares), list(input_rows(study, results.opening))
    said, answers = conclusion(results, table), list(cards(results, compared))
    held = held_at(study, results.opening)
    choice = Choice(results, results.opening) if study.is_treated else None
    options, decided = (choice.table(), list(choice.cards())) if choice else (None, [])
    answers += choice.rate_card() if choice else ()
    plan = Opening(results, results.opening) if study.has_plan else None
    # The table of every structure leaves it nothing to add.
    repeats = plan and len(study.limit_states) == 1 and not study.optimum
    page = render(
        "report",
        title=study.title,
        study=study,
        project={**study.project, "date": study.project.get("date") or date.today().isoformat()},
        conclusion=said,
        cards=answers,
        held=held,
        overview=None if repeats else table,
        plan=plan,
        structures=_structures(results, plan, table),
        structures_held=plan.held if plan else _held_besides_structures(results),
        decided=decided,
        options=options,
        costs=cost_table(results) if study.has_costs and study.choices and not choice else None,
        tables=list(_tables(results)),
        warnings=results.warnings,
        figures=list(_figures(study, folder / "figures")),
        explorer=explorer_data(results),
        inputs=[row for name, row in inputs if name not in study.assumed],
        assumed=[[*row, study.assumed[name]] for name, row in inputs if name in study.assumed],
        observations=list(observation_rows(study)),
        updated=list(updated_rows(results)),
        accounts=[[account.file, account.lines] for account in study.accounts[:100]],
        grid=list(_grid_rows(study)),
        models=[(model, listing.validity(study.catalogue, model)) for model in study.models],
        evidence={m.evidence: EVIDENCE[m.evidence] for m in study.models},
        repeat=list(_repeat_rows(study)),
    )
    lines = [study.title, *(_plan_lines(plan) if plan else ()), said]
    if choice:
        _, header, rows = choice.table(_MOST_SUMMED_UP)
        lines += [f"  {' | '.join(row).rstrip(' |')}" for row in (header, *rows)]
    lines += map(_as_line, decided)
    lines += _as_lines(table) if table and compared else ()
    if held:
        lines.append(f"At {held}")
    lines += map(_as_line, answers)
    lines += [f"  {sentence}" for sentence in study.field_record]
    lines += [f"  Warning: {message}" for message in results.warnings]
    summary = "".join(printable(" ".join(line.splitlines())) + "\n" for line in lines)
    write_text(path.with_name("summary.txt"), summary)
    write_text(path, page)


def _structures(results: Results, plan: Opening | None, table: Overview | None) -> Listing | None:
    """Without a plan, only where the opening table has no room for them all."""
    stock = results.study.portfolio
    if plan:
        return planned_structures(plan)
    return ranked_structures(results) if stock and table and len(table.rows) < len(stock) else None


def _held_besides_structures(results: Results) -> str:
    stock = results.study.portfolio
    return held_at(results.study, results.opening, but=(stock.name,) if stock else ())


def _plan_lines(plan: Opening) -> Iterator[str]:
    yield plan.said
    for _, header, rows in plan.tables[:1]:
        yield from (f"  {' | '.join(row)}" for row in (header, *rows))
    yield from map(_as_line, plan.cards)


def _as_line(card: Card) -> str:
    return f"  {card.label}: {card.value} ({card.detail})"


def _as_lines(table: Overview) -> Iterator[str]:
    """A line for each case, with the columns in which the cases differ."""
    start = len(table.axes)
    columns = [
        i for i in range(start, len(table.header)) if len({row[i] for row in table.rows}) > 1
    ]
    columns = columns or [start]
    yield f"  {' | '.join([', '.join(table.header[:start]), *(table.header[i] for i in columns)])}"
    for row in table.rows:
        yield f"  {' | '.join([', '.join(row[:start]), *(row[i] for i in columns)])}"


def _figures(study: Study, folder: Path) -> Iterator[tuple[str, str, str]]:
    """Each figure's name, image and caption; no image once the page is full."""
    room = _FIGURE_BYTES
    for name, planned in figures_of(study).items():
        kind, image = "png", (folder / f"{name}.png").read_bytes()
        if _lacks_letters(folder / f"{name}.svg"):
            kind, image = "svg+xml", (folder / f"{name}.svg").read_bytes()
        address = ""
        if len(image) <= room:
            room -= len(image)
            address = f"data:image/{kind};base64,{base64.b64encode(image).decode()}"
        yield name, address, planned.caption(study)


def _lacks_letters(svg: Path) -> bool:
    """Whether no font here has some of a figure's letters. The reader's browser may."""
    letters = frozenset(svg.read_text("utf-8") if svg.exists() else "")
    unusual = frozenset(letter for letter in letters if letter > "\u052f")
    return bool(unusual and fonts_for(unusual)[1])


def _tables(results: Results) -> Iterator[tuple[str, Sequence[str], list[Sequence[str]]]]:
    """The caption, header and rows of each table that is declared with a caption."""
    for kind in (kind for kind in tables_of(results.study).values() if kind.caption):
        content = kind.content(results)
        rows = list(islice(content.rows, _MOST_ROWS + 1))
        whole = f". tables/{kind.name}.csv has more rows" if len(rows) > _MOST_ROWS else ""
        yield kind.caption + whole, [*map(words.in_words, content.header)], rows[:_MOST_ROWS]


def _grid_rows(study: Study) -> Iterator[list[object]]:
    for axis, dimension in zip(grid_axes(study), study.dimensions, strict=True):
        shown = [*range(min(len(axis) - 1, 8)), len(axis) - 1]
        values = [words.axis_label(axis, i)[:120] for i in shown]
        if len(shown) < len(axis):
            values.insert(-1, "…")
        yield [axis.long_name, ROLES[dimension.role], len(axis), ", ".join(values)]


def _repeat_rows(study: Study) -> Iterator[tuple[str, str]]:
    yield "command", shlex.join(["coverlife", "run", study.path.name])
    libraries = (f"{name} {version(name)}" for name in ("coverlife", "numpy", "scipy"))
    yield "versions", ", ".join([*libraries, f"Python {platform.python_version()}"])
    first, *others = study.sampling.distinct
    sampling = f"{first.method}, {first.samples:,} samples in 16 replicates, seed {first.seed}"
    if others:
        sampling += f", and {len(others):,} other settings on the grid"
    yield "sampling", sampling
    for name, digest in list(study.files.items())[:100]:
        yield name, f"SHA-256 {digest}"
