"""Every key that a column of a table of cases may set."""

from dataclasses import dataclass

from coverlife.physics.catalogue import Catalogue
from coverlife.study.inputs.fields import NAMED_FIELDS, NUMERIC_FIELDS, RATIO_FIELDS
from coverlife.study.settings.keys import SETTING_KEYS

# Other headers that stand for a key.
ALIASES = {"w_c": "water_cement", "geometry": "geometry.model", "age": "present_age"} | {
    field: f"preset.{field}" for field in ("binder", "zone")
}


@dataclass(frozen=True)
class ObservedColumn:
    """A column that gives one key of its row's own observation."""

    key: str  # as under `observations`
    unit: str | None = None  # the working one; None for text
    is_file: bool = False
    says_when: bool = False


def case_keys(catalogue: Catalogue) -> dict[str, str | None]:
    """Each key with its working unit; None where its value is a name."""
    found = {key: o.unit for key, o in SETTING_KEYS.items() if o.section != "sampling"}
    for name, quantity in catalogue.quantities.items():
        found |= {} if quantity.is_choice else {name: quantity.unit}
        found |= {
            f"{name}.{f}": "1" if f in RATIO_FIELDS else quantity.unit for f in NUMERIC_FIELDS
        }
        found |= {f"{name}.{field}": None for field in NAMED_FIELDS}
    return found
