"""What a study may hold besides its grid. Each feature adds itself where it makes sense."""

from math import erfc, sqrt

from random_studies.inputs import (
    MODELS,
    TYPICAL,
    a_model,
    a_number,
    a_plain_input,
    amount,
    give,
    has_clock,
    has_roots,
    initiation_model,
    is_uncertain,
    random_inputs,
)

PRESETS = {
    "fib34": {
        "binder": ("cem_i", "fly_ash", "cem_iii_b"),
        "zone": ("splash", "spray", "tidal", "submerged", "atmospheric"),
    },
    "life365": {"zone": ("tidal", "spray", "within_800m", "within_1500m")},
    "fib34_carbonation": {"binder": ("cem_i", "fly_ash", "cem_iii_b")},
}
_CHLORIDE = "diffusivity ageing_exponent critical_chloride temperature_coefficient"
PRESET_GIVES = {
    "fib34": f"initiation_time {_CHLORIDE} convection_depth",
    "life365": f"initiation_time {_CHLORIDE} surface_chloride build_up_time",
    "fib34_carbonation": "initiation_time inverse_carbonation_resistance",
}
NEEDS = {
    "initiation": "initiation_time",
    "cracking": "cracking_time",
    "wide_cracking": "wide_cracking_time",
    "collapse": "flexural_capacity",
}
DECIDING = ("diffusivity", "surface_chloride", "carbonation_rate", "inverse_carbonation_resistance")
LOADS = (
    *("concrete_density", "asphalt_depth", "asphalt_density", "span", "impact_factor"),
    *("truck_weight", "trucks_per_year", "truck_weight_growth", "traffic_growth"),
)
PLUGIN = '''import numpy as np

import coverlife

decay_length = coverlife.Quantity("decay_length", unit="m", default=500)


@coverlife.model("surface_chloride", source="Made up", chloride_unit="kg/m3")
def decay(distance, decay_length):
    """3 kg/m3 at the shore, falling inland."""
    return 3 * np.exp(-distance / decay_length)


@coverlife.limit_state(label="staining", target_pf=0.3)
def staining(initiation_time):
    """Five years after initiation."""
    return initiation_time + 5
'''


def ages(draft):
    until = draft.pick(50, 50, 60, 100, 100)
    steps = [step for step in (0.5, 1, 1, 1, 2, 5, 10, 25) if until % step == 0]
    draft.document["age"] = {"until": f"{until} yr", "step": f"{draft.pick(*steps)} yr"}


def sampling(draft):
    draft.document["sampling"] = {
        "method": draft.pick("sobol", "sobol", "lhs", "random"),
        "samples": draft.pick(512, 1000, 1024, 2048, 4096),
        "seed": draft.random.randrange(100),
    }


def limit_states(draft):
    shares = {"initiation": 0.75, "cracking": 0.3, "wide_cracking": 0.15, "collapse": 0.25}
    states = [state for state, share in shares.items() if draft.chance(share)]
    draft.document["limit_states"] = draft.some(states, 4, 4) or ["initiation"]


def preset(draft):
    standard = draft.pick(*PRESETS)
    chosen = {key: draft.pick(*values) for key, values in PRESETS[standard].items()}
    draft.document["preset"] = {"standard": standard, **chosen}
    draft.from_preset = set(PRESET_GIVES[standard].split())
    for name in (*MODELS["initiation_time"][initiation_model(draft)], "water_cement"):
        give(draft, name)
    while draft.fields("surface_chloride").get("model") in ("mcgee", "ou"):  # no wet zone has them
        draft.inputs["surface_chloride"] = a_model(draft, "surface_chloride")
    if standard == "fib34":
        give(draft, "cement_content")
    if standard == "life365":
        give(draft, draft.pick("fly_ash", "slag", "silica_fume"))
    if has_clock(draft):
        give(draft, "concrete_density")
        if draft.chance(0.3):
            draft.inputs["diffusivity"] = {"cv": 0.3}


def models(draft):
    give(draft, "initiation_time")
    for state in draft.states:
        give(draft, NEEDS[state])
    for name in LOADS if "collapse" in draft.states else ():
        give(draft, name)


def carbonation_too(draft):
    if has_clock(draft) and not draft.is_treated and "preset" not in draft.document:
        draft.inputs["carbonation_time"] = a_model(draft, "carbonation_time")


def plugin(draft):
    draft.files["plugin.py"] = PLUGIN
    draft.document["plugins"] = ["plugin.py"]
    if "surface_chloride" in draft.inputs:
        draft.inputs["surface_chloride"] = {"model": "decay", "dist": "lognormal", "cv": 0.4}
        give(draft, "distance")
    if draft.chance(0.7):
        draft.states.append("staining")


def shape(draft):
    if has_clock(draft) and not draft.is_treated:
        draft.inputs["geometry"] = a_model(draft, "geometry")


