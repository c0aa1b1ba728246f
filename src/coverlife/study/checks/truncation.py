"""A mean that is swept while the bounds of its law stay where they are."""

import numpy as np

from coverlife.physics.distributions import Truncatable, even_scores
from coverlife.study.inputs.fields import FieldReader
from coverlife.study.study import Study

_SCORES = even_scores(1000)
_NOTABLE_SHIFT = 1.0  # mm, of the mean cover


def refuse_sweeps_past_bounds(study: Study, reader: FieldReader) -> None:
    """`mean` is that of the law before it is cut off, so such a cell is not what its label says."""
    for dimension in study.grid.dimensions:
        name, field = dimension.sets or ("", "")
        for law in (given.scatter for given in study.given(name) if field in ("mean", "median")):
            # A bound of 0 only keeps the values physical.
            if not isinstance(law, Truncatable) or (law.low <= 0 and law.high == np.inf):
                continue
            drawn = float(np.mean(law.draw(_SCORES)))
            is_shifted = name == "cover" and abs(drawn - law.mean) > _NOTABLE_SHIFT
            if is_shifted or not law.low <= law.mean <= law.high:
                bound, value = ("min", law.low) if drawn > law.mean else ("max", law.high)
                reader.refuse_slip(
                    name,
                    dimension.place,
                    f"the {bound} of {value:g} does not move with the mean, so where the mean is "
                    f"{law.mean:.4g}, the draws of {name} average {drawn:.4g}. Remove `{bound}`, "
                    "or sweep only values that lie well clear of it.",
                )
