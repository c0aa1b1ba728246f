"""Cutting a grid into rectangular pieces."""

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod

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
