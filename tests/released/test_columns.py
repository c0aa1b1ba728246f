"""A quantity's column of the sample decides its draws, so a released one never moves."""

import json
from pathlib import Path

from coverlife.physics.catalogue import PLUGIN_COLUMNS, built_in


def test_released_columns_stay_and_each_quantity_has_its_own():
    released, columns = (
        json.loads(Path(__file__).with_name("columns.json").read_text()),
        built_in().columns,
    )
    assert columns.items() >= released.items()
    assert len(set(columns.values()) - set(PLUGIN_COLUMNS)) == len(built_in().quantities)
