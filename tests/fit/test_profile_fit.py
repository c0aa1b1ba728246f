import runpy
import sys
from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, execute, read_csv, real_data, simulate, single, text
from scipy.optimize import curve_fit, least_squares
from scipy.special import erfc

from coverlife import StudyError, StudyWarning, load_study
from coverlife.cli import main
from coverlife.fit.concretes import Concrete
from coverlife.fit.fitting import fit_profiles
from coverlife.fit.profile_fit import fit_profile
from coverlife.reading.document import read_document
from coverlife.reading.profiles import Profile, ProfileOptions, read_profiles
from coverlife.study.schema.tables import ProfileKeys

DEPTHS = np.arange(2.0, 42, 4)


def chloride(x, surface, diffusivity, age=10):
    return 0.02 + (surface - 0.02) * erfc(x / (2 * np.sqrt(diffusivity * age)))


def profile(values, depths=DEPTHS, age=10, censored=()):
    x, y = np.array(depths, float), np.array(values, float)
    return Profile("core", x, y, "%concrete", age, 0.02, np.isin(x, censored))


@pytest.fixture
def fit(tmp_path, capsys):
    def fit(path, *options, status=0):
        assert main(["fit", str(path), "--results", str(tmp_path), *options]) == status
        return tmp_path / f"{path.stem}_fit", capsys.readouterr().out

    return fit


def test_the_example_of_astm_c1556(fit):
    path = real_data("astm_c1556_example_profile.csv")
    folder, _ = fit(path, "--age", "365 days", "--initial", "0.085", "--skip-outer", "1")
    (row,) = read_csv(folder / "fits.csv")
    assert float(row["surface_chloride (%concrete)"]) == single(0.605)
    assert float(row["diffusivity (m2/s)"]) / 4.86e-13 == single(1)


@pytest.mark.parametrize("m2_per_s", [1e-14, 1e-13, 1e-12, 1e-11, 1e-10])
def test_known_parameters_are_recovered_within_their_errors(m2_per_s):
    diffusivity, generator = m2_per_s * 3.15576e13, np.random.default_rng(0)
    depths = np.linspace(0.1, 3.5, 12) * np.sqrt(diffusivity * 10)
    clean = chloride(depths, 0.6, diffusivity)
    exact = fit_profile(profile(clean, depths))
    assert (exact.surface, exact.diffusivity) == pytest.approx((0.6, diffusivity), rel=1e-5)
    fits = [fit_profile(profile(clean + generator.normal(0, 0.015, 12), depths)) for _ in range(60)]
    for name, true in (("surface", 0.6), ("diffusivity", diffusivity)):
        values, errors = (np.array([getattr(f, key) for f in fits]) for key in (name, f"{name}_se"))
        assert abs(values.mean() - true) < 4 * values.std() / np.sqrt(60)
        assert errors.mean() == pytest.approx(values.std(), rel=0.3)


def test_values_and_errors_equal_scipys_from_a_good_start():
    values = chloride(DEPTHS, 0.6, 20) + np.random.default_rng(1).normal(0, 0.02, 10)
    found = fit_profile(profile(values))
    best, covariance = curve_fit(chloride, DEPTHS, values, p0=(0.6, 20))
    assert (found.surface, found.diffusivity) == pytest.approx(best, rel=1e-4)
    errors = np.sqrt(np.diag(covariance))
    assert (found.surface_se, found.diffusivity_se) == pytest.approx(errors, rel=1e-3)


@pytest.mark.parametrize(
    ("values", "status"),
    [
        ([0.3] * 10, "flat"),
        ([0.02, 0.01] * 5, "flat"),
        ([0.31, 0.29, 0.32, 0.3, 0.28, 0.31, 0.3, 0.29, 0.3, 0.29], "flat"),
        (np.linspace(0.1, 0.5, 10), "flat"),
        ([0.5] + [0.02] * 9, "not_converged"),
        ([0.5, 0.021, 0.03, 0.01, 0.02, 0.03, 0.01, 0.02, 0.02, 0.02], "not_converged"),
    ],
)
def test_a_profile_that_fixes_nothing_gives_no_numbers(values, status):
    found = fit_profile(profile(values))
    assert found.status == status
    assert np.isnan([found.surface, found.diffusivity]).all()


def test_outer_points_are_left_out_on_request():
    values = chloride(DEPTHS, 0.6, 20) * np.r_[0.3, 0.8, [1] * 8]
    assert "peaks at 10 mm" in fit_profile(profile(values)).note
    for options in ({"skip_outer": 2}, {"from_depth": 10}, {"from_depth": None}):
        assert fit_profile(profile(values), **options).diffusivity == pytest.approx(20)
    assert fit_profile(profile(values), skip_outer=8).status == "too_few_points"


