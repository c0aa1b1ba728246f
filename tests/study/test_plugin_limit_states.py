"""A limit state of the user's own gets all that a built-in one gets."""

import sys

import pytest
import xarray as xr
from helpers import execute, life_or_cover, probability, text

PLUGIN = '''
import coverlife

@coverlife.limit_state(label="rust staining", target_pf=0.185651)
def staining(initiation_time):
    """Stains show ten years after initiation."""
    return initiation_time + 10
'''
USE = "plugins: [own.py]\nlimit_states: [initiation, staining]\n"


def test_curves_optimum_figures_and_report(write, tmp_path):
    write(PLUGIN, "own.py")
    write(text(USE + "grid: {cover: [40, 45, 55, 60]}\noptimum_cover: {design_life: 60 yr}"))
    execute([sys.executable, "-m", "coverlife", "run", "study.yaml"], tmp_path)
    out = tmp_path / "results/study"
    pf = xr.load_dataset(out / "cube.nc").pf
    later, sooner = (
        pf.sel(limit_state=s, age=a).values for s, a in [("staining", 60), ("initiation", 50)]
    )
    assert later.tolist() == list(map(probability, sooner))
    # W's Pf of initiation at 50 years and 50 mm is the plugin's target.
    optimum = xr.load_dataset(out / "optimum.nc").optimum_cover
    assert optimum.sel(limit_state="staining").item() == life_or_cover(50)
    assert "Rust staining, by age" in (out / "figures/pf_staining.svg").read_text("utf-8")
    assert (out / "figures/beta_staining.png").stat().st_size
    page = (out / "report.html").read_text("utf-8")
    assert "The probability of rust staining may not exceed 19 %" in page
    assert "Stains show ten years after initiation." in page


def test_targets(write, load):
    write(PLUGIN, "own.py")
    assert load(USE + "target: {pf: 0.05}").targets == {"initiation": 0.05, "staining": 0.185651}
    assert load(USE + "target: {staining: {pf: 0.3}}").targets["staining"] == 0.3
    write(PLUGIN.replace(", target_pf=0.185651", ""), "own.py")
    assert load(USE + "target: {pf: 0.05}").targets["staining"] == 0.05


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("def staining", "def beta", "name is taken"),
        ("0.185651", "18", "is a probability"),
        ("(initiation_time)", "(initiation_tim)", "Did you mean 'initiation_time'?"),
    ],
)
def test_a_bad_declaration_is_refused(write, refusal, old, new, said):
    write(PLUGIN.replace(old, new), "own.py")
    assert said in refusal(USE)


def test_the_users_own_limit_state_wins(write, run):
    write(PLUGIN.replace("def staining", "def cracking"), "own.py")
    pf = run(USE.replace("staining", "cracking")).pf
    assert pf.sel(limit_state="cracking", age=60) == pf.sel(limit_state="initiation", age=50)
