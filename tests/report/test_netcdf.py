"""The NetCDF files, against the IOOS compliance checker and UDUNITS itself."""

import json

import pytest
import xarray as xr
from cf_units import Unit
from compliance_checker.runner import CheckSuite, ComplianceChecker
from helpers import CRACKING, FEW, LABELLED, ROOT, read_csv, results_of

import coverlife
from coverlife.engine.netcdf import merge_jobs, write_dataset, write_job
from coverlife.engine.run import run_region
from coverlife.physics.catalogue import built_in
from coverlife.physics.declare import CHLORIDE, CHLORIDE_UNITS
from coverlife.reading.cf_units import described, unit_of
from coverlife.reading.units import USUAL_UNITS, spelling
from coverlife.report.tables.catalogue import write_table

pytestmark = pytest.mark.filterwarnings("ignore:The ioos_sos checker:DeprecationWarning")

IN_BINDER = {
    "surface_chloride": "{dist: lognormal, mean: 3 %binder, cv: 0.3}",
    "critical_chloride": "{dist: lognormal, mean: 0.6 %binder, cv: 0.2}",
}


def faults_of(path):
    CheckSuite.load_all_available_checkers()
    report = path.with_suffix(".json")
    passed, crashed = ComplianceChecker.run_checker(
        str(path),
        ["cf:1.8", "cf:1.11"],
        0,
        "normal",
        output_filename=str(report),
        output_format="json",
    )
    found = json.loads(report.read_text())
    checks = (check for suite in found.values() for check in suite["all_priorities"])
    faults = [message for check in checks if check["weight"] > 1 for message in check["msgs"]]
    assert not crashed and passed == (not faults)
    return faults


def assert_files_pass(study, folder):
    results = results_of(study)
    write_job(run_region(study, study.grid.whole), folder / "job.nc")
    merge_jobs(study, {folder / "job.nc": study.grid.whole}, folder / "cube.nc", lambda _: None)
    xr.testing.assert_identical(xr.load_dataset(folder / "cube.nc"), results.cube)
    for name in study.cube_files[1:]:
        write_dataset(getattr(results, name.removesuffix(".nc")), folder / name)
    for name in study.cube_files:
        assert faults_of(folder / name) == []


def test_a_cube_and_its_optimum_pass_the_cf_checker(load, tmp_path):
    grid = f"grid:\n  cover: [40, 60, 80]\n  surface_chloride: [2, 3]\n{LABELLED}"
    asked = "limit_states: [initiation, cracking]\nsensitivity:\noptimum_cover:\n"
    assert_files_pass(load(FEW + asked + grid, CRACKING, **IN_BINDER), tmp_path)


@pytest.mark.parametrize("name", ["cc9816b/treated", "ee257a7/assessed"])
def test_a_decision_and_an_assessment_pass_it(name, tmp_path):
    assert_files_pass(coverlife.load_study(ROOT / f"tests/released/{name}.yaml"), tmp_path)


def test_the_checker_finds_the_faults_of_a_plain_file(run, tmp_path):
    run(FEW).pf.isel(limit_state=0, drop=True).to_netcdf(tmp_path / "plain.nc")
    assert "_FillValue" in "".join(faults_of(tmp_path / "plain.nc"))


def test_every_unit_of_the_catalogue_is_one_of_udunits_or_is_given_in_full():
    units = {quantity.unit for quantity in built_in().quantities.values()} - {CHLORIDE}
    for unit in units | {*CHLORIDE_UNITS, *(u for usual in USUAL_UNITS.values() for u in usual)}:
        attributes = described("a quantity", unit)
        assert unit_of(attributes) == unit
        assert (
            "^0.5" in unit if "units" not in attributes else Unit(attributes["units"]).is_udunits()
        )


@pytest.mark.parametrize(
    ("typed", "size", "plain"),
    [
        ("10⁻¹² m²/s", 1e-12, "m2 s-1"),
        ("mm²/a", 1, "mm2 yr-1"),
        ("mm2/y", 1, "mm2 yr-1"),
        ("mm2/yrs", 1, "mm2 yr-1"),
        ("tf", 9806.65, "N"),
        ("% w/w cement", 0.01, "1"),
        ("mg/kg concrete", 1e-6, "1"),
        ("kg CO2/m3", 1, "kg m-3"),
        ("µA/cm²", 0.01, "A m-2"),
        ("(mm2/yr)/(kg/m3)", 1, "mm2 yr-1 kg-1 m3"),
    ],
)
def test_udunits_takes_a_unit_for_what_it_is(typed, size, plain):
    unit = Unit(described("a quantity", spelling(typed))["units"])
    assert unit.convert(1.0, plain) == pytest.approx(size, rel=1e-12, abs=0)


def test_a_table_and_a_later_study_still_get_the_whole_unit(load, tmp_path):
    results = results_of(load(FEW + "grid: {surface_chloride: [2, 3]}", **IN_BINDER))
    write_table(results, "service_life", tmp_path)
    assert "surface_chloride (%binder)" in read_csv(tmp_path / "service_life.csv")[0]
    inputs = {"cover": "50 mm", "diffusivity": "10 mm2/yr", "critical_chloride": "0.6 %binder"}
    inputs["surface_chloride"] = results.cube.surface_chloride[0]
    assert coverlife.load_study({"inputs": inputs}).given("surface_chloride")[0].basis == "%binder"
