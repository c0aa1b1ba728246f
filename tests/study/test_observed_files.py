"""Profiles and spot readings as a study reads them."""

import pytest

from coverlife import StudyError
from coverlife.notices import Place
from coverlife.physics.catalogue import built_in
from coverlife.reading.text import UserFiles
from coverlife.study.inputs.fields import FieldReader
from coverlife.study.inputs.measurements import DataFiles
from coverlife.study.schema.tables import ProfileKeys, ReadingKeys

CORES = "pier,core,depth (mm),chloride (kg/m3)\n" + "".join(
    f"{pier},{core},{x},{c}\n"
    for pier, core in (("north", "A"), ("south", "B"))
    for x, c in ((2, 2.0), (8, 3.1), (15, 2.0), (25, 1.0))
)


@pytest.fixture
def data(tmp_path):
    return DataFiles(FieldReader(built_in()), UserFiles(tmp_path))


def test_profiles_come_trimmed_and_accounted_for(write, data):
    place = Place(write(CORES, "cores.csv"))
    keys = ProfileKeys(where={"pier": "north"}, from_depth="5 mm")
    (profile,) = data.profiles("cores.csv", place, keys, 30, None)
    assert (profile.name, profile.depths.tolist(), profile.age) == ("A", [8, 15, 25], 30)
    assert (list(data.files.digests), data.reader.notices) == (["cores.csv"], {})
    assert data.files.accounts[0].lines[0] == "rows 2-5"
    pooled = data.profiles("cores.csv", place, ProfileKeys(pool=True, age="2 yr"), 30, None)
    assert [profile.age for profile in pooled] == [2, 2]
    assert "`from_depth: 8 mm`" in "".join(map(str, data.reader.notices))


@pytest.mark.parametrize(
    ("keys", "age", "said"),
    [
        ({}, 30, "several structures.*`where: pier=north`.*`pool: true`"),
        ({"pool": True}, None, "`age: 12 yr`"),
        ({"pool": True, "from_depth": "1 m"}, 30, "leave no point"),
    ],
)
def test_errors_name_the_keys_of_a_study(write, data, keys, age, said):
    with pytest.raises(StudyError, match=said):
        data.profiles("cores.csv", Place(write(CORES, "cores.csv")), ProfileKeys(**keys), age, None)


@pytest.mark.parametrize(
    ("age", "default", "ages"),
    [("Kor", 9, [1, 2]), ("5 yr", 9, [5, 5]), (None, 9, [9, 9]), (None, None, [])],
)
def test_spot_readings_keep_their_order_and_ages(write, data, age, default, ages):
    place = Place(write("Kor (months),cover (cm)\n12,5\n24,4\n", "spots.csv"))
    cover = built_in().quantities["cover"]
    values, found, _ = data.spot_readings(
        cover, "spots.csv", place, ReadingKeys(**({"age": age} if age else {})), default, None, ()
    )
    assert ([own.value for own in values], found, data.reader.notices) == ([50, 40], ages, {})
