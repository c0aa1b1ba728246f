"""Other ways to get W's Pf against age, each in its fair best form.

All use the closed-form time and one histogram for every age, as coverlife does.
"""

from typing import NamedTuple

import numpy as np
import openturns as ot
from scipy.special import erfcinv

AGES = 100


class Cell(NamedTuple):
    surface: float  # the means of W, and the cover's CV
    cover: float
    cover_cv: float
    diffusivity: float


def curve(cover, diffusivity, surface, critical):
    ratio = critical / surface
    with np.errstate(all="ignore"):
        times = np.maximum(cover, 0) ** 2 / (4 * diffusivity * erfcinv(ratio) ** 2)
    times[ratio >= 1] = np.inf
    years = np.ceil(np.minimum(times, AGES + 1)).astype(np.intp)
    return np.bincount(years, minlength=AGES + 2)[: AGES + 1].cumsum() / len(times)


def _log_moments(mean, cv):
    variance = np.log1p(cv**2)
    return np.log(mean) - variance / 2, np.sqrt(variance)


def _lognormals(cell):
    pairs = ((cell.diffusivity, 0.75), (cell.surface, 0.5), (0.9, 0.2))
    return [_log_moments(*pair) for pair in pairs]


def plain_numpy(cells, samples):
    """Peer 1: fresh draws for each cell."""
    generator = np.random.default_rng(0)
    for cell in cells:
        scores = generator.standard_normal((4, samples))
        # Faster than Generator.lognormal, whose exp is not vectorised.
        rest = (
            np.exp(mu + sd * z) for (mu, sd), z in zip(_lognormals(cell), scores[1:], strict=True)
        )
        yield curve(cell.cover * (1 + cell.cover_cv * scores[0]), *rest)


def _laws(cell):
    lognormals = (ot.LogNormal(*moments) for moments in _lognormals(cell))
    return [ot.Normal(cell.cover, cell.cover * cell.cover_cv), *lognormals]


def openturns_fresh(cells, samples):
    """Peer 2: OpenTURNS draws for each cell. NumPy evaluates, which beats a SymbolicFunction."""
    for cell in cells:
        yield curve(*np.asarray(ot.JointDistribution(_laws(cell)).getSample(samples)).T)


def openturns_sobol(cells, samples):
    """Peer 3: OpenTURNS' Sobol' points, drawn once as normal scores and rescaled for each cell."""
    experiment = ot.LowDiscrepancyExperiment(ot.SobolSequence(), ot.Normal(4), samples, True)
    scores = np.asarray(experiment.generate()).T.copy()
    for cell in cells:
        rest = (
            np.exp(mu + sd * z) for (mu, sd), z in zip(_lognormals(cell), scores[1:], strict=True)
        )
        yield curve(cell.cover * (1 + cell.cover_cv * scores[0]), *rest)