def build_up(draft):
    if has_clock(draft):
        draft.inputs["build_up_time"] = a_plain_input(draft, "build_up_time")


def barrier(draft):
    if "build_up_time" in {*draft.inputs, *draft.from_preset} and not draft.is_treated:
        for name in ("barrier_efficiency", "barrier_life"):
            draft.inputs[name] = a_plain_input(draft, name)
        draft.inputs["barrier_applications"] = applications = draft.pick(1, 1, 2, 3)
        if applications > 1:  # none may come after the build-up has ended
            draft.inputs.update(build_up_time="20 yr", barrier_life="5 yr")


def threshold_by_binder(draft):
    if "critical_chloride" in draft.inputs:
        draft.inputs["critical_chloride"] = {"dist": "lognormal", "mean": "0.3 %binder", "cv": 0.2}


def monthly_temperature(draft):
    if "temperature" in draft.inputs:
        months = (2, 3, 7, 11, 16, 20, 23, 22, 18, 12, 7, 3)
        draft.inputs["temperature"] = {"monthly": [f"{t} degC" for t in months]}


def table_over_distance(draft):
    if "surface_chloride" in draft.inputs:
        table = {"over": "distance", "at": ["5 m", "100 m"], "values": ["5 kg/m3", "1.5 kg/m3"]}
        draft.inputs["surface_chloride"] = {"dist": "lognormal", "mean": table, "cv": 0.4}
        give(draft, "distance")


def input_from_data(draft):
    names = [name for name in ("cover", "diffusivity", "yield_strength") if name in draft.inputs]
    for name in draft.some(names, 1, 1):
        mean, unit = a_number(draft, name), TYPICAL[name][2]
        values = [round(mean * draft.random.lognormvariate(0, 0.12), 2) for _ in range(25)]
        draft.readings[name] = values, unit
        draft.files["survey.csv"] = csv_text(["spot", f"{name} ({unit})"], _spots(values))
        dist = draft.pick("normal", "lognormal", "empirical")
        draft.inputs[name] = {"data": "survey.csv", "dist": dist}


def uncertainty(draft):
    """On any form of input: a value, a law, data, a model, or a preset's.

    A cell then takes a million spots, so with roots to find it is rare.
    """
    if has_roots(draft) and draft.chance(0.88):
        return
    if draft.is_treated and draft.chance(0.4):  # seconds a cell
        return
    barred = {"geometry", "distance", "barrier_applications", "temperature", "humidity"}
    if draft.is_treated:
        barred |= {"initiation_time", "convection_depth"}
    names = sorted({*draft.inputs, *draft.from_preset} - barred)
    weighty = [name for name in names if name in (*DECIDING, "truck_weight")]
    for name in draft.some(names, 1, 1) + draft.some(weighty, 0, 2):
        _make_uncertain(draft, name)


def _make_uncertain(draft, name):
    wide = name not in TYPICAL or TYPICAL[name][3] >= 0.3
    share = draft.between(0.2, 0.6) if wide else draft.between(0.03, 0.12)
    draft.inputs[name] = draft.fields(name) | {"uncertainty": share}


def correlations(draft):
    names = draft.some([n for n in random_inputs(draft) if n != "truck_weight"], 2, 3)
    pairs = [[names[0], other] for other in names[1:]]
    if pairs:
        draft.document["correlations"] = [
            {"between": pair, "spearman": draft.between(-0.6, 0.6)} for pair in pairs
        ]


def present_age(draft):
    draft.document["present_age"] = f"{a_present_age(draft)} yr"


def a_present_age(draft):
    if draft.chance(0.1):
        return draft.last_age
    return draft.random.randint(3, 45) + draft.pick(0, 0, 0.5)


def targets(draft):
    target = draft.pick({}, {"pf": 0.05}, {"pf": 0.3}, {"beta": 1.5})
    if draft.chance(0.2) and not is_uncertain(draft):  # whose spots grow as the target shrinks
        target = {"pf": 0.004}  # which 1,024 samples cannot resolve
    if "cracking" in draft.states and draft.chance(0.3):
        target["cracking"] = {"pf": 0.2}
    if target and draft.states != ["collapse"]:
        draft.document["target"] = target


def collapse_target(draft):
    if "collapse" in draft.states:
        own = {"beta": draft.pick(1.5, 2.3, 3.1, 3.8)}
        if draft.chance(0.55):
            own = {"beta": draft.pick(2.5, 3.1, 3.7, 4.7), "per": "year"}
        draft.document.setdefault("target", {})["collapse"] = own


def exposure_class(draft):
    classes = ("XS1", "XS3", "XD2", "XC4, XS3") if has_clock(draft) else ("XC2", "XC4")
    draft.document["exposure_class"] = draft.pick(*classes)


