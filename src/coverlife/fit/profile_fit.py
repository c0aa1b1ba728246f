"""Surface chloride and diffusivity from a measured profile, by the method of ASTM C1556.

Least squares on C(x) = C0 + (Cs − C0)·erfc(x/(2√(D·t))), with C0 given. For a given D the best
Cs follows in closed form, so D alone is scanned over all that the depths can show and then
refined. No starting value is needed, and a best D at the scan's end is reported, not returned.

A reading below a detection limit is missed only by a curve that passes above that limit.
"""

from dataclasses import dataclass
from math import nan

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar
from scipy.special import erfc, fdtrc

from coverlife.physics.catalogue import built_in
from coverlife.physics.declare import Array
from coverlife.reading.profiles import Profile, shown_depth
from coverlife.reading.profiles.profile import FEWEST_DEPTHS
from coverlife.reading.profiles.reader import PLAUSIBLE

# Shares of the fitted chloride at the outermost depth, both by our own choice.
_LEVEL = 0.75  # with more at the last depth, the fall must pass an F-test at 5 %
_SPENT = 0.05  # with less at the second depth, one point carries the whole fit
_TOO_STEEP = "the chloride falls too steeply for these depths to show D"


@dataclass(frozen=True)
class ProfileFit:
    profile: Profile
    used: NDArray[np.bool_]  # true for the points that were fitted
    status: str  # ok, too_few_points, flat or not_converged
    note: str = ""
    surface: float = nan
    surface_se: float = nan
    diffusivity: float = nan  # mm²/yr
    diffusivity_se: float = nan
    r_squared: float = nan
    implausible: tuple[str, ...] = ()  # Cs, D or both

    def curve(self, depths: Array) -> Array:
        start, reach = self.profile.initial, 2 * np.sqrt(self.diffusivity * self.profile.age)
        return start + (self.surface - start) * erfc(depths / reach)


def fit_profile(
    profile: Profile, skip_outer: int | None = None, from_depth: float | None = 0.0
) -> ProfileFit:
    """Fits the points that `Profile.kept` leaves."""
    used = profile.kept(skip_outer, from_depth)
    x, rise = profile.depths[used], profile.chloride[used] - profile.initial
    censored = profile.censored[used]

    def failed(status: str, note: str) -> ProfileFit:
        return ProfileFit(profile, used, status, note)

    if len(set(x)) < FEWEST_DEPTHS:
        return failed(
            "too_few_points", f"a fit needs {FEWEST_DEPTHS} depths, and has {len(set(x))}"
        )
    if np.ptp(rise) == 0 or rise[~censored].max(initial=0) <= 0:
        return failed("flat", "the chloride is level, or not above the initial chloride")

    def best_for(log_reach: Array) -> tuple[Array, Array]:
        """The squared misfit and the best Cs − C0, for each ln(2√(D·t))."""
        shape = erfc(x / np.exp(log_reach)[..., None])
        counted = ~censored
        for _ in range(1 + 2 * censored.sum()):  # which limits it passes depends on its size
            own = np.where(counted, shape, 0.0)
            size = np.maximum(own @ rise / np.maximum((own**2).sum(axis=-1), 1e-300), 0.0)
            missed = size[..., None] * shape - rise
            counted = ~censored | (missed > 0)
        return (np.where(counted, missed, 0.0) ** 2).sum(axis=-1), size

    scan = np.linspace(np.log(x[x > 0].min() / 4), np.log(200 * x.max()), 600)
    misfits = best_for(scan)[0]
    best, level = int(misfits.argmin()), float(((rise - rise.mean()) ** 2).sum())
    if misfits[0] <= misfits[best] * (1 + 1e-9) < level:
        return failed("not_converged", _TOO_STEEP)
    if best in (0, len(scan) - 1) or misfits[best] >= level:
        return failed("flat", "the chloride does not fall with depth, so D cannot be found")
    bounds = (scan[best - 1], scan[best + 1])
    log_reach = minimize_scalar(lambda v: best_for(v)[0], bounds=bounds, options={"xatol": 1e-12}).x
    misfit, size = map(float, best_for(log_reach))
    x = x[~censored | (size * erfc(x / np.exp(log_reach)) > rise)]
    if len(set(x)) < FEWEST_DEPTHS:
        note = (
            f"a fit needs {FEWEST_DEPTHS} depths, and has {len(set(x))} above the detection limit"
        )
        return failed("too_few_points", note)
    variance = max(misfit / (len(x) - 2), 1e-300)
    scaled = x / np.exp(log_reach)
    # With few points no fall is significant, so a large one is fitted all the same.
    shares = erfc(np.unique(scaled)) / erfc(scaled[0])
    if shares[-1] > _LEVEL and fdtrc(1, len(x) - 2, (level - misfit) / variance) > 0.05:
        return failed("flat", "the fall with depth is slight, and within the scatter")

    # The slopes with respect to Cs and ln D.
    slopes = np.column_stack([erfc(scaled), size * scaled * np.exp(-(scaled**2)) / np.sqrt(np.pi)])
    with np.errstate(all="ignore"):
        (a, b), (_, d) = slopes.T @ slopes
        surface_se, relative_se = np.sqrt(variance * np.array([d, a]) / (a * d - b * b))
    doubt = np.max([relative_se, surface_se / size])
    if not np.isfinite(doubt) or (doubt >= 1 and shares[1] < _SPENT):
        return failed("not_converged", _TOO_STEEP)
    notes = ["the errors are wide"] if doubt > 0.5 else []
    if peak := profile.only(used).peak:
        notes.append(f"the chloride peaks at {shown_depth(peak, profile.depth_unit)}")
    if censored.any():
        notes.append(f"{censored.sum()} of its readings lie between 0 and a detection limit")
    diffusivity = np.exp(2 * log_reach) / (4 * profile.age)
    low, high = built_in().quantities["diffusivity"].plausible
    beyond = {
        "Cs": profile.initial + size > PLAUSIBLE[profile.basis],
        "D": not low <= diffusivity <= high,
    }
    implausible = tuple(name for name, is_beyond in beyond.items() if is_beyond)
    notes += [f"its {name} is implausible" for name in implausible]
    return ProfileFit(
        profile,
        used,
        "ok",
        "; ".join(notes),
        surface=profile.initial + size,
        surface_se=surface_se,
        diffusivity=diffusivity,
        diffusivity_se=relative_se * diffusivity,
        r_squared=1 - misfit / level,
        implausible=implausible,
    )
