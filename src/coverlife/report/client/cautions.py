"""The warnings that bear on the answer, in an owner's words. The appendix has them all."""

from collections.abc import Sequence

_MISFIT = "The inspection does not fit the assumptions well. Have both checked before you act."
_SCATTER = "The measurements vary more than was assumed, so the life may be too long."
_OUTSIDE = "A method is used beyond the range that it was made for."
_UNLIKELY = "An input has an unlikely value. Have it and its unit checked."
_LEFT_OUT = "Part of a data file was left out, or read by a guess. Have that checked."
_TOO_FEW = "Some very small risks could not be resolved, and must not be taken as nil."
_NO_EFFECT = "Something that was entered has no effect on the answer. Have it checked."

# By a phrase of each warning. The first phrase that it has decides.
BEARING = {
    "is still an example": "Example data were used. This is not a report on a real structure.",
    "the posterior is unresolved": "For some cases, no answer could be found that fits the "
    "inspection.",
    "disagree with the prior": _MISFIT,
    "all but rules out": _MISFIT,
    "still disagrees": _MISFIT,
    "scatter clearly more": _SCATTER,
    "stray from the model": _SCATTER,
    "false alarms alone": "Most of what the survey found may be false alarms. Open some spots to "
    "check.",
    "Carbonation is not checked": "Salt is no threat here, but carbonation was not checked and "
    "may govern.",
    "only carbonation is ": "The site has salt, which was not checked and usually governs.",
    "at any cover": "In some cases the code does not allow this concrete, at any cover.",
    "a thicker cover fails": "Too thick a cover weakens the slab, so keep to the one specified.",
    "dated before today": "Some options lie in the past, and cannot be chosen any more.",
    "search for the best one was cut short": "A slightly cheaper plan may exist.",
    "where the value": "The list of structures has empty cells, where a general value was used. "
    "The appendix says where.",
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
    "skipped this column": _LEFT_OUT,
    "may be a statistic": _LEFT_OUT,
    "alone, and not": _LEFT_OUT,
    "no model of this study uses": _NO_EFFECT,
    "none has any effect": _NO_EFFECT,
    "does nothing without": _NO_EFFECT,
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
