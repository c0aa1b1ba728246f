"""Surveys as people keep them: read rightly, or refused with an option that reads them rightly."""

import datetime

import numpy as np
import pytest

from coverlife import StudyError
from coverlife.reading.survey import SurveyOptions, read_surveys
from coverlife.reading.weather import monthly_means

COVERS = [48, 52, 61, 44, 55, 39, 57, 47]  # mean 50.375, sd 7.25


def rows(form, values=COVERS):
    return "".join(
        form.format(n=n, v=v, word=w) + "\n"
        for n, (v, w) in enumerate(zip(values, WORDS, strict=False), 1)
    )


WORDS = ["Quay", "Deck", "Pier", "Wall", "Beam", "Slab", "Kerb", "Pile"]
HEAD = "Point,Cover (mm)\n"
PLAIN = HEAD + rows("P{n},{v}")
PAIRS = "L1,48,52\nL2,61,44\nL3,55,39\nL4,57,47\n"
MEANS = "L1,48,52,50\nL2,61,44,52.5\nL3,55,39,47\nL4,57,47,52\n"
HALVES = HEAD + "P1,48\nP2,52\nP3,61\nP4,44\n{}\nP5,55\nP6,39\nP7,57\nP8,47\n{}\n"

READ = {
    "German statistics": PLAIN + "Mittelwert,50.4\nStandardabweichung,7.2\nAnzahl,8\n",
    "the least alone": PLAIN + "最小,39\n",
    "a fractile among them": PLAIN + "Moyenne,50\nÉcart-type,7.25\nFractile 5 %,38.5\n",
    "statistics with no label": PLAIN + ",50.4\n,7.2\n",
    "labels with digits": PLAIN + "Media (n=8),50.4\n",
    "a stale mean": PLAIN + "Mean,49\n",
    "statistics first": HEAD + "Medel,50.4\nMinsta,39\n" + rows("P{n},{v}"),
    "subtotals": HALVES.format("Snitt,51.25", "Snitt,49.5\nAlle,50.4"),
    "words for labels": HEAD + rows("{word},{v}") + "Media,50.38\nDesv.,7.25\n",
    "one column": "Cover (mm)\n" + rows("{v}") + "50.375\n7.25\n",
    "one column, set off": "Cover (mm)\n" + rows("{v}") + "\n50\n",
    "labels on the right": "Cover (mm),Point\n" + rows("{v},P{n}") + "50.4,Keskiarvo\n",
    "statistics numbered too": HEAD + rows("{n},{v}") + "9,50.375\n10,7.25\n",
    "a remark on the left": "Point,Remark,Cover (mm)\n"
    + rows("P{n},,{v}").replace(",,39", ",minimum,39"),
    "a block beside": PLAIN.replace("48", "48,,Mean,50.4").replace("52", "52,,Min,39"),
    "a remark with no header": PLAIN.replace("48", "48,wet"),
    "the nominal cover above": "Cover (mm),50\nDate,2020\n\n" + PLAIN,
    "a signature below": PLAIN + "\nSigned,J. Smith\n",
    "labels written once": "Pier,Cover (mm)\nP1,48\n,52\n,61\n,44\nP2,55\n,39\n,57\n,47\n",
    "two ditto marks and inches": 'Point,Cover (mm),Bar\nP1,48,1" bar\nP2,52,"\nP3,61,"\nP4,44,"\n'
    + "P5,55\nP6,39\nP7,57\nP8,47",
    "a remark of two lines": PLAIN.replace("(mm)", "(mm),Remark").replace(
        "52", '52,"wet,\nand cracked"'
    ),
    "merged header": ("Line,Cover (mm),\n" + PAIRS, "B1:C1"),
    "merged over numbers": ("Line,Cover (mm),\n,1,2\n" + PAIRS, "B1:C1 A1:A2"),
    "merged over a mean too": ("Line,Cover (mm),,\n,R1,R2,Mittel\n" + MEANS, "B1:D1"),
    "merged over units": (",Cover,\nLine,mm,mm\n" + PAIRS, "B1:C1"),
    "merged title and note": (
        "Cover (mm) of the deck\n" + PLAIN + "By cover meter",
        "A1:B1 A11:B11",
    ),
    "merged titles": (("Pier 3 (north),,By (initials),\n" + PLAIN), "A1:B1 C1:D1"),
    "a formula below": (PLAIN + "P9,=AVERAGE(B2:B9)", ""),
    "a limit below": PLAIN + "Sollwert,45\n",
    "a limit among words": HEAD + rows("{word},{v}") + "Required,45\n",
    "a word and the least": HEAD + rows("{word},{v}") + "Lägst,39\n",
    "nominal and measured": (",Cover (mm),\nPoint,Soll,Ist\n" + rows("P{n},45,{v}"), "B1:C1"),
    "another language": PLAIN.replace("Cover", "Betondeckung"),
    "another script": PLAIN.replace("Cover (mm)", "保护层厚度（毫米）"),
    "labels with spaces, which part no columns": "No.,Concrete cover [mm]\n" + rows("Pier {n},{v}"),
    "means of two columns": ("Line,Cover (mm),\n" + PAIRS + "Mittel,55.25,45.5", "B1:C1"),
}
# The file, what its refusal says, and the options that settle it.
SETTLED = {
    "a limit below": (PLAIN + "Tavoite,45\n", "`rows: 2-9` without", {"rows": "2-9"}),
    "a limit, then the mean": (
        PLAIN + "Tavoite,45\nMittel,50\n",
        "may be a reading",
        {"rows": "2-9"},
    ),
    "a reading named by a word": (
        PLAIN.replace("P8", "Culvert"),
        "`rows: 2-9` with it",
        {"rows": "2-9"},
    ),
    "a limit among kinds": (
        HEAD + rows("deck,{v}") + "Tavoite,45\n",
        "rows: 2-9",
        {"where": "Point=deck"},
    ),
    "the least, unlabelled": (PLAIN + ",39\n", "rows: 2-9", {"rows": "2-9"}),
    "a limit set off": (
        HEAD + rows("{word},{v}") + "\nTavoite,45\n",
        "rows: 2-9",
        {"rows": "2-9"},
    ),
    "a histogram below": (
        PLAIN + "\nHistogram\n30,1\n40,3\n50,3\n60,1\n",
        "rows: 2-9",
        {"rows": "2-9"},
    ),
    "a row of readings": (
        "Cover (mm)," + ",".join(map(str, COVERS)),
        "row of readings",
        {"column": "B:I", "rows": "1", "unit": "mm"},
    ),
    "a merged header as text": (
        "Line,Cover (mm),\n" + PAIRS,
        "column: B:C",
        {"column": "B:C"},
    ),
    "numbered columns": (
        "Line,Cover 1 (mm),Cover 2 (mm)\n" + PAIRS,
        r"\[Cover 1 \(mm\), Cover 2",
        {"column": ["Cover 1", "Cover 2"]},
    ),
    "a second column": (
        "Line,Cover (mm),Cover (mm).1\n" + PAIRS,
        "could each be",
        {"column": "B:C"},
    ),
    "nominal and measured, in unknown words": (
        (",Cover (mm),\nPoint,Terv,Mert\n" + rows("P{n},45,{v}"), "B1:C1"),
        r"Cover Mert \(mm\)",
        {"column": "Cover Mert (mm)"},
    ),
    "a title for a header": (
        ("Cover (mm),\nNo,Value\n" + rows("{n},{v}"), "A1:B1"),
        "could each be|counts",
        {"column": "B:B", "unit": "mm"},
    ),
    "another language": (
        PLAIN.replace("Cover", "Takaras"),
        r"column: Takaras \(mm\)",
        {"column": "Takaras"},
    ),
    "another code page": (
        PLAIN.replace("Cover (mm)", "Слой (мм)").encode("cp1251"),
        "encoding",
        {"column": "слой", "encoding": "cp1251"},
    ),
    "a unit that is not known": (PLAIN.replace("mm", "מילימטר"), "unit: mm", {"unit": "mm"}),
    "a table below": (PLAIN + "\nCore,Strength (MPa)\nC1,41\n", "rows: 2-", {"rows": "2-9"}),
    "a table above": (
        "Zone,Cover (mm)\nA,45\nB,40\n\n" + PLAIN + "Snitt,50.4",
        "rows",
        {"rows": "6-"},
    ),
    "a word that is also a length": (PLAIN.replace("mm", "links"), "unit: mm", {"unit": "mm"}),
    "no reading": (PLAIN + "P9,n.b.\n", r"missing: n\.b\.", {"missing": "N.B."}),
    "thousands": (
        "Cover (µm)\n" + rows("{v}.000").replace("48.000", "48,000"),
        "decimal: comma",
        None,
    ),
    "a grid with positions": (
        "x,0,0.5\n" + PAIRS,
        "letter",
        {"column": "B:C", "rows": "2-5", "unit": "mm"},
    ),
    "no header": (rows("{v}"), "unit: mm", {"unit": "mm"}),
}


