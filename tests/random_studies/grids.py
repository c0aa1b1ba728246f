"""The dimensions that a grid may have, and the features that go with a grid."""

from math import prod

from random_studies.draft import PARTS, TREATMENT, Dimension
from random_studies.features import PRESETS, a_present_age, csv_text
from random_studies.inputs import (
    CLOCKS,
    ITERATED_LAWS,
    MODELS,
    TYPICAL,
    a_law,
    a_model,
    a_number,
    a_value,
    amount,
    give_reads,
    has_clock,
    has_roots,
    has_shape_or_build_up,
    is_uncertain,
    random_inputs,
)

SWEPT = (
    *("cover", "diffusivity", "surface_chloride", "distance", "water_cement", "carbonation_rate"),
    *("corrosion_current", "bar_count", "yield_strength", "build_up_time", "initiation_time"),
)
CASE_LABELS = ("north", "Küste Süd", "as built", "B2", "a/b", "lee side")
STRUCTURES = ("Quay", "Old pier", "Car park", "Bridge 7", "Sea wall")
ODD_STRUCTURES = ("=A1+B1", "007", "Küste Nord", "<b>P&O</b>", "+Dock")


def grid(draft):
    wanted = draft.pick(1, 1, 2, 2, 3) + draft.is_treated
    for kind in draft.some(DIMENSIONS, 8, 8):
        if len(draft.dimensions) < wanted and has_room(draft, 2):
            kind(draft)


def has_room(draft, size):
    most = 8 if "collapse" in draft.states or has_roots(draft) else 16
    if is_uncertain(draft):
        most = 2 if has_roots(draft) else 3 if "observations" in draft.document else 4
    return size * prod(len(d.changes) for d in draft.dimensions) <= most * draft.room


def add(draft, dimension):
    draft.dimensions.append(dimension)
    draft.document.setdefault("grid", {})[dimension.key] = dimension.written


def is_free(draft, name):
    """Whether no dimension sets this key, nor a field of it."""
    keys = {key for d in draft.dimensions for change in d.changes for key in change}
    return not any(name in (key, key.partition(".")[0]) for key in keys)


def owner_of(key):
    """Two dimensions may set different prices, but not two fields of one input."""
    return key if key.startswith("costs.") else key.partition(".")[0]


def add_values(draft, key, values, sets=None):
    values = list(dict.fromkeys(values))
    if not has_room(draft, len(values)):
        values = values[:2]
    if is_free(draft, owner_of(key)):
        add(draft, Dimension(key, values, [{sets or key: value} for value in values]))


def add_cases(draft, key, changes):
    labels = draft.some(CASE_LABELS, len(changes), len(changes))
    names = {owner_of(key) for change in changes for key in change}
    has_cases = any(d.labels and d.key != "remedy" for d in draft.dimensions)
    if not has_cases and all(is_free(draft, n) for n in names):
        written = {"cases": dict(zip(labels, changes, strict=True))}
        add(draft, Dimension(key, written, changes, labels))


def movable(draft):
    """The inputs whose mean may be set to any typical value."""

    def can_move(fields):
        if "data" in fields:
            return fields["dist"] != "empirical"
        return isinstance(fields.get("mean"), str) and "min" not in fields

    return [name for name in SWEPT if can_move(draft.fields(name)) and is_free(draft, name)]


def values_of_an_input(draft):
    for name in draft.some(movable(draft), 1, 1):
        values = [a_value(draft, name) for _ in range(draft.pick(1, 2, 2, 3))]
        add_values(draft, name, values, f"{name}.mean")


def values_of_a_cv(draft):
    names = [n for n in random_inputs(draft) if n in SWEPT and "cv" in draft.fields(n)]
    for name in draft.some([n for n in names if "min" not in draft.fields(n)], 1, 1):
        add_values(draft, f"{name}.cv", draft.some([0, 0.05, 0.15, 0.3], 2, 2))


def values_of_an_uncertainty(draft):
    for name in draft.some([n for n in draft.inputs if "uncertainty" in draft.fields(n)], 1, 1):
        given = draft.fields(name)["uncertainty"]
        values = [draft.pick(0, 0.02), 0.1 if isinstance(given, dict) else given]
        add_values(draft, f"{name}.uncertainty", values)


