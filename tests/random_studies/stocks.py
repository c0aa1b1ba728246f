"""A stock: a portfolio with a horizon, its columns, and a yearly budget."""

from math import prod

from random_studies.draft import PARTS, Dimension, years_in
from random_studies.features import cores_text, count
from random_studies.grids import add, is_free
from random_studies.inputs import has_clock, has_roots, is_uncertain
from random_studies.terms import every_cells_terms

DATES = {"age": "age (yr)", "year": "year"}
COUNT_KEYS = ("found", "spots", "limit_state", "detection", "false_alarm", "same_spots")


def owners_stock(draft):
    """It comes first, since it changes the shares of later features."""
    draft.is_stock = True


def zones_of_one_structure(draft):
    """They have areas and inspections of their own, as a stock's rows do, but share one age."""
    draft.is_zoned = draft.is_stock


def room_for_structures(draft):
    """The options may have filled the grid."""
    if draft.is_stock and (draft.is_treated or is_uncertain(draft)):
        draft.room = 2


def _sites(draft):
    return next((d for d in draft.dimensions if d.written == {"cases": "sites.csv"}), None)


def _add_column(draft, header, cells):
    if any(cell != "" for cell in cells):
        lines = zip(draft.files["sites.csv"].splitlines(), [header, *cells], strict=True)
        draft.files["sites.csv"] = "".join(f"{line},{cell}\n" for line, cell in lines)


def areas(draft):
    if not (draft.is_stock and (sites := _sites(draft))):
        return
    cells = [draft.pick(0.5, 40, 40, 125, 600, 1900) for _ in sites.labels]
    if "area" in draft.document["costs"] and draft.chance(0.5):
        cells[0] = ""
    _add_column(draft, draft.pick("costs.area", "costs.area (m2)"), cells)
    for change, area in zip(sites.changes, cells, strict=True):
        change |= {"costs.area": area} if area else {}


def yearly_budget(draft):
    if "horizon" not in draft.document.get("costs", {}):
        return
    if not draft.is_treated and draft.chance(0.8):  # it then caps nothing
        return
    prices = [terms.price for terms in every_cells_terms(draft) if terms.price] or [100]
    tight = [draft.pick(*prices), round(max(prices) * draft.between(0.3, 1.3), 4)]
    caps = list(dict.fromkeys([0, 10**9, *tight]))
    cells = prod(len(d.changes) for d in draft.dimensions)
    if draft.chance(0.3) and cells <= (4 if is_uncertain(draft) else 18):
        caps = draft.some(caps, 2, 2)
        add(
            draft,
            Dimension("costs.yearly_budget", caps, [{"costs.yearly_budget": x} for x in caps]),
        )
    else:
        draft.document["costs"]["yearly_budget"] = draft.pick(*caps, *tight, *tight)


def inspections(draft):
    """Some rows get their own, of the kinds that columns can give."""
    sites = _sites(draft)
    if not (sites and "observations" in draft.document) or has_roots(draft):
        return
    if not draft.is_stock or draft.role(sites) not in PARTS:
        return
    found = []
    for row, label in enumerate(sites.labels):
        own = []
        if has_clock(draft) and is_free(draft, "initiation_time") and draft.chance(0.35):
            draft.files[f"cores_{row}.csv"] = cores_text(draft)
            own.append({"profiles": f"cores_{row}.csv"} | draft.pick({}, {"from_depth": "10 mm"}))
        if draft.chance(0.65) and (seen := count(draft)):
            if seen["spots"] > 1 and draft.chance(0.25):  # which may leave it with no answer
                seen |= {"found": 99_000, "spots": 100_000}
            own.append(seen)
        for seen in reversed(own):  # the count first, as columns are numbered
            if not draft.has_today or draft.chance(0.4):
                seen["age"] = f"{draft.pick(3, 12, 27.5)} yr"
            found.append(seen | {"case": label})
    if found:
        kept = draft.document["observations"] if draft.chance(0.3) else []
        draft.document["observations"] = [*kept, *found]
        draft.in_columns = found


def inspections_as_columns(draft):
    """It comes once their dates are settled."""
    if not draft.in_columns:
        return
    if kept := draft.document.pop("observations")[: -len(draft.in_columns)]:
        draft.document["observations"] = kept
    rows = {label: {} for label in _sites(draft).labels}
    for seen in draft.in_columns:
        rows[seen["case"]] |= _as_cells(draft, seen)
    for header in dict.fromkeys(header for row in rows.values() for header in row):
        _add_column(draft, header, [row.get(header, "") for row in rows.values()])


def _as_cells(draft, seen):
    kind = "cores" if "profiles" in seen else "count"
    cells = {f"count.{key}": seen[key] for key in COUNT_KEYS if key in seen}
    if seen.get("limit_state") == "initiation" and draft.chance(0.6):
        del cells["count.limit_state"]
    if kind == "cores":
        cells["cores"] = seen["profiles"]
    for key, header in (DATES | {"from_depth": "from_depth (mm)"}).items():
        if key in seen:
            cells[f"{kind}.{header}"] = f"{years_in(seen[key]):g}"
    return cells