def read(path, **options):
    (survey,) = read_surveys(path, "cover", "mm", SurveyOptions.of(options))
    return [number.value for number in survey.numbers]


@pytest.mark.parametrize("name", READ)
def test_one_sensible_reading(saved, name):
    assert read(saved(READ[name])) == COVERS


@pytest.mark.parametrize("name", SETTLED)
def test_a_doubt_and_its_option(saved, name):
    content, said, options = SETTLED[name]
    with pytest.raises(StudyError, match=said):
        read(saved(content))
    assert options is None or read(saved(content), **options) == COVERS


def test_the_decimal_mark_says_what_marks_thousands(saved):
    path = saved("Cover (µm)\n" + rows("{v}.000"))
    assert read(path, decimal="comma") == COVERS
    assert read(saved(rows("{v}.000")), unit="mm") == COVERS
    path = saved("Cover (µm)\n" + rows("{v}.000"))
    assert read(path, decimal="point") == pytest.approx(np.array(COVERS) / 1000)


def test_a_last_reading_may_equal_the_mean_or_the_least(saved):
    for last in (50, 39):
        assert read(saved(PLAIN + f"P9,{last}\n")) == [*COVERS, last]


def test_filters(saved):
    path = saved("Face,Height (m),Cover (mm)\n" + rows("North,{n},{v}") + "south,1,20\nEast,2,30\n")
    assert read(path, where={"face": "north"}) == COVERS
    assert read(path, where={"face": ["South", "East"]}) == [20, 30]
    assert read(path, where=["face != south", "height <= 2"]) == [48, 52, 30]
    with pytest.raises(StudyError, match=r"no row has 'west'.*North, south, East"):
        read(path, where="face=west")
    with pytest.raises(StudyError, match="rows: 2-5"):
        read(saved(READ["labels written once"]), where="pier=P1")