def switchable(draft):
    """The inputs that a model gives, with the models that could take its place."""
    found = {}
    for name in draft.inputs:
        model = draft.fields(name).get("model")
        rivals = [m for m in MODELS.get(name, ()) if m != model]
        if name == "initiation_time":
            rivals = [m for m in rivals if (m in CLOCKS) == (model in CLOCKS)]
        if is_uncertain(draft):
            rivals = [m for m in rivals if m not in (*ITERATED_LAWS, "corner", "column")]
        if model and rivals and is_free(draft, name):
            found[name] = rivals
    return found


def models_of_an_input(draft):
    for name, rivals in draft.some(switchable(draft).items(), 1, 1):
        other = draft.pick(*rivals)
        give_reads(draft, name, other)
        add_values(draft, f"{name}.model", [other, draft.fields(name)["model"]])


def shapes(draft):
    if has_clock(draft) and not is_uncertain(draft) and not draft.is_treated:
        chosen = draft.some(MODELS["geometry"], 2, 2)
        for model in chosen:
            give_reads(draft, "geometry", model)
        add_values(draft, "geometry.model", chosen)


def choices_of_the_preset(draft):
    if preset := draft.document.get("preset"):
        key, values = draft.pick(*PRESETS[preset["standard"]].items())
        add_values(draft, f"preset.{key}", draft.some(values, 2, 3))


def _dated(draft, ages):
    """The key that tells ages apart in this study, its unit, and its number for each."""
    if "year_built" in draft.document and "present_year" in draft.document:
        return "year_built", "", [draft.document["present_year"] - age for age in ages]
    return "present_age", "yr", ages


def present_ages(draft):
    if draft.has_today:
        key, unit, numbers = _dated(draft, [a_present_age(draft) for _ in range(2)])
        add_values(draft, key, [f"{number} {unit}".strip() for number in numbers])


def shares_of_cracks(draft):
    if isinstance(draft.inputs.get("cracked_share"), str) and has_room(draft, 2):
        add_values(draft, "cracked_share", draft.some(["0", "0.2", "1"], 2, 2))


def prices(draft):
    if "costs" in draft.document:
        add_values(draft, "costs.repair", [300, 1200])


def samplings(draft):
    choices = {"seed": [1, 2], "samples": [512, 2048], "method": ["lhs", "sobol"]}
    key, values = draft.pick(*choices.items())
    add_values(draft, f"sampling.{key}", values)


def cases_of_a_barrier(draft):
    if "barrier_life" in draft.inputs:
        add_cases(draft, "surface", [{"barrier_efficiency": "0"}, {}])


def cases(draft):
    changes = [{}] if draft.chance(0.6) else []
    for kind in draft.some(CHANGES, 2, 3):
        if (change := kind(draft)) and has_room(draft, len(changes) + 1):
            changes.append(change)
    if any(changes):
        add_cases(draft, "variant", changes)


def _replaceable(draft):
    given = {*draft.inputs, *draft.from_preset}
    return [name for name in SWEPT[:-1] if name in given and is_free(draft, name)]


def another_mean(draft):
    return {f"{name}.mean": a_value(draft, name) for name in draft.some(movable(draft), 1, 2)}


def a_bare_value(draft):
    """It keeps the scatter and the uncertainty, so those inputs that have one go first."""
    names = [name for name in _replaceable(draft) if name in movable(draft)]
    names = [name for name in names if not draft.fields(name).keys() & {"data", "median"}]
    names = [name for name in names if "uncertainty" in draft.fields(name)] or names
    return {name: a_value(draft, name) for name in draft.some(names, 1, 1)}


def a_fixed_value(draft):
    names = [n for n in _replaceable(draft) if "cv_uncertainty" not in draft.fields(n)]
    return {n: {"mean": a_value(draft, n), "cv": 0} for n in draft.some(names, 1, 1)}


def another_law(draft):
    names = [name for name in _replaceable(draft) if TYPICAL[name][3]]
    return {name: a_law(draft, name) for name in draft.some(names, 1, 1)}


def another_model(draft):
    chosen = draft.some(switchable(draft).items(), 1, 1)
    return {name: a_model(draft, name, draft.pick(*rivals)) for name, rivals in chosen}


def a_given_time(draft):
    """So the time is modelled in one cell and given in another."""
    observed = str(draft.document.get("observations"))
    needs_model = has_shape_or_build_up(draft) or "profiles" in observed or "_depth" in observed
    needs_model |= draft.is_treated or "cracked_share" in draft.inputs
    if needs_model or not is_free(draft, "initiation_time"):
        return {}
    doubt = {"uncertainty": 0.3} if is_uncertain(draft) else {}
    return {"initiation_time": a_law(draft, "initiation_time") | doubt}


