"""How the presets' values did against other people's measurements. `make field-record` has all."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Record:
    count: int  # of the measurements
    ratio: float  # the median of predicted over measured
    inside: int  # per cent of the measurements, in the 90 % interval
    above: int  # per cent above it, which is the unsafe side

    @property
    def held(self) -> str:
        return f"its 90 % interval held {self.inside} % of them and {self.above} % lay above it"


# Tidal and splash zones: Cai et al. 2020. Florida: Sagüés and Kranc 2001. The tower: Somodíková,
# Simwanda, Sýkora and Lehký 2026. All are second-hand.
RECORDS = {
    "life365 tidal": Record(386, 0.82, 65, 23),
    "life365 tidal, Florida": Record(63, 1.22, 71, 10),
    "life365 spray": Record(122, 1.02, 35, 33),
    "life365 spray, from 5 years": Record(38, 2.07, 39, 0),
    "fib34_carbonation, tower": Record(50, 0.68, 72, 28),
    "marine, Florida": Record(63, 1.24, 84, 2),
}


@dataclass(frozen=True)
class Verdict:
    """On one preset's value, for a client."""

    subject: str
    sentence: str
    within: float = 0.0  # where it erred on the unsafe side: an uncertainty that would cover that


def _verdicts() -> dict[str, Verdict]:
    tidal, florida = RECORDS["life365 tidal"], RECORDS["life365 tidal, Florida"]
    spray, later = RECORDS["life365 spray"], RECORDS["life365 spray, from 5 years"]
    tower, marine = RECORDS["fib34_carbonation, tower"], RECORDS["marine, Florida"]
    return {
        "tidal": Verdict(
            "Life-365's surface chloride for the tidal zone",
            f"erred on the unsafe side in the field: it was typically {tidal.ratio} times what was "
            f"found in {tidal.count} measurements (Cai et al. 2020), and {tidal.held}; of "
            f"{florida.count} cores from Florida's bridges, it held {florida.inside} %",
            within=2,
        ),
        "spray": Verdict(
            "Life-365's surface chloride for the spray zone",
            f"erred on the unsafe side in the field, on young concrete: against {spray.count} "
            f"measurements (Cai et al. 2020), {spray.held}, though from an age of 5 years it was "
            f"typically {later.ratio:.2g} times what was found",
            within=2,
        ),
        "carbonation": Verdict(
            "The resistance to carbonation of fib 34",
            "erred on the unsafe side in its one trial in the field, on Portland cement concrete: "
            f"at a 42-year-old tower (Somodíková et al. 2026) it gave {tower.ratio} times the "
            f"depth found at {tower.count} spots, and {tower.held}",
            within=3,
        ),
        "marine": Verdict(
            "The surface chloride for concrete that the sea wets",
            "was fitted to eight tidal sites (Cai et al. 2020), and erred on the safe side in a "
            f"blind trial: it was typically {marine.ratio} times what was found in {marine.count} "
            f"cores from Florida's bridges, and with its advised scatter {marine.held}",
        ),
    }


VERDICTS = _verdicts()
