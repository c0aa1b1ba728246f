"""What was read from a table, so that the user can see that it is what they meant."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Account:
    file: str
    lines: tuple[str, ...]
