import numpy as np
import pytest
from assessed import lognormal
from helpers import ROOT, correlation, probability, read_csv, rules_run, shipped, single, snakemake
from scipy.special import erfcinv

from coverlife.answers.optimum import find_optimum
from coverlife.engine.netcdf import write_dataset
from coverlife.validation.comparison import compare
from coverlife.validation.page import write_validation
from coverlife.validation.papers import CLAIMS


def rodriguez_by_numpy(cover):
    """Pearson's correlation of the two times, with the inputs that were fitted to Hosseini's."""
    random, size = np.random.default_rng(0), 400_000
    covers, strength = random.normal(cover, 0.2 * cover, size), random.normal(3, 0.6, size)
    spread, surface, critical, current = (
        lognormal(random, *law, size) for law in ((1, 0.5), (5, 0.05), (1.1, 0.05), (1, 0.1))
    )
    initiation = covers**2 / spread / erfcinv(critical / surface) ** 2
    return np.corrcoef(initiation, (83.8 + 0.74 * covers - 22.6 * strength).clip(0) / current)[0, 1]


@pytest.mark.slow
def test_verdicts(tmp_path):
    for name in CLAIMS:
        study, cube = shipped(name)
        write_dataset(cube, tmp_path / name / "cube.nc")
        if study.optimum:
            write_dataset(find_optimum(study, cube), tmp_path / name / "optimum.nc")
    cubes = sorted(tmp_path.glob("*/*.nc"))
    write_validation(cubes, tmp_path / "validation.csv", tmp_path / "validation.html")
    rows = read_csv(tmp_path / "validation.csv")
    missed = [row["paper"] for row in rows if row["verdict"] == "not reproduced"]
    assert missed == [
        *("5", "5", "0.05", "10", "2.4", "0.6", "0.2"),
        *("0.19", "0.07", "0.21"),
        *("1 to 2, in whole years", "28.14"),
    ]
    exact = [row for row in rows if row["verdict"] == "reproduced"]
    assert [row["paper"] for row in exact if row["evidence"] == "paper"] == ["12", "17", "30"]
    programs = [float(row["coverlife"]) for row in exact if row["evidence"] == "program"]
    assert programs[:5] == single([73.48, 19.70, 10.12, 115.3, 83.4])
    assert programs[5:] == [probability(2.82e-4), probability(0.0420)]
    fitted = [float(row["coverlife"]) for row in rows if "Ti and Tcr" in row["value"]]
    assert fitted[:5] == list(
        map(correlation, [0.25, 0.51, 0.50, *map(rodriguez_by_numpy, (75, 40))])
    )
    assert all(row["coverlife"] and "no known reason" not in row["reason"] for row in rows)
    assert (tmp_path / "validation.html").read_text(encoding="utf-8").count("<tr><td") == len(rows)


def test_convergence():
    cube = shipped("sengul_2011_convergence")[1].sel(age=30).squeeze()
    scatter = cube.pf.std("sampling_seed", ddof=1)
    pf = cube.pf.mean().item()
    in_theory = np.sqrt(pf * (1 - pf) / cube.samples.isel(sampling_seed=0))
    random, lhs, sobol = (scatter / in_theory).values
    # The sd of 20 repeats is itself uncertain by 16 %.
    assert random == pytest.approx(1, abs=3 * 0.16)
    assert sobol[-1] < lhs[-1] < 1


def test_a_verdict_follows_the_cube():
    cube = shipped("alinaghimaddah_2020")[1]
    for changed in (cube.assign(service_life=2 * cube.service_life), cube.drop_sel(distance=20)):
        assert next(compare("alinaghimaddah_2020", changed)).verdict == "not reproduced"


def test_the_rule_runs_with_the_papers_studies(tmp_path):
    studies = ",".join(str(ROOT / f"config/studies/{name}.yaml") for name in CLAIMS)
    assert "validation" in rules_run(snakemake(tmp_path, "--dry-run", studies=studies))
