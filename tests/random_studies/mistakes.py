"""Studies that have to be refused, though each of their parts is right alone."""

from random_studies.grids import is_free
from random_studies.inputs import has_clock


def a_forbidden_mix(draft):
    found = [
        *_of_a_treatment(draft),
        *_of_a_stock(draft),
        *_of_the_field(draft),
        *_of_the_rest(draft),
    ]
    if found and not draft.mistake:
        draft.mistake, draft.refusal_says, mapping, change = draft.pick(*found)
        mapping.update(change)


def _of_a_treatment(draft):
    """Each mistake, a word of its refusal, and where to write what."""
    if not draft.is_treated:
        return
    inputs = draft.inputs
    if has_clock(draft):
        yield "a treated corner", "flat face", inputs, {"geometry": {"model": "corner"}}
        barrier = {"build_up_time": "9 yr", "barrier_efficiency": 0.8, "barrier_life": "9 yr"}
        yield "a treatment with a barrier", "barrier", inputs, barrier
    else:
        layer = {"added_cover": "20 mm", "layer_diffusivity": "5 mm2/yr"}
        yield "a layer under carbonation", "only be a coating", inputs, layer
    both = {"treatment_delay": "5 yr", "treatment_age": "60 yr"}
    yield "both a delay and an age", "Keep one", inputs, both
    for dimension in draft.dimensions:
        if dimension.labels and dimension.name in draft.treatment_dims and is_free(draft, "cover"):
            change = {"cover": "50 mm"}
            yield "an option that sets the cover", "nothing but", dimension.changes[0], change
            if "costs" in draft.document and draft.has_today and len(dimension.labels) > 1:
                change = {"costs.repair": 77}
                yield "an option that sets a repair's price", "repair", dimension.changes[0], change
            for seen in draft.document.get("observations", ()):
                yield "an observed option", "different struct", seen, {"case": dimension.labels[0]}


def _of_a_stock(draft):
    if not (draft.is_stock and draft.dims("structure") == ["structure"]):
        return
    header, *rows = draft.files["sites.csv"].splitlines()

    def with_column(name, cells):
        lines = zip([header, *rows], [name, *cells], strict=True)
        return {"sites.csv": "".join(f"{line},{cell}\n" for line, cell in lines)}

    if is_free(draft, "costs.yearly_budget"):
        column = with_column("costs.yearly_budget", range(1, len(rows) + 1))
        yield "a budget for each row", "whole stock", draft.files, column
    if "area" not in header and "area" not in draft.document["costs"]:
        column = with_column("costs.area", ["", *[40] * len(rows[1:])])
        yield "a row without an area", "costs.area is missing", draft.files, column


def _of_the_field(draft):
    for seen in draft.document.get("observations", ()):
        if seen.get("same_spots") and "spots" in seen:
            yield "the same spots, but more", "same spots", seen, {"spots": seen["spots"] + 1}
        if "potentials" in seen:
            yield "a threshold with no sign", "negative", seen, {"below": "350 mV"}
    if "XS" in draft.document.get("exposure_class", "") and is_free(draft, "resistance_class"):
        classes = {"resistance_class": "XRC 3"}
        yield "no class for chloride", "class of XRDS", draft.document, classes


def _of_the_rest(draft):
    document = draft.document
    if "optimum_cover" in document and draft.stands:
        yield "a design that stands", "present age", document, {"task": "design"}
    if "costs" not in document and not draft.dims("structure") and "optimum_cover" not in document:
        yield "a decision without prices", "needs prices", document, {"task": "decide"}
    if "horizon" in document.get("costs", {}) and ("costs", "horizon") not in draft.left_out:
        yield "both a horizon and a period", "Keep one", document["costs"], {"period": "40 yr"}
    if "present_year" in document and is_free(draft, "year_built"):
        dates = {"year_built": 1850, "present_age": "9 yr"}
        yield "three dates that disagree", "two of the three", document, dates
    if "cracked_share" in draft.inputs and is_free(draft, "cracked_share"):
        share = {"cracked_share": {"dist": "lognormal", "mean": 0.1, "cv": 0.2}}
        yield "a share of cracks with a dist", "no dist", draft.inputs, share
