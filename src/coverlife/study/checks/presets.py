"""Uses of a preset that may be unsafe."""

from collections.abc import Iterator, Mapping

from coverlife.study.checks.needs import Needs
from coverlife.study.grid.resolver import Resolver
from coverlife.study.inputs.fields import Settings


def preset_doubts(resolver: Resolver, needs: Needs) -> Iterator[str]:
    if "convection_depth" in needs.inputs and not resolver.written("convection_depth"):
        yield "no zone is given, so the convection depth is 0. In splash, add `zone: splash`."
    zones = {item["zone"].content for item in resolver.written("preset") if "zone" in item}
    airborne = [m.name for m in needs.models if m.name in ("mcgee", "ou")]
    if airborne and zones & {"splash", "tidal", "submerged"}:
        yield (
            f"a zone does not set the surface chloride, and '{airborne[0]}' gives that of airborne "
            "salt, far less than in sea water. Give surface_chloride yourself."
        )
