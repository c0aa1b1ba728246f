"""Column headers, which may carry a unit: `Cover (mm)`, `depth_mm`, `chloride_pct_concrete`."""

import re
import unicodedata
from collections.abc import Iterator

from coverlife.physics.declare import CHLORIDE
from coverlife.reading.units import USUAL_UNITS, conversion, spelling


def simple_name(text: str) -> str:
    """A name without its letter case and punctuation: `Cover.Mean` is `cover_mean`."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", text).casefold()).strip("_")


def narrow(text: str) -> str:
    """East Asian keyboards type full-width digits and brackets."""
    return re.sub("[\uff01-\uff5e]", lambda found: unicodedata.normalize("NFKC", found[0]), text)


def fits(unit: str, working: str) -> bool:
    try:
        conversion(unit, working)
    except ValueError:
        return False
    return True


def unit_in(text: str, working: str) -> str | None:
    """The unit that this text spells, in any letter case, if it suits the working unit."""
    spelt = re.sub(r"(?i)(?<![a-z])(pct|percent)(?![a-z])", "%", text.strip("()[] "))
    # In capitals, MM would be megametres.
    cases = [spelt.lower(), spelt] if spelt.isupper() or spelt.istitle() else [spelt, spelt.lower()]
    usual = {unit.lower(): unit for unit in (working, *USUAL_UNITS.get(working, ()))}
    for form in (usual.get(spelt.lower(), cases[0]), *cases):
        for unit in map(spelling, (form.replace("_", " "), form.replace("_", "/"))):
            if unit in ("-", "1") and working == "1":
                return ""
            if unit and (fits(unit, working) or (unit, working) == ("%", CHLORIDE)):
                return unit
    return None


def splits(header: str, working: str) -> Iterator[tuple[str, str]]:
    """Each way to read a header as a name and a unit, which may be empty."""
    header = narrow(header)
    if bracketed := re.fullmatch(r"(.*?)[\s_]*[(\[](.*)[)\]]", header):
        # What stands in brackets is the unit even if it does not fit, so that it is refused.
        unit = unit_in(bracketed[2], working)
        yield simple_name(bracketed[1]), spelling(bracketed[2]) if unit is None else unit
        return
    for gap in re.finditer(r"(?i) in |[\s_,/]+|(?=%)", header):
        if gap.start() and (unit := unit_in(header[gap.end() :], working)) is not None:
            yield simple_name(header[: gap.start()]), unit
    yield simple_name(header), ""


def unit_of(header: str, names: tuple[str, ...], working: str) -> str | None:
    """The header's unit, which may be empty, if it is one of these names. Else None."""
    simple = simple_name(header)
    if simple in names:
        return next(splits(header, working))[1]
    if not simple.startswith(names):
        return None
    return next((unit for name, unit in splits(header, working) if name in names), None)
