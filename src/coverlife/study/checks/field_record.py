"""Which of a study's values come from a preset, and how those did in the field."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from coverlife.physics.field_record import VERDICTS, Verdict
from coverlife.physics.surface_chloride import marine
from coverlife.study.checks.needs import Needs
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import Settings
from coverlife.study.inputs.input import Input
from coverlife.study.inputs.presets import standard_of

Cells = NDArray[np.bool_]

_WIDE_ENOUGH = 0.4  # as an uncertainty, about within a factor of 2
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
    assumed: Collection[str]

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

    def warnings(self) -> Iterator[str]:
        for verdict, name, cells in self._tried():
            if (cells & self._is_narrow(name)).any():
                assert self.resolver.presets
                yield self.resolver.presets.place.warning(
                    f"{verdict.subject} erred on the unsafe side in the field, so the life may be "
                    "too long. Measure it and give your own, or widen it under `inputs`: "
                    f"`{name}: {{uncertainty: {{within: {verdict.within:g}}}}}`."
                )
        if self._marine().any() and (self._marine() & self._is_bare("surface_chloride")).any():
            yield self.resolver.place("surface_chloride").warning(
                "the model marine is a mean over sites that differ severalfold. Add "
                "`dist: lognormal, cv: 0.22, uncertainty: 0.43`, or the life comes out too long."
            )
        yield from self._mixes()

    def _mixes(self) -> Iterator[str]:
        resolver, needs = self.resolver, self.needs
        for model, cells in needs.models.items():
            is_life365 = (model.quantity, model.name) == ("diffusivity", "life365")
            if is_life365 and (cells & (needs.means("silica_fume") > _MOST_SILICA_FUME)).any():
                yield resolver.place("silica_fume").warning(
                    f"is above {_MOST_SILICA_FUME} %, where Life-365's diffusivity was a quarter "
                    "of the measured one, which is unsafe. Give a measured diffusivity."
                )
        if "water_cement" not in self.assumed and self._reads_a_table_for_fly_ash():
            yield resolver.place("water_cement").warning(
                "fib's table for fly ash takes this as water/(cement + 0.5·fly ash). Water over "
                "all the binder gives too long a life. If yours counts half the fly ash, confirm "
                "it with `assumed: {water_cement: counts half the fly ash}`."
            )

    def _reads_a_table_for_fly_ash(self) -> bool:
        if not self.resolver.presets:
            return False
        tables = (c for _, name, _, c in self._uses() if self._reads_ratio(name))
        binders = self.resolver.section("preset", lambda s: _chosen(s, "binder") == "fly_ash")
        return any((cells & (binders.array() == 1)).any() for cells in tables)

    def _reads_ratio(self, name: str) -> bool:
        return any("water_cement" in given.over for given in self.needs.given(name))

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
                    yield standard, name, zone if name == "surface_chloride" else "", cells

    def _marine(self) -> Cells:
        return self.needs.models.get(marine, np.zeros((), bool))

    def _is_narrow(self, name: str) -> Cells:
        """A wider plain uncertainty lengthens a life, so it helps only where it is updated."""
        is_observed = any(
            name in read for kind in self.needs.kinds for read in kind.observed.values()
        )

        def is_narrow(given: Input | None) -> bool:
            counts = given and (given.within or is_observed)
            return not (given and counts and given.uncertainty >= _WIDE_ENOUGH)

        return self.needs.inputs[name].map(is_narrow).array() == 1

    def _is_bare(self, name: str) -> Cells:
        return self.needs.inputs[name].map(lambda i: i and not i.uncertainty).array() == 1


def _chosen(preset: Settings, field: str) -> str:
    return str(preset[field].content) if field in preset else ""


def _is_the_presets(settings: Settings) -> bool:
    return any(settings[field].from_preset for field in ("mean", "model") if field in settings)
