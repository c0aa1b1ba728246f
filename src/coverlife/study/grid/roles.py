"""What each dimension is for. Only options are ranked by cost, and only structures by risk."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from coverlife.errors import unknown
from coverlife.physics.quantities import CHOSEN
from coverlife.reading.document import Document
from coverlife.study.grid.dimension import Dimension
from coverlife.study.inputs.fields import CENTRE_FIELDS, choose

ROLES = {
    "structure": "separate structures",
    "option": "options to choose between",
    "what_if": "what-ifs, not choices",
}


def with_roles(
    dimensions: Sequence[Dimension], stated: Mapping[str, str], observed: bool, document: Document
) -> tuple[Dimension, ...]:
    """Under observations each cell is a guess about one structure, so none is an option."""
    by_name, roles = {d.name: d for d in dimensions}, {}
    for key, word in stated.items():
        with document.place("roles", key).blamed():
            if (name := key.replace(".", "_")) not in by_name:
                raise ValueError(unknown("dimension", key, by_name))
            roles[name] = choose("role", word, ROLES)
            if roles[name] == "structure" and by_name[name].sets:
                raise ValueError("only cases can be structures. Choose option or what_if.")
            if list(roles.values()).count("structure") > 1:
                raise ValueError("only one dimension can hold the structures. Keep one.")
    for d in (d for d in dimensions if d.name not in roles):
        if d.from_table and "structure" not in roles.values():
            roles[d.name] = "structure"
        else:
            roles[d.name] = "option" if _can_be_chosen(d) and not observed else "what_if"
    return tuple(replace(d, role=roles[d.name]) for d in dimensions)


def _can_be_chosen(dimension: Dimension) -> bool:
    """It sets something that an engineer chooses, and with that only its scatter and prices."""
    parts = (part for change in dimension.changes for part in (change.whole, change.fields))
    fields = {(name, field) for part in parts for name in part for field in part[name]}
    chosen = {(name, field) for name, field in fields if name in CHOSEN and field != "model"}
    chosen |= fields & {("preset", "binder")}
    if any(name != "costs" for name, _ in fields - chosen):
        return False
    return any(field in (*CENTRE_FIELDS, "min", "max", "binder") for _, field in chosen)
