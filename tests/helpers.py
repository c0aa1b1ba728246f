"""Small studies and shortcuts that many tests share."""

import csv
import math
import os
import re
import subprocess
import sys
import warnings
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import coverlife
from coverlife.answers.answer import Answer
from coverlife.engine.cautions import stored_notices
from coverlife.physics.catalogue import built_in
from coverlife.pipeline.plan import Plan
from coverlife.reading.cf_units import unit_of
from coverlife.report.content import Bullets, Picture, Table, Text, lines_of
from coverlife.report.figures.catalogue import figures_of
from coverlife.report.report import compose, telling_of
from coverlife.report.summary import summary
from coverlife.report.tables.catalogue import tables_of
from coverlife.report.web_page import web_page
from coverlife.starter import write_starter

ROOT = Path(__file__).parents[1]

# The benchmark cell.
W = {
    "cover": "{dist: normal, mean: 50 mm, cv: 0.2}",
    "surface_chloride": "{dist: lognormal, mean: 2.95 kg/m3, cv: 0.5}",
    "critical_chloride": "{dist: lognormal, mean: 0.9 kg/m3, cv: 0.2}",
    "diffusivity": "{dist: lognormal, mean: 14.2 mm2/yr, cv: 0.75}",
}
FIXED_W = {
    "cover": "50 mm",
    "surface_chloride": "2.95 kg/m3",
    "critical_chloride": "0.9 kg/m3",
    "diffusivity": "14.2 mm2/yr",
}
FEW = "sampling: {samples: 4096}\n"


def text(rest="", base=W, **inputs):
    """A study: `base` with some inputs replaced (None removes one), then other sections."""
    lines = [f"  {name}: {value}" for name, value in (base | inputs).items() if value is not None]
    return "\n".join(["inputs:", *lines, rest, ""])


def simulate(study):
    """The cube, for tests that read its warnings from its attributes."""
    with warnings.catch_warnings(action="ignore", category=coverlife.StudyWarning):
        return coverlife.simulate(study)


def evaluate(quantity, model, **values):
    """A model's result for plain values in working units, by a naive walk of the catalogue."""
    catalogue = built_in()

    def value(name):
        if name in catalogue.steps:
            return call(catalogue.steps[name])
        given = values[name] if name in values else catalogue.quantities[name].default
        assert given is not None, name
        return (
            given if callable(given) or hasattr(given, "time_to") else np.asarray(given, float)[()]
        )

    def call(function):
        return function(*map(value, function.arguments))

    return call(catalogue.models[quantity][model])


def warned(cube):
    return "\n".join(map(str, stored_notices(cube)))


@cache
def shipped(name):
    study = coverlife.load_study(ROOT / "config" / "studies" / f"{name}.yaml")
    return study, simulate(study)


def probability(reference):
    """Within 0.004; below 0.05, within 10 % or 2e-4."""
    allowed = 0.004 if reference >= 0.05 else min(0.004, max(0.1 * reference, 2e-4))
    return pytest.approx(reference, abs=allowed)


def life_or_cover(reference):
    return pytest.approx(reference, rel=0.03)


def correlation(reference):
    return pytest.approx(reference, abs=0.015)


def single(reference):
    return pytest.approx(reference, rel=0.002)


def three_digits(value):
    """Within half a unit of the third digit."""
    if isinstance(value, list | tuple):
        return type(value)(map(three_digits, value))
    return pytest.approx(value, abs=0.005 * 10 ** math.floor(math.log10(value)))


def real_data(name):
    """Other people's data are not shipped. COVERLIFE_REAL_DATA names a folder that has them."""
    path = Path(os.environ.get("COVERLIFE_REAL_DATA", "")).absolute() / name
    if not path.is_file():
        pytest.skip(f"{name} is not in COVERLIFE_REAL_DATA")
    return path


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def snakemake_command(*options, studies="study.yaml", results="out", full_log=True):
    workflow = ["-s", ROOT / "Snakefile", "--workflow-profile", ROOT / "profiles" / "default"]
    config = ["--config", f"studies={studies}", f"results={results}", f"full_log={full_log}"]
    return [sys.executable, "-m", "snakemake", *options, *map(str, workflow), *config]


def execute(command, folder, ok=True, **options):
    """What the command printed. It must succeed, or fail without a traceback."""
    done = subprocess.run(
        command, cwd=folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options
    )
    assert (done.returncode == 0) == ok, done.stdout
    assert "Traceback" not in done.stdout, done.stdout
    return done.stdout


def snakemake(folder, *options, ok=True, studies="study.yaml", **more):
    return execute(snakemake_command(*options, studies=studies), folder, ok, **more)


def coverlife_run(folder, *words, ok=True, **options):
    return execute([sys.executable, "-m", "coverlife", "run", *words], folder, ok, **options)


def rules_run(output):
    """The rule of each job that Snakemake ran, or would run."""
    return sorted(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE))


LABELS = ["no", "010", "Küste Süd", "a/b", "<b>x</b>", "=1+1", "$x_1$", "_ab"]
LABELLED = "  site:\n    cases:\n" + "".join(
    f"      {label}: {{diffusivity.mean: {10 + i}}}\n" for i, label in enumerate(LABELS)
)

