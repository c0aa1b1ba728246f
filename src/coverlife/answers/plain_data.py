"""The answer's classes as the lists, dicts and numbers of strict JSON."""

from dataclasses import is_dataclass
from enum import Enum
from math import isfinite
from typing import Any

import numpy as np


def plain_data(value: Any) -> Any:
    """The value with each dataclass as a dict, each enum as its name, and NaN or ±∞ as None."""
    if isinstance(value, Enum):
        return value.name.lower()
    if isinstance(value, float | np.floating):
        return float(value) if isfinite(value) else None
    if isinstance(value, list | tuple):
        return [plain_data(item) for item in value]
    if isinstance(value, dict):
        return {f"{k:g}" if isinstance(k, float) else k: plain_data(v) for k, v in value.items()}
    if is_dataclass(value):
        return plain_data(vars(value))
    return value.item() if isinstance(value, np.generic) else value
