"""Correlated inputs, as a Gaussian copula."""

from collections.abc import Sequence

import numpy as np

from coverlife.notices import unknown
from coverlife.reading.document import Document
from coverlife.reading.units import read_number
from coverlife.study.settings import sections
from coverlife.study.study import Copula, Study


def read_copula(study: Study, given: Sequence[sections.Correlation], document: Document) -> Copula:
    if given and study.sensitivity.sobol_at is not None:
        raise document.place("sensitivity", "measures").error(
            "Sobol' indices split the variance among independent inputs; with `correlations` the "
            "shares overlap and mean nothing. Remove one of the two, or use spearman."
        )
    pairs = {}
    drawn = (name for name in study.inputs if not study.catalogue.quantities[name].integrated)
    random = [name for name in drawn if any(given.has_dist for given in study.given(name))]
    for number, item in enumerate(given):
        with document.place("correlations", number).blamed():
            for name in item.between:
                if name not in random:
                    raise ValueError(unknown("random input", name, random))
                if others := [n for n in study.upstream[name] if n in random and n != name]:
                    raise ValueError(
                        f"a model computes {name} from the random {others[0]}, so the draws would "
                        f"not have this correlation. Remove it; or give {name} a mean in place of "
                        f"its model, or {others[0]} a fixed value."
                    )
            pair = frozenset(item.between)
            if len(item.between) != 2 or len(pair) != 2:
                raise ValueError("`between` takes two different inputs. Name exactly two.")
            if pair in pairs:
                raise ValueError("this pair is correlated twice. Keep one.")
            pairs[pair] = read_number(item.spearman, "1").value
            if not -1 < pairs[pair] < 1:
                raise ValueError(f"spearman is {item.spearman}. Give one above -1 and below 1.")
    names = sorted(set().union(*pairs), key=study.catalogue.columns.__getitem__)
    ranks = np.array([[pairs.get(frozenset((a, b)), 0.0) for a in names] for b in names])
    matrix = (2 * np.sin(np.pi * ranks / 6)).reshape(len(names), len(names)) + np.eye(len(names))
    try:
        weights = np.linalg.cholesky(matrix).tolist()
    except np.linalg.LinAlgError:
        problem = "these correlations are impossible together. Weaken them, or check their signs"
        if np.linalg.eigvalsh(ranks + np.eye(len(names))).min() > 0:
            problem = (
                "these rank correlations can exist together, but lie just beyond what the Gaussian "
                "copula that draws them can give. Weaken the strongest by 0.01 or 0.02"
            )
        raise document.place("correlations").error(
            f"{problem}; a pair that is not listed counts as uncorrelated."
        ) from None
    return {
        name: tuple((other, weight) for other, weight in zip(names, row, strict=True) if weight)
        for name, row in zip(names, weights, strict=True)
    }
