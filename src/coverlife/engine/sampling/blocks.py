"""Standard normal scores, block by block, in 16 independent replicates.

A score depends on the method, the seed, the sample count, its column and its place in the
sample, and on nothing else: not on the other columns in use, nor on the size of the blocks.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from coverlife.physics.declare import Array
from coverlife.study.settings.sampling import REPLICATES, Sampling

Bits = NDArray[np.uint32]

BLOCK = 2**15  # samples evaluated together; a few such arrays fit the processor's cache
STRIP = 2**15  # rows of one random stream, and of one Latin hypercube. Results depend on it.
_ROUNDS = 3
_PAGE = 128  # quantities whose columns lie side by side
_REVERSED_BYTES = np.array([int(f"{byte:08b}"[::-1], 2) for byte in range(256)], np.uint8)


class Drawn(IntEnum):
    SCATTER = 0
    LEVEL_FACTOR = 1
    CV_FACTOR = 2


def sample_column(column: int, redrawn: bool = False, what: Drawn = Drawn.SCATTER) -> int:
    """Each quantity's column stands for six: its scatter and two factors, each drawn twice."""
    page, place = divmod(column, _PAGE)
    return (2 * (len(Drawn) * page + what) + redrawn) * _PAGE + place


@dataclass(frozen=True)
class Block:
    """Some rows of some replicates. Arrays over a block have the shape (replicates, rows)."""

    sampling: Sampling
    replicates: range
    rows: range
    sobol_points: Array | None

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.replicates), len(self.rows)

    def filled(self, values: Array) -> Array:
        return values if np.shape(values) == self.shape else np.broadcast_to(values, self.shape)

    def scores(self, column: int) -> Array:
        return ndtri(self.uniforms(column))

    def uniforms(self, column: int) -> Array:
        """Numbers strictly between 0 and 1."""
        if self.sobol_points is not None:
            return _centred(self._scrambled(self.sobol_points[:, column], column))
        starts = range(self.rows.start, self.rows.stop, STRIP)
        return np.block([[self._strip(column, r, s) for s in starts] for r in self.replicates])

    def _strip(self, column: int, replicate: int, start: int) -> Array:
        size = min(STRIP, self.rows.stop - start)
        seed = np.random.SeedSequence(self.sampling.seed, spawn_key=(column, replicate, start))
        generator = np.random.default_rng(seed)
        uniforms = _centred(generator.integers(2**32, size=size, dtype=np.uint32))
        if self.sampling.method == "lhs":
            return (generator.permutation(size) + uniforms) / size
        return uniforms

    def _scrambled(self, points: Array, column: int) -> Bits:
        """Owen's nested scrambling, by a hash in which a digit depends only on those before it.

        SciPy's own scrambling of a column changes with the number of columns, so it would tie
        a cell's draws to the rest of its study.
        """
        seed = np.random.SeedSequence(self.sampling.seed, spawn_key=(column,))
        keys = seed.generate_state(_ROUNDS * 3 * REPLICATES).reshape(_ROUNDS, 3, REPLICATES, 1)
        # Carries run from low bits to high ones, so the leading digit goes into the lowest bit.
        digits = np.tile(_reversed((points * 2.0**32).astype(np.uint32)), (self.shape[0], 1))
        for shift, odd, even in keys[:, :, self.replicates]:
            digits += shift
            digits *= odd | 1
            digits ^= digits * (even << 1)
        return _reversed(digits)


def _reversed(bits: Bits) -> Bits:
    return _REVERSED_BYTES.take(bits.view(np.uint8)).view(np.uint32).byteswap()


def _centred(bits: Bits) -> Array:
    return (bits + 0.5) * 2.0**-32


def block_shape(sampling: Sampling, whole_replicates: bool) -> tuple[int, int]:
    rows = sampling.samples // REPLICATES
    if not whole_replicates:
        rows = min(rows, STRIP)
    return min(max(BLOCK // rows, 1), REPLICATES), rows


def blocks(sampling: Sampling, columns: int, whole_replicates: bool = False) -> Iterator[Block]:
    """The whole sample, for the columns below `columns`."""
    sequence = None
    if sampling.method == "sobol":
        from scipy.stats import qmc  # slow to import, and only simulation needs it

        sequence = qmc.Sobol(max(columns, 1), scramble=False, bits=32)
    all_rows, all_replicates = range(sampling.samples // REPLICATES), range(REPLICATES)
    height, width = block_shape(sampling, whole_replicates)
    for start in all_rows[::width]:
        rows = all_rows[start : start + width]
        points = None if sequence is None else sequence.random(len(rows))
        for first in all_replicates[::height]:
            yield Block(sampling, all_replicates[first : first + height], rows, points)
