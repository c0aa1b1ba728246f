"""The presets' record: the product's draws, held blind against other people's measurements."""

import warnings
from collections import defaultdict
from functools import cache
from unittest.mock import patch

import numpy as np
from helpers import read_csv

import coverlife
from coverlife.engine.preview import Preview
from coverlife.study.checks.field_record import FieldRecord
from coverlife.study.inputs.fields import FieldReader

SAMPLES = 16_384
PERCENT_OF_CONCRETE = 0.0258  # for a lb/yd³, at 2,300 kg/m³
UNREAD = {"cover": "50 mm", "water_cement": 0.4, "temperature": "20 degC"}
BARE = {"uncertainty": 0}


def study_of(inputs, **sections):
    with warnings.catch_warnings(action="ignore", category=coverlife.StudyWarning):
        return coverlife.load_study({"inputs": inputs, **sections})


def draws(study, *names):
    return Preview(study, (), SAMPLES).values(*names)


def record(pairs):
    """Of pairs of draws and a measurement: their count, P/M, and the per cent inside and above."""
    low, median, high = np.transpose([np.quantile(own, [0.05, 0.5, 0.95]) for own, _ in pairs])
    found = np.array([measured for _, measured in pairs])
    inside, above = np.mean((low <= found) & (found <= high)), np.mean(found > high)
    return len(found), np.median(median / found), 100 * inside, 100 * above


def numbers(path):
    def number(text):
        try:
            return float(text)
        except ValueError:
            return text

    return [{key: number(text) for key, text in row.items()} for row in read_csv(path)]


@cache
def life365_surface(zone, is_bare=True):
    inputs = UNREAD | ({"surface_chloride": BARE} if is_bare else {})
    study = study_of(inputs, preset={"standard": "life365", "zone": zone})
    return draws(study, "surface_chloride", "build_up_time")


def marine_rows(data, zone, least_age=0):
    rows = numbers(data("surface_chloride_cai2020.csv"))
    return [row for row in rows if row["zone"] == zone and row["age (yr)"] >= least_age]


def at_sea(data, zone, their_zone, least_age=0, is_bare=True):
    final, years = life365_surface(zone, is_bare)
    return record(
        [
            (final * min(row["age (yr)"] / years, 1), row["surface chloride (%concrete)"])
            for row in marine_rows(data, their_zone, least_age)
        ]
    )


def in_florida(data, surface):
    cores = numbers(data("florida_cores.csv"))
    heights = {(row["bridge"], row["core"]): row["elevation (ft)"] for row in cores}
    fits = numbers(data("florida_fits.csv"))
    tidal = [row for row in fits if heights.get((row["bridge"], row["core"]), np.inf) <= 1]
    return record([(surface, PERCENT_OF_CONCRETE * r["surface chloride (lb/yd3)"]) for r in tidal])


def marine_surface():
    inputs = {
        "cover": "50 mm",
        "diffusivity": "20 mm2/yr",
        "critical_chloride": "0.05 %concrete",
        "surface_chloride": {"model": "marine"},
    }
    return draws(study_of(inputs), "surface_chloride")[0]


def marine_fit(data):
    """The mean, the CV within a site, and the CV between sites."""
    sites = defaultdict(list)
    for row in marine_rows(data, "tidal", 5):
        sites[row["site"]].append(np.log(row["surface chloride (%concrete)"]))
    means = [np.mean(own) for own in sites.values()]
    squares = sum(len(own) * np.var(own) for own in sites.values())
    within, between = squares / sum(len(own) - 1 for own in sites.values()), np.var(means, ddof=1)
    return np.exp(np.mean(means) + (within + between) / 2), *np.sqrt(np.expm1([within, between]))


def shares_of_binder(row):
    parts = {name: row[f"{name} (kg/m3)"] for name in ("cement", "silica fume", "slag", "fly ash")}
    return {name.replace(" ", "_"): 100 * x / sum(parts.values()) for name, x in parts.items()}


def in_the_bath(data, chosen):
    """ASTM C1556: the mean diffusivity from day 28 to the end of the exposure."""
    pairs = []
    for row in filter(chosen, numbers(data("c1556_diffusivity.csv"))):
        mix = {name: f"{x} %" for name, x in shares_of_binder(row).items() if name != "cement"}
        inputs = UNREAD | mix | {"water_cement": row["w/b"]}
        # This trial is the reason for the refusal of much silica fume, so it must get past it.
        with patch.object(FieldRecord, "check_mixes"), patch.object(FieldReader, "refuse_slip"):
            study = study_of(inputs, preset={"standard": "life365", "zone": "tidal"})
        early, exponent = draws(study, "diffusivity", "ageing_exponent")
        span = 1 + row["exposure (days)"] / 28
        aged = (span ** (1 - exponent) - 1) / ((1 - exponent) * (span - 1))
        warm = np.exp(4210 * (1 / 293 - 1 / (273.15 + row["temperature (degC)"])))
        pairs.append((early * aged * warm, 31.5576 * row["Da (1e-12 m2/s)"]))
    return record(pairs)


