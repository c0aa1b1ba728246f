"""The appendix of a report: all the results, their inputs, and how to repeat the run."""

import platform
import shlex
from collections.abc import Collection, Iterator
from importlib.metadata import version
from itertools import islice

from coverlife.answers.answer import Answer
from coverlife.physics.declare import EVIDENCE
from coverlife.physics.sources import doi_of
from coverlife.physics.treatment import USUAL_BAR
from coverlife.report import listing, terms, words
from coverlife.report.content import (
    Block,
    Bullets,
    Code,
    Explorer,
    Picture,
    Section,
    Table,
    Text,
    cut,
)
from coverlife.report.figures.catalogue import figures_of
from coverlife.report.sections.explorer import explorer_data
from coverlife.report.sections.inputs import (
    input_rows,
    observation_rows,
    setting_rows,
    updated_rows,
)
from coverlife.report.sections.results import every_structure, results_in_full
from coverlife.report.tables.catalogue import tables_of
from coverlife.study.axes import grid_axes
from coverlife.study.grid.dimension import Role
from coverlife.study.study import Study

_MOST_ROWS, _MOST_LETTERS = 100, 60_000
_ROLES = {
    Role.STRUCTURE: "separate structures",
    Role.ZONE: "zones of one structure",
    Role.OPTION: "options to choose between",
    Role.WHAT_IF: "what-ifs, not choices",
}


def appendix(answer: Answer, shown: Collection[str]) -> list[Section]:
    """The sections that are not empty. The main part has `shown` some of the figures."""
    study, how_to_read = answer.study, Text(" ".join(_how_to_read(answer.study)), "quiet")
    sections = [
        Section("answer", "Results in full", [*results_in_full(answer), how_to_read]),
        Section("structures", "Every structure", list(every_structure(answer))),
        Section("warnings", "Warnings", list(_warnings(answer))),
        Section("inputs", "Inputs", list(_inputs(answer))),
        Section("models", "Models", list(_models(study))),
        Section("figures", "Further figures", list(_figures(study, shown))),
        Section("explorer", "Any case of the grid", list(_explorer(answer))),
        Section("repeat", "To repeat this run", list(_repeat(study))),
    ]
    return [section for section in sections if section.blocks]


def _how_to_read(study: Study) -> Iterator[str]:
    yield "A target is what the main part and the figures call a limit."
    yield "Pf is the probability that a limit state has been reached by an age."
    it = "Except for collapse, it" if "collapse" in study.limit_states else "It"
    yield f"{it} is also the share of the surface that has reached it."
    if "initiation" in study.limit_states:
        yield "Initiation is the depassivation of the reinforcement."
    yield "A cover is the nominal, or mean, one."
    if study.uncertain_inputs:
        surveys = (
            ", and so too each survey's detection and false alarms" if study.is_observed else ""
        )
        yield (
            "A 90 % range covers the doubt about this structure's own level of each uncertain "
            "input, and about each scatter that is listed as uncertain. It takes the models as "
            f"known{surveys}."
        )
    yield "A 95 % interval covers the error of the sampling alone."
    if not study.uncertain_inputs:
        yield "It holds no doubt about the inputs or the models, which is far greater."


def _warnings(answer: Answer) -> Iterator[Block]:
    if notices := answer.notices:
        yield Bullets([cut(str(notice), 1000) for notice in notices[:_MOST_ROWS]])
    if len(notices) > _MOST_ROWS:
        yield Text(f"summary.txt has all {len(notices)}.")


def _inputs(results: Answer) -> Iterator[Table]:
    study, cell, reasons = results.study, results.opening, results.study.presentation.assumed
    inputs = list(input_rows(study, cell))
    given = [row for name, row in inputs if name not in reasons]
    assumed = [[*row[:2], reasons[name]] for name, row in inputs if name in reasons]
    assumed += [
        [key, "as in the study", why] for key, why in reasons.items() if key not in study.inputs
    ]
    read = [[account.file, account.lines] for account in study.source.accounts[:_MOST_ROWS]]
    changed = ["uncertain input", "overall mean before", "mean after"]
    named = terms.named(
        study, cell, (d for d in study.grid.dimensions if len(d) > 1 and not d.holds_treatments)
    )
    of_cell = f", for {named}" if named else ""
    tables = [
        Table(f"The inputs{of_cell}", ["input", "value", "source"], given),
        Table(
            f"Assumed inputs{of_cell}",
            ["input", "value", "why it is an assumption"],
            assumed,
            "assumed",
        ),
        Table(f"Prices and years{of_cell}", ["key", "value"], list(setting_rows(study, cell))),
        Table("Observations", ["observed", "taken as"], list(observation_rows(study))),
        Table(f"What the observations changed{of_cell}", changed, list(updated_rows(results))),
        Table("What was read from the files", ["file", "what was read"], read),
        *_declared_tables(results),
        Table(
            f"The grid of {study.grid.cells:,} cells",
            ["dimension", "taken as", "count", "values"],
            list(_grid_rows(study)),
        ),
    ]
    return (table for table in tables if table.rows)


