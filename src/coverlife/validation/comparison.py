"""Published values beside ours, each with a verdict."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import xarray as xr

from coverlife.engine.cube import whole_cube
from coverlife.study.loading import read_study
from coverlife.validation.claims import Claim
from coverlife.validation.papers import CLAIMS
from coverlife.validation.programs import PROGRAMS

VERDICTS = (
    "reproduced",
    "reproduced with a fitted or assumed input",
    "agrees with a bound, a range or an order",
    "not reproduced",
)


class Comparison(NamedTuple):
    source: str
    study: str
    value: str
    paper: str
    coverlife: str
    verdict: str
    reason: str
    evidence: str  # paper or program


def compare(study: str, cube: xr.Dataset) -> Iterator[Comparison]:
    source, claims = CLAIMS[study]
    return _judged(claims(), cube, source, study, "paper")


def compare_programs() -> Iterator[Comparison]:
    for source, claims in PROGRAMS.items():
        yield from _judged(claims(), xr.Dataset(), source, "", "program")


def _judged(
    claims: Iterable[Claim], cube: xr.Dataset, source: str, study: str, evidence: str
) -> Iterator[Comparison]:
    for claim in claims:
        own = whole_cube(read_study(claim.study)) if claim.study else cube
        try:
            ours, agrees = claim.judge(own)
            reason = claim.if_not or "it lies outside the tolerance, for no known reason"
        except (KeyError, ValueError, AttributeError):
            ours, agrees, reason = "", False, "the study was edited and no longer holds this value"
        if agrees:
            reason = claim.basis or f"from the {evidence}'s inputs alone"
        verdict = VERDICTS[3 if not agrees else bool(claim.basis) if claim.numeric else 2]
        name = "" if claim.study else study
        yield Comparison(source, name, claim.what, claim.printed, ours, verdict, reason, evidence)
