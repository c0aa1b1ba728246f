"""A study's report: one page that needs no other file and no network."""

import base64
import platform
import shlex
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from importlib.metadata import version
from math import isfinite
from pathlib import Path

import numpy as np

from coverlife.engine.preview import Preview
from coverlife.output import listing, words
from coverlife.output.figures.catalogue import figures_of
from coverlife.output.files import write_text
from coverlife.output.report import answer
from coverlife.output.report.explorer import explorer_data
from coverlife.output.report.pages import render
from coverlife.output.results import Results
from coverlife.physics.declare import EVIDENCE
from coverlife.study.axes import Axis, grid_axes
from coverlife.study.grid.per_cell import Index
from coverlife.study.inputs.input import Input
from coverlife.study.study import Study

_FIGURE_BYTES = 3_600_000  # before base64. With the picker's data, the page stays under 10 MB.
_MOST_VARIANTS = 8


def write_report(results: Results, folder: Path, path: Path) -> None:
    """Writes summary.txt beside it. `folder` holds the finished figures."""
    study = results.study
    inputs, cards, held = (
        list(_input_rows(study, tuple(results.headline.values()))),
        answer.cards(results),
        answer.held_at(results),
    )
    held += " (the most at risk)" * bool(study.portfolio)
    page = render(
        "report",
        title=study.title,
        study=study,
        cards=cards,
        held=held,
        overview=answer.overview(results),
        warnings=results.warnings,
        figures=list(_figures(study, folder / "figures")),
        explorer=explorer_data(results),
        inputs=[row for name, row in inputs if name not in study.assumed],
        assumed=[[*row, study.assumed[name]] for name, row in inputs if name in study.assumed],
        grid=[[axis.long_name, len(axis), _listed(axis)] for axis in grid_axes(study)],
        models=[(model, listing.validity(study.catalogue, model)) for model in study.models],
        evidence={m.evidence: EVIDENCE[m.evidence] for m in study.models},
        repeat=list(_repeat_rows(study)),
    )
    lines = [study.title, *[f"At {held}"] * bool(held)]
    lines += [f"  {card.label}: {card.value} ({card.detail})" for card in cards]
    lines += [f"  Warning: {message}" for message in results.warnings]
    write_text(path.with_name("summary.txt"), "\n".join([*lines, ""]))
    write_text(path, page)


def _figures(study: Study, folder: Path) -> Iterator[tuple[str, str]]:
    """Each figure's name and image; no image once the page is full."""
    room = _FIGURE_BYTES
    for name in figures_of(study):
        image = (folder / f"{name}.png").read_bytes()
        fits = len(image) <= room
        room -= len(image) * fits
        yield name, base64.b64encode(image).decode() if fits else ""


def _listed(axis: Axis) -> str:
    shown = [words.axis_value(axis, i)[:120] for i in range(min(len(axis), 8))]
    last = [words.axis_value(axis, len(axis) - 1)[:120]] * (len(axis) > 8)
    return ", ".join(shown + ["…"] * (len(axis) > 9) + last)


def _input_rows(study: Study, index: Index) -> Iterator[tuple[str, list[object]]]:
    for name in study.inputs:
        yield (
            name,
            [
                study.catalogue.quantities[name].label,
                [*_variants(study, name, index), *_model_mean(study, name, index)],
            ],
        )
    for name, parts in study.copula.items():
        if others := [other for other, _ in parts if other != name]:
            yield "", [name, [f"correlated with {', '.join(others)}, as the study file says"]]


def _variants(study: Study, name: str, index: Index) -> Iterator[str]:
    per_cell = study.inputs[name]
    variants = [given for given in per_cell.distinct if given]
    along = [(i, axis) for i, axis in enumerate(grid_axes(study)) if per_cell.ids.shape[i] > 1]
    if len(variants) > 1 and len(along) == 1 and len(along[0][1]) <= _MOST_VARIANTS:
        axis, labels = along[0][1], defaultdict(list)
        for position, number in enumerate(per_cell.ids.flat):
            labels[per_cell.distinct[number]].append(words.axis_value(axis, position))
        for given in variants:
            label = "" if axis.name == name else f"{', '.join(labels[given])}: "
            yield label + _described(study, name, given)
        return
    yield _described(study, name, per_cell.at(index) or variants[0])
    if len(variants) > 1:
        yield f"(one of {len(variants):,}, along {', '.join(axis.long_name for _, axis in along)})"


def _model_mean(study: Study, name: str, index: Index) -> Iterator[str]:
    """What a model gives in the headline's cell. Times have no mean, and laws no one value."""
    given, quantity = study.inputs[name].at(index), study.catalogue.quantities[name]
    if given and given.model and not quantity.is_law and quantity.unit != "yr":
        mean = float(f"{np.mean(Preview(study, index).values(name)[0]):.3g}")
        yield f"giving a mean of {words.input_value(study, name, replace(given, mean=mean))}" + (
            " in the cell of the answer above" * bool(study.dimensions)
        )


def _described(study: Study, name: str, given: Input) -> str:
    law = given.scatter
    if given.model:
        factor = (
            f", times a {law.name} factor of mean 1 and CV {words.number(law.sd, 3)}" if law else ""
        )
        return f"model {given.model}{factor}"
    quantity, unit = study.catalogue.quantities[name], words.shown_unit(study, name, given)

    def shown(*values: float) -> str:
        numbers = words.in_shown_unit(np.array(values), quantity, unit)
        return f"{', '.join(words.number(x, 4) for x in numbers)} {words.pretty_unit(unit)}".strip()

    if given.monthly:
        return f"January to December: {shown(*given.monthly)}"
    assert given.mean is not None
    if law is None:
        return shown(given.mean)
    sd = float(np.ptp(words.in_shown_unit(np.array([0, law.sd]), quantity, unit)))
    parts = [
        law.name,
        f"mean {shown(law.mean)}",
        f"sd {words.number(sd, 3)} {words.pretty_unit(unit)}".strip(),
    ]
    if given.cv and unit not in ("degC", "degF"):
        parts[-1] += f" (CV {words.number(given.cv, 3)})"
    parts += [
        f"{key} {shown(x)}" for key, x in (("min", law.low), ("max", law.high)) if isfinite(x)
    ]
    return ", ".join(parts + ([f"from {given.fit.readings.file}"] if given.fit else []))


def _repeat_rows(study: Study) -> Iterator[tuple[str, str]]:
    yield "command", shlex.join(["coverlife", "run", study.path.name])
    libraries = (f"{name} {version(name)}" for name in ("coverlife", "numpy", "scipy"))
    yield "versions", ", ".join([*libraries, f"Python {platform.python_version()}"])
    first, *others = study.sampling.distinct
    sampling = f"{first.method}, {first.samples:,} samples in 16 replicates, seed {first.seed}"
    yield "sampling", sampling + f", and {len(others):,} other settings on the grid" * bool(others)
    for name, digest in list(study.files.items())[:100]:
        yield name, f"SHA-256 {digest}"
