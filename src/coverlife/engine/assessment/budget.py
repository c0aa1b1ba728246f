"""How many structures and spots are sampled. The counts follow from the cell alone."""

from math import log2

import numpy as np

from coverlife.study.grid.regions import Region, region_shape
from coverlife.study.observations.kinds import Count, Measured, Observations
from coverlife.study.options.sampling import Sampling
from coverlife.study.study import Study

FEWEST_SPOTS, MOST_SPOTS = 2**10, 2**16
_FEWEST_STRUCTURES, _USUAL_SAMPLES = 2**10, 2**17
_NANOSECONDS = 2.5e9  # for one pass over all structures and spots, at the usual sample count


def power_of_two(wanted: float, least: int, most: int) -> int:
    return int(np.clip(2 ** round(log2(max(wanted, 1))), least, max(least, most)))


def effort(sampling: Sampling) -> float:
    return sampling.samples / _USUAL_SAMPLES


def structures(
    sampling: Sampling, nanoseconds: float, least: int = _FEWEST_STRUCTURES, share: float = 1
) -> int:
    """As many as the time allows, if each takes this long. `share` scales both down."""
    allowed = share * effort(sampling) * min(_NANOSECONDS / max(nanoseconds, 1), 16_384)
    return power_of_two(allowed, power_of_two(least * effort(sampling), least, 2**16), 2**16)


def spots_for_events(study: Study, observations: Observations) -> int:
    """Enough to see dozens of events at each target, and at the share that each count shows."""
    targets = (study.targets[name] for name, state in study.states.items() if state.counted)
    wanted = [32 / min(pf, 1 - pf) for pf in targets]
    for count in (item for item in observations if isinstance(item, Count)):
        rarer = min(count.found, count.spots - count.found) + 1
        wanted += [32 * count.spots / rarer, 4 * count.spots / rarer**0.5]
    return power_of_two(max(wanted, default=0), FEWEST_SPOTS, MOST_SPOTS)


def assessment_seconds(study: Study, region: Region, nanoseconds: float) -> float:
    """Roughly, for a region whose cells take this long for the events at one spot."""

    def passes(observations: Observations) -> float:
        return 6.0 if observations else 1.0

    def least(observations: Observations) -> float:
        """One pass over the fewest structures, which fewer samples do not shorten."""
        return 1e-9 * nanoseconds * _FEWEST_STRUCTURES * spots_for_events(study, observations)

    def readings(observations: Observations) -> float:
        spots = (spot for item in observations if isinstance(item, Measured) for spot in item.spots)
        return 0.04 * sum(max(len(spot.depths), 0.05) for spot in spots)

    if not study.uncertain_inputs:
        return 0.0
    each = study.observations.within(region)
    scale = study.sampling.within(region).map(lambda own: max(effort(own), 0.2)).array()
    one_pass = np.maximum(each.map(least).array() * np.maximum(scale, 1), 0.25 * scale)
    seconds = each.map(passes).array() * one_pass + each.map(readings).array() * scale
    return float(np.broadcast_to(seconds, region_shape(region)).sum())
