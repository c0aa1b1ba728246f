"""What the outputs should say of a cell, from the cube alone, and whether a text says that."""

import re
from dataclasses import dataclass
from math import erfc, exp, floor, inf, isclose, isfinite, isnan, log, log10, nan, sqrt
from statistics import NormalDist

import numpy as np

NORMAL = NormalDist()
NUMBER = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"
YEARS_ROUNDED_BY = 0.0501


def plain(text):
    """With one spelling for signs and bounds, and no unit of time."""
    text = text.replace("−", "-").replace("more than ", "> ").replace("less than ", "< ")
    text = re.sub(rf"between ({NUMBER}) and ({NUMBER})", r"\1 to \2", text)
    return re.sub(r" (yr|years?)\b", "", text).strip()


def is_number(given, value):
    """Whether a number of answer.json is the value. One that is not finite is null."""
    if value is None or not isfinite(value):
        return given is None
    return given is not None and isclose(given, value, rel_tol=1e-7, abs_tol=1e-9)


def wrong(entries):
    return [name for name, right in entries.items() if not right]


def is_rounded(text, value, digits):
    """Whether the text is the value to so many significant digits or more. NaN is left empty."""
    if isnan(value) or not re.fullmatch(NUMBER, text):
        return isnan(value) and text == ""
    unit = 10 ** (floor(log10(abs(value))) + 1 - digits) if value else 0
    return abs(float(text) - value) <= 0.501 * unit


def is_probability(text, pf, samples, digits):
    if isnan(pf):
        return text == "unresolved"
    if pf in (0, 1):
        sign, bound = "< " if pf == 0 else "> 1 - ", 1 - 0.05 ** (1 / samples)
        return text.startswith(sign) and is_rounded(text.removeprefix(sign), bound, 2)
    return is_rounded(text, pf, digits)


def is_year_of(text, life, built):
    """Whether the text is the calendar year, or the years, in which the life ends."""
    if not life.has_answer:
        return life.is_written(text)
    first = floor(built + life.least)
    if life.most == inf:
        return text == f"after {first}"
    is_narrow = life.most - life.least <= 1
    return text == (f"{first}" if is_narrow else f"{first} to {floor(built + life.most)}")


def pf_at(cell, age):
    """As in docs/results.md, "Between ages"."""
    ages, pf = cell["age"], cell["pf"]
    after = int(np.searchsorted(ages, age))
    if after == len(ages):
        return nan
    if ages[after] == age:
        return pf[after]
    (young, old), (low, high) = ages[after - 1 : after + 1], pf[after - 1 : after + 1]
    if not (young > 0 and low > 0 and high < 1):
        return low + (high - low) * (age - young) / (old - young)
    start, end = NORMAL.inv_cdf(low), NORMAL.inv_cdf(high)
    score = start + (end - start) * log(age / young) / log(old / young)
    return erfc(-score / sqrt(2)) / 2  # NORMAL.cdf is 0 in the far tail


def crossing(ages, pf, target):
    """The age at which Pf reaches the target: the inverse of `pf_at`."""
    if not (pf >= target).any():
        return nan
    if (after := int(np.argmax(pf >= target))) == 0:
        return 0
    (young, old), (low, high) = ages[after - 1 : after + 1], pf[after - 1 : after + 1]
    if not (young > 0 and low > 0 and high < 1):
        return young + (old - young) * (target - low) / (high - low)
    start, goal, end = map(NORMAL.inv_cdf, (low, target, high))
    return young * exp(log(old / young) * (goal - start) / (end - start))


@dataclass(frozen=True)
class Verdict:
    """A life as docs/results.md, "A life", has it. It lies between `least` and `most`."""

    status: int  # as life_status
    form: str
    least: float = nan
    most: float = nan

    @property
    def has_answer(self):
        return not isnan(self.least)

    @property
    def is_overdue(self):
        """At the end of a step that holds the life, Pf has passed the target."""
        return self.most < 0 or (self.most == 0 and self.least < 0)

    def since(self, today):
        """What is left of it."""
        if isnan(today):
            return Verdict(self.status, "no age given")
        if self.most == inf and today > self.least:
            return Verdict(self.status, "not known")
        return Verdict(self.status, self.form, self.least - today, self.most - today)

    def against(self, today, end):
        """Whether it lasts from the age `today` to the age `end`."""
        if not self.since(today).has_answer:
            return "unknown"
        if self.since(today).is_overdue:
            return "past"
        return "meets" if self.least >= end else "misses" if self.most <= end else "may_miss"

    def is_given_as(self, life):
        """Whether it is this life of answer.json."""
        return is_number(life["least"], self.least) and is_number(life["most"], self.most)

    def is_written(self, text):
        pattern = self.form.format(least=f"(?P<least>{NUMBER})", most=f"(?P<most>{NUMBER})")
        found = re.fullmatch(pattern, plain(text))
        return bool(found) and all(
            abs(float(number) - getattr(self, end)) <= YEARS_ROUNDED_BY
            for end, number in found.groupdict().items()
        )

    def __str__(self):
        return self.form.format(least=f"{self.least:.4g}", most=f"{self.most:.4g}")


def life_of(cell):
    life, ages = cell["service_life"], cell["age"]
    step = 1 if cell["is_yearly"] else ages[1]  # its years are computed whatever the step
    if not cell["target_resolved"]:
        return Verdict(4, "unresolved")
    if isnan(life):
        return Verdict(3, "> {least}", ages[-1], inf)
    if 0 < life < step:
        return Verdict(1, "< {most}", 0, step)
    if step > 1 and (ends := _jump(ages, cell["pf"], cell["target_pf"])):
        return Verdict(2, "{least} to {most}", *ends)
    return Verdict(0, "{least}", life, life)


def _jump(ages, pf, target):
    """The ages on either side of the crossing, if Pf comes from 0 or goes to 1 there."""
    after = int(np.argmax(pf >= target))
    return (
        (ages[after - 1], ages[after]) if after and (pf[after - 1] == 0 or pf[after] == 1) else ()
    )


def remaining_life_of(cell):
    return life_of(cell).since(cell["input_present_age"])


def band_end_of(cell, end):
    """An end of the 90 % band. One that lies somewhere within a step is that step's outer end."""
    pf = cell[{"low": "pf_high", "high": "pf_low"}[end]]
    life = crossing(cell["age"], pf, cell["target_pf"])
    verdict = life_of(cell | {"service_life": life, "pf": pf})
    if verdict.status == 2:
        years = verdict.least if end == "low" else verdict.most
        return Verdict(0, "{least}", years, years)
    return verdict


def seen_at(cell, age):
    """With the untreated curve, if its treatment does not come before that age."""
    later = "pf_untreated" in cell and not cell["input_treatment_age_mean"] < age
    return cell | {"pf": cell["pf_untreated"]} if later else cell


def since_renewal(cell):
    """With the curve in which the spots that its treatment makes good count anew."""
    renewed = cell.get("pf_since_renewal", [nan])
    return cell if isnan(renewed[0]) else cell | {"pf": renewed}


def pf_today(cell):
    """Less what was made good before today."""
    today = cell["input_present_age"]
    is_past = cell.get("input_treatment_age_mean", nan) < today
    return pf_at(since_renewal(cell) if is_past else seen_at(cell, today), today)
