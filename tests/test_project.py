import json
import runpy

import jsonschema
import pytest
from helpers import ROOT
from ruamel.yaml import YAML

STUDIES = sorted((ROOT / "config/studies").glob("*.yaml"))


def test_generated_files_are_current():
    for path, text in runpy.run_path(str(ROOT / "tools/generate.py"))["generated"]().items():
        assert path.read_text(encoding="utf-8") == text, "run `make generated`"


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_the_json_schema_accepts_the_studies_and_no_misspelt_key(path):
    schema = json.loads((ROOT / "config/study.schema.json").read_text(encoding="utf-8"))
    validator, study = jsonschema.Draft202012Validator(schema), YAML(typ="safe").load(path)
    validator.validate(study)
    assert not validator.is_valid(study | {"gird": {}})


@pytest.mark.parametrize("folder", ["config", ".test/config"])
def test_the_configurations_follow_their_schema(folder):
    schema = YAML(typ="safe").load(ROOT / "workflow/schemas/config.schema.yaml")
    validator = jsonschema.Draft202012Validator(schema)
    validator.validate(YAML(typ="safe").load(ROOT / folder / "config.yaml"))
    assert not validator.is_valid({"results": "out"})


def test_bare_snakemake_runs_every_shipped_study():
    listed = YAML(typ="safe").load(ROOT / "config/config.yaml")["studies"]
    assert sorted(ROOT / path for path in listed) == STUDIES
