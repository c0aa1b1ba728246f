"""A study that is given as a dict. It becomes YAML, so that its cube records how to repeat it."""

import io
from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from coverlife.notices import Place
from coverlife.reading import limits
from coverlife.reading.cf_units import unit_of
from coverlife.reading.document import Document, parse_document

_NAME = Path("study")  # its files are looked for in the working folder
_FEWER = "Use fewer, or split the study."


def document_of(study: Mapping[str, Any]) -> Document:
    writer, text = YAML(), io.StringIO()
    writer.width, writer.default_flow_style = 100, False
    writer.dump(_plain(study, 0, count(1)), text)
    return parse_document(text.getvalue(), _NAME)


def _plain(value: Any, depth: int, seen: Iterator[int]) -> Any:
    if next(seen) > limits.YAML_VALUES:  # writing them as text would take minutes
        raise Place(_NAME).error(
            f"has more than the limit of {limits.YAML_VALUES:,} values. {_FEWER}"
        )
    if depth > limits.NESTING:
        raise Place(_NAME).error("holds itself, or is nested too deeply. Flatten it.")
    # Arrays of pint and xarray carry a unit, which must not be lost. One may hold the other.
    unit = unit_of(getattr(value, "attrs", {}))
    value = value.data if hasattr(value, "dims") else value
    if hasattr(value, "magnitude"):
        value, unit = value.magnitude, f"{value.units:~C}".replace("**", "")
    if unit and unit != "1":
        numbers = _plain(value, depth + 1, seen)
        return (
            [f"{x} {unit}" for x in numbers] if isinstance(numbers, list) else f"{numbers} {unit}"
        )
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        return {str(key): _plain(item, depth + 1, seen) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        if len(value) > limits.LIST_VALUES:
            raise Place(_NAME).error(
                f"has a list of more than the limit of {limits.LIST_VALUES:,} values. {_FEWER}"
            )
        return [_plain(item, depth + 1, seen) for item in value]
    return value if value is None or type(value) in (bool, int, float) else str(value)
