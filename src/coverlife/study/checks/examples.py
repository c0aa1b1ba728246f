"""Files from `coverlife init` that were meant to be overwritten."""

from collections.abc import Iterator
from pathlib import Path

from coverlife.notices import Notice, Place, StudyError
from coverlife.study.study import Study

_MARK = b"EXAMPLE DATA: made up"


def check_examples(study: Study) -> Iterator[Notice]:
    """A notice for each example of an untouched starter. Beside real data, one is refused."""
    tables = [path for path in study.source.file_paths if path not in study.source.plugins]
    examples = [path for path in tables if _is_an_example(path)]
    real = [path.name for path in tables if path not in examples]
    real += [o.title for o in study.all_observations if o.is_typed and o.place.file == study.path]
    if examples and real:
        problem = (
            f"is still the example, with made-up values, and would be mixed with {real[0]}. "
            "Overwrite it with your own data, or remove the study's line that names it. If it "
            "holds your data already, remove its first line."
        )
        raise StudyError(*(Place(path).problem(problem) for path in examples))
    for path in examples:
        yield Place(path).notice("example_data")


def _is_an_example(path: Path) -> bool:
    with path.open("rb") as file:
        return _MARK in file.read(len(_MARK) + 8)
