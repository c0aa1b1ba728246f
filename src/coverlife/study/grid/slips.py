"""Values outside `inputs` that are valid as typed, and are almost certainly slips."""

from coverlife.study.grid.resolver import Resolver
from coverlife.study.settings.keys import SECTIONS, setting_key


def refuse_slips(resolver: Resolver) -> None:
    """Refuse each that `assumed` does not confirm: in the study, on the grid or in a table."""
    refuse, catalogue = resolver.data.reader.refuse_slip, resolver.catalogue
    for section in (name for name in SECTIONS if name not in catalogue.quantities):
        for settings in resolver.written(section):
            for field, setting in settings.items():
                option = setting_key(section, field)
                if option.kind and (problem := option.kind.slip(setting.text)):
                    refuse(option.confirmed_by, setting.place, problem)
