"""What a user may say about a table, where the table alone leaves a doubt."""

import json
import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal, Self

Style = Literal["key", "flag", "argument"]  # of a study, of the command, of a Python function


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    sheet: tuple[str, ...] = ()
    rows: tuple[str, ...] = ()
    where: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    decimal: str | None = None
    encoding: str | None = None
    date: str | None = None
    style: Style = "key"

    @classmethod
    def of(cls, given: Mapping[str, Any], style: Style = "key") -> Self:
        """From the keys of a study, the flags or the arguments. Other entries are ignored."""
        found: dict[str, Any] = {"style": style}
        for field in fields(cls):
            if (value := given.get(field.name)) is not None:
                several = isinstance(field.default, tuple)
                found[field.name] = _texts(value) if several else str(value)
                if isinstance(field.default, bool):
                    found[field.name] = bool(value)
        return cls(**found)

    @property
    def has_closed_rows(self) -> bool:
        """Whether the user has said where the rows end, and so has looked at them."""
        return bool(self.rows) and not self.rows[-1].endswith("-")

    def cite(self, name: str, *values: str) -> str:
        """An option as this user would type it, for a message."""
        if self.style == "flag":
            flag = "--" + name.replace("_", "-")
            values = (",".join(values),) if name == "rows" else values
            return " ".join(f"{flag} {shlex.quote(value)}" for value in values) or flag
        if self.style == "argument":
            shown = repr(values[0] if len(values) == 1 else list(values)) if values else "True"
            return f"`{name}={shown}`"
        return f"`{name}: {yaml_text(*values) if values else 'true'}`"

    def unit_option(self, working: str, example: str) -> str:
        """How this user would state the unit of a column."""
        return self.cite("unit", example)

    def column_option(self, working: str, header: str, unit: str) -> str:
        """How this user would say what a column's unit is, whatever its header seems to say."""
        return f"{self.cite('column', header)} and {self.unit_option(working, unit)}"


def yaml_text(*values: str) -> str:
    """One text or a list of them, safe to stand inside YAML's braces."""
    plain = r"\w[\w ().=/-]*(?<! )|[A-Z]+:[A-Z]+"
    texts = [v if re.fullmatch(plain, v) else json.dumps(v, ensure_ascii=False) for v in values]
    return texts[0] if len(texts) == 1 else f"[{', '.join(texts)}]"


def _texts(value: object) -> tuple[str, ...]:
    if isinstance(value, Mapping):
        return tuple(f"{key}={text}" for key, some in value.items() for text in _texts(some))
    if isinstance(value, Iterable) and not isinstance(value, str):
        return tuple(map(str, value))
    return (str(value),)
