"""Which of a study's values come from a preset, and how those did in the field."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from coverlife.physics.field_record import VERDICTS, Verdict
from coverlife.physics.surface_chloride import marine
from coverlife.study.checks.needs import Needs
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import Settings
from coverlife.study.inputs.presets import standard_of

Cells = NDArray[np.bool_]

_MOST_SILICA_FUME = 15  # % of binder
_UNTRIED = {
    ("fib34", "diffusivity"): "fib 34's diffusivity",
    ("life365", "diffusivity"): "Life-365's diffusivity",
    ("life365", "surface_chloride"): "Life-365's surface chloride away from the shore",
    **{
        (name, "critical_chloride"): "the preset's critical chloride"
        for name in ("fib34", "life365")
    },
}
_TRIED = {
    ("life365", "surface_chloride", "tidal"): "tidal",
    ("life365", "surface_chloride", "spray"): "spray",
    ("fib34_carbonation", "inverse_carbonation_resistance", ""): "carbonation",
}


@dataclass(frozen=True)
class FieldRecord:
    resolver: Resolver
    needs: Needs

    def sentences(self) -> tuple[str, ...]:
        """One for each value with a record, and one for those with none."""
        tried = dict.fromkeys(verdict for verdict, *_ in self._tried())
        tried |= {VERDICTS["marine"]: None} if self._marine().any() else {}
        said = [f"{verdict.subject} {verdict.sentence}." for verdict in tried]
        uses = (
            (standard, name)
            for standard, name, zone, _ in self._uses()
            if (standard, name, zone) not in _TRIED
        )
        if untried := list(dict.fromkeys(_UNTRIED[use] for use in uses if use in _UNTRIED)):
            listed = " or ".join(filter(None, [", ".join(untried[:-1]), untried[-1]]))
            said.append(f"There is no comparison with real structures here for {listed}.")
        return tuple(said)

    def check_mixes(self) -> None:
        """Refuse a mix for which a preset's value is known to be unsafe, or cannot be read."""
        resolver, needs = self.resolver, self.needs
        for model, cells in needs.models.items():
            is_life365 = (model.quantity, model.name) == ("diffusivity", "life365")
            if is_life365 and (cells & (needs.means("silica_fume") > _MOST_SILICA_FUME)).any():
                raise resolver.place("silica_fume").error(
                    f"Life-365's diffusivity does not hold above {_MOST_SILICA_FUME} % of silica "
                    "fume, where it was a quarter of the measured one. Give a measured "
                    "`diffusivity`, or less silica fume."
                )
        for name in needs.inputs if "water_cement" not in resolver.data.reader.assumed else ():
            reads_ash = needs.inputs[name].map(lambda i: bool(i and "fly_ash" in i.over)).array()
            if reads_ash.any() and self._is_read_without_its_share(name, reads_ash > 0):
                raise resolver.place("water_cement").error(
                    "fib's table for fly ash counts half of it as cement, so it needs its share of "
                    "the binder. Add it, as in `fly_ash: 30 %`. If water_cement is "
                    "water/(cement + 0.5·fly ash) already, confirm that with "
                    "`assumed: {water_cement: counts half the fly ash}`."
                )

    def _is_read_without_its_share(self, name: str, cells: Cells) -> bool:
        from_preset = self.resolver.section(name, _is_the_presets).array() == 1
        is_no_share = self.needs.means("fly_ash") <= 1  # as `0.3 %`, typed for 30 %
        return bool((cells & from_preset & is_no_share).any())

    def _tried(self) -> Iterator[tuple[Verdict, str, Cells]]:
        for standard, name, zone, cells in self._uses():
            if key := _TRIED.get((standard, name, zone)):
                yield VERDICTS[key], name, cells

    def _uses(self) -> Iterator[tuple[str, str, str, Cells]]:
        """Each standard, an input whose mean it gives, the zone that chose that, and the cells."""
        if not self.resolver.presets:
            return
        chosen = self.resolver.section("preset", lambda s: (standard_of(s), _chosen(s, "zone")))
        for name in dict.fromkeys(key[1] for key in (*_TRIED, *_UNTRIED)):
            if name not in self.needs.inputs:
                continue
            used = self.needs.inputs[name].map(bool).array() == 1
            used = used & (self.resolver.section(name, _is_the_presets).array() == 1)
            for standard, zone in dict.fromkeys(chosen.distinct):
                cells = used & (chosen.map((standard, zone).__eq__).array() == 1)
                if cells.any():
                    own = "fib34_carbonation" if "carbonation" in name else standard
                    yield own, name, zone if name == "surface_chloride" else "", cells

    def _marine(self) -> Cells:
        return self.needs.models.get(marine, np.zeros((), bool))


def _chosen(preset: Settings, field: str) -> str:
    return str(preset[field].content) if field in preset else ""


def _is_the_presets(settings: Settings) -> bool:
    return any(settings[field].from_preset for field in ("mean", "model") if field in settings)
