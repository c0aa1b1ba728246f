"""A study while it is drawn, and the study of one of its cells, made without the product."""

import json
import statistics
from copy import deepcopy
from dataclasses import dataclass, field
from functools import reduce
from io import StringIO
from random import Random

from random_studies.inputs import initiation_model
from ruamel.yaml import YAML

SECTIONS = ("preset", "costs", "sampling")
TOP_LEVEL = ("present_age", "year_built", "exposure_class", "resistance_class")
DOUBTS = ("uncertainty", "cv_uncertainty")
TIMES = ("treatment_delay", "treatment_age")
SWITCHES = ("replaced_depth", "added_cover", "coating_cover", "coating_resistance", "sealed_share")
TREATMENT = (
    *TIMES,
    *SWITCHES,
    "layer_diffusivity",
    "layer_ageing_exponent",
    "coating_life",
    "coating_reference_age",
)
# Those of the drawn grid keys that an engineer chooses.
DESIGNED = (
    *("cover", "diffusivity", "water_cement", "carbonation_rate", "bar_count", "yield_strength"),
    *("barrier_efficiency", "preset.binder"),
)
HARMFUL = (
    *("ageing_exponent", "temperature", "calcium_chloride", "crack_factor", "pitting_factor"),
    *("cover_deficit", "surface_chloride", "initial_chloride", "convection_depth", "co2"),
    *("carbonation_rate", "inverse_carbonation_resistance"),
)
ABOUT_THE_GRID = ("grid", "roles", "fan_out", "figures", "optimum_cover")
PARTS = ("structure", "zone")
AGES = ("present_age", "year_built")


@dataclass
class Dimension:
    key: str
    written: object  # under `grid`
    changes: list  # for each position, {grid key: value}
    labels: list = field(default_factory=list)  # of cases

    @property
    def name(self):
        return self.key.replace(".", "_")

    @property
    def keys(self):
        return {key for change in self.changes for key in change}


@dataclass
class Draft:
    random: Random
    document: dict = field(default_factory=lambda: {"inputs": {}})
    files: dict = field(default_factory=dict)
    dimensions: list = field(default_factory=list)
    from_preset: set = field(default_factory=set)
    readings: dict = field(default_factory=dict)  # of the inputs that come from data
    maps: dict = field(default_factory=dict)  # by file: how many readings, and how many are low
    mistake: str = ""  # why it has to be refused
    refusal_says: str = ""
    is_treated: bool = False
    is_stock: bool = False
    is_zoned: bool = False  # the rows of its table are the zones of one structure
    is_new: bool = False  # it is yet to be built, and asks for its cover
    in_columns: list = field(default_factory=list)  # the observations that the portfolio gives
    room: int = 1  # times the usual number of cells
    grows_to: int = 0  # the last age, where the study leaves it to the horizon
    left_out: list = field(default_factory=list)  # the keys of what a default supplies

    @property
    def inputs(self):
        return self.document["inputs"]

    @property
    def states(self):
        return self.document["limit_states"]

    @property
    def last_age(self):
        return self.grows_to or int(self.document["age"]["until"].split()[0])

    @property
    def has_today(self):
        return bool({"present_age", "year_built"} & self.document.keys())

    @property
    def stands(self):
        return self.has_today or any(d.keys & {*AGES} for d in self.dimensions)

    @property
    def observations(self):
        return [*self.document.get("observations", ()), *self.in_columns]

    @property
    def priced_state(self):
        return self.document.get("costs", {}).get("limit_state", self.states[0])

    def chance(self, share):
        return self.random.random() < share

    def pick(self, *choices):
        return self.random.choice(choices)

    def some(self, choices, least, most):
        choices = list(choices)
        return self.random.sample(choices, min(self.random.randint(least, most), len(choices)))

    def between(self, low, high):
        return float(f"{self.random.uniform(low, high):.3g}")

    def fields(self, name):
        return as_fields(self.inputs.get(name))

    def is_yearly(self, state):
        return self.document.get("target", {}).get(state, {}).get("per") == "year"

    def role(self, dimension):
        """As the study states it, or else as it should be inferred."""
        stated, task = self.document.get("roles", {}), self.document.get("task")
        has_optimum = "optimum_cover" in self.document
        if has_optimum and dimension.key == "cover":
            return "option"
        if dimension.key in stated:
            return stated[dimension.key]
        if dimension.written == {"cases": "sites.csv"} and not {*PARTS} & {*stated.values()}:
            return "zone" if self.is_zoned else "structure"
        if self.is_treated and dimension.keys & set(TREATMENT if dimension.labels else TIMES):
            return "option"
        if self.is_treated and not (has_optimum and task != "research"):
            return "what_if"
        changes = [item for change in dimension.changes for item in change.items()]
        chosen = [
            key.removesuffix(".mean") in DESIGNED and "model" not in as_fields(value)
            for key, value in changes
            if not key.startswith("costs.")
        ]
        is_built = self.observations or (self.stands and task != "research")
        return "option" if chosen and all(chosen) and not is_built else "what_if"

    def dims(self, *roles):
        return [d.name for d in self.dimensions if self.role(d) in roles]

    @property
    def treatment_dims(self):
        """The options that say what is done and when, as against those of a design."""
        options = [d for d in self.dimensions if self.is_treated and self.role(d) == "option"]
        if "optimum_cover" not in self.document:
            return [d.name for d in options]
        if self.document.get("task") == "research":
            return [d.name for d in options if d.key != "cover"]
        return [d.name for d in options if d.keys & {*TREATMENT}]

    def write(self, folder, document=None, name="study.yaml"):
        for file, content in self.files.items():
            (folder / file).write_text(content, "utf-8")
        (folder / name).write_text(as_yaml(document or self._without_defaults()), "utf-8")
        return folder / name

    def _without_defaults(self):
        document = deepcopy(self.document)
        for *above, key in self.left_out:
            reduce(dict.get, above, document).pop(key)
        return document


