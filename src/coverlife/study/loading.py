"""From a study file to a checked Study."""

from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path

from coverlife.reading.document import Document, read_document
from coverlife.reading.text import UserFiles
from coverlife.study.checks.attack import check_attack
from coverlife.study.checks.cores import check_cores
from coverlife.study.checks.costs import check_costs
from coverlife.study.checks.exposure import check_exposure
from coverlife.study.checks.idle import check_idle
from coverlife.study.checks.needs import trace_needs
from coverlife.study.checks.observations import check_observations
from coverlife.study.checks.presets import check_presets
from coverlife.study.checks.questions import (
    check_names,
    check_optimum,
    check_sample_count,
    check_size,
)
from coverlife.study.checks.validity import check_validity
from coverlife.study.copula import read_copula
from coverlife.study.grid.reader import GridReader
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import FieldReader, written_unit
from coverlife.study.inputs.measurements import DataFiles
from coverlife.study.inputs.presets import Presets
from coverlife.study.observations.reader import ObservationReader
from coverlife.study.options.keys import OPTION_KEYS
from coverlife.study.options.reader import OptionReader
from coverlife.study.options.sampling import build_sampling
from coverlife.study.plugins import with_plugins
from coverlife.study.schema import sections
from coverlife.study.study import Study


def read_study(path: str | PathLike[str]) -> Study:
    """Everything is checked but `figures`, whose names only the output layer knows."""
    document = read_document(Path(path))
    _check_format(document)
    file = sections.validate(document)
    files = UserFiles(document.path.parent)
    plugins = tuple(
        dict.fromkeys(files.path(name, document.place("plugins")) for name in file.plugins)
    )
    catalogue = with_plugins(plugins)
    reader, options = FieldReader(catalogue), OptionReader(document, file, catalogue)

    own = {}
    for name, given in file.inputs.items():
        locate = partial(document.place, "inputs", name)
        own[name] = reader.whole(reader.quantity(name, locate()), given, locate)
    data, given_options = DataFiles(reader, files), options.cell_options()
    presets = Presets(reader, own, document.place("preset")) if file.preset else None
    base = own | given_options | (presets.inputs(given_options["preset"]) if presets else {})
    dimensions = GridReader(document, data, base, presets).dimensions(file.grid or {})
    resolver = Resolver(data, base, dimensions, presets)

    states, ages = options.limit_states(), options.ages()
    targets, yearly_targets = options.targets(states)
    sensitivity = options.sensitivity(states, ages)
    wanted = dict.fromkeys((*sensitivity.of, *sensitivity.between), "the sensitivity analysis")
    wanted |= {state.event: f"the limit state {name}" for name, state in states.items()}
    observations = ObservationReader(document, resolver).per_cell(file.observations)
    needs = trace_needs(resolver, wanted, observations, document.place("inputs"))
    warnings = [*reader.warnings.values(), *check_idle(resolver, needs, observations)]
    warnings += [*check_validity(resolver, needs), *check_presets(resolver, needs)]
    warnings += [*check_cores(resolver, needs, own), *check_exposure(resolver, needs)]
    warnings += check_attack(needs)

    fan_out = None
    if file.fan_out is not None:
        words = [key.replace(".", "_") for key in file.fan_out]
        fan_out = options.names("dimension", words, tuple(d.name for d in dimensions), "fan_out")
    study = Study(
        path=document.path,
        text=document.text,
        files=files.digests,
        plugins=plugins,
        plugin_digests=tuple(files.digests[name] for name in file.plugins),
        title=file.title or document.path.stem,
        description=file.description,
        assumed={
            reader.quantity(name, document.place("assumed", name)).name: reason
            for name, reason in file.assumed.items()
        },
        catalogue=catalogue,
        dimensions=dimensions,
        inputs=needs.inputs,
        written_units={name: written_unit(settings) for name, settings in base.items()},
        models=tuple(needs.models),
        sampling=resolver.section("sampling", build_sampling),
        options={
            key: values
            for key, option in OPTION_KEYS.items()
            if option.section != "sampling" and (values := resolver.option(option))
        },
        observations=observations,
        limit_states=tuple(states),
        ages=ages,
        targets=targets,
        yearly_targets=yearly_targets,
        optimum=options.optimum(ages),
        sensitivity=sensitivity,
        fan_out=fan_out,
        warnings=(),
        figure_wishes=file.figures or {},
        figure_formats=("png", "svg", "pdf")[: 2 + file.pdf_figures],
        project={key: text for key, text in file.project if text},
        place=document.place,
        accounts=tuple(dict.fromkeys(files.accounts)),
    )
    check_names(study)
    warnings += check_observations(study, needs)
    check_size(study, document)
    warnings += check_optimum(study, document) + check_sample_count(study, document)
    warnings += check_costs(study)
    warnings += [
        document.place("target").warning(
            f"this accepts {state} with a probability of {pf:.2g}. The usual is 0.1, or β = 1.3."
        )
        for state, pf in study.targets.items()
        if pf > 0.4
    ]
    copula = read_copula(study, file.correlations, document)
    return replace(study, warnings=tuple(dict.fromkeys(warnings)), copula=copula)


def _check_format(document: Document) -> None:
    # Before the schema, whose complaints about a later format's keys would mislead.
    content = document.content
    if isinstance(content, dict) and content.get("format") not in (None, str(sections.FORMAT)):
        raise document.place("format").error(
            f"this coverlife reads format {sections.FORMAT}, not {content['format']}. "
            "Correct the number, or upgrade coverlife."
        )
