"""Decides what each dimension is for. A role that is in doubt, and matters, is refused."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from coverlife.notices import StudyError, unknown
from coverlife.physics import treatment
from coverlife.physics.quantities import CHOSEN
from coverlife.reading.document import Document
from coverlife.study.grid.dates import calendar
from coverlife.study.grid.dimension import Dimension, Role
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import CENTRE_FIELDS, choose
from coverlife.study.settings.keys import setting_key
from coverlife.study.settings.sections import StudyFile
from coverlife.study.task import Task

_PARTS = (Role.STRUCTURE, Role.ZONE)
_AGES = {"present_age", "year_built"}


def may_be_treated(resolver: Resolver) -> bool:
    names = filter(resolver.catalogue.is_built_in, treatment.SWITCHES)
    inputs = (resolver.input(name) for name in names if resolver.written(name))
    return any(given and not given.is_zero for per_cell in inputs for given in per_cell.distinct)


def with_roles(
    resolver: Resolver, file: StudyFile, document: Document, task: Task | None
) -> tuple[Dimension, ...]:
    """The dimensions, each with its role. `task` is the one that the study states, if any."""
    dimensions, ages = resolver.dimensions, calendar(resolver).get("present_age")
    entries = (entry for entry in file.observations if isinstance(entry, dict))
    has_optimum = "optimum_cover" in file.model_fields_set
    judge = _Judge(
        observed_cases={str(entry.get("case")) for entry in entries},
        is_observed=bool(file.observations) or any(any(d.observed) for d in dimensions),
        is_priced=any(resolver.written("costs")),
        is_treated=may_be_treated(resolver),
        stands=bool(ages and any(ages.distinct)),
        is_research=task == Task.RESEARCH,
        is_design=task == Task.DESIGN or (not task and has_optimum),
        has_optimum=has_optimum,
    )
    roles = _stated_roles(dimensions, file, document)
    if not set(roles.values()).intersection(_PARTS):
        roles |= judge.parts_among([d for d in dimensions if d not in roles])
    return tuple(judge.with_role(d, roles.get(d) or judge.role_of(d)) for d in dimensions)


def _stated_roles(
    dimensions: Sequence[Dimension], file: StudyFile, document: Document
) -> dict[Dimension, Role]:
    by_name, roles = {d.name: d for d in dimensions}, {}
    for key, word in file.roles.items():
        with document.place("roles", key).blamed(lacks=["grid"]):
            if not (dimension := by_name.get(key.replace(".", "_"))):
                raise ValueError(unknown("dimension", key, by_name))
            roles[dimension] = role = Role(choose("role", word, tuple(Role)))
            if role in _PARTS and dimension.sets:
                raise ValueError(f"only cases can be {role}s. Choose option or what_if.")
            if sum(other in _PARTS for other in roles.values()) > 1:
                raise ValueError("only one dimension can hold the structures or zones. Keep one.")
    return roles


@dataclass(frozen=True)
class _Judge:
    """What is known of the whole study when a dimension's role is inferred."""

    observed_cases: set[str]  # the labels that an observation names
    is_observed: bool
    is_priced: bool
    is_treated: bool
    stands: bool
    is_research: bool
    is_design: bool
    has_optimum: bool

    def parts_among(self, dimensions: list[Dimension]) -> dict[Dimension, Role]:
        """The one dimension that holds structures or zones, if there is any."""
        cases = [d for d in dimensions if d.sets is None]
        parts = {d: role for d in cases if (role := self._as_parts(d))} or {
            d: self._of_plain_table(d) for d in cases if d.from_table and not _is_treatments(d)
        }
        if len(parts) > 1:
            first, second, *_ = parts
            raise second.place.error(
                f"both this and {first.key} may hold the structures or zones, and only one can. "
                "To add them all up, give one case or row for each zone of each structure. If "
                f"only one value of {second.key} holds at a time, write `roles: {{{first.key}: "
                f"{parts[first]}, {second.key}: what_if}}`."
            )
        return parts

    def _as_parts(self, cases: Dimension) -> Role | None:
        named = _role_in_name(cases)
        if cases.touches & _AGES:
            all_dated = all(_AGES & {*change.whole, *change.fields} for change in cases.changes)
            if not (named or all_dated):
                self._doubt_treatments(cases, Role.STRUCTURE)
            return named or Role.STRUCTURE
        is_observed = any(cases.observed) or not self.observed_cases.isdisjoint(cases.values)
        if not (is_observed or ("costs", "area") in _fields_set(cases)):
            return self._by_name_alone(cases)
        # Options must not differ in these. Their own check says so, and gives the better cure.
        if not (named or cases.from_table) and cases.touches.intersection(treatment.SWITCHES):
            return None
        if not named:
            self._doubt_treatments(cases, Role.ZONE)
        return named or Role.ZONE

    def _by_name_alone(self, cases: Dimension) -> Role | None:
        """Cases that are called zones are no rival designs, of which the mildest would win."""
        named = _role_in_name(cases)
        if not named or cases.from_table or self.is_observed or self.is_research:
            return None
        if self.is_priced and self.stands:
            raise _doubt(cases, f"{named}s, which are added up", named, "what-ifs", Role.WHAT_IF)
        return named

    def _of_plain_table(self, table: Dimension) -> Role:
        """Its rows have no age, area or observation of their own."""
        if named := _role_in_name(table):
            return named
        if self._ranks_designs and _can_be_chosen(table):
            raise _doubt(
                table,
                "rival designs, of which the cheapest is chosen",
                Role.OPTION,
                "separate structures",
                Role.STRUCTURE,
            )
        self._doubt_treatments(table, Role.STRUCTURE)
        return Role.STRUCTURE

    def _doubt_treatments(self, cases: Dimension, role: Role) -> None:
        """Else rival treatments, of which one is carried out, would be added up."""
        if self.is_priced and self.is_treated and cases.touches.intersection(treatment.SWITCHES):
            raise _doubt(
                cases,
                "rival treatments, of which one is carried out",
                Role.OPTION,
                f"{role}s, which are added up",
                role,
            )

    @property
    def _may_have_designs(self) -> bool:
        """What stands is not chosen any more, and under observations each cell is a guess."""
        is_built = self.is_observed or (self.stands and not self.is_research)
        return not is_built and (self.is_design or not self.is_treated)

    @property
    def _ranks_designs(self) -> bool:
        return self._may_have_designs and self.is_priced and not self.is_research

    def role_of(self, dimension: Dimension) -> Role:
        """The role of a dimension that holds no structures or zones, and is not under `roles`."""
        treats = dimension.touches.intersection(
            treatment.TIMES if dimension.sets else treatment.INPUTS
        )
        if (self.is_treated and treats) or (self._may_have_designs and _can_be_chosen(dimension)):
            return Role.OPTION
        fields = _fields_set(dimension)
        builds = any(name == "costs" and field.startswith("initial") for name, field in fields)
        if self._ranks_designs and not dimension.sets and (builds or _chosen_means(fields)):
            raise _doubt(
                dimension,
                "rival designs, of which the cheapest is chosen",
                Role.OPTION,
                "conditions to allow for",
                Role.WHAT_IF,
            )
        return Role.WHAT_IF

    def with_role(self, dimension: Dimension, role: Role) -> Dimension:
        if dimension.sets == ("cover", "mean") and self.has_optimum:
            return replace(dimension, role=Role.OPTION)  # whatever else the study says
        treats = not self.is_design or bool(dimension.touches.intersection(treatment.INPUTS))
        rest = {field for field in _fields_set(dimension) if not _is_of_a_treatment(*field)}
        if self.is_design and _are_chosen(rest):  # whole designs, of which some have a treatment
            return replace(dimension, role=role)
        holds_treatments = role == Role.OPTION and self.is_treated and treats
        is_built = self.stands and not self.is_research
        if holds_treatments or (role == Role.OPTION and is_built):
            _refuse_more_than_a_treatment(dimension)
        return replace(dimension, role=role, holds_treatments=holds_treatments)


