"""Values outside `inputs` that are valid as typed, and are almost certainly slips."""

from coverlife.physics import treatment
from coverlife.reading.units import Number
from coverlife.study.grid.resolver import Resolver
from coverlife.study.options.keys import SECTIONS, option_key
from coverlife.study.options.values import AGE


def refuse_slips(resolver: Resolver) -> None:
    """Refuse each that `assumed` does not confirm: in the study, on the grid or in a table."""
    refuse, catalogue = resolver.data.reader.refuse_slip, resolver.catalogue
    for section in (name for name in SECTIONS if name not in catalogue.quantities):
        for settings in resolver.written(section):
            for field, setting in settings.items():
                option = option_key(section, field)
                if option.kind and (problem := option.kind.slip(setting.text)):
                    refuse(option.confirmed_by, setting.place, problem)
    for name in filter(catalogue.is_built_in, treatment.TIMES):
        for time in (own["mean"] for own in resolver.written(name) if "mean" in own):
            years = time.content.value if isinstance(time.content, Number) else 0
            if problem := AGE.slip(f"{years:g} yr"):
                refuse(name, time.place, problem)