def normal(mean, cv):
    return {"dist": "normal", "mean": mean, "cv": cv}


TOWER = {
    "cover": {"dist": "lognormal", "mean": "20.5 mm", "cv": 0.3},
    "water_cement": 0.55,
    "humidity": normal("75.6 %", 0.035),
    "co2": normal("392 ppm", 0.009),
    "wet_days": normal(0.156, 0.115),
    "curing_time": {"dist": "uniform", "min": "1 days", "max": "3 days"},
    "driving_rain": {"dist": "uniform", "min": 0.045, "max": 0.247},
}


def carbonating(inputs, binder="cem_i", is_bare=True, **sections):
    inputs = ({"inverse_carbonation_resistance": BARE} if is_bare else {}) | inputs
    sections["assumed"] = dict.fromkeys(("water_cement", "co2", "curing_time"), "as published")
    return study_of(inputs, preset={"standard": "fib34_carbonation", "binder": binder}, **sections)


def at_the_tower(data, is_bare=True):
    depths = draws(carbonating(TOWER, is_bare=is_bare), "fib34_front")[0].depth(42.0)
    return record(
        [(depths, r["carbonation depth (mm)"]) for r in numbers(data("cooling_tower.csv"))]
    )


def tower_lives(data):
    """By default and by the bare preset; and once its depths are observed, with the band."""
    readings = {"readings": str(data("cooling_tower.csv")), "quantity": "carbonation_depth"}
    doubted = TOWER | {"inverse_carbonation_resistance": {"uncertainty": 0.6}}
    observed = carbonating(doubted, observations=[readings | {"error": {"sd": "1 mm"}}])
    with warnings.catch_warnings(action="ignore", category=coverlife.StudyWarning):
        studies = carbonating(TOWER, is_bare=False), carbonating(TOWER), observed
        default, bare, after = map(coverlife.simulate, studies)
    ends = (after.service_life, after.service_life_low, after.service_life_high)
    return default.service_life.item(), bare.service_life.item(), *(end.item() for end in ends)


def in_natural_air(data, binder):
    pairs = []
    for row in numbers(data("carbonation_natural.csv")):
        cement, ash, water = (row[f"{name} (kg/m3)"] for name in ("cement", "fly ash", "water"))
        ratio = row["w/b"]
        is_plain = not ash and abs(water / cement - ratio) <= 0.02
        if not 0.4 <= ratio <= 0.6 or not (is_plain if binder == "cem_i" else ash):
            continue
        if binder == "fly_ash":
            ratio = round(water / (cement + max(ash, water / ratio - cement) / 2), 2)
        inputs = {
            "cover": "50 mm",
            "water_cement": ratio,
            "co2": f"{row['co2 (ppm)']} ppm",
            "humidity": f"{row['humidity (%)']} %",
            "curing_time": f"{row['curing (days)']} days",
        }
        if ratio <= 0.6:
            front = draws(carbonating(inputs, binder), "fib34_front")[0]
            depths = front.depth(row["exposure (days)"] / 365.25)
            pairs.append((depths, row["carbonation depth (mm)"]))
    return record(pairs)


# Each takes a function that gives a data file's path.
TRIALS = {
    "life365 tidal": lambda data: at_sea(data, "tidal", "tidal"),
    "life365 tidal, from 5 years": lambda data: at_sea(data, "tidal", "tidal", 5),
    "life365 spray": lambda data: at_sea(data, "spray", "splash"),
    "life365 spray, from 5 years": lambda data: at_sea(data, "spray", "splash", 5),
    "life365 tidal, Florida": lambda data: in_florida(data, life365_surface("tidal")[0]),
    "marine, Florida": lambda data: in_florida(data, marine_surface()),
    "fib34_carbonation, tower": at_the_tower,
    "life365 tidal, by default": lambda data: at_sea(data, "tidal", "tidal", is_bare=False),
    "life365 spray, by default": lambda data: at_sea(data, "spray", "splash", is_bare=False),
    "fib34_carbonation, tower, by default": lambda data: at_the_tower(data, is_bare=False),
    "life365 diffusivity": lambda data: in_the_bath(data, lambda row: row["subset"] == "fifth"),
    "life365 diffusivity, much silica fume": lambda data: in_the_bath(
        data, lambda row: shares_of_binder(row)["silica_fume"] > 15
    ),
    "fib34_carbonation, cem_i specimens": lambda data: in_natural_air(data, "cem_i"),
    "fib34_carbonation, fly_ash specimens": lambda data: in_natural_air(data, "fly_ash"),
}
