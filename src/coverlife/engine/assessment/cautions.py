"""What a user must be told of a posterior, from the evidence that the cube holds."""

from __future__ import annotations

from collections.abc import Iterator
from math import log
from typing import TYPE_CHECKING

import numpy as np

from coverlife.engine.assessment.updating import FEWEST_EFFECTIVE
from coverlife.physics.distributions import Truncatable
from coverlife.study.inputs.factors import ON_CV
from coverlife.study.observations.observation import Where
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr

_SHIFT = 3.0
# Under a study that is right, a Bayes factor passes k with a chance of at most 1/k.
_SCATTER_ODDS = 10


def posterior_warnings(study: Study, cube: xr.Dataset, where: Where) -> Iterator[str]:
    if (failed := cube.posterior_resolved.values == 0).any():
        yield (
            f"the posterior is unresolved {where(failed)}, and no result is given there. It rests "
            f"on fewer than {FEWEST_EFFECTIVE} effective samples, or the sampled spots cannot give "
            "what was observed. Check the observations against the inputs; widen a `cv`, an "
            "`uncertainty` or an `error` that is too narrow, or raise sampling.samples."
        )
    evidence = cube[[name for name in cube if "observation" in cube[name].dims]].load()
    numbers = evidence.observation.values.tolist()
    stored = {str(name): variable.values for name, variable in evidence.items()}
    for observation, ids in study.observed_where.items():
        # The rows of a portfolio share a number, and each is told only of its own cells.
        cells, at = np.isin(study.observations.ids, ids), numbers.index(observation.number)
        own = {name: np.where(cells, values[at], np.nan) for name, values in stored.items()}
        yield from map(observation.place.warning, observation.doubts(own, where))
    for name in study.uncertain_inputs:
        shift = cube.factor_shift.sel(uncertain_input=name).values
        if (far := np.abs(shift) > _SHIFT).any():
            written = "`cv_uncertainty`" if name.endswith(ON_CV) else "mean and `uncertainty`"
            furthest = shift.flat[np.nanargmax(np.abs(shift))]
            yield (
                f"the observations disagree with the prior of {name} {where(far)}: they put it "
                f"{abs(furthest):.1f} prior sd {'above' if furthest > 0 else 'below'} its mean, "
                f"and the prior still holds it back. Check the units, and its {written}."
            )
    for name in study.random_inputs():
        if (wide := cube.excess_scatter.sel(input=name).values > log(_SCATTER_ODDS)).any():
            yield (
                f"the cores or readings scatter clearly more than the cv of {name} allows, "
                f"{where(wide)}. The life then comes out too long, and its band too narrow. "
                f"{_cure_for_scatter(study, name)}, or assess unlike parts of the structure apart."
            )


def _cure_for_scatter(study: Study, name: str) -> str:
    if name + ON_CV in study.uncertain_inputs:
        return "Raise that cv or its `cv_uncertainty`"
    if all(isinstance(given.scatter, Truncatable | None) for given in study.given(name)):
        return "Give it `cv_uncertainty: 0.4`, so that they set the cv"
    return "Raise that cv"
