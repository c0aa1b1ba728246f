"""Titles, statistics, remarks, side tables and other columns never change a table's numbers."""

import csv
import io

import numpy as np
import pytest
from scipy.special import erfc

from coverlife import StudyError
from coverlife.reading.profiles import ProfileOptions, read_profiles
from coverlife.reading.survey import SurveyOptions, read_surveys

WORDS = [
    "Mittel",
    "moyenne",
    "平均",
    "среднее",
    "x̄",
    "Kleinstwert",
    "mean",
    "minimum",
    "wet",
    "see 3",
]
STATISTICS = [np.mean, np.min, np.max, np.median, len, np.sum, lambda v: np.std(v, ddof=1)]
TRIALS = 300


def cluttered(header, rows, random):
    """The table as text. Its first column labels it, and its last holds its values."""
    header, rows, width = list(header), [list(row) for row in rows], len(header)
    values = [float(row[-1]) for row in rows]

    def word(choices=WORDS):
        return str(random.choice(choices))

    def statistics():
        chosen = random.permutation(len(STATISTICS))[: random.integers(1, 5)]
        return [
            (word(WORDS[:6]) + "." * i, f"{STATISTICS[i](values):.{random.integers(1, 4)}f}")
            for i in chosen
        ]

    def sometimes():
        return random.random() < 0.5

    if sometimes():
        header.append("Remark")
        for row in rows:
            row.append(word() if random.random() < 0.3 else "")
    if sometimes():
        header.append("Potential (mV)")
        for row in rows:
            row.append(str(random.integers(-500, -100)))
    if sometimes():
        for row, pair in zip(rows, statistics(), strict=False):
            row += ["", *pair]
    if sometimes():
        rows += [[]] * sometimes()
        rows += [[label, *[""] * (width - 2), value] for label, value in statistics()]
    if sometimes():
        rows += [[], ["Measured in 2019 by the county"]]
    titles = [["Report 12"], ["Date", "2020-05-01"], ["Nominal", "50"], []][: random.integers(5)]
    text, delimiter = io.StringIO(), word(list(",;\t"))
    csv.writer(text, delimiter=delimiter).writerows([*titles, header, *rows])
    return text.getvalue().replace(".", ",") if delimiter == ";" else text.getvalue()


def survey(random):
    values = random.normal(50, 8, random.integers(5, 40)).round(random.integers(2))
    form = random.choice(["P{}", "{}", "Pier {}"])
    return ["Point", "Cover (mm)"], [(form.format(n + 1), f"{v:g}") for n, v in enumerate(values)]


def cores(random):
    depths, rows = np.cumsum(random.integers(3, 10, random.integers(3, 8))), []
    for core in range(random.integers(1, 4)):
        values = random.uniform(1, 4) * erfc(depths / random.uniform(20, 60))
        rows += [(f"K{core}", str(x), f"{c:.2f}") for x, c in zip(depths, values, strict=True)]
    return ["Core", "Depth (mm)", "Chloride (%binder)"], rows


def read_survey(path):
    return [n.value for n in read_surveys(path, "cover", "mm", SurveyOptions())[0].numbers]


def read_cores(path):
    found = read_profiles([path], ProfileOptions(age="9 yr")).profiles
    return [value for profile in found for value in profile.chloride]


@pytest.mark.parametrize(("make", "read"), [(survey, read_survey), (cores, read_cores)])
def test_surveys_and_profiles(write, make, read):
    refused = 0
    for seed in range(TRIALS):
        random = np.random.default_rng(seed)
        header, rows = make(random)
        text = cluttered(header, rows, random)
        try:
            assert read(write(text, "table.csv")) == [float(row[-1]) for row in rows], text
        except StudyError:
            refused += 1
    assert refused < TRIALS / 10


def test_a_portfolios_structures_keep_their_values(write, load):
    refused = 0
    for seed in range(30):
        random = np.random.default_rng(seed)
        rows = survey(random)[1]
        write(cluttered(["Structure", "cover.mean (mm)"], rows, random), "sites.csv")
        try:
            study = load("grid: {site: {cases: sites.csv}}")
        except StudyError:
            refused += 1
            continue
        found = {
            label: study.cell((i,))["cover"].mean for i, label in enumerate(study.grid.parts.values)
        }
        assert found.items() >= {label: float(value) for label, value in rows}.items()
        assert len(found) == len(rows) or "may be a statistic" in "".join(
            map(str, study.notices)
        ), seed
    assert refused < 20


@pytest.mark.parametrize("labels", ["P{}", ""])
def test_chance_takes_no_reading_for_a_statistic(write, labels):
    for seed in range(TRIALS):
        random = np.random.default_rng(seed)
        values = random.normal(40, random.uniform(2, 12), random.integers(4, 30)).round().tolist()
        lines = [f"{labels.format(n)},{value:g}" for n, value in enumerate(values)]
        assert read_survey(write("\n".join([",Cover (mm)", *lines]), "table.csv")) == values
