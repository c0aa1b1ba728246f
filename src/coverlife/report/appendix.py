"""The checker's part of a report: all the results, their inputs, and how to repeat the run."""

import platform
import shlex
from collections.abc import Collection, Iterator
from dataclasses import replace
from importlib.metadata import version
from itertools import islice

from coverlife.answers.results import Results
from coverlife.physics.declare import EVIDENCE
from coverlife.physics.sources import doi_of
from coverlife.physics.treatment import USUAL_BAR
from coverlife.report import listing, words
from coverlife.report.cases import varied
from coverlife.report.content import (
    Block,
    Bullets,
    Cards,
    Code,
    Explorer,
    Listing,
    Picture,
    Section,
    Table,
    Text,
    cut,
)
from coverlife.report.explorer import explorer_data
from coverlife.report.figures.catalogue import figures_of
from coverlife.report.findings import Findings
from coverlife.report.inputs import input_rows, observation_rows, updated_rows
from coverlife.report.overview import cost_table
from coverlife.report.phrases import held_at
from coverlife.report.stock import Opening
from coverlife.report.structures import planned_structures, ranked_structures
from coverlife.report.tables.catalogue import tables_of
from coverlife.study.axes import grid_axes
from coverlife.study.grid.roles import ROLES
from coverlife.study.study import Study

_MOST_ROWS, _MOST_LETTERS = 100, 60_000


def appendix(findings: Findings, shown: Collection[str], told: str) -> list[Section]:
    """The client's part has `shown` some figures, and `told` so much of the description."""
    results, study, plan = findings.results, findings.results.study, findings.plan
    structures = Section("structures", "Every structure", list(_structures(findings)))
    answer = Section(
        "answer", "One structure in full" if plan else "Results", list(_results(findings))
    )
    whole = (
        [Text(cut(study.presentation.description, 10_000))]
        if study.presentation.description != told
        else []
    )
    sections = [
        Section("description", "The study's description", whole),
        Section("plan", "The plan", list(_plan(plan)) if plan else []),
        *((structures, answer) if plan else (answer, structures)),
        Section("warnings", "Warnings", list(_warnings(results))),
        Section("inputs", "Inputs", list(_inputs(results))),
        Section("models", "Models", list(_models(study))),
        Section("figures", "Figures", list(_figures(study, shown))),
        Section("explorer", "Any case of the grid", list(_explorer(results))),
        Section("repeat", "To repeat this run", list(_repeat(study))),
    ]
    return [section for section in sections if section.blocks]


def _plan(plan: Opening) -> Iterator[Block]:
    study = plan.study
    state = study.states[study.costs.limit_state]
    yield Text(cut(plan.said, 3000))
    yield from [Cards(plan.cards)] if plan.cards else []
    yield from plan.tables
    bands = (
        "The narrower band holds if what is not known of one structure says nothing of the others. "
        "Structures that share their assumptions may all err together, so plan for the wider one. "
        "Neither covers the prices or the models."
    )
    if not plan.banded:
        why = "since no input has an uncertainty" if state.counted else "for collapse has none"
        bands = f"No band is given, {why}. The sums are no surer for that."
    yield Text(
        f"A repair is paid for each share of a surface as it reaches {state.label}, and the "
        f"backlog is what has reached it by today. {bands} tables/plan.xlsx has the plan and the "
        "budget as a workbook.",
        "quiet",
    )


def _structures(findings: Findings) -> Iterator[Listing]:
    """Without a plan, only where the table of results has no room for them all."""
    results, table, stock = findings.results, findings.overview, findings.results.study.grid.parts
    if findings.plan:
        found, held = planned_structures(findings.plan), findings.plan.held
    elif stock and table and len(table.rows) < len(stock):
        found = ranked_structures(results)
        held = held_at(results.study, results.opening, but=(stock.name,))
    else:
        return
    yield replace(found, caption=f"{found.caption}; at {cut(held, 2000)}") if held else found


