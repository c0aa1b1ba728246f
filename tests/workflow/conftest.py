import shutil

import pytest
from helpers import SMALL_STUDY, snakemake


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run") / "a folder with spaces"
    folder.mkdir()
    (folder / "study.yaml").write_text(SMALL_STUDY)
    snakemake(folder)
    return folder


@pytest.fixture
def folder(first_run, tmp_path):
    """A copy of the finished run, to change at will."""
    return shutil.copytree(first_run, tmp_path / "it's a copy")
