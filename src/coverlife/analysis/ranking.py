"""A portfolio's structures, from the most at risk to the least."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from coverlife.engine.results.curves import pf_at
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr


def ranking_age(study: Study) -> float:
    return max(study.optimum.design_lives) if study.optimum else study.ages.until


def ranked(study: Study, line: xr.Dataset) -> xr.Dataset:
    """One limit state's structures by rising remaining life, if they have a present age.

    Otherwise, and among those that outlast the last age, it is by falling Pf at the ranking age,
    then by rising life. A structure whose posterior is unresolved comes first.
    `line` is the cube with every dimension chosen but age and the portfolio's.
    """
    assert study.portfolio
    dim, age = study.portfolio.name, ranking_age(study)
    after = int(np.searchsorted(line.age.values, age))
    near = line.isel(age=slice(max(after - 1, 0), after + 2))
    today = [name for name in ("remaining_life", "pf_present") if name in line]
    found = line[["service_life", "target_resolved", "samples", *today]].load()
    if today:
        found["input_present_age"] = line.input_present_age.broadcast_like(found.samples)
    for name in ("pf", "pf_se"):
        found[name] = (dim, pf_at(near[name].values, near.age.values, age))
    keys = [found.service_life.fillna(np.inf).values, -found.pf.values]
    keys += [found.remaining_life.fillna(np.inf).values] if today else []
    order = np.lexsort([*keys, found.pf.notnull().values])
    return found.isel({dim: order})
