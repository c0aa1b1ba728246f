"""A study as its cube records it."""

import hashlib
from dataclasses import asdict
from math import isfinite
from typing import Any

from coverlife.study.inputs.input import Input
from coverlife.study.settings.sections import FORMAT
from coverlife.study.study import Study

_MOST_DESCRIBED = 200


def study_record(study: Study) -> dict[str, Any]:
    """The study with its defaults filled in, in working units, ready for JSON."""
    return {
        "format": FORMAT,
        "name": study.name,
        "title": study.presentation.title,
        "files": study.source.files,
        "description": study.presentation.description,
        "assumed": study.presentation.assumed,
        "inputs": {name: _describe(study, name) for name in study.inputs},
        "grid": {d.key: {"values": d.values, "unit": d.unit} for d in study.grid.dimensions},
        "roles": {d.key: d.role for d in study.grid.dimensions},
        "plugins": study.source.plugin_digests,
        "observations": [item.digest for item in study.all_observations],
        "copula": study.copula,
        "limit_states": study.limit_states,
        "age": asdict(study.ages),
        "sampling": [asdict(item) for item in study.sampling.distinct[:_MOST_DESCRIBED]],
        "target": {
            state: {"pf": pf} | ({"per": "year"} if state in study.yearly_targets else {})
            for state, pf in study.targets.items()
        },
        "optimum_cover": study.optimum and asdict(study.optimum),
        "sensitivity": asdict(study.sensitivity),
        **{
            key: values.distinct[:_MOST_DESCRIBED]
            for key, values in study.settings.items()
            if not key.startswith("preset.")  # the inputs show what a preset gave
        },
    }


def _describe(study: Study, name: str) -> dict[str, Any]:
    variants = [given for given in study.inputs[name].distinct if given]
    unit = study.catalogue.quantities[name].unit
    shown = [_describe_input(given, unit) for given in variants[:_MOST_DESCRIBED]]
    cells = hashlib.sha256(study.inputs[name].ids.astype("<i8").tobytes()).hexdigest()[:16]
    return {"count": len(variants), "variants": shown, "cells": cells}


def _describe_input(given: Input, unit: str) -> dict[str, Any]:
    fields: dict[str, Any] = {"model": given.model, "mean": given.mean, "monthly": given.monthly}
    if law := given.scatter:
        fields |= {"dist": law.name, "cv" if given.model else "sd": law.sd}
        fields |= {key: x for key, x in (("min", law.low), ("max", law.high)) if isfinite(x)}
    for name in ("uncertainty", "within", "cv_uncertainty"):
        fields[name] = getattr(given, name) or None
    fields["unit"] = given.basis or unit
    return {key: value for key, value in fields.items() if value is not None}