# Enough for any cracking model and, with CLIMATE, for any corrosion law.
CRACKING = W | {
    "corrosion_rate": "{model: constant}",
    "critical_penetration": "{model: webster}",
    "corrosion_current": "{dist: lognormal, mean: 1 uA/cm2, cv: 0.3}",
    "section_loss_rate": "{dist: normal, mean: 0.45 %/yr, cv: 0.6}",
    "water_cement": "{dist: normal, mean: 0.45, cv: 0.1}",
    "cement_content": "355 kg/m3",
    "humidity": "{dist: normal, mean: 84 %, sd: 3 %}",
    "bar_diameter": "16 mm",
    "compressive_strength": "{dist: normal, mean: 30 MPa, cv: 0.4}",
    "concrete_density": "2400 kg/m3",
    "tensile_strength": "{model: aci}",
    "elastic_modulus": "{model: aci}",
    "creep_coefficient": 2,
    "porous_zone": "0.0125 mm",
    "stress_factor": 0.65,
}
CLIMATE = {
    "calcium_chloride": "0.5 %",
    "temperature": "{monthly: [" + ", ".join(f"{t} degC" for t in range(5, 29, 2)) + "]}",
}

# A deck whose steel alone is random, and does not corrode.
DECK = {
    "initiation_time": "20 yr",
    "corrosion_rate": "{model: constant}",
    "corrosion_current": "0 uA/cm2",
    "cover": "50 mm",
    "yield_strength": "{dist: normal, mean: 400 MPa, cv: 0.1}",
    "compressive_strength": "25 MPa",
    "slab_depth": "400 mm",
    "bar_count": 16,
    "bar_diameter": "25 mm",
    "concrete_density": "2400 kg/m3",
    "asphalt_depth": "100 mm",
    "asphalt_density": "2200 kg/m3",
    "span": "7 m",
    "width": "3.65 m",
    "truck_weight": "{dist: normal, mean: 300 kN, cv: 0.15}",
    "trucks_per_year": 600,
}

SMALL_STUDY = text(
    """title: First
grid:
  distance: [20 m, 500 m]
  cover: [40, 50, 60, 70]
sampling: {samples: 32768}
optimum_cover: {design_life: 50 yr}
fan_out: [distance]""",
    surface_chloride="{model: mcgee, dist: lognormal, cv: 0.5}",
    distance="200 m",
)


def edit(folder, old, new):
    assert old in SMALL_STUDY
    (folder / "study.yaml").write_text(SMALL_STUDY.replace(old, new))


def assert_is_cube_of(study_file, cube_file):
    cube = xr.load_dataset(cube_file)
    xr.testing.assert_identical(cube, simulate(coverlife.load_study(study_file)))


def assert_fresh(folder):
    assert_is_cube_of(folder / "study.yaml", folder / "out/study/cube.nc")


def published(folder, results="out/study"):
    """The content of each of a study's results."""
    files = (path for path in (folder / results).rglob("*") if path.is_file())
    inner = {"jobs", "logs", ".staging", ".written.json"}
    return {path: path.read_bytes() for path in files if not inner & set(path.parts)}


def write_two_way_study(folder):
    """Makes a starter folder that runs coast_cover, with a job for each distance and model."""
    write_starter(folder, None)
    study, config = folder / "config/studies/coast_cover.yaml", folder / "config/config.yaml"
    two_ways = "fan_out: [distance, surface_chloride.model]"
    study.write_text(study.read_text("utf-8").replace("fan_out: [distance]", two_ways), "utf-8")
    config.write_text(config.read_text().replace("first_study", "coast_cover"))
    assert len(Plan(coverlife.load_study(study)).jobs) == 16
    return study


def results_of(study):
    return Answer.of(study, simulate(study))


def summary_of(answer, folder=None):
    """The text of summary.txt. With a folder, report.html is written there."""
    if folder:
        page_of(answer, folder)
    return summary(answer, telling_of(answer))


def page_of(answer, folder):
    """Writes report.html and returns it. Figures that are not in the folder are left undrawn."""
    (folder / "figures").mkdir(parents=True, exist_ok=True)
    for name in figures_of(answer.study):
        (folder / f"figures/{name}.png").touch()
    page = web_page(compose(answer, telling_of(answer), folder / "figures"))
    (folder / "report.html").write_text(page, "utf-8")
    return page


def report_of(answer):
    return compose(answer, telling_of(answer), Path())


def text_of(sections, *names):
    """All that these sections of a report say, or only the named ones: a line for each row."""
    lines = []
    for section in (own for own in sections if own.name in names or not names):
        lines.append(section.heading)
        for block in section.blocks:
            match block:
                case Text(said) | Picture(_, said):
                    lines.append(said)
                case Bullets(items):
                    lines += items
                case Table(caption, header, rows):
                    cells = ([" ".join(lines_of(cell)) for cell in row] for row in (header, *rows))
                    lines += [caption, *map(" | ".join, cells)]
    return "\n".join(lines)


def rows_of(results, name):
    content = tables_of(results.study)[name].content(results)
    return [dict(zip(content.header, row, strict=True)) for row in content.rows]


def assert_holds_all_of(new, stored):
    old = xr.load_dataset(stored)
    for name, variable in old.variables.items():
        xr.testing.assert_allclose(new[name].variable, variable, rtol=1e-7, atol=1e-12)
        assert unit_of(new[name].attrs) == variable.attrs["units"]
    assert new.attrs.keys() >= old.attrs.keys()
    assert new.attrs["format"] == old.attrs["format"] == 1
