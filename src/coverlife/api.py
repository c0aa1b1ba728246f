"""The functions of the Python interface that join several layers."""

from os import PathLike

from coverlife.output.figures.catalogue import figures_of
from coverlife.study.loading import read_study
from coverlife.study.study import Study


def load_study(path: str | PathLike[str]) -> Study:
    """Read and check a study file. Raises StudyError, which names the file, line and cure."""
    study = read_study(path)
    if study.figure_wishes:
        figures_of(study)
    return study
