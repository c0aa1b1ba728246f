import re
import shutil
from pathlib import Path

import pytest

# The stored studies that need a step of the changelog to give their numbers: a pattern, and its
# replacement.
STEPS = {
    "format_1/design.yaml": (r"\Z", "assumed: {water_cement: counts half the fly ash}\n"),
    "ee257a7/priced.yaml": ("costs: {", "costs: {period: 60 yr, "),
    "ee257a7/assessed.yaml": (r"(uncertainty: [\d.]+)}", r"\1, cv_uncertainty: 0}"),
}


@pytest.fixture
def upgraded(tmp_path):
    """A copy of all that is stored here, once the changelog's steps are taken."""
    folder = shutil.copytree(Path(__file__).parent, tmp_path / "released")
    for name, step in STEPS.items():
        (folder / name).write_text(re.sub(*step, (folder / name).read_text("utf-8")), "utf-8")
    return folder
