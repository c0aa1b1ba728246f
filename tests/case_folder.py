"""A case that a test edits, loads and runs."""

import pytest
from helpers import simulate

from coverlife import StudyError, load_study


class CaseFolder:
    """A copy of a case's folder, whose files a test may edit."""

    def __init__(self, folder):
        self.folder = folder

    def edit(self, old, new, name="study.yaml"):
        path = self.folder / name
        assert old in path.read_text("utf-8")
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
        return self

    def load(self, name="study.yaml"):
        return load_study(self.folder / name)

    def lives(self, name="study.yaml"):
        return simulate(self.load(name)).service_life.values.ravel()

    def refusal(self, name="study.yaml"):
        with pytest.raises(StudyError) as caught:
            self.load(name)
        return str(caught.value)
