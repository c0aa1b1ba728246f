"""A user's own rules, beside coverlife's or around them, behave as in any workflow."""

import sys

import pytest
import xarray as xr
from helpers import (
    FEW,
    assert_is_cube_of,
    edit,
    execute,
    rules_run,
    text,
    write_two_way_study,
)

from coverlife.starter import write_starter

pytestmark = pytest.mark.slow

BARE = [sys.executable, "-m", "snakemake"]
OWN_RULES = """
rule with_run:
    input: "results/coast_cover/cube.nc"
    output: "parent.txt"
    run: open(output[0], "w").write(str(os.getppid()))

rule with_script:
    input: "results/coast_cover/cube.nc"
    output: "script.txt"
    script: "own.py"

rule with_shell:
    input: "copy-of-anything.txt"
    output: "shell.txt"
    shell: "echo first > {output}"

rule with_a_wildcard_of_coverlifes_name:
    output: temp("copy-of-{study}.txt")
    shell: "touch {output}"
"""
# Notes each start of Python, so that the test can count the jobs that started a Snakemake.
STARTS = 'import sys\nprint(*sys.orig_argv, file=open("starts.txt", "a"))\n'
MODULE = """import coverlife
module {name}:
    snakefile: coverlife.SNAKEFILE
    config: {{"studies": ["study.yaml"], "results": "out"}}
    prefix: "{name}"
use rule * from {name} as {name}_*
"""
COPY = """rule copy:
    default_target: True
    input: "north/out/study/cube.nc", "south/out/study/cube.nc"
    output: "copy.nc"
    shell: "cp {input[0]} {output}"
"""


def add_rules(folder, rules):
    with (folder / "Snakefile").open("a") as snakefile:
        snakefile.write(rules)


def test_own_rules_are_built_and_rerun_beside_a_grid_that_is_cut_two_ways(tmp_path, monkeypatch):
    study = write_two_way_study(tmp_path)
    add_rules(tmp_path, OWN_RULES)
    (tmp_path / "own.py").write_text('open(snakemake.output[0], "w").write("first")')
    (tmp_path / "hook").mkdir()
    (tmp_path / "hook/sitecustomize.py").write_text(STARTS)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "hook"))
    execute(BARE, tmp_path)
    assert_is_cube_of(study, tmp_path / "results/coast_cover/cube.nc")
    assert (tmp_path / "results/coast_cover/figures/optimum_cover.png").exists()
    (started,) = (line for line in (tmp_path / "starts.txt").open() if "--target-jobs" in line)
    assert "with_run" in started
    assert "Nothing to be done" in execute(BARE, tmp_path)

    for file in (tmp_path / "own.py", tmp_path / "Snakefile"):
        file.write_text(file.read_text().replace("first", "second"))
    said = execute([*BARE, "--config", "full_log=true"], tmp_path)
    assert not {"simulate", "merge", "with_run"} & set(rules_run(said))
    assert (tmp_path / "script.txt").read_text() == "second"
    assert (tmp_path / "shell.txt").read_text() == "second\n"


def test_modules_with_prefixes_never_hand_on_an_old_cube(tmp_path):
    modules = [MODULE.format(name=name) for name in ("north", "south")]
    (tmp_path / "Snakefile").write_text("".join([*modules, COPY]))
    for diffusivity in ("14.2", "20", "14.2"):
        edit(tmp_path, "14.2 mm2/yr", f"{diffusivity} mm2/yr")
        said = execute([*BARE, "--rerun-triggers", "mtime", "--drop-metadata"], tmp_path)
        assert "were not present" not in said
        for cube in ("copy.nc", "south/out/study/cube.nc"):
            assert_is_cube_of(tmp_path / "study.yaml", tmp_path / cube)
    assert not (tmp_path / "out").exists()


def test_data_that_a_rule_makes_anew_never_give_the_old_answer(tmp_path):
    write_starter(tmp_path, None)
    study = tmp_path / "config/studies/first_study.yaml"
    study.write_text(text("sampling: {samples: 1024}", cover="{data: survey.csv, dist: normal}"))
    rule = 'rule survey:\n    output: "config/studies/survey.csv"\n'
    add_rules(tmp_path, rule + '    shell: "(echo cover_mm; seq 35 70) > {output}"\n')
    study.with_name("survey.csv").write_text("\n".join(["cover_mm", *map(str, range(35, 71)), ""]))
    execute([*BARE, "--forcerun", "survey", "--", "studies"], tmp_path)

    snakefile = tmp_path / "Snakefile"
    snakefile.write_text(snakefile.read_text().replace("seq 35 70", "seq 15 50"))
    assert "changed after this run began. Run again" in execute(BARE, tmp_path, ok=False)
    execute(BARE, tmp_path)
    cube = xr.load_dataset(tmp_path / "results/first_study/cube.nc")
    assert cube.input_cover_mean == pytest.approx(32.5)


def test_each_rule_names_the_study_and_its_data_and_a_new_file_reruns_only_its_own_job(tmp_path):
    def with_surveys(*names):
        cases = ", ".join(f"{name}: {{cover.data: {name}.csv}}" for name in names)
        rest = f"grid: {{site: {{cases: {{{cases}}}}}}}\nfan_out: [site]\n{FEW}"
        study.write_text(text(rest, cover="{data: a.csv, dist: normal}"))

    write_starter(tmp_path, None)
    study = tmp_path / "config/studies/first_study.yaml"
    for least, name in enumerate("abc", 30):
        readings = map(str, range(least, 70))
        study.with_name(f"{name}.csv").write_text("\n".join(["cover_mm", *readings]))
    with_surveys("a", "b")
    execute(BARE, tmp_path)
    with_surveys("a", "b", "c")
    said = execute([*BARE, "--dry-run"], tmp_path)
    assert rules_run(said).count("simulate") == 1
    for rule in ("simulate", "merge", "tables", "figures", "report"):
        inputs = said.partition(f"rule {rule}:\n")[2].partition("\n")[0]
        assert "config/studies/first_study.yaml" in inputs and "config/studies/c.csv" in inputs


@pytest.mark.parametrize("made", ["data/survey.csv", "linked/survey.csv"])
def test_data_made_anew_under_another_spelling_of_their_path_are_noticed(tmp_path, made):
    write_starter(tmp_path, None)
    (tmp_path / "data").mkdir()
    (tmp_path / "linked").symlink_to("data")
    (tmp_path / "data/survey.csv").write_text("\n".join(["cover_mm", *map(str, range(35, 71))]))
    cover = "{data: ../../data/survey.csv, dist: normal}"
    (tmp_path / "config/studies/first_study.yaml").write_text(text(FEW, cover=cover))
    execute(BARE, tmp_path)
    rule = f'rule survey:\n    output: "{made}"\n'
    add_rules(tmp_path, rule + '    shell: "(echo cover_mm; seq 15 50) > {output}"\n')
    said = execute([*BARE, "--forcerun", "survey", "--", "studies"], tmp_path, ok=False)
    assert "changed after this run began. Run again" in said and "Answer" not in said
