"""The papers' values beside ours, each with a verdict."""

from collections.abc import Iterator
from typing import NamedTuple

import xarray as xr

from coverlife.analysis.papers import CLAIMS

VERDICTS = ("reproduced", "reproduced with a fitted or assumed input", "not reproduced")


class Comparison(NamedTuple):
    source: str
    study: str
    value: str
    paper: str
    coverlife: str
    verdict: str
    reason: str


def compare(study: str, cube: xr.Dataset) -> Iterator[Comparison]:
    source, claims = CLAIMS[study]
    for claim in claims():
        try:
            ours, agrees = claim.judge(cube)
            reason = claim.if_not or "it lies outside the tolerance, for no known reason"
        except (KeyError, ValueError, AttributeError):
            ours, agrees, reason = "", False, "the study was edited and no longer holds this value"
        if agrees:
            reason = claim.basis or "from the paper's inputs alone"
        verdict = VERDICTS[bool(claim.basis) if agrees else 2]
        yield Comparison(source, study, claim.what, claim.printed, ours, verdict, reason)
