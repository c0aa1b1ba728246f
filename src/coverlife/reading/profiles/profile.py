"""One measured profile."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from coverlife.notices import Notice, Place, notice
from coverlife.physics.declare import Array
from coverlife.reading.profiles.options import ProfileOptions
from coverlife.reading.tables.cells import some
from coverlife.reading.units import in_unit

FEWEST_DEPTHS = 3  # that a fit needs


@dataclass(frozen=True)
class Trait:
    """Something that holds for a whole profile, such as its bridge or its mix."""

    name: str
    value: str
    option: tuple[str, str] | None = None  # the option, and its value, that reads only these


@dataclass(frozen=True)
class Profile:
    name: str
    depths: Array  # mm, ascending
    chloride: Array
    basis: str
    age: float  # years of exposure
    initial: float
    censored: NDArray[np.bool_]  # where the chloride is only known to be below that value
    unit: str = ""  # of the chloride, as written
    depth_unit: str = "mm"  # as written
    core: str = ""  # the name, which a core keeps at every age
    source: str = ""  # its file
    traits: tuple[Trait, ...] = field(default=(), repr=False)
    group: tuple[Trait, ...] = ()  # those traits that keep it apart from other profiles
    starts_at_surface: bool = False  # whether its outermost slice does

    @property
    def group_name(self) -> str:
        return ", ".join(f"{trait.name} {trait.value}".strip() for trait in self.group)

    def kept(
        self, skip_outer: int | None = None, from_depth: float | None = 0.0
    ) -> NDArray[np.bool_]:
        """Less the outermost depths, and those above `from_depth`, where None is the peak's."""
        if skip_outer is None:
            skip_outer = int(self.loses_surface_slice(from_depth))
        inner = np.isin(self.depths, np.unique(self.depths)[skip_outer:])
        if from_depth is None:
            from_depth = self.only(inner).peak or 0.0
        return inner & (self.depths >= from_depth * (1 - 1e-9))

    def loses_surface_slice(self, from_depth: float | None) -> bool:
        """Whether it has one to spare. ASTM C1556 leaves that slice out (cited second-hand)."""
        rest = self.depths[self.kept(1, from_depth) & ~self.censored]
        return self.starts_at_surface and len(set(rest)) >= FEWEST_DEPTHS

    def only(self, kept: NDArray[np.bool_]) -> "Profile":
        return replace(
            self,
            depths=self.depths[kept],
            chloride=self.chloride[kept],
            censored=self.censored[kept],
        )

    @property
    def peak(self) -> float | None:
        """The depth with most chloride, if that is not the outermost."""
        depths = np.unique(self.depths)
        means = [self.chloride[self.depths == depth].mean() for depth in depths]
        return float(depths[np.argmax(means)]) if means and np.argmax(means) else None


def peak_notices(
    profiles: Sequence[Profile], options: ProfileOptions, place: Place | None = None
) -> list[Notice]:
    """One notice of the profiles that rise before they fall, if there are any."""
    peaks = {p.name: (p.peak, p.depth_unit) for p in profiles if p.peak and p.peak < p.depths[-1]}
    if not peaks:
        return []
    shown = {name: shown_depth(*peak) for name, peak in peaks.items()}
    deepest = shown_depth(*max(peaks.values()))
    return [
        (place.notice if place else notice)(
            "chloride_peaks_below_surface",
            peaks=some([f"{name} at {depth}" for name, depth in shown.items()], 5),
            from_deepest=options.cite("from_depth", deepest),
            from_each=options.cite("from_depth", "peak"),
        )
    ]


def shown_depth(depth: float, unit: str) -> str:
    return f"{in_unit(depth, 'mm', unit):.10g} {unit}"
