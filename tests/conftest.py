import pytest
from helpers import simulate, text

import coverlife


@pytest.fixture
def write(tmp_path):
    def write(content, name="study.yaml"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def load(write):
    return lambda *args, **inputs: coverlife.load_study(write(text(*args, **inputs)))


@pytest.fixture
def run(load):
    return lambda *args, **inputs: simulate(load(*args, **inputs))


@pytest.fixture
def refusal(load):
    """The message with which a study is refused."""

    def refusal(*args, **inputs):
        with pytest.raises(coverlife.StudyError) as caught:
            load(*args, **inputs)
        return str(caught.value)

    return refusal
