import re

import numpy as np
import pytest
from helpers import CRACKING, DECK, FEW

from coverlife import StudyError
from coverlife.pipeline.plan import Plan

HEAD = "import numpy as np\nimport coverlife\n"
DECAY = f"""{HEAD}
decay_length = coverlife.Quantity("decay_length", unit="m", default=500)

@coverlife.model("surface_chloride", chloride_unit="kg/m3")
def decay(distance, decay_length):
    return 3 * np.exp(-distance / decay_length)
"""
LAW = f"""{HEAD}
class Steady(coverlife.CorrosionLaw):
    def __init__(self, size):
        self.size = size
    def current(self, years):
        return self.size + 0 * years
    def penetration(self, years):
        return 0.0116 * self.size * years

@coverlife.model("corrosion_rate")
def steady(corrosion_current):
    return Steady(corrosion_current)
"""
USE = FEW + "plugins: [own.py]\n"
OWN = {
    "surface_chloride": "{model: decay, dist: lognormal, cv: 0.5}",
    "distance": "{dist: uniform, min: 0 m, max: 400 m}",
}


def test_a_model_on_a_grid_beside_a_built_in_one(write, run):
    write(DECAY, "own.py")
    cube = run(
        USE + "grid: {surface_chloride.model: [mcgee, decay], decay_length: [0.1 km]}",
        **OWN | {"distance": "100 m"},
    )
    for model, mean in (("decay", 3 / np.e), ("mcgee", 2.96)):
        typed = run(FEW, surface_chloride=f"{{dist: lognormal, mean: {mean} kg/m3, cv: 0.5}}")
        assert np.array_equal(
            cube.pf.sel(surface_chloride_model=model).squeeze(), typed.pf.squeeze()
        )


def test_a_plugins_quantity_can_be_random_and_leaves_other_studies_alone(write, run, refusal):
    write(DECAY, "own.py")
    cube = run(USE + "sensitivity:", **OWN, decay_length="{dist: lognormal, mean: 200 m, cv: 0.8}")
    assert cube.correlation.sel(input="decay_length", measure="spearman") < -0.2
    assert "unknown model" in refusal(**OWN)


@pytest.mark.parametrize(
    ("state", "base", "current"),
    [("cracking", CRACKING, "1 uA/cm2"), ("collapse", DECK, "5 uA/cm2")],
)
def test_a_law_whose_inverse_is_found_numerically(write, run, state, base, current):
    write(LAW, "own.py")
    rest = f"{USE}limit_states: [{state}]\ngrid: {{corrosion_rate.model: [constant, steady]}}"
    built_in, own = run(rest, base, corrosion_current=current).pf.squeeze().T
    assert own.values == pytest.approx(built_in.values)
    assert own[-1] > 0.1


def test_an_edited_plugin_renames_the_jobs(write, load):
    write(DECAY, "own.py")
    before = Plan(load(USE, **OWN)).jobs[0].name
    write(DECAY.replace("3 *", "4 *"), "own.py")
    assert Plan(load(USE, **OWN)).jobs[0].name != before


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("decay_length):", "decay_length)", r"own\.py:7: SyntaxError"),
        ("import numpy", "import nmupy", r"own\.py:1: ModuleNotFoundError"),
        ("(distance,", "(distnace,", r"own\.py:6: decay: .*Did you mean 'distance'"),
        ('"surface_chloride"', '"surface"', r"own\.py:6: .*unknown quantity"),
        (', chloride_unit="kg/m3"', "", "which unit"),
        ('"decay_length"', '"cover"', "is taken"),
        ("@coverlife", "# ", "declares no model"),
        ("return 3", "return (1 if distance > 5 else 2)", r"own\.py:8: ValueError.*np\.where"),
        ("    return", "    distance /= 2\n    return", r"own\.py:8: .*read-only"),
        ("return 3", "return -3", r"'decay' gave -[\d.]+, outside \[0, inf\]"),
        ("return 3", "return np.nan", "gave nan"),
        ("return 3", "3", "gave NoneType"),
        ("np.exp(-distance / decay_length)", "distance[0]", "changed the shape"),
    ],
)
def test_faults_name_their_cause(write, run, old, new, said):
    write(DECAY.replace(old, new), "own.py")
    with pytest.raises(StudyError) as caught:
        run(USE, **OWN)
    assert re.search(said, str(caught.value))


def test_a_law_that_gives_nan_is_refused(write, run):
    write(LAW.replace("0.0116", "np.nan"), "own.py")
    with pytest.raises(StudyError, match="'steady' gave nan"):
        run(USE + "limit_states: [collapse]", DECK, corrosion_rate="{model: steady}")


def test_the_users_own_name_wins(write, run):
    """Here over a built-in model, and over a quantity that has another unit and a default."""
    write(DECAY, "own.py")
    usual = run(USE, **OWN)
    write(DECAY.replace("def decay", "def mcgee").replace("decay_length", "silica_fume"), "own.py")
    own = run(USE, **OWN | {"surface_chloride": "{model: mcgee, dist: lognormal, cv: 0.5}"})
    assert np.array_equal(own.pf, usual.pf)


def test_two_plugins_cannot_share_a_name(write, refusal):
    write(DECAY, "own.py")
    write(HEAD + DECAY[DECAY.index("@coverlife") :], "other.py")
    assert "already has a model" in refusal("plugins: [own.py, other.py]", **OWN)
