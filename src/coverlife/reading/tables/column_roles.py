"""What a column may hold, by every word of its header."""

import re
from collections.abc import Collection
from enum import IntEnum

from coverlife.physics.declare import CHLORIDE
from coverlife.reading.tables.headers import (
    SCALE,
    splits,
    unit_in,
    unit_of,
)
from coverlife.reading.tables.table import Table
from coverlife.reading.vocabulary import QUALIFIERS, SUBJECTS, SUBSTANCES, meaning

_HARMLESS_BESIDE = {"label", "depth", "thickness", "date", "count", "unit"}


class Claim(IntEnum):
    """How surely a header says that its column holds what is sought."""

    NONE = 0  # it names something else, or has a unit of another kind
    QUALIFIED = 1  # it names it, but as a limit, a statistic or the like
    POSSIBLE = 2  # it names nothing that is known
    NAMED = 3  # it names it, among words that are not known
    GENERIC = 4  # as `Reading (mm)`
    PLAIN = 5  # it names it, and every other word is harmless


def claim_of(header: str, subject: str, working: str, allowed: Collection[str] = ()) -> Claim:
    """`subject` is one of the vocabulary's, or any quantity. `allowed` qualifiers do no harm."""
    name, unit = next(splits(header, working))
    rest = re.sub(rf"(^|_){re.escape(subject)}(_|$)", "_", name)
    words = meaning(name if subject in SUBJECTS else rest)
    named = words.subject == subject or (
        rest != name and words.subject in (None, *_HARMLESS_BESIDE)
    )
    if rest == "_":
        return Claim.PLAIN
    if unit and unit_in(unit, working) is None and not SCALE.search(header):
        return Claim.NONE
    if words.roles & QUALIFIERS - {"scale", *allowed}:
        return Claim.QUALIFIED if named or not words.subject else Claim.NONE
    if named:
        return Claim.NAMED if words.unknown else Claim.PLAIN
    if working == CHLORIDE and unit == "kg/m3" and words.is_only("binder"):
        return Claim.NONE  # the mix's content of cement
    if unit and words.is_only("measured") and not words.subject:
        return Claim.GENERIC
    # A share of the binder is no height or age, so `Height 2 m (%binder)` only places its core.
    placed = working == CHLORIDE and unit.strip("%") and words.subject not in SUBSTANCES
    possible = placed or words.subject in (None, "label") or subject in words.roles
    return Claim.POSSIBLE if possible else Claim.NONE


def claims(
    table: Table, subject: str, working: str, allowed: Collection[str] = ()
) -> dict[int, Claim]:
    """Of each column that has a header. One line of a header may name it by itself."""
    found = {}
    for column, header in enumerate(table.header.cells):
        own = claim_of(header, subject, working, allowed) if header else Claim.NONE
        lines = table.names_of(column)[1:]
        if own != Claim.QUALIFIED and any(
            unit_of(n, (subject,), working) is not None for n in lines
        ):
            own = Claim.PLAIN
        if own:
            found[column] = own
    return found