def _declared_tables(results: Answer) -> Iterator[Table]:
    for kind in (kind for kind in tables_of(results.study).values() if kind.caption):
        content = kind.content(results)
        rows = list(islice(content.rows, _MOST_ROWS + 1))
        whole = f". tables/{kind.name}.csv has more rows" if len(rows) > _MOST_ROWS else ""
        header = [words.in_words(name) for name in content.header]
        yield Table(kind.caption + whole, header, rows[:_MOST_ROWS])


def _grid_rows(study: Study) -> Iterator[list[str]]:
    for axis, dimension in zip(grid_axes(study), study.grid.dimensions, strict=True):
        shown = [*range(min(len(axis) - 1, 8)), len(axis) - 1]
        values = [words.axis_label(axis, i)[:120] for i in shown]
        if len(shown) < len(axis):
            values.insert(-1, "…")
        yield [axis.long_name, _ROLES[dimension.role], f"{len(axis):,}", ", ".join(values)]


def _models(study: Study) -> Iterator[Block]:
    if study.is_cracked:
        yield Text(
            "Under a crack, chloride or carbonation advances faster by the crack factor. Cores, "
            "readings and the sensitivity describe the sound spots."
        )
    else:
        yield Text("All assume concrete that has no cracks to begin with.")
    if study.is_treated:
        yield Text(
            "After a treatment, the salt that is inside goes on moving. A spot that has started to "
            "rust is paid for as a repair, unless its concrete is replaced past the bar. It then "
            f"starts anew. Where no diameter is given, the bars are taken as {USUAL_BAR:g} mm. Pf "
            "counts every spot that has ever reached the limit state, even one that was made good."
        )
    rows = []
    for model in study.models:
        valid, doi = listing.validity(study.catalogue, model), doi_of(model)
        names = [study.catalogue.quantities[model.quantity].label, f"({model.name})"]
        said = [cut(model.description.replace("`", ""), 1000), valid and f"Valid for {valid}."]
        source = [model.source, doi and f"doi:{doi}"]
        rows.append([names, [*filter(None, said)], [*filter(None, source)], model.evidence])
    if rows:
        yield Table("The models", ["model of", "what it is", "source", "evidence"], rows)
        levels = dict.fromkeys(model.evidence for model in study.models)
        yield Text(" ".join(f"{own.capitalize()}: {EVIDENCE[own]}." for own in levels), "quiet")


def _figures(study: Study, shown: Collection[str]) -> Iterator[Block]:
    figures = figures_of(study)
    repeats = (
        _repeating(study, figures.keys()) - study.presentation.figure_wishes.keys() - set(shown)
    )
    for name, planned in figures.items():
        if name not in shown and name not in repeats:
            yield Picture(name, planned.caption(study))
    if repeats:
        names = words.listed(sorted(repeats))
        yield Text(f"The folder figures/ has the same probabilities again, as {names}.", "quiet")


def _repeating(study: Study, names: Collection[str]) -> set[str]:
    """The figures that would only draw Pf once more."""
    found = {f"beta_{state}" for state in study.limit_states}
    if study.task.has_parts and not study.grid.what_ifs and len(study.limit_states) == 1:
        found.add(f"pf_{study.limit_states[0]}")
    return found.intersection(names)


def _explorer(results: Answer) -> Iterator[Block]:
    if results.study.grid.cells > 1:
        yield Explorer(explorer_data(results))


def _repeat(study: Study) -> Iterator[Block]:
    libraries = (f"{name} {version(name)}" for name in ("coverlife", "numpy", "scipy"))
    first, *others = study.sampling.distinct
    sampling = f"{first.method}, {first.samples:,} samples in 16 replicates, seed {first.seed}"
    if others:
        sampling += f", and {len(others):,} other settings on the grid"
    rows = [
        ["command", shlex.join(["coverlife", "run", study.path.name])],
        ["versions", ", ".join([*libraries, f"Python {platform.python_version()}"])],
        ["sampling", sampling],
        *(
            [name, f"SHA-256 {digest}"]
            for name, digest in islice(study.source.files.items(), _MOST_ROWS)
        ),
    ]
    yield Table(f"What is needed, besides the study file {study.path.name} below", [], rows)
    yield Code(study.source.text[:_MOST_LETTERS])
    if len(study.source.text) > _MOST_LETTERS:
        said = "The file is cut short here. The attribute study_file of cube.nc has all of it."
        yield Text(said, "notice")
