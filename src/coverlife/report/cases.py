"""The cases that an answer must tell apart, since the study does not say which one holds."""

from collections.abc import Sequence
from itertools import product
from math import prod

from coverlife.report import words
from coverlife.study.axes import grid_axes
from coverlife.study.grid.dimension import Dimension
from coverlife.study.grid.per_cell import Index
from coverlife.study.study import Study

MOST_CASES = 12
_SPEAK_FOR_THEMSELVES = ("preset.binder", "resistance_class")


def varied(study: Study) -> list[Dimension]:
    """Those that bear on the structure, and not only on the sampling."""
    return [d for d in study.grid.dimensions if len(d) > 1 and d.touches != {"sampling"}]


def is_chosen(study: Study, dimension: Dimension) -> bool:
    """Whether the study picks one of its values: by an optimum, or by their costs."""
    if study.optimum and dimension is study.grid.covers:
        return True
    return dimension.role == "option" and (study.costs.are_given or study.is_treated)


def open_dimensions(study: Study) -> list[Dimension]:
    """Options that nothing chooses between, and what-ifs with no value under `inputs`."""
    rest = (d for d in varied(study) if d is not study.grid.parts and not is_chosen(study, d))
    return [d for d in rest if d.role == "option" or not d.holds_given_value]


def recommends(study: Study) -> bool:
    """Of very many cases, no one is the answer."""
    return study.recommend and prod(map(len, open_dimensions(study))) <= MOST_CASES


def moved(study: Study, index: Index, dimension: Dimension, position: int) -> Index:
    axis = study.grid.dimensions.index(dimension)
    return (*index[:axis], position, *index[axis + 1 :])


def cases_at(study: Study, index: Index) -> list[Index]:
    """This cell, under each combination of the open dimensions."""
    free = open_dimensions(study)
    pairs = zip(study.grid.dimensions, index, strict=True)
    return list(product(*(range(len(d)) if d in free else [at] for d, at in pairs)))


def label_of(study: Study, index: Index, dimension: Dimension) -> str:
    axis = study.grid.dimensions.index(dimension)
    return words.axis_label(grid_axes(study)[axis], index[axis])


def case_name(study: Study, index: Index, dimensions: Sequence[Dimension]) -> str:
    """A case is named in quotes, since its label can be any word."""
    parts = []
    for dimension in dimensions:
        label = label_of(study, index, dimension)
        if not dimension.sets:
            parts.append(f"“{label}”")
        else:
            is_plain = dimension.key in _SPEAK_FOR_THEMSELVES
            parts.append(label if is_plain else f"{dimension.long_name} {label}")
    return ", ".join(parts)
