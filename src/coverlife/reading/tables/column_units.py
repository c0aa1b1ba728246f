"""The unit of a column that is read, from its header and from what the user says."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from coverlife.physics.declare import CHLORIDE, CHLORIDE_UNITS
from coverlife.reading.tables.headers import (
    SCALE,
    fits,
    heading,
    simple_name,
    unit_in,
)
from coverlife.reading.tables.table import Column, Table
from coverlife.reading.units import (
    PERCENT_IN,
    STEPS,
    USUAL_UNITS,
    UnknownUnitError,
    conversion,
    read_number,
    spelling,
    with_basis,
)
from coverlife.reading.vocabulary import meaning

_CHLORIDE_IN_SALT = "0.6066"  # 35.45 of NaCl's 58.44 g/mol


@dataclass(frozen=True)
class Read:
    """A column that is read, and what as."""

    column: Column
    subject: str
    working: str


def with_unit(
    table: Table, index: int, working: str, stated: str | None = None, named: Sequence[str] = ()
) -> Column:
    """A unit that the user `stated` must not contradict the header.

    What is not understood in a header is overruled only where the user has `named` the column by
    its whole header, and so has seen it.
    """
    header = table.header.cell(index)
    own, seen = (
        header_unit_with_basis(header, working),
        header.casefold() in map(str.casefold, named),
    )
    unit = _stated_unit(table, stated, working) if stated else ""
    if (factor := _factor(header, own, working)) and not (seen and unit):
        _doubt_factor(table, header, factor, unit or own, working)
        return Column(index, USUAL_UNITS.get(working, (working,))[0])
    if factor:
        return Column(index, unit)
    if not unit:
        if own in PERCENT_IN and own != "%" and "binder" in heading(header, working)[0].roles:
            binder, concrete = (table.options.unit_option(working, u) for u in CHLORIDE_UNITS[1:])
            table.doubt(f"'{header}' may be a share of the binder. Say {binder} or {concrete}.")
        return Column(index, own)
    if not own and (unknown := re.search(r"(?<=[\s_,])\S+/\S+$|[%‰].*|pp[bt]$", header)):
        own = unknown[0]
    if not own or (own == "%" and unit.startswith("%")):
        return Column(index, unit)
    if (
        working == CHLORIDE
        and unit in CHLORIDE_UNITS[1:]
        and own.removesuffix(f" {unit[1:]}") in PERCENT_IN
    ):
        return Column(index, with_basis(own.split()[0], unit[1:]))  # the header's ppm, of this
    if re.fullmatch("×10\\S+", own) and not unit.startswith("×"):
        return Column(index, f"{own} {unit}")
    clash = f"the header '{header}' says {own}, but the unit is given as {stated}."
    if fits(own, working):
        if not are_same(unit, own, working):
            table.doubt(f"{clash} Correct one of them.")
    elif not seen and not ("%" in own and unit.startswith("%")) and _may_be_unit(own):
        table.doubt(f"{clash} If they are the same, name the column by its whole header as well.")
    elif not seen:
        table.aside.append(f"'{own}' in the header '{header}' is no known unit; {stated} is used")
    return Column(index, unit)


def header_unit_with_basis(header: str, working: str) -> str:
    """`Chloride by mass of cement (ppm)` is in ppm of the binder."""
    words, unit = heading(header, working)
    bases = words.roles & {"binder", "concrete"}
    if working == CHLORIDE and unit in PERCENT_IN and len(bases) == 1 and "mass" in words.roles:
        return with_basis(unit, min(bases))
    return unit


def unit_for(text: str, one: Read) -> str:
    """That of a later header, or of a row. A bare share is of the same as the column's."""
    unit = unit_in(text, one.working) or header_unit_with_basis(text, one.working)
    basis = re.search("binder|concrete", one.column.unit)
    return with_basis(unit, basis[0]) if unit in PERCENT_IN and basis else unit


def are_same(one: str, other: str, working: str) -> bool:
    if not fits(one, working) or not fits(other, working):
        return one == other
    first, second = (read_number(f"1 {unit}", working) for unit in (one, other))
    return (first.value, first.basis) == (second.value, second.basis)


def _stated_unit(table: Table, stated: str, working: str) -> str:
    unit = spelling(stated)
    if scaled := re.fullmatch(r"(\d{1,9}(?:\.\d{1,9}|/[1-9]\d{0,8})?) (\D.*)", stated):
        unit = f"steps of {float(Fraction(scaled[1])):.12g} {spelling(scaled[2])}"
    elif not fits(unit, working):
        unit = unit_in(stated, working) or unit
    if not fits(unit, working) or (STEPS.match(unit) and not conversion(unit, working)[0]):
        raise table.error(f"the unit given for it, '{stated}', does not fit. Check its spelling.")
    return unit


def _factor(header: str, unit: str, working: str) -> str | None:
    """By which the header suggests that its numbers are to be multiplied; ? if it is not known."""
    roles = meaning(header).roles
    if working == CHLORIDE and "salt" in roles and not re.search(r"\d ?% ?NaCl", header):
        return _CHLORIDE_IN_SALT if "cacl2" not in simple_name(header) else "?"
    if "scale" in roles or (working == CHLORIDE and re.search("(?i)g/[md]?l$", unit)):  # a liquid's
        return "?"
    if "×10" in unit or not (found := SCALE.search(header)):
        return None
    return (found["part"] or f"1/{found['parts'] or found['times'] or found['first']}").replace(
        ",", "."
    )


def _doubt_factor(table: Table, header: str, factor: str, unit: str, working: str) -> None:
    bare = header_unit_with_basis(SCALE.sub("", header), working)
    unit = next((u for u in (unit, bare) if u and fits(u, working)), "UNIT")
    scaled = f"{'FACTOR' if factor == '?' else factor} {unit}"
    what = (
        "may be salt, and not chloride" if "salt" in meaning(header).roles else "may need a factor"
    )
    table.doubt(
        f"the header '{header}' {what}. Say what a 1 in it stands for, as in "
        f"{table.options.column_option(working, header, scaled)}; or just {unit}, if it is that."
    )


def _may_be_unit(text: str) -> bool:
    """As against a remark such as `(north face)`."""
    try:
        conversion(text, "mm")
    except ValueError as problem:
        return bool(re.search("[/%‰^×]|^pp.$", text)) or (
            " " not in text and text.isalpha() and not isinstance(problem, UnknownUnitError)
        )
    return True