def _results(findings: Findings) -> Iterator[Block]:
    study, overview = findings.results.study, findings.overview
    yield Text(cut(findings.conclusion, 3000))
    if findings.choice_cards:
        yield Cards(findings.choice_cards)
    if findings.choice:
        yield findings.choice.table()
    # The list of every structure leaves it nothing to add.
    repeats = findings.plan and len(study.limit_states) == 1 and not study.optimum
    cases = [Table(overview.caption, overview.header, overview.rows)] if overview else []
    yield from cases if findings.compares else ()
    if findings.held:
        yield Text(f"At {cut(findings.held, 2000)}.", "quiet")
    yield from [Cards(findings.cards)] if findings.cards else []
    yield from () if findings.compares or repeats else cases
    if study.costs.are_given and study.grid.choices and not findings.choice:
        yield cost_table(findings.results)
    yield Text(" ".join(_how_to_read(study)), "quiet")


def _how_to_read(study: Study) -> Iterator[str]:
    yield "A target is what the client's part and the figures call a limit."
    yield "Pf is the probability that a limit state has been reached by an age."
    it = "Except for collapse, it" if "collapse" in study.limit_states else "It"
    yield f"{it} is also the share of the surface that has reached it."
    if "initiation" in study.limit_states:
        yield "Initiation is when the steel starts to rust."
    if study.optimum:
        yield (
            f"A cover is the nominal, or mean, one: rounded up to {study.optimum.round_up_to:g} "
            "mm, with the interpolated value in brackets."
        )
    if study.uncertain_inputs:
        surveys = (
            ", and so too each survey's detection and false alarms" if study.is_observed else ""
        )
        yield (
            "A 90 % band covers the doubt about this structure's own level of each uncertain "
            "input, and about each scatter that is listed as uncertain. It takes the models as "
            f"known{surveys}."
        )
    yield "A 95 % interval covers the error of the sampling alone."
    if not study.uncertain_inputs:
        yield "It holds no doubt about the inputs or the models, which is far greater."


def _warnings(results: Results) -> Iterator[Block]:
    if not (warnings := results.warnings):
        yield Text("None.")
        return
    yield Bullets([cut(message, 1000) for message in warnings[:_MOST_ROWS]])
    if len(warnings) > _MOST_ROWS:
        yield Text(f"summary.txt has all {len(warnings)}.")


def _inputs(results: Results) -> Iterator[Table]:
    study, inputs = results.study, list(input_rows(results.study, results.opening))
    given = [row for name, row in inputs if name not in study.presentation.assumed]
    assumed = [
        [*row[:2], study.presentation.assumed[name]]
        for name, row in inputs
        if name in study.presentation.assumed
    ]
    read = [[account.file, account.lines] for account in study.source.accounts[:_MOST_ROWS]]
    changed = ["uncertain input", "mean before", "mean after"]
    tables = [
        Table("The inputs", ["input", "value", "source"], given),
        Table("Assumed inputs", ["input", "value", "why it is an assumption"], assumed, "assumed"),
        Table("Observations", ["observed", "taken as"], list(observation_rows(study))),
        Table("What the observations changed", changed, list(updated_rows(results))),
        Table("What was read from the files", ["file", "what was read"], read),
        *_declared_tables(results),
        Table(
            f"The grid of {study.grid.cells:,} cells",
            ["dimension", "taken as", "count", "values"],
            list(_grid_rows(study)),
        ),
    ]
    return (table for table in tables if table.rows)


def _declared_tables(results: Results) -> Iterator[Table]:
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
        yield [axis.long_name, ROLES[dimension.role], f"{len(axis):,}", ", ".join(values)]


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
            f"starts anew. Without a bar_diameter, the bars are taken as {USUAL_BAR:g} mm. Pf "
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
    if all(d is study.grid.parts or d.name in study.grid.treatment_dims for d in varied(study)):
        found |= {f"pf_{state}" for state in study.states if f"assessment_{state}" in names}
        found |= {f"pf_{study.costs.limit_state}"} if study.is_treated else set()
    return found.intersection(names)


def _explorer(results: Results) -> Iterator[Block]:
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
