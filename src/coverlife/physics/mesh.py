"""Diffusion along a row of linear elements, for many samples at once.

Arrays are over (nodes or elements, samples). Single precision doubles the speed, and is enough
because the elimination below subtracts no large numbers, however thin an element is.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coverlife.physics.declare import Array

Single = NDArray[np.floating[Any]]  # in single precision

STEEL = 16  # its node, and so the number of elements above it
_BEHIND = 20
_FEWEST_NEW, _FEWEST_OLD = 2, 7  # above the steel, where both materials are
_THINNEST = 1e-4  # mm


def depths_of_nodes(
    top: Single, joint: Single, steel: Single, far: Single, finer: Single
) -> Single:
    """From the outer surface to the far end, with a node on the steel and one on the joint.

    Above the steel, each material has even elements, about `finer` times as short in the layer.
    Behind it they grow.
    """
    layer, old = np.minimum(joint, steel) - top, np.maximum(steel - joint, 0)
    new = np.rint(STEEL * finer * layer / (finer * layer + old)).clip(
        _FEWEST_NEW, STEEL - _FEWEST_OLD
    )
    new = np.where(old == 0, STEEL, new * (layer > 0))  # elements in the layer
    number = np.arange(STEEL, dtype=np.float32)[:, None]
    in_layer, in_old = layer / np.maximum(new, 1), old / np.maximum(STEEL - new, 1)
    above = np.where(number < new, top + number * in_layer, joint + (number - new) * in_old)
    # A change of length beside the steel would show in its chloride, so the growth starts gently.
    first = np.maximum(np.where(old == 0, in_layer, in_old), (steel - top) / 40)
    number = np.arange(_BEHIND, dtype=np.float32)[:, None]
    growth = np.log(np.maximum((far - steel) / (first * number[-1]), 1))
    behind = steel + first * number * np.exp(growth * (number / number[-1]) ** 1.8)
    # One more node goes on a joint behind the steel, or else into the last element.
    more = np.where(joint > steel, joint, (behind[-2] + behind[-1]) / 2)
    inner = np.maximum(np.minimum(more, behind[1:]), behind[:-1])
    return np.concatenate([above, behind[:1], inner, behind[-1:]])


@dataclass(eq=False)
class Mesh:
    """What a node stores is halfway between a lumped and a consistent mass (Numerov's rule).

    On even elements, that makes the error fall with the fourth power of their length.
    """

    volume: Single  # around each node, in mm
    overlap: Single  # of each element: a twelfth of its length
    in_layer: Single  # of each element: 1/length if it is new, or else 0
    in_old: Single

    @classmethod
    def of(cls, depths: Single, joint: Array) -> "Mesh":
        length = np.maximum(np.diff(depths, axis=0), _THINNEST)
        volume = np.zeros_like(depths)
        volume[:-1] = length / 2
        volume[1:] += length / 2
        in_layer = (depths[1:] <= joint.astype(np.float32)) / length
        return cls(volume, length / 12, in_layer, 1 / length - in_layer)

    def stored(self, chloride: Single) -> Single:
        """The salt that each node holds."""
        shared, salt = self.overlap * (chloride[1:] - chloride[:-1]), self.volume * chloride
        salt[:-1] += shared
        salt[1:] -= shared
        return salt


class ImplicitStep:
    """One backward step, over these spreads of the old concrete and of the layer.

    It is Thomas's algorithm, from the sealed far end outwards. `surface` is the conductance
    between the outside and the first node.
    """

    def __init__(self, mesh: Mesh, old: Array, layer: Array | None, surface: Array) -> None:
        link = old.astype(np.float32) * mesh.in_old
        if layer is not None:
            link += layer.astype(np.float32) * mesh.in_layer
        link -= mesh.overlap
        self._surface, self._total = surface.astype(np.float32), np.empty_like(mesh.volume)
        behind = mesh.volume[-1].copy()  # all that lies behind a node, as it is seen from there
        for i in reversed(range(len(link))):
            link[i] /= np.add(link[i], behind, out=self._total[i + 1])
            behind *= link[i]
            behind += mesh.volume[i]
        self._total[0], self._passed = self._surface + behind, link

    def chloride(self, salt: Single, outside: Array) -> Single:
        """At the end of the step, from the salt that the nodes held at its start."""
        found, passed, part = salt.copy(), self._passed, np.empty_like(salt[0])
        for i in reversed(range(len(passed))):
            found[i] += np.multiply(passed[i], found[i + 1], out=part)
        found[0] += self._surface * outside
        found /= self._total
        for i in range(len(passed)):
            found[i + 1] += np.multiply(passed[i], found[i], out=part)
        return found
