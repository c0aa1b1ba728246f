"""The method, the sample count and the seed."""

from dataclasses import dataclass
from math import ceil, log

from coverlife.reading.units import Number, read_number
from coverlife.study.inputs.fields import Settings

REPLICATES = 16
METHODS = ("sobol", "lhs", "random")
SAMPLING_FIELDS = ("method", "samples", "seed")
# Broding's rule at 99 % confidence (Alinaghimaddah et al. 2020, Eq. 10): N·Pf must pass this.
LEAST_FAILURES = -log(1 - 0.99)


@dataclass(frozen=True)
class Sampling:
    method: str
    samples: int  # the count used: a multiple of REPLICATES, and 16·2^k for sobol
    seed: int


def samples_needed(pf: float) -> int:
    return ceil(LEAST_FAILURES / min(pf, 1 - pf))


def read_count(least: int, most: int, text: str) -> Number:
    digits = text.replace("_", "")
    value = int(digits) if digits.isdecimal() else read_number(text, "1").value
    if value != int(value) or not least <= value <= most:
        raise ValueError(f"is {text}. Give a whole number from {least} to the limit, {most:,}.")
    return Number(float(value), "")


def build_sampling(settings: Settings) -> Sampling:
    method, samples, seed = (settings[field].content for field in SAMPLING_FIELDS)
    assert isinstance(method, str) and isinstance(samples, Number) and isinstance(seed, Number)
    rows = max(ceil(samples.value / REPLICATES), 2)
    if method == "sobol":
        rows = 1 << (rows - 1).bit_length()
    return Sampling(method, REPLICATES * rows, int(seed.value))
