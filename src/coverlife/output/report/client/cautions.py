"""The warnings that bear on the answer, in an owner's words. The appendix has them all."""

from collections.abc import Sequence

_MISFIT = "The inspection does not fit the assumptions well. Have both checked before you act."
_SCATTER = "The measurements vary more than was assumed, so the life may be too long."
_OUTSIDE = "A method is used beyond the range that it was made for."
_UNLIKELY = "An input has an unlikely value. Have it and its unit checked."
_LEFT_OUT = "Part of a data file was left out, or read by a guess. Have that checked."
_COARSE = "The calculation takes long steps in time, so its dates and costs are rough."
_TOO_FEW = "Some very small risks could not be resolved, and must not be taken as nil."
_NO_EFFECT = "Something that was entered has no effect on the answer. Have it checked."
_UNDATED = "The dates of the inspections or structures do not agree. Have them checked."
_TOO_GOOD = "The concrete may have been credited with more resistance than it has."
_CODE = "The exposure class may not suit the site, so the code may ask for more cover."

# By a phrase of each warning. The first phrase that it has decides.
BEARING = {
    "is still an example": "Example data were used. This is not a report on a real structure.",
    "the posterior is unresolved": "For some cases, no answer could be found that fits the "
    "inspection.",
    "erred on the unsafe side": "A standard value that is used here has proved too hopeful in the "
    "field, so the life may be too long. Measure it, or allow for more doubt.",
    "a quarter of the measured one": _TOO_GOOD,
    "0.5·fly ash": "The concrete's share of water may have been counted too low, which makes the "
    "life too long.",
    "sites that differ severalfold": "Sites differ more in their salt than was allowed for, so "
    "the life may be too long.",
    "disagree with the prior": _MISFIT,
    "all but rules out": _MISFIT,
    "still disagrees": _MISFIT,
    "scatter clearly more": _SCATTER,
    "stray from the model": _SCATTER,
    "false alarms alone": "Most of what the survey found may be false alarms. Open some spots to "
    "check.",
    "a model in which ageing stops": _TOO_GOOD,
    "convection depth is 0": _TOO_GOOD,
    "far less than in sea water": "The salt is that of sea air. Where the sea wets the concrete, "
    "there is far more.",
    "to rust evenly": "In some cases the bars are taken to rust evenly. Salt makes pits, which "
    "raise the risk of collapse far more.",
    "Carbonation is not checked": "Salt is no threat here, but carbonation was not checked and "
    "may govern.",
    "only carbonation is calculated": "The site has salt, which was not checked and usually "
    "governs.",
    "class without chloride": _CODE,
    "at any cover": "In some cases the code does not allow this concrete, at any cover.",
    "a thicker cover fails": "Too thick a cover weakens the slab, so keep to the one specified.",
    "this accepts": "The limit that was chosen accepts far more damage than is usual.",
    "costs nothing": "A treatment has been given no price, which favours it.",
    "doing nothing is not among": "Doing nothing was not compared, and may be cheaper.",
    "not a budget from today": "The costs are those of the whole life from building, and are no "
    "budget from today.",
    "dated before today": "Some options lie in the past, and cannot be chosen any more.",
    "Cleaning the steel gets no credit": "Steel that already rusts is taken to go on rusting, "
    "even where it is cleaned.",
    "coating's own thickness": "A coating may have been credited with too little effect.",
    "A test at 28 days": "The new concrete may have been credited with too little resistance.",
    "search for the best one was cut short": "A slightly cheaper plan may exist.",
    "where the value": "The list of structures has empty cells, where a general value was used. "
    "The appendix says where.",
    "count from different days": _UNDATED,
    "hold only some structures": "The later years of the budget hold only some of the structures.",
    "is past the last age": "Some structures are older than the calculation reaches.",
    "the lives come out alike": "The cases are rival guesses about one structure, and "
    "no designs to choose from.",
    "implausibl": _UNLIKELY,
    "looks like a calendar year": _UNLIKELY,
    "outside the range": _OUTSIDE,
    "moved to the bound": "In some cases an input scatters so much that impossible values "
    "were cut off.",
    "their scatter is itself": "An input rests on few readings.",
    "Kolmogorov": "The scatter of some readings is not well described by the calculation.",
    "So small a target": _TOO_FEW,
    "standard error passes 10 %": _TOO_FEW,
    "dated only to within": _COARSE,
    "between the computed ages": _COARSE,
    "skipped this column": _LEFT_OUT,
    "may be a statistic": _LEFT_OUT,
    "alone, and not": _LEFT_OUT,
    "no model of this study uses": _NO_EFFECT,
    "seals nothing": _NO_EFFECT,
    "none has any effect": _NO_EFFECT,
    "does nothing without": _NO_EFFECT,
    "drops its": "Some cases leave out scatter or doubt that the study gives, so their life may be "
    "too long.",
}
_MOST = 6


def cautions(warnings: Sequence[str]) -> tuple[list[str], list[str]]:
    """Those in plain words; and, so that none is lost, a sentence that counts the others."""
    said = [next((BEARING[own] for own in BEARING if own in text), "") for text in warnings]
    shown = [sentence for sentence in dict.fromkeys(BEARING.values()) if sentence in said][:_MOST]
    others = sum(sentence not in shown for sentence in said)
    notes = f"{'one' if others == 1 else others} {'more ' if shown else ''}note"
    counted = f"The appendix has {notes}{'' if others == 1 else 's'}, for the checker to read."
    return shown, [counted] if others else []
