"""Profiles as laboratories keep them: read rightly, or refused with an option that does so."""

import pytest

from coverlife import StudyError
from coverlife.reading.profiles import ProfileOptions, read_profiles

A, B = [2.4, 1.7, 0.9], [3.0, 2.1, 1.4]
ONE, TWO = [([5, 15, 25], A)], [([5, 15, 25], A), ([5, 15, 25], B)]
HEAD = "depth (mm),chloride (%binder)\n"
ROWS_A, ROWS_B = "5,2.4\n15,1.7\n25,0.9\n", "5,3.0\n15,2.1\n25,1.4\n"
SIDE = "5,2.4,3.0\n15,1.7,2.1\n25,0.9,1.4\n"
ACROSS = "A,2.4,1.7,0.9\nB,3.0,2.1,1.4\n"


def labelled(header, first, second):
    lines = [f"{first},{line}\n" for line in ROWS_A.split()] + [
        f"{second},{line}\n" for line in ROWS_B.split()
    ]
    return f"{header},{HEAD}" + "".join(lines)


LONG = labelled("core", "A", "B")
READ = {
    "ranges": (HEAD + "0–10,2.4\n10 bis 20,1.7\n20-30 mm,0.9\n", ONE),
    "ranges with decimal commas": (
        "Tiefe [cm];Cl [M.-% cement]\n0-1,0;2,4\n1,0-2,0;1,7\n2,0-3,0;0,9",
        ONE,
    ),
    "two ends": ("von (mm),bis (mm),Cl (%binder)\n0,10,2.4\n10,20,1.7\n20,30,0.9\n", ONE),
    "two ends and the middle": (
        "from (mm),to (mm),mid depth (mm),Cl (%binder)\n0,10,5,2.4\n10,20,15,1.7\n20,30,25,0.9\n",
        ONE,
    ),
    "two ends under a merged cell": (
        ("Depth (mm),,Cl (%binder)\nfrom,to,\n2,8,2.4\n12,18,1.7\n22,28,0.9", "A1:B1 C1:C2"),
        ONE,
    ),
    "slices with gaps": ("Depth (mm),bis (mm),Cl (%binder)\n4,6,2.4\n14,16,1.7\n24,26,0.9", ONE),
    "units in a row": ("Profondeur,Teneur\nmm,% binder\n" + ROWS_A, ONE),
    "a number for each slice": ("sample," + HEAD + "S1,5,2.4\nS2,15,1.7\nS3,25,0.9\n", ONE),
    "deepest first": (HEAD + "25,0.9\n15,1.7\n5,2.4\n", ONE),
    "results below": (HEAD + ROWS_A + "Moyenne,1.67\n\nCs,2.9\n", ONE),
    "moisture beside": ("Tiefe (mm),Gehalt (%binder),Feuchte (%)\n" + SIDE, ONE),
    "a cover beside": ("Deckung (mm),Tiefe (mm),Cl (%binder)\n40,5,2.4\n40,15,1.7\n40,25,0.9", ONE),
    "names in either case": (LONG.replace("A,15", "a,15"), TWO),
    "names written once": (
        "core," + HEAD + "A,5,2.4\n,15,1.7\n,25,0.9\nB,5,3.0\n,15,2.1\n,25,1.4\n",
        TWO,
    ),
    "names by ditto marks": (LONG.replace("A,15", '",15').replace("A,25", '",25'), TWO),
    "a mean profile below": (LONG + "Mittel,5,2.7\nMittel,15,1.9\nMittel,25,1.15\n", TWO),
    "blocks under titles": (f"Kern 1\n{HEAD}{ROWS_A}\nKern 2\n{HEAD}{ROWS_B}", TWO),
    "side by side": ("depth (mm),Kern 1 (%binder),Kern 2 (%binder)\n" + SIDE, TWO),
    "side by side, with a mean": (
        "depth (mm),A (%binder),B (%binder),Media "
        "(%binder)\n5,2.4,3.0,2.7\n15,1.7,2.1,1.9\n25,0.9,1.4,1.15",
        TWO,
    ),
    "under a merged cell": (
        ("Depth (mm),Chloride (%binder),\n,K1,K2\n" + SIDE, "A1:A2 B1:C1"),
        TWO,
    ),
    "pairs of columns": (
        "K1,,K2,\ndepth (mm),Cl (%binder),depth (mm),Cl "
        "(%binder)\n5,2.4,4,3.0\n15,1.7,14,2.1\n25,0.9,24,1.4",
        [TWO[0], ([4, 14, 24], B)],
    ),
    "pairs under merged names": (
        (
            "K1,,K2,\ndepth (mm),Cl (%binder),depth (mm),Cl "
            "(%binder)\n5,2.4,5,3.0\n15,1.7,15,2.1\n25,0.9,25,1.4",
            "A1:B1 C1:D1",
        ),
        TWO,
    ),
    "across": ("Chloride (%binder)\nKern,5 mm,15 mm,25 mm\n" + ACROSS, TWO),
    "across, in ranges": (
        "Kern,Cl 0-10 mm (%binder),Cl 10-20 mm (%binder),Cl 20-30 mm (%binder)\n" + ACROSS,
        TWO,
    ),
    "across, with a mean": ("Cl (%binder),5 mm,15 mm,25 mm\n" + ACROSS + "Snitt,2.7,1.9,1.15", TWO),
    "across, under a merged cell": (
        ("Chloride (%binder)\nCore,Depth (mm),,\n,5,15,25\n" + ACROSS, "B2:D2 A2:A3"),
        TWO,
    ),
    "across, with a cover": (
        "Cl (%binder)\nKern,Cover (mm),5 mm,15 mm,25 mm\nA,40,2.4,1.7,0.9\nB,35,3.0,2.1,1.4",
        TWO,
    ),
    "turned on its side": ("Depth (mm),5,15,25\nChloride (%binder),2.4,1.7,0.9\n", ONE),
}
SETTLED = {
    "total and free as rows": (
        labelled("Art", "gesamt", "frei"),
        "--where Art=gesamt",
        {"where": "Art=gesamt"},
        ONE,
    ),
    "a core's two kinds": (
        labelled("core,Art", "A,gesamt", "A,frei"),
        "--where Art=gesamt",
        {"where": "Art=gesamt"},
        ONE,
    ),
    "total and free in French": (
        "prof. (mm),totaux (%binder),libres (%binder)\n" + SIDE,
        "--chloride",
        {"chloride": "totaux"},
        ONE,
    ),
    "a mean and its s": (
        "depth (mm),m (%binder),s (%binder)\n" + SIDE,
        "--chloride",
        {"chloride": "m"},
        ONE,
    ),
    "two units": (
        "depth (mm),Cl (%binder),Cl (kg/m3)\n" + SIDE,
        r"--chloride 'Cl \(%binder\)'",
        {"chloride": "Cl (%binder)"},
        ONE,
    ),
    "other depths": (
        labelled("Kern", "1", "2")
        .replace("2,5,", "2,4,")
        .replace("2,15", "2,14")
        .replace("2,25", "2,24"),
        "--by Kern",
        {"by": "Kern"},
        [TWO[0], ([4, 14, 24], B)],
    ),
    "no names": (HEAD + ROWS_A + ROWS_B, "--by blocks", {"by": "blocks"}, TWO),
    "a merged header as text": (
        "depth (mm);chloride (%binder);\n" + SIDE.replace(",", ";"),
        "--chloride C:C",
        {"chloride": "B:C", "unit": "%binder"},
        TWO,
    ),
    "no units": (
        "Sygis,Maara\n" + ROWS_A,
        "--depth Sygis",
        {"depth": "Sygis", "depth_unit": "mm", "unit": "%binder"},
        ONE,
    ),
    "bare depths across": (
        "Kern,5,15,25\n" + ACROSS,
        "--depth-unit mm",
        {"depth_unit": "mm", "unit": "%binder"},
        TWO,
    ),
    "T and F": (
        "depth (mm),T (%binder),F (%binder)\n" + SIDE,
        "--chloride",
        {"chloride": "T"},
        ONE,
    ),
    "a greater chloride beside": (
        "depth (mm),Cl (%binder),Cl ges. (%binder)\n" + SIDE,
        "--chloride",
        {"chloride": "Cl"},
        ONE,
    ),
    "two kinds with no label": (
        HEAD + "5,2.4\n5,1.2\n15,1.7\n15,0.9\n25,0.9\n25,0.3",
        "--rows 2,4,6",
        {"rows": "2,4,6"},
        ONE,
    ),
    "a depth in words": (
        HEAD + ROWS_A + "ca. 35,0.4\n",
        "'ca. 35' is not a number",
        {"rows": "2-4"},
        ONE,
    ),
    "cores numbered across the top": (
        "Depth (mm),1,2,3\n5,3.0,2.4,2\n15,2.1,1.7,1\n25,1.4,0.9,0.4",
        "--unit",
        {"unit": "%binder"},
        [TWO[1], TWO[0], ([5, 15, 25], [2, 1, 0.4])],
    ),
}


