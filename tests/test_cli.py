from dataclasses import replace

import pytest
from helpers import text

import coverlife
from coverlife import StudyError, load_study
from coverlife.check_summary import summary
from coverlife.cli import main
from coverlife.console import refuse
from coverlife.physics.catalogue import built_in
from coverlife.pipeline.plan import Plan
from coverlife.reading.account import Account
from coverlife.starter import TASKS


def test_check_describes_a_study(write, capsys):
    path = write(text("grid: {cover: [40, 50], cover.cv: [0.1, 0.2, 0.3]}", height="1 m"))
    assert main(["check", str(path)]) == 0
    said = capsys.readouterr().out
    for part in ("6 (2 cover × 3 cover.cv)", "jobs:", "time:", "size:", "fick (printed)", "height"):
        assert part in said


def test_check_goes_on_after_a_bad_study_and_exits_2(write, capsys):
    bad, good = write(text(cover="50"), "bad.yaml"), write(text())
    assert main(["check", str(bad), str(good)]) == 2
    said = capsys.readouterr()
    assert "bad.yaml:2" in said.err
    assert "study.yaml: ok" in said.out


def test_check_says_what_it_read(write, capsys):
    write("\n".join(["cover_mm", *map(str, range(35, 70))]), "survey.csv")
    plan = Plan(load_study(write(text(cover="{data: survey.csv, dist: normal}"))))
    source = replace(plan.study.source, accounts=(Account("survey.csv", ("35 readings", "in mm")),))
    plan.study = replace(plan.study, source=source)
    assert "  read:    survey.csv\n             35 readings\n" in "\n".join(summary(plan))


def test_several_faults_get_a_line_each(capsys):
    assert refuse(StudyError("a.yaml:2: no unit\n  Write 50 mm.\na.yaml:3: \x1b[2Jodd")) == 2
    said = capsys.readouterr().err
    assert said == "error: a.yaml:2: no unit\n  Write 50 mm.\nerror: a.yaml:3: ?[2Jodd\n"


def test_fit_keeps_a_files_escapes_from_the_terminal(write, tmp_path, capsys):
    rows = [f"A\x1b[31m,{point}" for point in ("5,3.1", "15,2.0", "25,1.0", "35,0.45")]
    path = write("\n".join(["core,depth (mm),chloride (kg/m3)", *rows]), "cores.csv")
    assert main(["fit", str(path), "--age", "30 yr", "--results", str(tmp_path)]) == 0
    said = capsys.readouterr()
    assert "A?[31m" in said.out
    assert "\x1b" not in said.out + said.err


def test_run_refuses_two_studies_of_one_name(write, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["run", str(write(text(), "a.yaml")), str(write(text(), "a.yml"))]) == 2
    assert "same name" in capsys.readouterr().err


def test_models_lists_the_catalogue(capsys):
    assert main(["models"]) == 0
    said, catalogue = capsys.readouterr().out, built_in()
    for models in catalogue.models.values():
        for model in models.values():
            assert f"{model.name}  [{model.evidence}]  {model.source}" in said
    assert all(name in said for name in catalogue.quantities)


@pytest.mark.parametrize("task", TASKS)
def test_init_starts_each_task_and_its_example_data_are_warned_of(task, tmp_path, capsys):
    assert main(["init", str(tmp_path), "--task", task]) == 0
    study, *data = TASKS[task]
    assert f"- {study}" in (tmp_path / "config/config.yaml").read_text()
    notices = coverlife.load_study(tmp_path / study).notices
    assert [(own.file, own.code) for own in notices] == [(name, "example_data") for name in data]
    for path in (tmp_path / name for name in data):
        path.write_text(path.read_text().partition("\n")[2])
    assert not coverlife.load_study(tmp_path / study).notices


def test_init_never_overwrites(tmp_path, capsys):
    assert main(["init", str(tmp_path)]) == 0
    study = tmp_path / "config/studies/first_study.yaml"
    study.write_text("mine")
    assert main(["init", str(tmp_path)]) == 2
    assert "exists already" in capsys.readouterr().err
    assert study.read_text() == "mine"