def as_yaml(document):
    yaml, text = YAML(typ="safe", pure=True), StringIO()
    yaml.width, yaml.sort_base_mapping_type_on_output = 200, False
    yaml.dump(json.loads(json.dumps(document)), text)  # through JSON, so that it has no aliases
    return text.getvalue()


def years_in(written):
    """Its number, without the unit."""
    return float(str(written).split()[0])


def as_fields(given):
    if given is None:
        return {}
    return dict(given) if isinstance(given, dict) and "over" not in given else {"mean": given}


def alone(draft, index):
    """The study with one cell's values written into it, and no grid."""
    document = {k: deepcopy(v) for k, v in draft.document.items() if k not in ABOUT_THE_GRID}
    document["task"] = "research"  # one cell has nothing to choose between
    document["age"]["until"] = f"{draft.last_age} yr"  # another cell may have set it
    if draft.grows_to and "sobol" in document.get("sensitivity", {}).get("measures", ()):
        document["sensitivity"].setdefault("at", "100 yr")
    changes = [item for d, at in positions(draft, index) for item in d.changes[at].items()]
    for key, value in sorted(changes, key=lambda item: "." in item[0]):  # whole inputs first
        name, _, part = key.partition(".")
        if name in TOP_LEVEL:
            document[name] = value
        elif name in SECTIONS:
            document.setdefault(name, {})[part] = value
        elif part:
            document["inputs"][name] = _with_field(draft, document["inputs"], name, part, value)
        else:
            document["inputs"][name] = _amended(document["inputs"].get(name), value)
    document.pop("observations", None)
    if own := observations_of(draft, index).values():
        document["observations"] = [{k: o[k] for k in o if k != "case"} for o in own]
    # Other cells may read these. Where none does, that is rightly an error.
    unread = dict.fromkeys(sorted(document["inputs"].keys() & HARMFUL), "for other cells")
    document["assumed"] = document.get("assumed", {}) | unread
    return document


def _amended(before, given):
    """An input that a case gives again keeps its uncertainties, and its law unless it has one."""
    if not isinstance(before, dict):
        return deepcopy(given)
    before, given = as_fields(before), deepcopy(as_fields(given))
    kept = DOUBTS if given.keys() & {"dist", "cv"} else (*DOUBTS, "dist", "cv", "sd")
    return {key: before[key] for key in kept if key in before} | given


def with_a_witness(draft, document):
    """A lone study as the first of two cases. The other gives back the scatter and uncertainty.

    A grid of one value would not do: it is refused for the same reasons as the lone study.
    """
    witness = {}
    if "initiation_time" in draft.from_preset & document["inputs"].keys():
        witness["initiation_time"] = {"model": initiation_model(draft)}
    for name, given in draft.inputs.items():
        if given == document["inputs"].get(name):
            continue
        if as_fields(given).keys() <= {"cv", *DOUBTS}:  # which amend a default or a preset
            witness |= dict(_as_grid_key(f"{name}.{part}", x) for part, x in given.items())
        else:
            witness[name] = given
    return document | {"grid": {"beside": {"cases": {"cell": {}, "witness": witness}}}}


def _as_grid_key(key, value):
    return (f"{key}.within", value["within"]) if isinstance(value, dict) else (key, value)


def as_a_portfolio(draft, document):
    """Only a portfolio's structure may be older than the last age."""
    cases = document.get("grid", {}).get("beside", {}).get("cases", {"cell": {}})
    key = "present_age" if "present_age" in document else "year_built"
    cases = {label: {key: document[key]} | cases[label] for label in cases}
    for seen in document.get("observations", ()):
        seen["case"] = "cell"
    return document | {"grid": {"beside": {"cases": cases}}, "roles": {"beside": "structure"}}


def observations_of(draft, index):
    """Those that apply to a cell, by their position. All of one kind of column share one."""
    cases = [None, *(d.labels[at] for d, at in positions(draft, index) if d.labels)]
    observed = list(enumerate(draft.document.get("observations", [])))
    first, kinds = len(observed), sorted({"profiles" in seen for seen in draft.in_columns})
    observed += [(first + kinds.index("profiles" in seen), seen) for seen in draft.in_columns]
    return {number: seen for number, seen in observed if seen.get("case") in cases}


def positions(draft, index):
    return zip(draft.dimensions, index, strict=True)


def _with_field(draft, inputs, name, part, value):
    fields = as_fields(inputs.get(name))
    if "data" in fields and part == "mean":  # the measured sd is kept
        values, unit = draft.readings[name]
        fields = {key: fields[key] for key in ("dist", *DOUBTS) if key in fields}
        fields["sd"] = f"{statistics.stdev(values)!r} {unit}"
    if part == "uncertainty.within":
        part, value = "uncertainty", {"within": value}
    fields.pop({"mean": "median", "cv": "sd"}.get(part), None)
    return fields | {part: value}