DAYS = [datetime.date(2021, 1, 1) + datetime.timedelta(day) for day in range(365)]


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d",
        "%d.%m.%Y",
        "%m/%d/%y",
        "%Y%m%d",
        "%j",
        "%m",
        "%B",
        "%Y-%m-%d 12:00",
        "%d-%b-%Y",
        "%b %Y",
        "%b-%y",
        "%m/%Y",
    ],
)
def test_a_weather_record_gives_monthly_means(saved, form):
    months = [1, 2, 5, 9, 14, 18, 20, 19, 15, 10, 5, 2]
    lines = [f"Oslo,{day:{form}},{months[day.month - 1]}" for day in DAYS]
    path = saved("\n".join(["Station,When,Temperature (°C)", *lines]))
    surveys = read_surveys(path, "temperature", "K", SurveyOptions())
    assert monthly_means(surveys, None) == (pytest.approx(np.array(months) + 273.15), 1)
    assert monthly_means(surveys, "none") is None


def test_spots_numbered_to_twelve_are_no_months_and_half_a_year_is_refused(saved):
    for values, refused in (([80, 71, 85, 74, 90, 69] * 2, False), (range(40, 90), True)):
        path = saved("Spot,Humidity (%)\n" + "".join(f"{n},{v}\n" for n, v in enumerate(values, 1)))
        surveys = read_surveys(path, "humidity", "%", SurveyOptions())
        if refused:
            with pytest.raises(StudyError, match=r"record over time.*`date: none`"):
                monthly_means(surveys, None)
        assert monthly_means(surveys, "none" if refused else None) is None


def test_a_spreadsheets_day_numbers_are_dates(saved):
    lines = [f"{44197 + number},{day.month}" for number, day in enumerate(DAYS)]
    path = saved("\n".join(["When,Humidity (%)", *lines]))
    surveys = read_surveys(path, "humidity", "%", SurveyOptions())
    assert monthly_means(surveys, "When")[0] == tuple(range(1, 13))


def test_dates_win_over_a_counter_and_a_weekday_is_no_month(saved):
    names = "oct. nov. déc. janv. févr. mars avr. mai juin juil. août sept."
    lines = [
        f"{n + 1},mar. 3 {name} 2023,{(n + 9) % 12 + 1}" for n, name in enumerate(names.split())
    ]
    path = saved("\n".join(["No,Jour,Humidity (%)", *lines]))
    surveys = read_surveys(path, "humidity", "%", SurveyOptions())
    assert monthly_means(surveys, None) == (tuple(range(1, 13)), 1)
