"""How the chloride at the surface rises to its full value, with or without a barrier."""

from dataclasses import dataclass

import numpy as np

from coverlife.physics.declare import Array, step

INPUTS = ("build_up_time", "barrier_efficiency", "barrier_life", "barrier_applications")


@dataclass(eq=False)
class BuildUp:
    """The surface's share g rises from 0 to 1 at the rate (1 − e)/`time`.

    The barrier's efficiency e falls linearly to nothing over `life`, once for each application.
    """

    time: Array | float = 0.0
    efficiency: Array | float = 0.0
    life: Array | float = 1.0
    applications: Array | float = 0.0

    def age_at(self, share: Array | float) -> Array:
        """The age at which g reaches a share of at most 1."""
        open_years, each = share * self.time, self.life * (1 - self.efficiency / 2)
        spent = np.minimum(np.floor(open_years / each), self.applications)
        rest, leak = open_years - spent * each, 1 - self.efficiency
        within = (
            2 * rest / (leak + np.sqrt(leak**2 + 2 * self.efficiency * np.abs(rest) / self.life))
        )
        return spent * self.life + np.where(spent < self.applications, np.fmax(within, 0.0), rest)


@step(moot={"barrier_life": "barrier_efficiency"})
def build_up(
    build_up_time: Array,
    barrier_efficiency: Array,
    barrier_life: Array,
    barrier_applications: Array,
) -> BuildUp:
    works = (barrier_efficiency > 0) & (barrier_life > 0)
    applications, life = np.rint(barrier_applications) * works, np.where(works, barrier_life, 1.0)
    return BuildUp(build_up_time, barrier_efficiency, life, applications)
