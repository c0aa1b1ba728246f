"""From a study file to a checked Study."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from coverlife.notices import Notice, StudyError
from coverlife.reading.comments import without_comments
from coverlife.reading.document import Document, read_document
from coverlife.study.checks.ages import (
    check_ages,
    refuse_parts_without_an_age,
    refuse_stale_present_year,
)
from coverlife.study.checks.attack import check_attack, check_class
from coverlife.study.checks.cores import check_cores
from coverlife.study.checks.costs import check_costs
from coverlife.study.checks.examples import check_examples
from coverlife.study.checks.exposure import check_exposure
from coverlife.study.checks.field_record import FieldRecord
from coverlife.study.checks.fits import refuse_poor_fits
from coverlife.study.checks.idle import check_idle
from coverlife.study.checks.learnt import with_what_data_show
from coverlife.study.checks.needs import Needs, trace_needs
from coverlife.study.checks.observations import check_observations
from coverlife.study.checks.options import (
    refuse_options_that_change_the_past,
    refuse_options_that_reprice_the_damage,
    refuse_rivals_of_two_editions,
)
from coverlife.study.checks.presets import check_presets
from coverlife.study.checks.questions import check_optimum, check_size, check_targets
from coverlife.study.checks.resistance import check_resistance
from coverlife.study.checks.task import (
    inferred_task,
    refuse_keys_that_miss_the_task,
    with_idle_options_as_what_ifs,
)
from coverlife.study.checks.template import template_path
from coverlife.study.checks.treatment import check_treatment, refuse_what_is_not_covered
from coverlife.study.checks.truncation import refuse_sweeps_past_bounds
from coverlife.study.checks.validity import check_validity
from coverlife.study.copula import read_copula
from coverlife.study.faults import Faults
from coverlife.study.grid.dates import calendar
from coverlife.study.grid.grid import Grid
from coverlife.study.grid.sources import source_of
from coverlife.study.inputs.fields import written_unit
from coverlife.study.schema.mappings import document_of
from coverlife.study.settings import sections
from coverlife.study.settings.classes import classes_in
from coverlife.study.settings.keys import SETTING_KEYS
from coverlife.study.settings.sampling import build_sampling
from coverlife.study.study import Presentation, Source, Study
from coverlife.study.task import Task
from coverlife.study.written import Written, read_sections


def read_study(source: str | PathLike[str] | Mapping[str, Any]) -> Study:
    """Everything is checked but the names of figures and results, which later layers know."""
    if not isinstance(source, str | PathLike | Mapping):
        raise StudyError(f"{source!r:.40} is not a study. Give the path of its file, or a dict.")
    document = document_of(source) if isinstance(source, Mapping) else read_document(Path(source))
    _check_format(document)
    faults = Faults()
    written = faults.around(read_sections, document)
    needs = _needs(written, faults)
    faults.raise_any()
    assert needs
    study = _held_at_doing_nothing(_assembled(written, needs))
    if not written.task:
        study = replace(study, task=inferred_task(study))
    return _checked(with_idle_options_as_what_ifs(study), written, needs)


def _needs(written: Written, faults: Faults) -> Needs | None:
    if any(keys[0] in ("grid", "preset", "limit_states") for keys in faults.left_out):
        return None  # what was left out may have given any input
    sensitivity, place = written.sensitivity, written.document.place("inputs")
    wanted = dict.fromkeys((*sensitivity.of, *sensitivity.between), "the sensitivity analysis")
    wanted |= {state.event: f"the limit state {name}" for name, state in written.states.items()}
    try:
        has_code = written.optimum or written.resolver.written("exposure_class")
        needs = trace_needs(
            written.resolver,
            wanted,
            written.observations,
            place,
            refuse_what_is_not_covered,
            at_mean=["bar_diameter"] if has_code else [],  # for the code's cover for bond
        )
        return with_what_data_show(written.resolver, needs, written.observations)
    except StudyError as error:
        faults.add(error)
        return None


def _assembled(written: Written, needs: Needs) -> Study:
    document, file, resolver = written.document, written.file, written.resolver
    files, template = resolver.data.files, file.project.template
    word_file = (
        template_path(template, files, document.place("project", "template")) if template else None
    )
    source = Source(
        text=without_comments(document.text),
        files=files.digests,
        file_paths=tuple(dict.fromkeys(files.paths.values())),
        plugins=written.plugins,
        plugin_digests=tuple(files.digests[name] for name in file.plugins),
        accounts=tuple(dict.fromkeys(files.accounts)),
        origins={name: source_of(resolver, name, document.path.name) for name in needs.inputs},
    )
    presentation = Presentation(
        title=file.title or document.path.stem,
        description=file.description,
        project={key: text for key, text in file.project if text},
        template=word_file,
        assumed=written.assumed,
        written_units={
            name: written_unit(resolver.first_written(name))
            for name in resolver.catalogue.quantities
            if resolver.first_written(name)
        },
        figure_wishes=file.figures or {},
        figure_formats=("png", "svg", "pdf") if file.pdf_figures else ("png", "svg"),
        field_record=FieldRecord(resolver, needs).sentences(),
    )
    return Study(
        path=document.path,
        place=document.place,
        source=source,
        presentation=presentation,
        task=written.task or Task.RESEARCH,  # one that is not stated is inferred from the whole
        catalogue=resolver.catalogue,
        grid=Grid(tuple(resolver.dimensions)),
        inputs=needs.inputs,
        models=tuple(needs.models),
        sampling=resolver.section("sampling", build_sampling),
        settings={
            key: values
            for key, declared in SETTING_KEYS.items()
            if declared.section != "sampling" and (values := resolver.option(declared))
        }
        | calendar(resolver),
        exposure_classes=resolver.section("exposure_class", classes_in),
        observations=written.observations,
        limit_states=tuple(written.states),
        ages=written.ages,
        targets=written.targets,
        yearly_targets=written.yearly_targets,
        optimum=written.optimum,
        sensitivity=written.sensitivity,
        fan_out=written.fan_out,
        notices=(),
    )


def _held_at_doing_nothing(study: Study) -> Study:
    """So that a report first describes the structure as it stands."""
    if not study.is_treated:
        return study
    ages = np.broadcast_to(
        np.nan_to_num(study.means("treatment_age"), nan=np.inf), study.grid.shape
    )
    others = tuple(i for i, d in enumerate(study.grid.dimensions) if not d.holds_treatments)
    ages = ages.min(axis=others, keepdims=True)  # some structures may not be treated at all
    latest = np.unravel_index(ages.argmax(), ages.shape)
    dimensions = (
        replace(d, reference=int(at)) if d.holds_treatments else d
        for d, at in zip(study.grid.dimensions, latest, strict=True)
    )
    return replace(study, grid=Grid(tuple(dimensions)))


def _checked(study: Study, written: Written, needs: Needs) -> Study:
    resolver, faults, copula = written.resolver, Faults(), study.copula
    notices = [*written.document.notices, *resolver.data.reader.notices.values()]
    out_of_range = {}
    with faults.noted():
        out_of_range = check_validity(resolver, needs)
    checks: list[Callable[[], Iterable[Notice] | None]] = [
        partial(refuse_keys_that_miss_the_task, study),
        partial(check_examples, study),
        partial(check_idle, resolver, needs, study.observations),
        out_of_range.keys,
        partial(check_presets, resolver, needs),
        FieldRecord(resolver, needs).check_mixes,
        partial(check_cores, resolver, needs),
        partial(check_exposure, resolver, needs),
        partial(check_attack, needs),
        partial(check_class, resolver, needs),
        partial(check_resistance, study, resolver),
        partial(check_observations, study, needs),
        partial(check_treatment, study, resolver),
        *(partial(c, study) for c in (check_size, check_optimum, check_targets)),
        partial(refuse_poor_fits, study, resolver),
        partial(refuse_parts_without_an_age, study),
        partial(check_ages, study, resolver),
        partial(check_costs, study, resolver),
        partial(refuse_options_that_change_the_past, study),
        partial(refuse_options_that_reprice_the_damage, study),
        partial(refuse_rivals_of_two_editions, study),
        partial(refuse_sweeps_past_bounds, study, resolver.data.reader),
        partial(refuse_stale_present_year, study, resolver),
    ]
    for check in checks:
        with faults.noted():
            notices += check() or ()
    with faults.noted():
        copula = read_copula(study, written.file.correlations, written.document)
    faults.raise_any()
    return replace(
        study, notices=tuple(dict.fromkeys(notices)), noticed_cells=out_of_range, copula=copula
    )


def _check_format(document: Document) -> None:
    # Before the schema, whose complaints about a later format's keys would mislead.
    content = document.content
    if isinstance(content, dict) and content.get("format") not in (None, str(sections.FORMAT)):
        raise document.place("format").error(
            f"this coverlife reads format {sections.FORMAT}, not {content['format']}. "
            "Correct the number, or upgrade coverlife."
        )