LONG = "core,depth_mm,chloride_pct_binder,age_yr\nA,5,2,10\nA,15,1,10\nB,15,1.5,12\nB,5,3,12\n"
WIDE = "Depth (cm);A (% binder);B (% binder)\n0,5;2;3\n1,5;1;1,5\n2,5;;\n"


@pytest.mark.parametrize(
    ("content", "age", "ages"), [(LONG, None, [10, 12]), (WIDE, "9 yr", [9, 9])]
)
def test_many_profiles_in_one_table(write, content, age, ages):
    profiles = read_profiles([write(content, "cores.csv")], ProfileOptions(age=age)).profiles
    found = [(p.name, p.depths.tolist(), p.chloride.tolist(), p.basis) for p in profiles]
    assert found == [("A", [5, 15], [2, 1], "%binder"), ("B", [5, 15], [3, 1.5], "%binder")]
    assert [p.age for p in profiles] == ages


@pytest.mark.parametrize(
    ("old", "new", "options", "said"),
    [
        ("A,15,1,", "A,15,n.d.,", {}, "row 3, column 'chloride_pct_binder': .*Write that limit"),
        ("A,15,1,10", "A,15,1,11", {}, "row 3 differs within one profile"),
        ("A,15", ",15", {}, "row 3, column 'core': is empty"),
        ("A,15", "A,-15", {}, "is negative"),
        ("age_yr", "year", {}, "needs the time of exposure"),
        ("_pct_binder", " (%)", {}, "what it is a percentage of"),
        ("", "", {"age": "10 yr"}, "differs from --age '10 yr'"),
        ("", "", {"initial": "0.1 kg/m3"}, "the chloride is in %binder"),
        (
            "core,depth_mm,chloride_pct_binder,age_yr",
            "Kern,depth_mm,cl_pct_binder,t",
            {"age": "9 yr"},
            "--by Kern",
        ),
    ],
)
def test_refusals(write, old, new, options, said):
    with pytest.raises(StudyError, match=said):
        read_profiles(
            [write(LONG.replace(old, new), "cores.csv")], ProfileOptions.of(options, "flag")
        )


def test_the_command_writes_plots_a_table_and_a_block_that_a_study_takes(write, fit):
    cores = {"a/b": (0.5, 10), "=1+1": (0.7, 30), "$x_1$": (0.3, 1e9)}
    rows = [f"{name},{x},{chloride(x, *true):.4f}" for name, true in cores.items() for x in DEPTHS]
    path = write("\n".join(["core,depth (mm),chloride (%)", *rows]), "cores.csv")
    folder, said = fit(path, "--age", "10 yr", "--unit", "%concrete", "--initial", "0.02")
    assert "$x_1$: flat" in said
    assert "# Left out: $x_1$ (flat). This may be unsafe" in said
    table = [(row["profile"], row["status"]) for row in read_csv(folder / "fits.csv")]
    assert table == [("a/b", "ok"), ("'=1+1", "ok"), ("$x_1$", "flat")]
    assert len(list(folder.glob("profile_*.png"))) == 1
    rest = text(base={"cover": "50 mm", "critical_chloride": "0.1 %concrete"}).removeprefix(
        "inputs:"
    )
    cell = load_study(write((folder / "inputs.yaml").read_text(encoding="utf-8") + rest)).cell(())
    assert (cell["surface_chloride"].mean, cell["diffusivity"].mean) == single((0.6, 20))


def test_the_example_study_follows_from_its_synthetic_data():
    data, made = ROOT / "config/studies/data", runpy.run_path(str(ROOT / "tools/synthetic_pier.py"))
    for name in ("survey", "cores"):
        assert (data / f"synthetic_{name}.csv").read_text(encoding="utf-8") == made[name]()
    options = ProfileOptions(age="18 yr", initial="0.01")
    profiles = read_profiles([data / "synthetic_cores.csv"], options).profiles
    fitted = np.mean([fit_profile(profile, 1).diffusivity for profile in profiles])
    # The assessment takes the same cores by another route. Their mean has an error of 8 %.
    untreated = load_study(ROOT / "config/studies/existing_pier.yaml").only((0, 0))
    assert simulate(untreated).updated_diffusivity_mean.item() == pytest.approx(fitted, rel=0.08)


