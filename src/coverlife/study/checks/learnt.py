"""Defaults that follow from a study's data: a diffusivity's age, and a scatter to be learnt."""

from collections import defaultdict
from dataclasses import replace
from statistics import geometric_mean

import numpy as np

from coverlife.physics.distributions import Truncatable
from coverlife.reading.units import tidy
from coverlife.study.checks.needs import Needs
from coverlife.study.grid.dates import calendar
from coverlife.study.grid.per_cell import Index, PerCell
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.input import Input
from coverlife.study.inputs.measurements import DATED_BY_DATA
from coverlife.study.observations.observation import Observation, Observations

CV_UNCERTAINTY = 0.4  # our judgement, as docs/assessment.md explains
_SAME_AGE = 1.5  # the greatest ratio of two ages that count as one


def with_what_data_show(
    resolver: Resolver, needs: Needs, observations: PerCell[Observations]
) -> Needs:
    """The same needs, with the inputs that the files and observations complete."""
    inputs, shown_by = dict(needs.inputs), defaultdict[str, set[Observation]](set)
    for key, name in DATED_BY_DATA.items():
        if key in inputs and name in inputs:
            inputs[key] = _at_the_age_of_the_data(resolver, key, inputs[key])
    for kind in needs.kinds:
        for item in (item for item in kind.observed if item.reads_single_spots):
            for name in kind.observed[item] & inputs.keys():
                shown_by[name].add(item)
    for name, items in shown_by.items():
        if not resolver.catalogue.quantities[name].integrated:
            unseen = observations.map(items.isdisjoint).array()
            stated = resolver.section(name, lambda fields: "cv_uncertainty" in fields).array()
            doubted = inputs[name].map(_with_doubted_scatter)
            if doubted.distinct != inputs[name].distinct:
                inputs[name] = inputs[name].where(unseen + stated > 0, doubted)
    return replace(needs, inputs=inputs)


def ages_of_data(resolver: Resolver, name: str) -> PerCell[tuple[float, ...]]:
    """For each cell, the ages at which an input's `data` were read, if its file says."""
    files = resolver.section(name, lambda fields: tuple(fields.items()) * ("data" in fields))
    dates = calendar(resolver) if any(files.distinct) else {}
    when = [dates.get(key) for key in ("year_built", "present_age")]

    def at(index: Index) -> tuple[float, ...]:
        settings, quantity = dict(files.at(index)), resolver.catalogue.quantities[name]
        built, today = (float(x) if own and (x := own.at(index)) else None for own in when)
        return resolver.data.ages(quantity, settings, built, today) if settings else ()

    shape = np.broadcast_shapes(*(own.ids.shape for own in (files, *when) if own))
    return PerCell.tabulated(shape, at)


def _with_doubted_scatter(given: Input | None) -> Input | None:
    if given and given.uncertainty and isinstance(given.scatter, Truncatable):
        return replace(given, cv_uncertainty=CV_UNCERTAINTY)
    return given


def _at_the_age_of_the_data(
    resolver: Resolver, key: str, references: PerCell[Input | None]
) -> PerCell[Input | None]:
    """A diffusivity holds at the age of its readings. A stated reference age must agree."""
    name = DATED_BY_DATA[key]
    stated, ages = resolver.section(key, bool), ages_of_data(resolver, name)
    # Observations are of the untreated structure, so they cannot take a layer's readings.
    other_way = ", or list the file under `observations` as `readings`" * (name == "diffusivity")
    if not any(ages.distinct):
        return references

    def at(index: Index) -> Input | None:
        given, own = references.at(index), ages.at(index)
        if not given or not own:
            return given
        file, age = resolver.settings(name, index)["data"], tidy(geometric_mean(own))
        if max(own) > _SAME_AGE * min(own):
            raise file.place.error(
                f"{file.content} has diffusivities at {min(own):.3g} to {max(own):.3g} yr, and "
                f"they fall with age. Choose those of one age with `where`{other_way}."
            )
        if not stated.at(index):
            return Input(age)
        if given.mean and not age / _SAME_AGE <= given.mean <= age * _SAME_AGE:
            resolver.data.reader.refuse_slip(
                key,
                resolver.place(key),
                f"is {given.mean:.3g} yr, but the diffusivities in {file.content} are those at "
                f"{age:.3g} yr. Remove it, so that the file's age is used.",
            )
        return given

    shape = np.broadcast_shapes(references.ids.shape, stated.ids.shape, ages.ids.shape)
    return PerCell.tabulated(shape, at).map(lambda given: given)
