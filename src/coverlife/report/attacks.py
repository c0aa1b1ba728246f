"""Which of chloride and carbonation governs, where a study has both."""

from collections.abc import Iterator

import numpy as np

from coverlife.answers.results import Results
from coverlife.study.grid.per_cell import Index


def governing_attack(results: Results, index: Index) -> Iterator[str]:
    """A sentence on which attack starts the rust at the spots that decide a cell's life."""
    study = results.study
    if not study.cell(index).has_both_attacks or not results.is_resolved(index):
        return
    first, by_carbonation = np.broadcast_arrays(
        *results.preview(index).values("initiation_time", "carbonation_time")
    )
    # The life ends once this share of the spots rusts, so the earliest spots decide it.
    share = max(study.targets.get("initiation", 0.1), 0.01)
    deciding = np.isfinite(first) & (first <= np.quantile(first, share, method="higher"))
    if deciding.any():
        carbonated = float(np.mean(by_carbonation[deciding] <= first[deciding]))
        name = "Carbonation" if carbonated > 0.5 else "Salt"
        yield (
            f"{name} governs: it starts the rust at {100 * max(carbonated, 1 - carbonated):.0f} % "
            "of the spots that rust first."
        )