def test_noisy_profiles_of_three_depths_are_fitted():
    depths, generator = np.array([15, 37.5, 62.5]), np.random.default_rng(0)
    clean = chloride(depths, 2.4, 25, 25)
    noisy = (profile(clean * generator.normal(1, 0.1, 3), depths, 25) for _ in range(200))
    assert {fit_profile(one).status for one in noisy} == {"ok"}


def test_the_ageing_exponent_lies_within_its_error():
    generator, found = np.random.default_rng(0), []
    for _ in range(60):
        fits = []
        for age in (1, 1, 3, 3, 10, 10, 20, 20):
            diffusivity = 40 * age**-0.4 * generator.lognormal(0, 0.15)
            values = chloride(DEPTHS, 0.6, diffusivity, age) + generator.normal(0, 0.003, 10)
            fits.append(fit_profile(replace(profile(values, age=age), core=str(len(fits)))))
        ageing = Concrete(fits).ageing
        found.append((ageing.exponent, ageing.error))
    exponents, errors = np.transpose(found)
    assert abs(exponents.mean() - 0.4) < 4 * exponents.std() / np.sqrt(60)
    assert errors.mean() == pytest.approx(exponents.std(), rel=0.3)


def test_the_florida_cores_beside_their_authors_fits():
    with pytest.warns(StudyWarning, match="13 structures|peaks below"):
        table = fit_profiles(real_data("florida_cores.csv"), initial=0.12).set_index("profile")
    authors = read_csv(real_data("florida_fits.csv"))
    assert (len(table), set(table.status), table.group.nunique()) == (97, {"ok"}, 13)
    ours = table.loc[[row["core"] for row in authors]]
    assert ours.group.tolist() == [f"bridge {row['bridge']}" for row in authors]
    for own, theirs, within, count in (
        ("surface_chloride (lb/yd3)", "surface chloride (lb/yd3)", 0.1, 91),
        ("diffusivity (in2/yr)", "diffusivity (in2/yr)", 0.25, 82),
    ):
        ratios = ours[own] / [float(row[theirs] or "nan") for row in authors]
        assert (abs(ratios - 1) <= within).sum() >= count


def two_bridges(write):
    rows = [
        f"{name},1,{x},{chloride(x, 0.5, d):.4f}"
        for name, d in (("Nord #1", 10), ("Süd", 30))
        for x in DEPTHS
    ]
    return write("\n".join(["Brücke,core,depth (mm),chloride (%concrete)", *rows]), "cores.csv")


def test_each_structure_has_a_block_and_the_observations_that_read_its_cores(write, fit):
    folder, _ = fit(
        two_bridges(write), "--age", "10 yr", "--initial", "0.02", "--from-depth", "5 mm"
    )
    blocks = (folder / "inputs.yaml").read_text(encoding="utf-8").split("\n---\n")
    for block, diffusivity in zip(blocks, (10, 30), strict=True):
        assert "Fitted from 6 mm inwards" in block
        content = read_document(write(block.replace("# observations", "observations"))).content
        (keys,) = content["observations"]
        path = keys.pop("profiles")
        table = fit_profiles(path, **ProfileKeys(**keys).model_dump(exclude_none=True))
        assert table["diffusivity (mm2/yr)"].tolist() == single([diffusivity])


def test_the_function_writes_nothing_and_loads_no_matplotlib(write, tmp_path):
    path = two_bridges(write)
    code = (
        "import sys; from coverlife.fit.fitting import fit_profiles; "
        "assert len(fit_profiles('cores.csv', age='10 yr')) == 2; "
        "assert 'matplotlib' not in sys.modules"
    )
    assert "StudyWarning" in execute([sys.executable, "-c", code], tmp_path)
    assert list(tmp_path.iterdir()) == [path]


def test_limits_count_only_where_the_curve_passes_above_them():
    depths, random = np.array([4, 10, 18, 28, 40, 55.0]), np.random.default_rng(1)
    for _ in range(20):
        true = 0.02 + 0.5 * erfc(depths / random.uniform(18, 35))
        read = np.maximum(true * random.lognormal(0, 0.15, 6), 0.06)
        below = read == 0.06

        def missed(guess, read=read, below=below):
            errors = 0.02 + (guess[0] - 0.02) * erfc(depths / np.sqrt(40 * guess[1])) - read
            return np.where(below, np.maximum(errors, 0), errors)

        fit = fit_profile(profile(read, depths, censored=depths[below]))
        best = least_squares(missed, [0.5, 15], xtol=1e-12, ftol=1e-12, gtol=1e-12).x
        assert [fit.surface, fit.diffusivity] == pytest.approx(best, rel=1e-4)
