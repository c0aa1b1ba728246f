"""What a user must be told of a posterior, from the evidence that the cube holds."""

from __future__ import annotations

from collections.abc import Iterator
from math import log
from typing import TYPE_CHECKING

import numpy as np

from coverlife.engine.assessment.updating import FEWEST_EFFECTIVE
from coverlife.notices import Notice, notice
from coverlife.physics.distributions import Truncatable
from coverlife.study.inputs.factors import ON_CV
from coverlife.study.observations.observation import Where
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

_SHIFT = 3.0
# Under a study that is right, a Bayes factor passes k with a chance of at most 1/k.
_SCATTER_ODDS = 10


def posterior_notices(study: Study, cube: xr.Dataset, where: Where) -> Iterator[Notice]:
    if (failed := cube.posterior_resolved.values == 0).any():
        yield notice("posterior_unresolved", where=where(failed), fewest=FEWEST_EFFECTIVE)
    evidence = cube[[name for name in cube if "observation" in cube[name].dims]].load()
    numbers = evidence.observation.values.tolist()
    stored = {str(name): variable.values for name, variable in evidence.items()}
    for observation, ids in study.observed_where.items():
        # The rows of a portfolio share a number, and each is told only of its own cells.
        cells, at = np.isin(study.observations.ids, ids), numbers.index(observation.number)
        in_its_cells = {
            name: np.where(cells, values[at], np.nan) for name, values in stored.items()
        }
        yield from observation.doubts(in_its_cells, where)
    for name in study.uncertain_inputs:
        shift = cube.factor_shift.sel(uncertain_input=name).values
        if (far := np.abs(shift) > _SHIFT).any():
            furthest = shift.flat[np.nanargmax(np.abs(shift))]
            yield notice(
                "observations_disagree_with_prior",
                name=name,
                label=study.factor_label(name),
                where=where(far),
                distance=abs(furthest),
                side="above" if furthest > 0 else "below",
                fields="scatter" if name.endswith(ON_CV) else "level",
            )
    for name in study.random_inputs():
        if (wide := cube.excess_scatter.sel(input=name).values > log(_SCATTER_ODDS)).any():
            yield notice(
                "excess_scatter",
                quantity=study.catalogue.quantities[name],
                where=where(wide),
                cure=_cure_for_scatter(study, name),
            )


def _cure_for_scatter(study: Study, name: str) -> str:
    """The key of the phrase that gives the cure."""
    if name + ON_CV in study.uncertain_inputs:
        return "raise_either"
    if all(isinstance(given.scatter, Truncatable | None) for given in study.given(name)):
        return "learn_it"
    return "raise_cv"
