"""How many structures and spots are sampled.

The counts follow from the cell and from `samples`, and never from a guess at the time taken.
"""

from math import log2

import numpy as np

from coverlife.study.observations.observation import Observations
from coverlife.study.settings.sampling import Sampling
from coverlife.study.study import Study

FEWEST_SPOTS, MOST_SPOTS = 2**10, 2**16
FEWEST_STRUCTURES, USUAL_SAMPLES = 2**10, 2**17
ENOUGH_EFFECTIVE = 0.3  # of a first try
# At the usual sample count: the most structures, and the values computed for them all and for one.
_STRUCTURES, _VALUES, _VALUES_OF_ONE = 2**14, 2**26, 2**23


def _power_of_two(wanted: float, least: int, most: int) -> int:
    return int(np.clip(2 ** round(log2(max(wanted, 1))), least, max(least, most)))


def structures(
    sampling: Sampling, values: int, least: int = FEWEST_STRUCTURES, share: float = 1
) -> int:
    """If each takes so many values. `share` scales the number down."""
    effort = sampling.samples / USUAL_SAMPLES
    allowed = share * effort * min(_VALUES / max(values, 1), _STRUCTURES)
    return _power_of_two(allowed, _power_of_two(least * effort, least, 2**16), 2**16)


def first_try(structures: int) -> int:
    """Counts alone give a broad, smooth posterior, which far fewer structures mostly resolve."""
    return max(structures // 4, min(structures, 2 * FEWEST_STRUCTURES))


def most_spots(sampling: Sampling, values: int) -> float:
    """For one structure, if each spot takes so many values."""
    effort = max(sampling.samples / USUAL_SAMPLES, 1)
    return min(MOST_SPOTS, effort * _VALUES_OF_ONE / max(values, 1))


def spots_for_events(study: Study, observations: Observations) -> int:
    """Enough to see dozens of events at each target, and what each observation asks for."""
    wanted = max([_spots_for_targets(study), *(o.spots_needed for o in observations)])
    return _power_of_two(wanted, FEWEST_SPOTS, MOST_SPOTS)


def spots_for_options(study: Study, sampling: Sampling) -> int:
    """For each structure of a comparison. Too few inflate the value of information."""
    usual = FEWEST_SPOTS * (sampling.samples / USUAL_SAMPLES) ** (1 / 3)
    return _power_of_two(max(usual, _spots_for_targets(study)), 2**8, MOST_SPOTS)


def _spots_for_targets(study: Study) -> float:
    targets = (study.targets[name] for name, state in study.states.items() if state.counted)
    return max((32 / min(pf, 1 - pf) for pf in targets), default=0)
