"""Drawing one input, with all that its model reads."""

import re

from helpers import ROOT

# The least and greatest mean, the unit, and the greatest CV. Lives then often end within the ages.
TYPICAL = {
    "cover": (35, 75, "mm", 0.25),
    "cover_deficit": (1, 8, "mm", 0.3),
    "diffusivity": (5, 25, "mm2/yr", 0.6),
    "surface_chloride": (1.8, 5, "kg/m3", 0.5),
    "critical_chloride": (0.7, 1.5, "kg/m3", 0.3),
    "initial_chloride": (0.02, 0.3, "kg/m3", 0.3),
    "ageing_exponent": (0.1, 0.35, "", 0.25),
    "reference_age": (0.5, 5, "yr", 0),
    "ageing_stop": (10, 40, "yr", 0),
    "convection_depth": (2, 10, "mm", 0.4),
    "temperature": (281, 298, "K", 0.01),
    "temperature_coefficient": (3500, 5000, "K", 0.15),
    "water_cement": (0.41, 0.55, "", 0.05),
    "aggregate_cement": (4, 6, "", 0.1),
    "distance": (10, 80, "m", 0),
    "height": (0.2, 2, "m", 0.2),
    "wind_speed": (4, 10, "m/s", 0.2),
    "wind_ratio": (0.3, 0.6, "", 0.1),
    "silica_fume": (2, 8, "%", 0),
    "fly_ash": (5, 30, "%", 0),
    "slag": (10, 50, "%", 0),
    "cement_content": (300, 400, "kg/m3", 0.05),
    "concrete_density": (2300, 2450, "kg/m3", 0.03),
    "column_diameter": (400, 1200, "mm", 0),
    "build_up_time": (3, 25, "yr", 0.3),
    "barrier_efficiency": (0.5, 0.9, "", 0.05),
    "barrier_life": (5, 20, "yr", 0.2),
    "carbonation_rate": (3.5, 8, "mm/yr^0.5", 0.3),
    "inverse_carbonation_resistance": (6000, 25000, "(mm2/yr)/(kg/m3)", 0.4),
    "humidity": (55, 80, "%", 0.08),
    "curing_time": (2, 7, "days", 0.1),
    "driving_rain": (0.02, 0.2, "", 0),
    "wet_days": (0.02, 0.2, "", 0),
    "initiation_time": (10, 50, "yr", 0.5),
    "propagation_time": (3, 20, "yr", 0.5),
    "corrosion_current": (0.5, 3, "uA/cm2", 0.4),
    "section_loss_rate": (0.1, 0.6, "%/yr", 0.4),
    "climate_factor": (25, 40, "", 0.2),
    "calcium_chloride": (1.5, 3.5, "%", 0.1),
    "critical_penetration": (0.03, 0.15, "mm", 0.3),
    "bar_diameter": (24, 26, "mm", 0.02),
    "tensile_strength": (2, 3.5, "MPa", 0.2),
    "compressive_strength": (28, 40, "MPa", 0.12),
    "elastic_modulus": (25000, 35000, "MPa", 0.1),
    "creep_coefficient": (1.5, 2.5, "", 0.1),
    "porous_zone": (0.01, 0.02, "mm", 0.2),
    "stress_factor": (0.5, 0.7, "", 0.1),
    "crack_width_limit": (0.2, 0.5, "mm", 0),
    "crack_widening": (0.08, 0.12, "mm/mm2", 0.5),
    "yield_strength": (400, 460, "MPa", 0.12),
    "slab_depth": (430, 480, "mm", 0.02),
    "bar_count": (13, 18, "", 0),
    "width": (3.5, 3.8, "m", 0),
    "span": (6.5, 7.2, "m", 0),
    "asphalt_depth": (60, 120, "mm", 0.2),
    "asphalt_density": (2100, 2300, "kg/m3", 0.03),
    "impact_factor": (1.02, 1.15, "", 0),
    "truck_weight": (260, 320, "kN", 0.18),
    "trucks_per_year": (300, 3000, "", 0),
    "truck_weight_growth": (0, 0.004, "1/yr", 0),
    "traffic_growth": (0, 0.02, "1/yr", 0),
    "pitting_factor": (4, 7.5, "", 0.2),
    "deterioration_rate": (0.002, 0.01, "1/yr", 0.2),
    "deterioration_cv_growth": (0.0005, 0.002, "1/yr", 0),
    "deterioration_cv": (0.02, 0.08, "", 0),
    "cracked_share": (0.03, 0.5, "", 0),
    "crack_factor": (2, 10, "", 0),
    "sealed_share": (0.4, 1, "", 0),
    "coating_cover": (30, 300, "mm", 0.4),
    "coating_resistance": (2, 20, "yr/mm", 0.4),
    "coating_reference_age": (5, 30, "yr", 0),
    "coating_life": (8, 50, "yr", 0.3),
    "replaced_depth": (10, 50, "mm", 0.2),
    "added_cover": (10, 40, "mm", 0.2),
    "layer_diffusivity": (2, 15, "mm2/yr", 0.4),
    "layer_ageing_exponent": (0.1, 0.35, "", 0.25),
}
USUALLY_RANDOM = (
    *("cover", "diffusivity", "surface_chloride", "critical_chloride", "carbonation_rate"),
    *("initiation_time", "corrosion_current", "yield_strength", "pitting_factor"),
)
ITERATED_LAWS = ("li_lawanwisut", "breysse")
SCATTERED_MODELS = ("surface_chloride", "diffusivity", "corrosion_rate", "critical_penetration")


