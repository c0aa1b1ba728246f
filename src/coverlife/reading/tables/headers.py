"""Column headers, which may carry a unit: `Cover (mm)`, `depth_mm`, `chloride_pct_concrete`."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from coverlife.physics.declare import CHLORIDE
from coverlife.reading.units import POWER_OF_TEN, USUAL_UNITS, conversion, plain_signs, spelling
from coverlife.reading.vocabulary import Meaning, meaning, unit_named

_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
# Away from the unit's start a power needs a sign of its own: E-12 or 10-12 may be a name.
_POWER = re.compile(
    r"(?:(?<![^\W\d])(?=x ?[1eE])|(?=[×*])|(?<![^\W_])(?=10\^|1[eE]|e-\d+$)"  # x10-12, 1e-12
    r"|(?<=[(\[])(?=[eE]-\d+[)\]])|(?<=/s ))" + POWER_OF_TEN.pattern  # (E-12), m2/s E-12
)

_BESIDE_A_UNIT = {"start", "place", "filler", "concrete", "label", "chloride", "measured", "depth"}
# A number in a header that may scale its unit: 1/8, 0.01, ×100.
SCALE = re.compile(
    r"(?<![\w.,/])(?P<part>1/\d+|0[.,]0*1)(?![\d.,]| (?!inch|deg|perc)(?:\w\w )?[^\W\d]{3})"
    r"|\b(?P<parts>\d+)(?:ths|nds)\b|(?:(?<![a-z])x|[×*/]) ?(?P<times>10+)\b(?! ?g)"
    r"|\b(?P<first>10+) ?[×*]"
)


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


def unbracketed(text: str) -> str:
    found = _BRACKETS.fullmatch(text.strip())
    return (found[1] if found else text).strip()


def bracketed(text: str) -> list[str]:
    return _BRACKETS.findall(narrow(text))


def without_brackets(text: str) -> str:
    return " ".join(_BRACKETS.sub(" ", narrow(text)).split())


def _without_words(text: str) -> str:
    """`mm from face` is mm, and `kg Cl/m3 concrete` is kg/m3."""

    def kept(word: re.Match[str]) -> str:
        roles = meaning(word[0]).roles if word[0] != "in" else set()
        return "" if roles and roles <= _BESIDE_A_UNIT else word[0]

    rest = re.sub(r"(?<![^\W\d])[^\W\d_]{2,}[-⁻]?", kept, text).strip(" ,")
    return rest if text.startswith(rest[:1]) else text


@lru_cache(maxsize=10_000)
def unit_in(text: str, working: str) -> str | None:
    """The unit that this text spells, in any letter case, if it suits the working unit."""
    spelt = re.sub(r"(?i)(?<![a-z])(pct|percent)(?![a-z])", "%", unbracketed(text))
    spelt = re.sub(r"^in (?=[^\W\d]|%)", "", spelt)
    # In capitals, MM would be megametres.
    cases = [spelt.lower(), spelt] if spelt.isupper() or spelt.istitle() else [spelt, spelt.lower()]
    usual = {unit.lower(): unit for unit in (working, *USUAL_UNITS.get(working, ()))}
    forms = (usual.get(spelt.lower(), cases[0]), *cases, unit_named(spelt), _without_words(spelt))
    for form in filter(None, forms):
        for unit in map(spelling, (form.replace("_", " "), form.replace("_", "/"))):
            if unit in ("-", "1") and working == "1":
                return ""
            if unit and (fits(unit, working) or (unit, working) == ("%", CHLORIDE)):
                return unit
    return None


def splits(header: str, working: str) -> Iterator[tuple[str, str]]:
    """Each way to read a header as a name and a unit, which may be empty."""
    header = narrow(header)
    if power := _POWER.search(plain := plain_signs(header)):
        before, after = plain[: power.start()], plain[power.end() :]
        closing = ")" * (power[0].count(")") - power[0].count("("))
        rest = re.sub(r"[(\[] *[)\]]", "", f"{before}{closing} {after}").strip()
        # `D ×10¹²` heads numbers that were multiplied by it, and `E ×10³` ones that are yet to be.
        sure = power["power"].startswith("-") or before.endswith(("(", "["))
        for name, own in splits(rest, working):
            yield name, spelling(f"1e{power['power']} {own}") if sure else f"{own} {power[0]}"
        return
    groups = list(_BRACKETS.finditer(header))
    for group in reversed(groups):
        if (unit := unit_in(group[1], working)) is not None:
            yield simple_name(f"{header[: group.start()]} {header[group.end() :]}"), unit
            return
    if groups and groups[-1].end() == len(header):
        name, own = next(splits(header[: groups[-1].start()].strip(), working))
        # What stands in brackets is the unit even if it does not fit, so that it is refused.
        inside = groups[-1][1]
        said = meaning(inside)
        if own or (
            len(inside) > 2
            and said.roles
            and not said.unknown
            and inside.replace(" ", "").isalpha()
        ):
            yield f"{name}_{simple_name(inside)}", own
        if not own:
            yield name, "" if said.is_only("measured") else spelling(inside)
        return
    for gap in re.finditer(r"(?i) in |[\s_,/]+|(?=%)", header):
        begins_as_a_name = (
            meaning(header[gap.end() :].partition(" ")[0]).subject
            and header[gap.end() :][:1].isalpha()
        )
        if (
            gap.start()
            and not (begins_as_a_name and "%" in header)
            and (unit := unit_in(header[gap.end() :], working)) is not None
        ):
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


def header_unit(header: str, working: str) -> str | None:
    """The unit that a header states, if it suits the working unit."""
    unit = next(splits(header, working))[1]
    return unit if unit and unit_in(unit, working) is not None else None


def heading(header: str, working: str) -> tuple[Meaning, str]:
    """What the words of a header mean, and its unit."""
    name, unit = next(splits(header, working))
    return meaning(name), unit