def _doubt(dimension: Dimension, one: str, role: Role, other: str, other_role: Role) -> StudyError:
    return dimension.place.error(
        f"these may be {one}, or {other}. Say which, with "
        f"`roles: {{{dimension.key}: {role}}}` or `roles: {{{dimension.key}: {other_role}}}`."
    )


def _role_in_name(dimension: Dimension) -> Role | None:
    """A dimension that is called `structure` or `zones` says what it holds."""
    return next((r for r in _PARTS if dimension.key.lower().removesuffix("s") == r), None)


def _fields_set(dimension: Dimension) -> set[tuple[str, str]]:
    """Each input or section that any of its values sets, with the field."""
    parts = (part for change in dimension.changes for part in (change.whole, change.fields))
    return {(name, field) for part in parts for name in part for field in part[name]}


def _is_of_a_treatment(name: str, field: str) -> bool:
    return name in treatment.INPUTS or (name == "costs" and setting_key(name, field).is_price)


def _is_treatments(table: Dimension) -> bool:
    """Whether a table sets treatments, and nothing else but their prices."""
    only = all(_is_of_a_treatment(*field) for field in _fields_set(table))
    return only and bool(table.touches - {"costs"}) and not _role_in_name(table)


def _refuse_more_than_a_treatment(dimension: Dimension) -> None:
    """Else options would be compared on different structures, or by different rules."""
    for change in dimension.changes:
        for name, settings in (*change.whole.items(), *change.fields.items()):
            for field, setting in settings.items():
                if not _is_of_a_treatment(name, field):
                    key = f"costs.{field}" if name == "costs" else name
                    raise setting.place.error(
                        "an option may set nothing but a treatment's quantities and prices, and "
                        f"this one sets {key}. Move that to a dimension of its own; or, if these "
                        f"are no choices, write `roles: {{{dimension.key}: what_if}}`, or `zone` "
                        "for parts of one structure."
                    )


def _chosen_means(fields: set[tuple[str, str]]) -> bool:
    """Whether some field is the size of what an engineer chooses, and not only its scatter."""
    sizes = (*CENTRE_FIELDS, "min", "max")
    return ("preset", "binder") in fields or any(n in CHOSEN and f in sizes for n, f in fields)


def _can_be_chosen(dimension: Dimension) -> bool:
    return _are_chosen(_fields_set(dimension))


def _are_chosen(fields: set[tuple[str, str]]) -> bool:
    """They are what an engineer chooses, and with that only its scatter, class and prices."""
    others = {n for n, f in fields - {("preset", "binder")} if n not in CHOSEN or f == "model"}
    return others <= {"costs", "resistance_class"} and _chosen_means(fields)
