"""`make bench`: a treated spot beside monthly Crank-Nicolson, and a decision to its report."""

from exposure import PEER_SAMPLES, SAMPLES, YEARS, H, crank_nicolson, peer_draws, to_its_report
from timing import ours, race, show

# isort: split
import resource
import sys
from pathlib import Path

import numpy as np

from coverlife.physics.build_up import BuildUp
from coverlife.physics.initiation import life365_clock
from coverlife.physics.treated_ingress import TreatedSpots
from coverlife.physics.treatment import Treatment

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from assessed import PROFILES, P, cores_csv
from helpers import text
from treated import OPTIONS, TODAY, costs

# At this age hardly a spot has started, so nearly all are stepped.
COAT = "  treatment_age: 5 yr\n  coating_cover: 100 mm\n  coating_life: 15 yr\n"
LAYER = "  replaced_depth: 20 mm\n  layer_diffusivity: 60 mm2/yr\n  layer_ageing_exponent: 0.3\n"
TWELVE = f"""{TODAY}{costs()}observations: [{PROFILES}]
{OPTIONS}      overlay: {{added_cover: 30 mm, layer_diffusivity: 5 mm2/yr, costs.treatment: 80}}
  treatment_delay: [0 yr, 5 yr, 15 yr]"""


def errors():
    """The greatest in Pf, on the peer's own draws, where the exact times are known.

    The layer is of the old concrete and is laid at the age of 0, so it changes only the method.
    """
    cover, n, diffusivity, surface, critical = peer_draws()
    clock, zero = life365_clock(diffusivity, 1.0, n, 28 / 365.25, 25.0), np.float64(0)
    layer = Treatment(zero, replaced_depth=np.float64(20), layer_clock=clock)
    spots = TreatedSpots(clock, BuildUp(np.float64(10)), layer, cover, surface, zero, critical)
    with np.errstate(all="ignore"):
        times = spots.untreated.age_at(cover, critical, surface, zero), spots.initiation()
    exact, stepped = (np.mean(own <= np.arange(YEARS + 1)[:, None], axis=1) for own in times)
    return np.abs(stepped - exact).max(), np.abs(crank_nicolson() - exact).max()


def main():
    # First, so that the memory of this process is not counted with that of its children.
    seconds = to_its_report(text(TWELVE, base=P), [("cores.csv", cores_csv())])
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3
    works = {
        "coverlife, a coated layer": ours(H + COAT + LAYER),
        "coverlife, a coating": ours(H + COAT),
    }
    works["Crank-Nicolson, untreated (goal 15)"] = lambda: (
        crank_nicolson().size and PEER_SAMPLES / SAMPLES
    )
    show(f"Time for each cell of {SAMPLES:,} samples, treated and with a build-up", race(2, works))
    print("  Greatest error in Pf: coverlife {:.4f}, Crank-Nicolson {:.4f}".format(*errors()))
    print(
        f"  Twelve options to their report (goal 90 s, 1 GB): {seconds:.0f} s, {megabytes:.0f} MB"
    )


if __name__ == "__main__":
    main()
