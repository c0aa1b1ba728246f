"""Made-up stocks of structures with the prior of P, for tests and benchmarks."""

import numpy as np
from assessed import P
from helpers import text
from treated import OPTIONS, costs

HEADER = "structure,year_built,costs.area (m2),cover.mean (mm),count.found,count.spots,count.year"
SEVEN_OPTIONS = OPTIONS.removeprefix("grid:\n") + "  treatment_delay: [0 yr, 5 yr, 15 yr]\n"


def stock_rows(count, seed=0):
    """Older structures and thinner covers have more spots that corrode; some have none."""
    random = np.random.default_rng(seed)
    for number in range(count):
        built, cover = random.integers(1966, 2016), random.integers(40, 71)
        share = min(0.06 * (2026 - built) / 30 * (50 / cover) ** 2 * random.lognormal(-0.5, 1), 0.8)
        area, found = random.integers(100, 2500), random.binomial(100, share)
        yield f"S{number},{built},{area},{cover},{found},100,{random.integers(2021, 2027)}"


def stock_csv(rows):
    return "\n".join([HEADER, *rows, ""])


def stock_study(options="", prices="", rest="", inputs=P):
    """It reads stock.csv."""
    grid = f"grid:\n  structure: {{cases: stock.csv}}\n{options}"
    return text(f"present_year: 2026\n{costs(prices)}{grid}{rest}", inputs)


def column(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])