def another_price(draft):
    return {"costs.initial": draft.between(50, 400)} if "costs" in draft.document else {}


def another_age(draft):
    """Where the study has none, the other cases have no remaining life."""
    if draft.is_new or not draft.chance(0.5):
        return {}
    key, unit, (number,) = _dated(draft, [a_present_age(draft)])
    return {key: f"{number} {unit}".strip()}


CHANGES = [
    *(another_mean, a_fixed_value, another_law, another_model, a_given_time),
    *(another_price, another_age, a_bare_value),
]
DIMENSIONS = [
    *(values_of_an_input, values_of_a_cv, values_of_an_uncertainty, models_of_an_input, shapes),
    *(choices_of_the_preset, present_ages, prices, samplings, cases_of_a_barrier, cases, cases),
]


def portfolio(draft):
    if not has_room(draft, 2):
        return
    names = STRUCTURES + ODD_STRUCTURES * draft.is_stock
    labels = draft.some(names, 2, max(size for size in (2, 3, 4) if has_room(draft, size)))
    columns = {}  # by grid key: the unit, and a number for each row
    for name in draft.some(movable(draft), 1, 2):
        key = draft.pick(name, f"{name}.mean", f"{name}.mean")
        columns[key] = TYPICAL[name][2], [a_number(draft, name) for _ in labels]
    if draft.chance(0.6) and not (draft.is_zoned or draft.is_new):
        ages = [a_present_age(draft) + draft.pick(0, 0, 0, 20) for _ in labels]
        key, unit, numbers = _dated(draft, ages)
        columns[key] = unit, numbers
    if "costs" in draft.document:
        columns["costs.repair"] = "", [draft.between(200, 900) for _ in labels]
    if not columns:
        return
    if len(columns) > 1 and draft.chance(0.3):
        key = draft.pick(*columns)
        columns[key][1][-1] = ""
    header = [f"{key} ({unit})" if unit else key for key, (unit, _) in columns.items()]
    rows = zip(labels, *(numbers for _, numbers in columns.values()), strict=True)
    draft.files["sites.csv"] = csv_text(["Structure", *header], rows)
    changes = [
        {key: f"{x[row]} {unit}".strip() for key, (unit, x) in columns.items() if x[row] != ""}
        for row in range(len(labels))
    ]
    key = draft.pick("zone", "member") if draft.is_zoned else "structure"
    add(draft, Dimension(key, {"cases": "sites.csv"}, changes, labels))


def optimum_cover(draft):
    if "observations" in draft.document or "cover" not in movable(draft) or not has_room(draft, 4):
        return
    step = draft.pick(20, 25)
    covers = [{"cover.mean": amount("cover", 25 + number * step)} for number in range(4)]
    written = {"from": "25 mm", "to": covers[-1]["cover.mean"], "step": f"{step} mm"}
    if draft.chance(0.4):
        draft.random.shuffle(covers)
        written = [change["cover.mean"] for change in covers]
    add(draft, Dimension("cover", written, covers))
    own_prices = {"cost_per_mm": 1, "repair_cost": 400, "discount_rate": "3 %"}
    criteria = {
        "target": {},
        "equal_loss": {"loss_ratio": 0.5},
        "life_cycle_cost": {} if "per_mm" in draft.document.get("costs", {}) else own_prices,
    }
    draft.document["optimum_cover"] = {
        "design_life": [f"{years} yr" for years in draft.some([30, 42, draft.last_age], 1, 2)],
        "criteria": dict(draft.some(criteria.items(), 1, 2)),
    }


def observations_by_case(draft):
    for dimension in (d for d in draft.dimensions if d.labels):
        if draft.is_treated and draft.role(dimension) == "option":  # they share one structure
            continue
        for seen in draft.document.get("observations", ()):
            if draft.role(dimension) in PARTS or draft.chance(0.5):
                seen["case"] = draft.pick(*dimension.labels)


def roles(draft):
    for dimension in draft.some(draft.dimensions, 1, 2):
        stated = draft.document.setdefault("roles", {})
        choices = ["option", "what_if"]
        others = {key for key in dimension.keys - {*TREATMENT} if not key.startswith("costs.")}
        if (draft.is_treated or draft.stands) and others:  # which no option may set
            choices = ["what_if"]
        if dimension.labels and not {*PARTS} & {*stated.values()}:
            choices += ["structure", "structure", "zone"]
        stated[dimension.key] = draft.pick(*choices)
