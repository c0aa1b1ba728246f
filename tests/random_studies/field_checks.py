"""Priors, surveys and the code's cover against answers that are worked out here."""

from math import exp, inf, isclose, log, prod, sqrt

from random_studies.draft import alone, as_fields, years_in
from random_studies.expected import is_number

from coverlife.physics import treatment

# EN 1992-1-1:2023: the least cover for 50/100 years, in XS1 to XS3 or XC1 to XC4.
LEAST_COVERS = {
    "XRDS 0.5": "20/20 20/30 30/40",
    "XRDS 1": "20/25 25/35 35/45",
    "XRDS 1.5": "25/30 30/40 40/50",
    "XRDS 2": "25/30 35/45 45/55",
    "XRDS 3": "30/35 40/50 55/65",
    "XRDS 4": "30/40 50/60 60/80",
    "XRDS 5": "35/45 60/70 70/-",
    "XRDS 6": "40/50 65/80 -/-",
    "XRDS 8": "45/55 75/- -/-",
    "XRDS 10": "50/65 80/- -/-",
    "XRC 0.5": "10/10 10/10 10/10 10/10",
    "XRC 1": "10/10 10/10 10/15 10/15",
    "XRC 2": "10/15 10/15 15/25 15/25",
    "XRC 3": "10/15 15/20 20/30 20/30",
    "XRC 4": "10/20 15/25 25/35 25/40",
    "XRC 5": "15/25 20/30 25/45 30/45",
    "XRC 6": "15/25 25/35 35/55 40/55",
    "XRC 7": "15/30 25/40 40/60 45/60",
}


def _study_at(run, at):
    return alone(run.draft, [at[dim] for dim in run.dims])


def _by_record(study, name):
    """The uncertainty of an input that does not state one."""
    fields, preset = as_fields(study["inputs"][name]), study.get("preset", {})
    if fields.keys() & {"mean", "median", "min", "data", "model"}:
        return 0.43 if fields.get("model") == "marine" else 0
    if name == "surface_chloride" and preset.get("zone") in ("tidal", "spray"):
        return {"within": 2}
    return {"within": 3} if name == "inverse_carbonation_resistance" else 0


def each_factor_has_its_cv(run):
    factors = run.cube.uncertain_input.values if "uncertain_input" in run.cube.coords else ()
    unused_scatter = [
        own["path"] for own in run.answer["notices"] if own["code"] == "scatter_unused"
    ]
    for at in run.cells():
        cell = run.cell(at, run.draft.states[0])
        read = run.study.cell(tuple(at.values()))  # an input that no model reads is warned of
        study = _study_at(run, at)
        for name, given in study["inputs"].items():
            only_converts = any(f"inputs.{name}." in f"{path}." for path in unused_scatter)
            if name in treatment.INPUTS and not read.get(name):  # it comes after the last age
                continue
            fields = as_fields(given) if read.get(name) and not only_converts else {}
            for key, factor in (("uncertainty", name), ("cv_uncertainty", f"{name}.cv")):
                cv = fields.get(
                    key, _by_record(study, name) if key == "uncertainty" and fields else 0
                )
                if isinstance(cv, dict):
                    cv = sqrt(exp((log(cv["within"]) / 1.645) ** 2) - 1)
                if key == "cv_uncertainty" and key not in fields and fields.get("uncertainty"):
                    cv = _default_doubt(_study_at(run, at), name, fields, cell)
                if key == "cv_uncertainty" and fields.get("cv") == 0:  # nothing to multiply
                    cv = 0
                if not isclose(found := cell.get(f"input_{name}_{key}", 0), cv, rel_tol=1e-6):
                    yield f"the {key} of {name} is {found} for {cv}, at {at}"
                if cv and key in fields and factor not in factors:
                    yield f"{factor} is not among the factors {factors}"


def _default_doubt(study, name, fields, cell):
    """Of a scatter that cores or readings show. They may show those behind their own, too."""
    spots = [seen for seen in study.get("observations", ()) if {"profiles", "readings"} & {*seen}]
    is_fibs = name == "diffusivity" and study.get("preset", {}).get("standard") == "fib34"
    law = fields.get("dist", "normal" if is_fibs and "mean" not in fields else None)
    if not spots or law not in ("normal", "lognormal", "gumbel", "weibull"):
        return 0
    shown = {seen.get("quantity") for seen in spots}
    shown |= {"diffusivity", "surface_chloride"} if None in shown else set()
    return 0.4 if name in shown or cell.get(f"input_{name}_cv_uncertainty", 0) > 0 else 0


def a_map_is_worth_its_patches(run):
    for seen in (seen for seen in run.draft.observations if "potentials" in seen):
        readings, low = run.draft.maps[seen["potentials"]]
        sides = seen["spacing"] if isinstance(seen["spacing"], list) else [seen["spacing"]] * 2
        patches = readings * prod(map(years_in, sides)) / years_in(seen["patch"]) ** 2
        spots = min(max(patches, 1), readings)
        for words in (f"{low} of {readings} readings", f"worth {spots:.4g} independent spot"):
            if words not in run.documents["report.html"]:
                yield f"the report does not say '{words}' of {seen['potentials']}"


def a_repeat_is_told_from_new_spots(run):
    for seen in (seen for seen in run.draft.observations if "same_spots" in seen):
        words = "latest count of these spots" if "detection" in seen else "the same spots as at"
        if (words in run.documents["report.html"]) != seen["same_spots"]:
            yield f"the report is wrong in whether it says '{words}' of {seen}"


def a_core_is_one_spot(run):
    for seen in (seen for seen in run.draft.observations if "readings" in seen):
        is_by_core = seen.get("by") != "none" and "K1" in run.draft.files["readings.csv"]
        if ("5 readings of 3 spots" in run.documents["report.html"]) != is_by_core:
            yield f"the report has the wrong number of spots for {seen}"


def the_codes_cover_is_the_tables(run):
    for own in _with_a_code(run):
        at, life = run.at(own["cell"]), own.get("design_life", run.horizon)
        study = _study_at(run, at)
        classes, exposures = study.get("resistance_class", "none"), _exposures(study)
        if classes != "none" and exposures:
            bar = run.study.cell(tuple(at.values())).mean("bar_diameter")
            cover = max(bar, *(_least_cover(own, classes, life) for own in exposures)) + 10
            if life <= 100 and not is_number(own["code"]["cover"], cover):
                yield f"the code's cover is {own['code']} for {cover}, at {at}"


def _with_a_code(run):
    yield from (design for outcome in run.outcomes("designs") for design in outcome["designs"])
    yield from (case for case in run.answer.get("comparison", {}).get("cases", ()) if case["code"])


def _exposures(study):
    """Those that the study names, or that the sea implies."""
    if "exposure_class" in study:
        return study["exposure_class"].split(", ")
    is_marine = as_fields(study["inputs"].get("surface_chloride")).get("model") == "marine"
    return ["XS3"] if is_marine and "preset" not in study else []


def _least_cover(exposure, classes, life):
    family = "XRC " if exposure.startswith("XC") else "XRDS "
    (own,) = (name for name in classes.split(", ") if name.startswith(family))
    cover = LEAST_COVERS[own].split()[int(exposure[-1]) - 1].split("/")[life > 50]
    return inf if cover == "-" else float(cover)
