"""The safe values for what a study does not state, where they depend on its other inputs."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from coverlife.notices import Place
from coverlife.physics import codes
from coverlife.physics.bridge import stewart_pitting_factor
from coverlife.physics.surface_chloride import AIRBORNE
from coverlife.reading.units import Number
from coverlife.study.grid.resolver import Fallback, Resolver, SettingsOf
from coverlife.study.inputs.fields import Setting, Settings
from coverlife.study.inputs.presets import standard_of
from coverlife.study.settings.classes import classes_in, wear_of

# The inputs that only carbonation reads, each with the model that it asks for.
_OF_CARBONATION = {
    "carbonation_rate": "carbonation_root_time",
    "inverse_carbonation_resistance": "carbonation_fib34",
    "curing_time": "carbonation_fib34",
}
_OF_PITS = ("pitting_factor", "exposure_class", "surface_chloride")


def with_safe_defaults(resolver: Resolver, place: Place) -> Resolver:
    """The resolver with the zone, pitting, wear and second attack that its study leaves out."""
    defaults, known = _Defaults(resolver, place), resolver.catalogue.is_built_in
    fallbacks: dict[str, Fallback] = {}

    def add(name: str, settings: Callable[[SettingsOf], Settings], *causes: str) -> None:
        if known(name):
            fallbacks[name] = Fallback(settings, frozenset(causes))

    if resolver.presets:
        add("convection_depth", defaults.convection, "preset", "exposure_class", "surface_chloride")
    if known("pitting_factor") and "pitting" in resolver.catalogue.models_of("flexural_capacity"):
        add("flexural_capacity", defaults.capacity, "initiation_time", "preset", *_OF_PITS)
        add("pitting_factor", defaults.pitting_factor, "bar_diameter")
    if defaults.names_wear():
        add("cover_deficit", defaults.wear, "exposure_class")
    models = defaults.initiation_models()
    base, presets = dict(resolver.base), resolver.presets
    if known("carbonation_time") and not resolver.written("carbonation_time"):
        by_carbonation = models <= resolver.catalogue.models_of("carbonation_time").keys()
        if by_carbonation and defaults.is_given("surface_chloride") and len(models) == 1:
            in_air = {**defaults.model(str(models.pop())), **base.pop("initiation_time", {})}
            ages = "ageing_apparent" if defaults.is_given("ageing_exponent") else "fick"
            by_salt = defaults.model("fib34" if presets else ages)
            presets = presets and presets.for_both_attacks()
            salt = "surface_chloride"
            add("initiation_time", lambda own: by_salt if own(salt) else in_air, salt)
            add("carbonation_time", lambda own: in_air if own(salt) else {}, salt)
        elif any(map(defaults.is_given, _OF_CARBONATION)) and not by_carbonation:
            causes = (*_OF_CARBONATION, "initiation_time", "preset")
            add("carbonation_time", partial(defaults.carbonation, models), *causes)
            if defaults.all_on_a_clock(models) and not defaults.is_given("carbonation_rate"):
                presets = presets and presets.for_both_attacks()
    return Resolver(resolver.data, base, resolver.dimensions, presets, fallbacks)


@dataclass(frozen=True)
class _Defaults:
    resolver: Resolver
    place: Place

    def model(self, name: str) -> Settings:
        return {"model": Setting(name, self.place)}

    def is_given(self, name: str) -> bool:
        settings = (s for written in self.resolver.written(name) for s in written.values())
        return any(not setting.from_preset for setting in settings)

    def initiation_models(self) -> set[str | None]:
        """Those of all the cells; None where the time is given as a value."""
        return set(self.resolver.section("initiation_time", self._initiation_model).distinct)

    def _initiation_model(self, settings: Settings) -> str | None:
        if "model" in settings:
            return str(settings["model"].content)
        is_value = settings.keys() & {"mean", "median", "min", "data"}
        return (
            None
            if is_value
            else self.resolver.catalogue.quantities["initiation_time"].default_model
        )

    def all_on_a_clock(self, names: set[str | None]) -> bool:
        models = self.resolver.catalogue.models_of("initiation_time")
        return all(name in models and models[name].clock for name in map(str, names))

    def carbonation(self, models: set[str | None], settings_of: SettingsOf) -> Settings:
        """Beside a model of chloride, unless the grid chooses that to compare it with others."""
        own = settings_of("initiation_time")
        changes = (change for d in self.resolver.dimensions for change in d.changes)
        parts = (part.get("initiation_time", {}) for c in changes for part in (c.whole, c.fields))
        is_chosen = "model" in own and any(part.get("model") is own["model"] for part in parts)
        if not self.all_on_a_clock(models if is_chosen else {self._initiation_model(own)}):
            return {}
        asked = (model for name, model in _OF_CARBONATION.items() if settings_of(name))
        return next(map(self.model, asked), {})

    def convection(self, settings_of: SettingsOf) -> Settings:
        """That of the splash zone, unless the class or the salt's model shows a milder exposure."""
        chosen, salty = settings_of("preset"), _salty_classes(settings_of)
        assert self.resolver.presets
        is_fib = standard_of(chosen) == "fib34" or self.resolver.presets.has_both_attacks
        if "zone" in chosen or not is_fib or standard_of(chosen) == "life365":
            return {}
        salt = settings_of("surface_chloride").get("model")
        is_mild = all(n[-1] != "3" for n in salty) if salty else salt and salt.content in AIRBORNE
        zone = {
            "zone": Setting("atmospheric" if is_mild else "splash", self.resolver.presets.place)
        }
        return self.resolver.presets.brought({**chosen, **zone})["convection_depth"]

    def capacity(self, settings_of: SettingsOf) -> Settings:
        """Chloride pits a bar, which weakens it far more than even rust does."""
        name = self._initiation_model(settings_of("initiation_time"))
        model = self.resolver.catalogue.models_of("initiation_time").get(name or "")
        if model:
            by_chloride = bool(model.clock or "critical_chloride" in model.arguments)
        else:  # the time is given, so the site tells
            by_chloride = bool(_salty_classes(settings_of) or settings_of("surface_chloride"))
        return self.model("pitting") if by_chloride or self.is_given("pitting_factor") else {}

    def names_wear(self) -> bool:
        return any(map(wear_of, map(classes_in, self.resolver.written("exposure_class"))))

    def wear(self, settings_of: SettingsOf) -> Settings:
        """The layer that wears away protects nothing."""
        named = settings_of("exposure_class")
        if not (depth := wear_of(classes_in(named))):
            return {}
        return {"mean": Setting(Number(depth, "mm"), named["exposure_class"].place)}

    def pitting_factor(self, settings_of: SettingsOf) -> Settings:
        bar = getattr(settings_of("bar_diameter").get("mean"), "content", None)
        mean, cv = stewart_pitting_factor(bar.value if isinstance(bar, Number) else float("inf"))
        contents = {"dist": "gumbel", "mean": Number(mean, ""), "cv": Number(cv, "")}
        return {name: Setting(content, self.place) for name, content in contents.items()}  # type: ignore[arg-type]


def _salty_classes(settings_of: SettingsOf) -> list[str]:
    return [n for n in classes_in(settings_of("exposure_class")) if codes.family_of(n) == "XRDS"]
