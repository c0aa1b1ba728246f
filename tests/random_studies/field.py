"""Priors, surveys and codes for the field. Most recast what was drawn, so they cost no time."""

from random_studies.draft import years_in
from random_studies.features import csv_text
from random_studies.grids import add_cases, add_values, has_room
from random_studies.inputs import has_roots, is_uncertain, random_inputs
from random_studies.terms import every_cells_terms

LAWS_WITH_A_CV = ("normal", "lognormal", "gumbel", "weibull")
CLASSES = {"XRC": (0.5, 1, 2, 3, 4, 5, 6, 7), "XRDS": (0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10)}


def marine(draft):
    """With its scatter typed out, which then counts as stated. Bare, it is drawn like any model."""
    is_plain = draft.fields("surface_chloride").get("model") in (None, "marine")
    if "surface_chloride" in draft.inputs and is_plain and is_uncertain(draft):
        advised = {"model": "marine", "dist": "lognormal", "cv": 0.22, "uncertainty": 0.43}
        draft.inputs["surface_chloride"] = advised


def within(draft):
    for name in draft.inputs:
        if (cv := draft.fields(name).get("uncertainty")) and draft.chance(0.7):
            draft.inputs[name]["uncertainty"] = {"within": round(1 + draft.between(2, 3) * cv, 2)}


def cv_uncertainty(draft):
    """As the only doubt it makes a cell slow, so that is rare."""
    if not is_uncertain(draft) and (has_roots(draft) or draft.chance(0.88)):
        return
    names = [n for n in random_inputs(draft) if draft.fields(n)["dist"] in LAWS_WITH_A_CV]
    for name in draft.some([name for name in names if name != "truck_weight"], 1, 2):
        draft.inputs[name]["cv_uncertainty"] = draft.between(0.1, 0.5)


def values_of_a_prior(draft):
    """Either form of `uncertainty` takes the other's place."""
    keys = {"uncertainty": "uncertainty.within", "cv_uncertainty": "cv_uncertainty"}
    found = [(n, key) for n in draft.inputs for x, key in keys.items() if x in draft.fields(n)]
    for name, key in draft.some(found, 1, 1) if has_room(draft, 2) else ():
        values = [0, 0.3] if key == "cv_uncertainty" else [1.05, draft.pick(1.2, 1.5)]
        add_values(draft, f"{name}.{key}", values)


def repeats_on_a_core(draft):
    for seen in (seen for seen in draft.observations if "readings" in seen):
        header, *rows = (line.split(",") for line in draft.files["readings.csv"].splitlines())
        column, by = draft.pick(("core", ""), ("core", "none"), ("hole", "hole"))
        cores = draft.some(["K1", "K1", "K2", "K2", "K3"], 5, 5)
        rows = [[core, value] for core, (_, value) in zip(cores, rows, strict=True)]
        draft.files["readings.csv"] = csv_text([column, header[1]], rows)
        seen |= {"by": by} if by else {}


def half_cell_map(draft):
    """In place of a count of initiation."""
    counts = [seen for seen in draft.observations if seen.get("limit_state") == "initiation"]
    for seen in draft.some(counts, 1, 1):
        low = seen.pop("found")
        del seen["limit_state"], seen["spots"]
        spacing = draft.pick("0.3 m", "0.5 m", ["0.25 m", "1 m"])
        seen |= {"potentials": "map.csv", "below": draft.pick("-350 mV", "-0.35 V")}
        seen |= {"spacing": spacing, "patch": draft.pick("0.2 m", "0.7 m", "1 m", "5 m")}
        _write_map(draft, "map.csv", draft.pick(45, 48), low)


def _write_map(draft, file, readings, low):
    """Six rows of eight, of which some are empty."""
    values = [-draft.random.randint(351, 520) for _ in range(low)]
    values += [-draft.random.randint(90, 350) for _ in range(readings - low)]
    values = draft.some(values + [""] * (48 - readings), 48, 48)
    matrix = [values[start : start + 8] for start in range(0, 48, 8)]
    labelled = [[number, *row] for number, row in enumerate(matrix, 1)]
    listed = [[at % 8, at // 8, value] for at, value in enumerate(values)]
    draft.files[file] = draft.pick(
        csv_text(matrix[0], matrix[1:]),
        csv_text(["", *"ABCDEFGH"], labelled),
        csv_text(["x", "y", "potential (mV)"], listed),
    )
    draft.maps[file] = readings, low


def same_spots(draft):
    """An earlier look at the spots of a count or a map. No other count may come between."""
    observed = draft.document.get("observations", [])
    counts = [seen for seen in observed if seen.keys() & {"limit_state", "potentials"}]
    for seen in draft.some(counts, 1, 1):
        state, cases = seen.get("limit_state", "initiation"), (None, seen.get("case"))
        alike = [other for other in counts if other.get("limit_state", "initiation") == state]
        if sum(other.get("case") in cases or "case" not in seen for other in alike) > 1:
            return
        today = min(terms.today or draft.last_age for terms in every_cells_terms(draft))
        earlier = seen | {"age": f"{min(years_in(seen.get('age', today)), today) / 2:g} yr"}
        if "potentials" in seen:
            readings, low = draft.maps["map.csv"]
            _write_map(draft, "old_map.csv", readings, low // 2)
            earlier["potentials"] = "old_map.csv"
        else:
            may_fall = "detection" in seen and seen["found"] < 9
            earlier["found"] = draft.pick(seen["found"] // 2, seen["found"] + 2 * may_fall)
        seen["same_spots"] = draft.chance(0.85)
        observed.insert(0, earlier)


def resistance_class(draft):
    """At the top level, on the grid or in a case."""
    if "exposure_class" not in draft.document and draft.chance(0.8):
        return
    exposure = draft.document.get("exposure_class", "XC, XS")
    needed = {"XRC": "XC" in exposure, "XRDS": "XS" in exposure or "XD" in exposure}
    first, second = (
        ", ".join(f"{x} {draft.pick(*CLASSES[x])}" for x in CLASSES if needed[x]) for _ in range(2)
    )
    draft.document["resistance_class"] = first
    if has_room(draft, 2) and draft.chance(0.25):
        add_values(draft, "resistance_class", [second, draft.pick(first, "none")])
    elif has_room(draft, 2) and draft.chance(0.25):
        add_cases(draft, "concrete", [{"resistance_class": second}, {}])
