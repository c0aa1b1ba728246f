"""Importance sampling. Collapse needs weak steel, which plain sampling seldom draws.

So the inputs that have a `tilt` are drawn from a wider law, shifted towards failure, and each
sample is weighted by the ratio of the two densities. The wider law keeps the weights bounded.
"""

import numpy as np

from coverlife.physics.declare import Array


def tilted(scores: Array, tilt: tuple[float, float]) -> Array:
    shift, width = tilt
    return shift + width * scores


def weight(scores: Array, tilt: tuple[float, float]) -> Array:
    return tilt[1] * np.exp((scores**2 - tilted(scores, tilt) ** 2) / 2)
