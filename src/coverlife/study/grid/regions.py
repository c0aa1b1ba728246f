"""Cutting a grid into rectangular pieces."""

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod

import numpy as np

Region = tuple[slice, ...]  # a rectangular part of the grid


def piece_shape(shape: Sequence[int], most_cells: float, axes: Iterable[int]) -> list[int]:
    """The shape of pieces of at most `most_cells`, cutting only these axes, the first first."""
    piece = list(shape)
    for axis in axes:
        if prod(piece) <= most_cells:
            break
        longest = max(int(most_cells // (prod(piece) // piece[axis])), 1)
        count = -(-piece[axis] // longest)
        piece[axis] = -(-piece[axis] // count)
    return piece


def cuts(size: int, step: int) -> list[slice]:
    return [slice(start, min(start + step, size)) for start in range(0, size, step)]


def tile(shape: Sequence[int], piece: Sequence[int]) -> list[Region]:
    return list(product(*map(cuts, shape, piece)))


def region_shape(region: Region) -> tuple[int, ...]:
    return tuple(part.stop - part.start for part in region)


def thinned(size: int, most: int, keep: int | None = None) -> list[int]:
    """At most `most` evenly spread positions of `size`, with both ends and `keep` if they fit."""
    if size <= most:
        return list(range(size))
    positions = np.linspace(0, size - 1, most).round().astype(int)
    if keep is not None and keep not in positions:
        inner = positions[1:-1] if most > 2 else positions  # a view
        inner[np.abs(inner - keep).argmin()] = keep
    return sorted(positions.tolist())
