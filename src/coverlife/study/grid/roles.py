"""What each dimension is for. Only options are ranked by cost, and only structures by risk."""

from collections.abc import Sequence
from dataclasses import replace

from coverlife.errors import unknown
from coverlife.physics import treatment
from coverlife.physics.quantities import CHOSEN
from coverlife.reading.document import Document
from coverlife.study.grid.dimension import Dimension
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import CENTRE_FIELDS, choose
from coverlife.study.options.keys import option_key
from coverlife.study.options.sections import StudyFile

ROLES = {
    "structure": "separate structures",
    "option": "options to choose between",
    "what_if": "what-ifs, not choices",
}


def may_be_treated(resolver: Resolver) -> bool:
    names = filter(resolver.catalogue.is_built_in, treatment.SWITCHES)
    inputs = (resolver.input(name) for name in names if resolver.written(name))
    return any(given and not given.is_zero for own in inputs for given in own.distinct)


def with_roles(
    dimensions: Sequence[Dimension], file: StudyFile, document: Document, treated: bool
) -> tuple[tuple[Dimension, ...], list[str]]:
    """With warnings. Under observations each cell is a guess about one structure, not an option.

    In a study with a treatment, the options are what is done and when.
    """
    by_name, roles, warnings = {d.name: d for d in dimensions}, {}, []
    observed, priced = (
        file.observations,
        file.costs or any("costs" in d.touches for d in dimensions),
    )
    for key, word in file.roles.items():
        with document.place("roles", key).blamed():
            if (name := key.replace(".", "_")) not in by_name:
                raise ValueError(unknown("dimension", key, by_name))
            roles[name] = choose("role", word, ROLES)
            if roles[name] == "structure" and by_name[name].sets:
                raise ValueError("only cases can be structures. Choose option or what_if.")
            if list(roles.values()).count("structure") > 1:
                raise ValueError("only one dimension can hold the structures. Keep one.")
    tables = [d for d in dimensions if d.from_table and d.name not in roles]
    if tables and "structure" not in roles.values():
        sites = next((d for d in tables if d.touches & {"present_age", "year_built"}), tables[0])
        roles[sites.name] = "structure"
        if others := [d for d in tables if d is not sites]:
            roles |= {d.name: "what_if" for d in others}
            said = (
                f"its rows are taken for the structures, and those of {others[0].key} for "
                f"what-ifs. Say what each is, as in `roles: {{{sites.key}: structure, "
                f"{others[0].key}: option}}`."
            )
            warnings.append(sites.place.warning(said))
    for d in dimensions if treated else ():
        sets = d.touches.intersection(treatment.TIMES if d.sets else treatment.INPUTS)
        if roles.setdefault(d.name, "option" if sets else "what_if") == "option":
            _refuse_more_than_a_treatment(d)
    for d in (d for d in dimensions if d.name not in roles):
        roles[d.name] = "option" if _can_be_chosen(d) and not observed else "what_if"
        designs = d.sets is None and d.touches & {*CHOSEN, "costs"} and not observed
        if roles[d.name] == "what_if" and designs and priced:
            warnings.append(
                d.place.warning(
                    "its cases also differ in what cannot be chosen, so they are not ranked by "
                    f"cost. If they are rival designs, add `roles: {{{d.key}: option}}`."
                )
            )
    return tuple(replace(d, role=roles[d.name]) for d in dimensions), warnings


def _refuse_more_than_a_treatment(dimension: Dimension) -> None:
    """Else options would be compared on different structures, or by different rules."""
    for change in dimension.changes:
        for name, settings in (*change.whole.items(), *change.fields.items()):
            for field, setting in settings.items() if name not in treatment.INPUTS else ():
                if name == "costs" and option_key(name, field).is_price:
                    continue
                key = f"costs.{field}" if name == "costs" else name
                raise setting.place.error(
                    f"an option may set nothing but a treatment's quantities and prices, and this "
                    f"one sets {key}. Move that to a dimension of its own; or, if these are no "
                    f"choices, write `roles: {{{dimension.key}: what_if}}`."
                )


def _can_be_chosen(dimension: Dimension) -> bool:
    """It sets what an engineer chooses, and with that only its scatter, class and prices."""
    parts = (part for change in dimension.changes for part in (change.whole, change.fields))
    fields = {(name, field) for part in parts for name in part for field in part[name]}
    chosen = {(name, field) for name, field in fields if name in CHOSEN and field != "model"}
    chosen |= fields & {("preset", "binder")}
    if any(name not in ("costs", "resistance_class") for name, _ in fields - chosen):
        return False
    return any(field in (*CENTRE_FIELDS, "min", "max", "binder") for _, field in chosen)
