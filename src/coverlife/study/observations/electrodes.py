"""A half-cell map's threshold, held against the reference electrode that its file names."""

import re
from collections.abc import Sequence

from coverlife.reading.potentials import Map
from coverlife.study.observations.observation import Entry

# What each reads above copper sulphate, in mV. Against hydrogen that has 316 mV, saturated calomel
# 241 mV and saturated silver chloride 197 mV ("Reference Electrodes in Metal Corrosion",
# International Journal of Corrosion 2010, article 756950, Table 2).
_OTHERS: dict[str, tuple[int | None, str]] = {
    "silver chloride": (
        119,
        r"ag ?[/|:-]? ?ag ?cl|silver.?(chloride|half|electrode)|silberchlorid|\bssce?\b",
    ),
    "calomel": (75, r"[ck]alomel|hg2cl2|(?<![a-z])s\.?c\.?e\b"),
    "manganese dioxide": (None, r"mno[2₂]|mangan\w* ?(di)?oxid"),
}
_CONVERTED = re.compile(
    r"(?P<undone>(?:\b(?:not|non|un|never|be|nicht)|n['’]t)[- ](?:\w+ ){0,2})?"
    r"\b(?:converted|corrected|umgerechnet) (?:from [^;,]{1,30} )?(?:to|into|auf) "
    r"[^;,]{0,20}?(?:c\.?s\.?e\b|cu ?so4|copper|kupfer)"
)
_OF_COPPER_SULPHATE = (-350, -200)  # the two limits of ASTM C876, second-hand
_LIKELY = (-800, -75)  # mV, by our judgement; −200 mV is −81 mV against silver chloride


def hold_against_electrode(below: float, maps: Sequence[Map], entry: Entry) -> None:
    """Refuses a threshold that is of another scale than the readings, or of none."""
    refuse, place = entry.data.reader.refuse_slip, entry.locate("below")
    if not _LIKELY[0] <= below <= _LIKELY[1]:
        refuse(
            "below",
            place,
            f"{below:g} mV is no likely threshold. For copper sulphate, `below: -350 mV` is usual.",
        )
    for own in maps if below in _OF_COPPER_SULPHATE else ():
        words = own.words.casefold().replace("_", " ")
        is_converted = any(not said["undone"] for said in _CONVERTED.finditer(words))
        for name, (shift, pattern) in _OTHERS.items():
            if re.search(pattern, words) and not is_converted:
                cure = (
                    f"On its scale, in saturated KCl, write `below: {below + shift:g} mV`; another "
                    "filling needs another value."
                    if shift
                    else "Give `below` on its scale, from the electrode's calibration."
                )
                refuse(
                    "below",
                    place,
                    f"{below:g} mV is a threshold for copper sulphate, but {own.account.file} "
                    f"names a {name} electrode. {cure}",
                )
