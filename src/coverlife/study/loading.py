"""From a study file to a checked Study."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path

from coverlife.physics.catalogue import EVENT_TIMES, LIMIT_STATES
from coverlife.study import limits, schema
from coverlife.study.cells import Resolver
from coverlife.study.copula import read_copula
from coverlife.study.document import Document, read_document
from coverlife.study.fields import FieldReader, Settings, written_unit
from coverlife.study.grid import GridReader
from coverlife.study.layouts import read_layouts
from coverlife.study.measurements import DataFiles
from coverlife.study.options import OptionReader, build_sampling, samples_needed
from coverlife.study.plugins import with_plugins
from coverlife.study.presets import Presets
from coverlife.study.study import Study
from coverlife.study.text import UserFiles
from coverlife.study.usage import Usage, check_idle, check_validity, trace_usage


def load_study(path: str | PathLike[str]) -> Study:
    """Read and check a study file. Raises StudyError, which names the file, line and cure."""
    document = read_document(Path(path))
    _check_format(document)
    file = schema.validate(document)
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
    presets, data = Presets(reader, own), DataFiles(reader, files)
    base = {"sampling": options.sampling(), **own, **presets.top_level(file.preset, document)}
    dimensions = GridReader(document, data, base, presets).dimensions(file.grid or {})
    resolver = Resolver(data, base, dimensions)

    limit_states, ages = options.limit_states(), options.ages()
    sensitivity = options.sensitivity(limit_states, ages)
    wanted = dict.fromkeys((*sensitivity.of, *sensitivity.between), "the sensitivity analysis")
    wanted |= {LIMIT_STATES[state]: f"the limit state {state}" for state in limit_states}
    usage = trace_usage(resolver, wanted, document.place("inputs"))
    warnings = [*reader.warnings.values(), *check_idle(resolver, usage)]
    warnings += check_validity(resolver, usage)
    if file.preset:
        warnings += map(document.place("preset").warning, _preset_doubts(resolver, usage, own))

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
        inputs=usage.inputs,
        written_units={name: written_unit(settings) for name, settings in base.items()},
        models=tuple(usage.models),
        sampling=resolver.section("sampling", build_sampling),
        limit_states=limit_states,
        ages=ages,
        targets=options.targets(limit_states),
        optimum=options.optimum(ages),
        sensitivity=sensitivity,
        fan_out=fan_out,
        warnings=(),
    )
    _check_size(study, document)
    warnings += _check_optimum(study, document) + _check_sample_count(study, document)
    warnings += [
        document.place("target").warning(
            f"this accepts {state} with a probability of {pf:.2g}. The usual is 0.1, or β = 1.3."
        )
        for state, pf in study.targets.items()
        if pf > 0.4
    ]
    figures = read_layouts(study, file.figures or {}, document)
    copula = read_copula(study, file.correlations, document)
    return replace(study, warnings=tuple(warnings), figures=figures, copula=copula)


def _check_format(document: Document) -> None:
    # Before the schema, whose complaints about a later format's keys would mislead.
    content = document.content
    if isinstance(content, dict) and content.get("format") not in (None, str(schema.FORMAT)):
        raise document.place("format").error(
            f"this coverlife reads format {schema.FORMAT}, not {content['format']}. "
            "Correct the number, or upgrade coverlife."
        )


def _preset_doubts(resolver: Resolver, usage: Usage, own: Mapping[str, Settings]) -> Iterator[str]:
    if "convection_depth" in usage.inputs and not resolver.written("convection_depth"):
        yield "no zone is given, so the convection depth is 0. In splash, add `zone: splash`."
    zones = {item["zone"].content for item in resolver.written("preset") if "zone" in item}
    airborne = [m.name for m in usage.models if m.name in ("mcgee", "ou")]
    if airborne and zones & {"splash", "tidal", "submerged"}:
        yield (
            f"a zone does not set the surface chloride, and '{airborne[0]}' gives that of airborne "
            "salt, far less than in sea water. Give surface_chloride yourself."
        )
    measured = {"mean", "data"} & own.get("diffusivity", {}).keys()
    if measured and "reference_age" in usage.inputs and not resolver.written("reference_age"):
        yield (
            "your diffusivity is taken as that at 28 days and 20 °C, and is lowered with age. If "
            "it comes from cores, this is unsafe: set reference_age to their age, and "
            "`temperature: 293 K`."
        )


def _check_size(study: Study, document: Document) -> None:
    points = study.cells * len(study.ages) * len(study.limit_states)
    if points > limits.CURVE_POINTS:
        raise document.place("grid").error(
            f"cells × ages × limit states is {points:,}, past the limit of "
            f"{limits.CURVE_POINTS:,}. Use fewer cells or a longer age step."
        )
    if "collapse" in study.limit_states and study.ages.until > limits.COLLAPSE_YEARS:
        raise document.place("age", "until").error(
            f"collapse is followed year by year, up to a limit of {limits.COLLAPSE_YEARS:,} years."
            " Choose an earlier age."
        )
    most = max(sampling.samples for sampling in study.sampling.distinct)
    if study.sensitivity.measures and most > limits.SAMPLES_WITH_SENSITIVITY:
        raise document.place("sampling", "samples").error(
            f"with sensitivity the limit is {limits.SAMPLES_WITH_SENSITIVITY:,} samples. Use fewer."
        )


def _check_optimum(study: Study, document: Document) -> list[str]:
    if not study.optimum:
        return []
    cover = study.dimension_setting("cover")
    if cover is None or len(cover) < (3 if "life_cycle_cost" in study.optimum.criteria else 2):
        raise document.place("optimum_cover").error(
            "needs several covers to choose from. Add `cover: {from: 20 mm, to: 120 mm, "
            "step: 5 mm}` under `grid`."
        )
    ages = set(study.ages.values)
    return [
        document.place("optimum_cover", "design_life").warning(
            f"{life:g} yr falls between the computed ages, so its Pf is interpolated."
        )
        for life in study.optimum.design_lives
        if life not in ages
    ]


def _check_sample_count(study: Study, document: Document) -> list[str]:
    fewest = min(sampling.samples for sampling in study.sampling.distinct)
    return [
        document.place("sampling", "samples").warning(
            f"the {state} target of Pf = {pf:.3g} is unresolved with {fewest:,} samples. "
            f"Broding's rule asks for at least {samples_needed(pf):,}."
        )
        for state, pf in study.targets.items()
        if state in EVENT_TIMES and fewest < samples_needed(pf)
    ]
