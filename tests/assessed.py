"""The reference structure P, and studies of structures that are drawn from its prior."""

import numpy as np
from scipy import stats
from scipy.special import erfc, erfcinv

# The references take each cv as known.
P = {
    "cover": "{dist: normal, mean: 50 mm, cv: 0.2}",
    "diffusivity": "{dist: lognormal, mean: 20 mm2/yr, cv: 0.4, uncertainty: 0.6, "
    "cv_uncertainty: 0}",
    "surface_chloride": "{dist: lognormal, mean: 4 kg/m3, cv: 0.3, uncertainty: 0.4, "
    "cv_uncertainty: 0}",
    "critical_chloride": "{dist: lognormal, mean: 1.2 kg/m3, cv: 0.25, uncertainty: 0.3}",
}
AGES = "age: {until: 500 yr}\npresent_age: 30 yr\n"
DEPTHS = np.array([5, 15, 25, 35, 50])
CORES = [[3.1, 2.0, 1.0, 0.45, 0.1], [4.4, 2.3, 0.9, 0.3, 0.05], [2.6, 1.9, 1.2, 0.7, 0.2]]
PROFILES = "{profiles: cores.csv}"


def count(found, spots=100, more=""):
    return f"{{limit_state: initiation, found: {found}, spots: {spots}, {more}}}"


def observed(*observations):
    return f"{AGES}observations: [{', '.join(observations)}]\n" if observations else AGES


def cores_csv(cores=CORES, depths=DEPTHS):
    depths = np.broadcast_to(depths, np.shape(cores))
    rows = (f"K{i},{depths[i, j]:.4g},{value:.4g}" for (i, j), value in np.ndenumerate(cores))
    return "\n".join(["core,depth (mm),chloride (kg/m3)", *rows, ""])


def lognormal(random, mean, cv, size=None):
    variance = np.log1p(cv**2)
    return mean * random.lognormal(-variance / 2, np.sqrt(variance), size)


class Structure:
    """One with its own levels, worked out with NumPy alone."""

    def __init__(self, seed, levels=None, diffusivity_cv=0.4):
        self.random, self.diffusivity_cv = np.random.default_rng(seed), diffusivity_cv
        drawn = [lognormal(self.random, *law) for law in ((20, 0.6), (4, 0.4), (1.2, 0.3))]
        self.diffusivity, self.surface, self.critical = levels or drawn

    def _spots(self, size):
        diffusivity = lognormal(self.random, self.diffusivity, self.diffusivity_cv, size)
        return diffusivity, lognormal(self.random, self.surface, 0.3, size)

    def times(self, size):
        diffusivity, surface = self._spots(size)
        ratio = lognormal(self.random, self.critical, 0.25, size) / surface
        cover = np.maximum(self.random.normal(50, 10, size), 0)
        with np.errstate(all="ignore"):
            return np.where(ratio < 1, cover**2 / (4 * diffusivity * erfcinv(ratio) ** 2), np.inf)

    def life(self):
        return np.quantile(self.times(100_000), 0.1, method="nearest")

    def found(self, spots, age=30):
        return int((self.times(spots) <= age).sum())

    def cores(self, number, depths=DEPTHS):
        """A laboratory reports no negative chloride."""
        diffusivity, surface = self._spots((number, 1))
        true = surface * erfc(depths / (2 * np.sqrt(30 * diffusivity)))
        return np.maximum(
            stats.norm.rvs(true, np.hypot(0.15 * true, 0.2), random_state=self.random), 0
        )


def holds_the_true_life(seed, write, run, sampling=""):
    """Whether the band does, after three cores and a count of 100 spots."""
    structure = Structure(seed)
    write(cores_csv(structure.cores(3)), "cores.csv")
    return _holds(run(observed(PROFILES, count(structure.found(100))) + sampling, P), structure)


def holds_it_with_a_doubted_cv(seed, write, run, sampling=""):
    """The structure has its own cv too, and the same 100 spots are counted three times."""
    structure = Structure(
        seed, diffusivity_cv=lognormal(np.random.default_rng([seed, 1]), 0.4, 0.4)
    )
    write(cores_csv(structure.cores(3)), "cores.csv")
    times = structure.times(100)
    counts = [
        count((times <= age).sum(), more=f"age: {age} yr, same_spots: true") for age in (20, 25, 30)
    ]
    doubted = P | {
        "diffusivity": P["diffusivity"].replace("cv_uncertainty: 0", "cv_uncertainty: 0.4")
    }
    return _holds(run(observed(PROFILES, *counts) + sampling, doubted), structure)


def _holds(cube, structure):
    assert cube.posterior_resolved == 1
    low, high = (
        np.nan_to_num(cube[f"service_life_{end}"].item(), nan=np.inf) for end in ("low", "high")
    )
    life = structure.life()
    return low <= (life if life <= 500 else np.inf) <= high
