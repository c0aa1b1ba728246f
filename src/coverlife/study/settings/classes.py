"""The code's classes of exposure and of resistance, as people write them."""

import re

from coverlife.physics.codes import MINIMUM_COVER, RESISTANCE_CLASSES, WEAR
from coverlife.study.inputs.fields import Settings, choose

NO_CLASS = "none"  # turns the code off
NO_RESISTANCE_CLASS = "none"  # on a grid, for the edition of 2004
_STRENGTH_CLASS = re.compile(r"(L?C|B) ?\d\d")


def exposure_classes(text: str) -> tuple[str, ...]:
    """Those of `XC4, XS3, XF4, XM1` that bear on the cover. Frost and chemicals do not."""
    if text.strip().lower() == NO_CLASS:
        return (NO_CLASS,)
    words = re.findall(r"[^\s,;/+]+", text.upper())
    classes = [word for word in words if not re.fullmatch(r"X[FA]\d", word)] or [text]
    return tuple(choose("exposure class", word, MINIMUM_COVER | WEAR) for word in classes)


def classes_in(settings: Settings) -> tuple[str, ...]:
    """Those that the key `exposure_class` names; none where it is not given."""
    return exposure_classes(settings["exposure_class"].text) if settings else ()


def wear_of(classes: tuple[str, ...]) -> float:
    """The depth that wears away, in mm."""
    return max((WEAR.get(name, 0.0) for name in classes), default=0.0)


def harshest_exposure_class(text: str) -> str:
    """With any class of wear, so that cells which differ in that have different labels."""
    classes = exposure_classes(text)
    harshest = max(classes, key=lambda name: MINIMUM_COVER.get(name, 0))
    return ", ".join(dict.fromkeys([harshest, *(name for name in classes if name in WEAR)]))


def resistance_classes(text: str) -> str:
    """In one spelling, as `XRC 4, XRDS 1.5`."""
    if text.strip().lower() == NO_RESISTANCE_CLASS:
        return NO_RESISTANCE_CLASS
    by_family: dict[str, str] = {}
    for part in re.split(r"(?<=\d)(?:[\s,;/+]|AND)*(?=X)", text.upper().strip()):
        written = re.fullmatch(r"(XRC|XRDS)[ _-]?(\d+(?:[.,]\d+)?)", part)
        name = f"{written[1]} {float(written[2].replace(',', '.')):g}" if written else part
        if not written or name not in RESISTANCE_CLASSES:
            what = "a strength class, and " if _STRENGTH_CLASS.match(part) else ""
            raise ValueError(
                f"'{part}' is {what}no resistance class. Choose from: "
                f"{', '.join(RESISTANCE_CLASSES)}."
            )
        if by_family.setdefault(written[1], name) != name:
            raise ValueError(
                f"has two classes of {written[1]}. Keep one; to compare them, put "
                "resistance_class on the grid."
            )
    return ", ".join(sorted(by_family.values()))
