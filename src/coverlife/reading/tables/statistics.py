"""Whether a row's numbers are a statistic of other rows', and whether chance would do as much."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from coverlife.physics.declare import Array

# Those that readings are commonly summed up by, even alone.
USUAL = ("mean", "least", "greatest", "median", "sd", "sum")


@dataclass(frozen=True)
class Match:
    names: frozenset[str]
    chance: float  # roughly, that one more reading would match as well


def match(values: Array, steps: Array, others: Array, other_steps: Array) -> Match | None:
    """`values` is a row, with NaN for an empty cell; `steps` are those of its last digits."""
    filled = np.flatnonzero(np.isfinite(values))
    by_column = [_match_one(values[i], steps[i], others[:, i], other_steps[:, i]) for i in filled]
    if by_column and (names := frozenset.intersection(*(found.names for found in by_column))):
        return Match(names, float(np.prod([found.chance for found in by_column])))
    if len(filled) == 1 < len(values):
        pooled = _match_one(values[filled[0]], steps[filled[0]], others, other_steps)
        return pooled if pooled.names else None
    return None


def _match_one(value: float, step: float, others: Array, other_steps: Array) -> Match:
    known = np.isfinite(others)
    others, finest = others[known], other_steps[known].min(initial=np.inf)
    if len(others) < 2:
        return Match(frozenset(), 1.0)
    names = frozenset(
        name
        for name, statistic in _statistics(others)
        if abs(value - statistic) <= 0.5001 * step + 1e-9 * abs(value)
    )
    sd = float(others.std(ddof=1))
    if not names or sd == 0:
        return Match(names, 1.0)
    # Round numbers, such as covers in fives, agree by chance far more often.
    unit = max(min(step, finest), 1e-12 * max(abs(value), float(np.abs(others).max())))
    grain = max(
        unit * float(np.gcd.reduce(np.round(np.r_[others, value] / unit).astype(int))), step
    )
    density = 1 / (np.pi * sd * (1 + ((value - others.mean()) / sd) ** 2))
    more_digits = (len(others) + 1) ** -2 if step < 0.5 * finest else 1
    return Match(names, min(1.0, float(4 * grain * density)) * more_digits)


def _statistics(values: Array) -> Iterator[tuple[str, float]]:
    mean = values.mean()
    yield from (("mean", mean), ("least", values.min()), ("greatest", values.max()))
    yield from (("median", np.median(values)), ("sum", values.sum()))
    yield from (("count", len(values)), ("range", np.ptp(values)))
    for sd in (values.std(), values.std(ddof=1)):
        yield from (("sd", sd), ("variance", sd**2), ("standard error", sd / len(values) ** 0.5))
        if mean:
            yield from (("cv", sd / mean), ("cv", 100 * sd / mean))


def derived_column(values: Array, steps: Array) -> tuple[int, str] | None:
    """A column that is in every row the same statistic of the columns before it, or of all."""
    count = values.shape[1]
    rows = np.flatnonzero(np.isfinite(values).sum(axis=1) > 2)[:50]
    for column in reversed(range(count if len(rows) >= 3 and count <= 30 else 0)):
        for others in (list(range(column)), [i for i in range(count) if i != column]):
            names = {"mean", "median", "least", "greatest", "sd", "cv", "range"}
            for row in rows:
                names &= _match_one(
                    values[row, column], steps[row, column], values[row, others], steps[row, others]
                ).names
                if not names:
                    break
            if names and values[rows, column].std() > 0:
                return column, "mean" if "mean" in names else min(names)
    return None