def costs(draft):
    prices = {"repair": draft.between(200, 900), "discount_rate": draft.pick("0 %", "3 %")}
    more = {"initial": 150, "repair_interval": "15 yr", "period": "40 yr"}
    if "cover" in draft.inputs and "min" not in draft.fields("cover"):
        prices["per_mm"] = draft.between(0.5, 4)
    if "barrier_life" in draft.inputs:
        prices["barrier"] = 25
    draft.document["costs"] = prices | dict(draft.some(more.items(), 0, 3))


def sensitivity(draft):
    asked = {"measures": draft.some(["pearson", "spearman"], 1, 2)}
    if "cracking" in draft.states and draft.chance(0.5):
        asked["between"] = ["initiation_time", "propagation_time"]
    if draft.states == ["collapse"]:
        asked["of"] = ["initiation_time"]
    draft.document["sensitivity"] = asked


def sobol_indices(draft):
    if not {"correlations", "observations"} & draft.document.keys():
        asked = draft.document.setdefault("sensitivity", {"measures": []})
        asked["measures"].append("sobol")
        if draft.chance(0.5):
            asked["at"] = "30 yr"


def observations(draft):
    """Under a shape or a build-up they cost seconds a cell, so there they are rare."""
    if has_roots(draft) and draft.chance(0.94):
        return
    deciding = [name for name in DECIDING if name in {*draft.inputs, *draft.from_preset}]
    if not is_uncertain(draft) or draft.chance(0.8):
        _make_uncertain(draft, draft.pick(*deciding or ["initiation_time"]))
    drawn = [kind(draft) for kind in draft.some(OBSERVATIONS, 1, 2)]
    if observed := [seen for seen in drawn if seen]:
        draft.document["observations"] = observed
        draft.document["sampling"]["samples"] = draft.pick(512, 1024)
    for seen in observed:
        if "present_age" not in draft.document or draft.chance(0.3):
            seen["age"] = f"{draft.pick(12, 20, 27.5)} yr"


def profiles(draft):
    if not has_clock(draft):
        return None
    draft.files["cores.csv"] = cores_text(draft)
    return {"profiles": "cores.csv", "error": {"cv": 0.25, "sd": "0.3 kg/m3"}}


def cores_text(draft):
    rows = []
    for core in "ABC"[: draft.pick(2, 3)]:
        surface, spread = draft.between(2.5, 4), draft.between(150, 400)
        for depth in (5, 15, 25, 40):
            rows.append([core, depth, round(0.02 + surface * erfc(depth / 2 / sqrt(spread)), 2)])
    return csv_text(["core", "depth (mm)", "chloride (kg/m3)"], rows)


def readings(draft):
    uncertain = [n for n in draft.inputs if n in TYPICAL and "uncertainty" in draft.fields(n)]
    if (initiation_model(draft) or "").startswith("carbonation") and draft.chance(0.6):
        name, unit, mean = "carbonation_depth", "mm", draft.between(15, 30)
    elif uncertain:
        name = draft.pick(*uncertain)
        unit, mean = TYPICAL[name][2], a_number(draft, name)
    else:
        return None
    values = [f"{mean * draft.random.uniform(0.9, 1.1):.4g}" for _ in range(5)]
    header = f"{name} ({unit})" if unit else name
    draft.files["readings.csv"] = csv_text(["spot", header], _spots(values))
    return {"readings": "readings.csv", "quantity": name, "error": {"cv": 0.15}}


def count(draft):
    state = draft.pick(*draft.states)
    if state == "collapse":  # seconds a cell
        return {"limit_state": state, "found": 0, "spots": 1} if draft.chance(0.15) else None
    if has_roots(draft) and draft.chance(0.7):  # half a minute a cell
        return None
    seen = {"limit_state": state, "found": draft.pick(0, 1, 3, 8), "spots": draft.pick(20, 60)}
    return seen | draft.pick({}, {"detection": 0.9, "false_alarm": 0.02})


OBSERVATIONS = [profiles, readings, count, count]


def chloride_conversions(draft):
    """What it takes to mix chloride units, whichever models the grid switches to."""
    if has_clock(draft):
        for name in ("cement_content", "concrete_density"):
            draft.inputs.setdefault(name, amount(name, a_number(draft, name)))


def confirmations(draft):
    """fib's tables are read at the mean of water_cement, and the sea wets the class XS3."""
    if draft.document.get("preset", {}).get("standard", "").startswith("fib34"):
        draft.document.setdefault("assumed", {})["water_cement"] = "as the table counts it"
    if "XS3" in draft.document.get("exposure_class", "") and "surface_chloride" in draft.inputs:
        draft.document.setdefault("assumed", {})["surface_chloride"] = "even if it is airborne"


def csv_text(header, rows):
    return "".join(",".join(map(str, row)) + "\n" for row in [header, *rows])


def _spots(values):
    return [[f"P{number}", value] for number, value in enumerate(values, 1)]
