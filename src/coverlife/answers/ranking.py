"""A portfolio's structures, from the most at risk to the least."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import isnan
from typing import TYPE_CHECKING

import numpy as np

from coverlife.engine.results.costs import over_cells
from coverlife.engine.results.curves import pf_at
from coverlife.engine.results.life import Life
from coverlife.study.study import Study

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class Standing:
    position: int  # in the portfolio
    label: str
    life: Life
    today: float
    pf_present: float
    pf: float  # at the ranking age
    pf_se: float
    samples: float
    rank: int | None = None  # None where there is no answer to rank it by

    @property
    def left(self) -> Life:
        return self.life.since(self.today)

    def may_be_worse_than(self, above: Standing) -> bool:
        """Whether only a bound ranks the other above this one. A Pf of 0 or 1 is a bound."""
        if self.left.has_answer:
            return self.left.least < above.left.most
        return self.pf == above.pf and self.pf in (0, 1) and not self.life.least >= above.life.most


def ranking_age(study: Study) -> float:
    return study.design_life


def ranked(study: Study, line: xr.Dataset) -> list[Standing]:
    """By the least life that may remain, or without present ages by Pf at the ranking age.

    Those that cannot be ranked come first, so that nobody takes them for safe.
    `line` is the cube with every dimension chosen but age and the portfolio's.
    """
    assert study.grid.parts
    state, age = line.limit_state.item(), ranking_age(study)
    after = int(np.searchsorted(line.age.values, age))
    near = line.isel(age=slice(max(after - 1, 0), after + 2))
    verdicts = zip(line.service_life.values, line.life_status.values, strict=True)
    columns = (
        study.grid.parts.values,
        [Life.of(study, state, *verdict) for verdict in verdicts],
        *(over_cells(line, n, np.nan, line.samples) for n in ("input_present_age", "pf_present")),
        *(pf_at(near[name].values, near.age.values, age) for name in ("pf", "pf_se")),
        line.samples.values,
    )
    found = [Standing(i, *own) for i, own in enumerate(zip(*columns, strict=True))]
    if study.calendar.has_ages:
        unknown = [own for own in found if not own.left.has_answer]
        known = sorted((s for s in found if s.left.has_answer), key=lambda s: (s.left.least, -s.pf))
    else:
        unknown = [own for own in found if isnan(own.pf)]
        known = sorted((s for s in found if not isnan(s.pf)), key=lambda s: (-s.pf, s.life.urgency))
    unknown.sort(key=lambda own: np.nan_to_num([-own.pf_present, -own.pf], nan=-1).tolist())
    return unknown + [replace(own, rank=rank) for rank, own in enumerate(known, 1)]
