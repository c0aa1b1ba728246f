import shutil
from pathlib import Path

import pytest

# The stored studies that need a step of the changelog to give their numbers, with its line.
STEPS = {"format_1/design.yaml": "assumed: {water_cement: counts half the fly ash}\n"}


@pytest.fixture
def upgraded(tmp_path):
    """A copy of all that is stored here, once the changelog's steps are taken."""
    folder = shutil.copytree(Path(__file__).parent, tmp_path / "released")
    for name, line in STEPS.items():
        (folder / name).write_text((folder / name).read_text("utf-8") + line, "utf-8")
    return folder
