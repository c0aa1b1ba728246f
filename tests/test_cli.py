from helpers import text

from coverlife.cli import main
from coverlife.physics.catalogue import built_in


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


def test_run_refuses_two_studies_of_one_name(write, capsys):
    assert main(["run", str(write(text(), "a.yaml")), str(write(text(), "a.yml"))]) == 2
    assert "same name" in capsys.readouterr().err


def test_models_lists_the_catalogue(capsys):
    assert main(["models"]) == 0
    said, catalogue = capsys.readouterr().out, built_in()
    for models in catalogue.models.values():
        for model in models.values():
            assert f"{model.name}  [{model.evidence}]  {model.source}" in said
    assert all(name in said for name in catalogue.quantities)


def test_init_never_overwrites(tmp_path, capsys):
    assert main(["init", str(tmp_path)]) == 0
    study = tmp_path / "config/studies/first_study.yaml"
    study.write_text("mine")
    assert main(["init", str(tmp_path)]) == 2
    assert "exists already" in capsys.readouterr().err
    assert study.read_text() == "mine"
