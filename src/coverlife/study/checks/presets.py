"""Uses of a preset that are incomplete, or may be unsafe."""

from collections.abc import Iterator

from coverlife.study.checks.needs import Needs
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.presets import standard_of
from coverlife.study.inputs.standards import standards

_IN_PLACE_OF = {"binder": "Give fly_ash, slag and silica_fume under `inputs`", "zone": "Remove it"}


def check_presets(resolver: Resolver, needs: Needs) -> Iterator[str]:
    if not resolver.presets:
        return
    place, choices = resolver.presets.place, resolver.preset_choices
    used = {name: standards()[name] for name in map(standard_of, choices)}
    for chosen in choices:
        name = standard_of(chosen)
        for field in sorted(chosen.keys() - {"standard", *used[name].choices}):
            problem = f"the standard {name} takes no {field}. {_IN_PLACE_OF[field]}"
            if not any(field in standard.choices for standard in used.values()):
                raise chosen[field].place.error(f"{problem}.")
            yield chosen[field].place.warning(f"{problem}, or its cells ignore the difference.")
    for kind in needs.kinds:
        chosen = resolver.settings("preset", kind.index)
        no_build_up = not resolver.settings("build_up_time", kind.index)
        if standard_of(chosen) == "life365" and "zone" not in chosen and no_build_up:
            raise place.error(
                "with no zone, Life-365's preset needs the build-up of your surface chloride. Add "
                "it to inputs, as in `build_up_time: 10 yr`, or `0 yr` for none."
            )
    if "convection_depth" in needs.inputs and not resolver.written("convection_depth"):
        yield place.warning(
            "no zone is given, so the convection depth is 0. In splash, add `zone: splash`."
        )
    zones = {chosen["zone"].content for chosen in choices if "zone" in chosen}
    airborne = [m.name for m in needs.models if m.name in ("mcgee", "ou")]
    if airborne and zones & {"splash", "tidal", "submerged"}:
        yield place.warning(
            f"a zone does not set the surface chloride, and '{airborne[0]}' gives that of airborne "
            "salt, far less than in sea water. Give surface_chloride yourself."
        )