def read(path, **options):
    return read_profiles([path], ProfileOptions.of({"age": "10 yr"} | options, "flag")).profiles


def numbers(profiles):
    return [(profile.depths.tolist(), profile.chloride.tolist()) for profile in profiles]


@pytest.mark.parametrize("name", READ)
def test_one_sensible_reading(saved, name):
    content, expected = READ[name]
    profiles = read(saved(content))
    assert numbers(profiles) == expected
    assert {(profile.basis, profile.group) for profile in profiles} == {("%binder", ())}


@pytest.mark.parametrize("name", SETTLED)
def test_a_doubt_and_its_option(saved, name):
    content, said, options, expected = SETTLED[name]
    with pytest.raises(StudyError, match=said):
        read(saved(content))
    assert numbers(read(saved(content), **options)) == expected


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (labelled("Brücke,core", "Nord,1", "Süd,1"), {}),
        (labelled("core,Zement", "1,CEM I", "2,CEM III"), {}),
        (labelled("core,w/z", "1,0.4", "2,0.5"), {}),
        (labelled("sample", "total", "free"), {}),
        (labelled("curing", "dry", "wet"), {"by": "curing"}),
        (f"Gesamt\n{HEAD}{ROWS_A}Frei\n{ROWS_B}", {}),
        ("depth (mm),OPC (%binder),slag (%binder)\n" + SIDE, {"chloride": ["OPC", "slag"]}),
    ],
)
def test_structures_and_mixes_are_pooled_only_on_request(saved, content, options):
    apart, pooled = (read(saved(content), pool=pool, **options) for pool in (False, True))
    assert numbers(apart) == TWO
    assert apart[0].group != apart[1].group
    assert {profile.group for profile in pooled} == {()}


