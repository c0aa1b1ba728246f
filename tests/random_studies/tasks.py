"""What a study asks, the roles that it has to state, and its author's own paragraphs."""

from itertools import product
from math import prod

from random_studies.draft import AGES, DESIGNED, PARTS
from random_studies.terms import terms_of

MOST_OPEN_CASES = 12


def new_structure(draft):
    """It comes early, since it changes the shares of later features."""
    if not draft.is_stock:
        draft.is_new, draft.room = True, 2


def research(draft):
    draft.document["task"] = "research"


def own_paragraphs(draft):
    draft.document["project"] = {
        "introduction": "The owner asked us for this <study> & its figures.",
        "remarks": "The north face could not be reached.",
    }


def an_optimum_beside_an_age(draft):
    if "optimum_cover" in draft.document and draft.stands:
        research(draft)


def doubtful_roles(draft):
    """Cases whose role could be read another way, or not at all, have it stated."""
    observed = {seen.get("case") for seen in draft.observations}
    for cases in (d for d in draft.dimensions if d.labels):
        role = draft.role(cases)
        is_observed, is_dated = observed & {*cases.labels}, cases.keys & {*AGES}
        if role in PARTS:
            is_plain = cases.key in PARTS or is_observed or "costs.area" in cases.keys
        elif is_observed or is_dated or cases.written == {"cases": "sites.csv"}:
            is_plain = False
        else:
            names = {key.removesuffix(".mean") for key in cases.keys}
            may_be_designs = "costs" in draft.document and names & {*DESIGNED, "costs.initial"}
            is_plain = role == "option" or not may_be_designs
        if not is_plain:
            draft.document.setdefault("roles", {})[cases.key] = role


def options_with_one_past(draft):
    """Options that differ before today are compared as what-ifs, or else must be refused."""
    pasts = {}
    for index in product(*(range(len(d.changes)) for d in draft.dimensions)):
        pairs, terms = zip(draft.dimensions, index, strict=True), terms_of(draft, index)
        held = tuple(at for d, at in pairs if d.name not in draft.treatment_dims)
        past = terms.is_past and (terms.treatment, terms.treatment_age)
        pasts.setdefault(held, []).append(past)
    if all(past == first for first, *others in pasts.values() for past in others):
        return
    if draft.chance(0.15):
        draft.mistake, draft.refusal_says = "options differ in their past", "before today"
    else:
        chosen = [d.key for d in draft.dimensions if d.name in draft.treatment_dims]
        draft.document.setdefault("roles", {}).update(dict.fromkeys(chosen, "what_if"))


def task_of(draft):
    """As the study states it, or else as it should be inferred."""
    is_priced = "costs" in draft.document
    if "task" in draft.document:
        return draft.document["task"]
    if "optimum_cover" in draft.document:
        return "design"
    if draft.dims("structure"):
        return "stock"
    if is_priced and draft.is_treated and _count(draft, "option") > 1:
        return "decide"
    if draft.stands:
        return "assess"
    return "design" if is_priced and _count(draft, "option") > 1 else "research"


def _count(draft, role):
    return prod(len(d.changes) for d in draft.dimensions if draft.role(d) == role)


def stated_task(draft):
    """A study of many cases is taken for research unless it says otherwise."""
    has_many = _count(draft, "what_if") * _count(draft, "option") > MOST_OPEN_CASES
    if has_many or draft.chance(0.4):
        draft.document["task"] = task_of(draft)