def _manual():
    """Each quantity's models with what they read, and the defaults, from the generated page.

    So a new model is drawn at once, and a new quantity without a default needs a line in TYPICAL.
    """
    models, defaults = {}, {}
    for section in (ROOT / "docs/models.md").read_text("utf-8").split("\n## ")[1:]:
        title, *lines = section.splitlines()
        rows = [[c.strip() for c in x.split("|")[1:-1]] for x in lines if x.startswith("| `")]
        if title == "Quantities":
            defaults = {row[0].strip("`"): row[-1] for row in rows if row[-1]}
        elif title.startswith("`"):
            reads = {row[0].strip("`"): re.findall(r"`(\w+)`", row[-3]) for row in rows}
            models[title.strip("`")] = reads
    return models, defaults


MODELS, DEFAULTS = _manual()
CLOCKS = [name for name, reads in MODELS["initiation_time"].items() if "diffusivity" in reads]


def amount(name, number):
    return f"{number:.6g} {TYPICAL[name][2]}".strip()


def a_number(draft, name):
    return draft.between(*TYPICAL[name][:2])


def a_value(draft, name):
    return amount(name, a_number(draft, name))


def a_law(draft, name):
    mean, most = a_number(draft, name), TYPICAL[name][3]
    cv = draft.between(most / 3, most)
    dist = draft.pick("normal", "lognormal", "lognormal", "gumbel", "weibull", "uniform", "beta")
    low, high = amount(name, mean * (1 - 1.5 * cv)), amount(name, mean * (1 + 2 * cv))
    if name == "truck_weight":
        return {"dist": "normal", "mean": amount(name, mean), "cv": cv}
    if dist == "uniform":
        return {"dist": dist, "min": low, "max": high}
    law = {"dist": dist, "median" if dist != "beta" and draft.chance(0.1) else "mean": None}
    law = {key: value or amount(name, mean) for key, value in law.items()}
    law |= {"cv": cv} if draft.chance(0.8) else {"sd": amount(name, mean * cv)}
    return law | {"min": low, "max": high} if dist == "beta" or draft.chance(0.08) else law


def a_plain_input(draft, name):
    share = 1 if name == "truck_weight" else 0.85 if name in USUALLY_RANDOM else 0.2
    return a_law(draft, name) if TYPICAL[name][3] and draft.chance(share) else a_value(draft, name)


def a_model(draft, name, model=None):
    model = model or draft.pick(*MODELS[name])
    give_reads(draft, name, model)
    if name in SCATTERED_MODELS and draft.chance(0.6):
        return {"model": model, "dist": draft.pick("lognormal", "normal"), "cv": 0.25}
    return {"model": model}


def give_reads(draft, name, model):
    for read in MODELS[name][model]:
        give(draft, read)


def give(draft, name):
    """Makes sure that the study has this input, or leaves it to its default or the preset."""
    if name in draft.inputs or name in draft.from_preset:
        return
    if name in DEFAULTS and name not in MODELS and (name not in TYPICAL or draft.chance(0.75)):
        return
    modelled = name in MODELS and (name not in TYPICAL or draft.chance(_modelled_share(name)))
    draft.inputs[name] = a_model(draft, name) if modelled else a_plain_input(draft, name)


def _modelled_share(name):
    return 0.9 if name in DEFAULTS or name == "critical_penetration" else 0.35


def initiation_model(draft):
    if "initiation_time" in draft.from_preset:
        standard = draft.document["preset"]["standard"]
        return {"fib34_carbonation": "carbonation_fib34"}.get(standard, standard)
    return draft.fields("initiation_time").get("model")


def has_clock(draft):
    return initiation_model(draft) in CLOCKS


def has_shape_or_build_up(draft):
    swept = {key for d in draft.dimensions for change in d.changes for key in change}
    given = {*draft.inputs, *draft.from_preset, *swept}
    return bool(given & {"geometry", "geometry.model", "build_up_time"})


def has_roots(draft):
    """Whether a time is found by iteration, which costs a hundred times a closed form."""
    law = draft.fields("corrosion_rate").get("model")
    return has_shape_or_build_up(draft) or law in ITERATED_LAWS


def is_uncertain(draft):
    return any(
        draft.fields(name).keys() & {"uncertainty", "cv_uncertainty"} for name in draft.inputs
    )


def random_inputs(draft):
    return [name for name in draft.inputs if "dist" in draft.fields(name)]
