"""Uses of a preset that are incomplete, or may be unsafe."""

from collections.abc import Iterator

from coverlife.notices import Notice
from coverlife.physics.surface_chloride import AIRBORNE
from coverlife.study.checks.needs import Needs
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.presets import standard_of

_WETTED = ("splash", "tidal", "submerged")


def check_presets(resolver: Resolver, needs: Needs) -> Iterator[Notice]:
    if not resolver.presets:
        return
    place, choices = resolver.presets.place, resolver.preset_choices
    used = {standard_of(chosen): resolver.presets.standard(chosen) for chosen in choices}
    for chosen in choices:
        name = standard_of(chosen)
        for field in sorted(chosen.keys() - {"standard", *used[name].choices}):
            if not any(field in standard.choices for standard in used.values()):
                cure = (
                    "Give fly_ash, slag and silica_fume under `inputs`"
                    if field == "binder"
                    else "Remove it"
                )
                raise chosen[field].place.error(f"the standard {name} takes no {field}. {cure}.")
            yield chosen[field].place.notice(
                "preset_field_ignored", standard=name, field=field, cure=field
            )
    for kind in needs.kinds:
        chosen = resolver.settings("preset", kind.index)
        no_build_up = not resolver.settings("build_up_time", kind.index)
        if standard_of(chosen) == "life365" and "zone" not in chosen and no_build_up:
            raise place.error(
                "with no zone, Life-365's preset needs the build-up of your surface chloride. Add "
                "it to inputs, as in `build_up_time: 10 yr`, or `0 yr` for none."
            )
    zones = resolver.section("preset", lambda s: "zone" in s and s["zone"].content in _WETTED)
    for model, cells in needs.models.items():
        if model.name in AIRBORNE and (cells & (zones.array() == 1)).any():
            named = (s["model"] for s in resolver.written("surface_chloride") if "model" in s)
            raise next(s.place for s in named if s.content == model.name).error(
                f"the model '{model.name}' gives airborne salt, but the preset's zone is wetted by "
                "the sea, which brings far more. Give a measured value, or `surface_chloride: "
                "{model: marine}` with your `concrete_density`; or, for airborne salt, choose a "
                "zone away from the water."
            )
