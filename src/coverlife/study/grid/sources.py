"""Where an input's values come from, for a checker to trace them."""

from collections import defaultdict

from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.measurements import DATED_BY_DATA


def source_of(resolver: Resolver, name: str, study_file: str) -> str:
    """Such as "the preset; the study, line 7"."""
    found, lines = dict[str, None](), defaultdict[str, set[int]](set)
    for settings in resolver.written(name):
        for field, setting in settings.items():
            if setting.from_preset:
                found["the preset"] = None
            elif field == "data":
                found[f"fitted to {setting.content}"] = None
            else:
                lines[setting.place.file.name].add(setting.place.line or 0)
    for file, numbers in lines.items():
        line = numbers.pop() if len(numbers) == 1 else 0
        where = "the study" if file == study_file else file
        found[f"{where}, line {line}" if line else where] = None
    if name in DATED_BY_DATA and any(
        "data" in own for own in resolver.written(DATED_BY_DATA[name])
    ):
        return "; ".join(found) or "the age of the diffusivity's data, or else the default"
    is_dated = name in ("treatment_age", "coating_reference_age")
    return "; ".join(found) or ("the calendar" if is_dated else "the default")