@pytest.mark.parametrize("unit", ["mol/L", "‰", "mmol/kg", "ppb"])
@pytest.mark.parametrize("header", ["depth (mm),Cl ({})", "depth (mm),Cl {}", "depth,Cl\nmm,{}"])
def test_a_stated_unit_does_not_replace_another(saved, header, unit):
    with pytest.raises(StudyError, match="but the unit is given as %concrete"):
        read(saved(f"{header.format(unit)}\n{ROWS_A}"), unit="%concrete")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("depth (mm),Cl 1 yr (%binder),Cl 3 yr (%binder)\n" + SIDE, {}),
        (labelled("Alter (Jahre)", "1", "3"), {"age": "Alter (yr)"}),
        (labelled("t (months)", "12", "36"), {"age": "t"}),
    ],
)
def test_ages_from_headers_or_a_named_column(saved, content, options):
    profiles = read(saved(content), **({"age": None} | options))
    assert (numbers(profiles), [profile.age for profile in profiles]) == (TWO, [1, 3])
    assert profiles[0].core == profiles[1].core


def test_slices_tested_twice_stay_one_profile(saved):
    (profile,) = read(saved(HEAD + "5,2.4\n5,2.5\n15,1.7\n15,1.6\n25,0.9\n25,1.0\n"))
    assert profile.depths.tolist() == [5, 5, 15, 15, 25, 25]


def test_pooling_structures_does_not_merge_their_profiles(saved):
    path = saved(labelled("bridge,core", "north,1", "south,1"))
    with pytest.raises(StudyError, match=r"--by bridge --by core.*--repeats"):
        read(path, by="core", pool=True)
    assert len(read(path, by="core", repeats=True)) == 1
