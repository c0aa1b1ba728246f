"""Tables as engineers in several countries keep them. All the numbers are invented."""

import numpy as np
import pytest

from coverlife import StudyError
from coverlife.reading.profiles import ProfileOptions, read_profiles
from coverlife.reading.survey import SurveyOptions, read_surveys

COVERS = [48, 52, 61, 44, 55, 39]
POINTS = [[5, 2.4], [15, 1.7], [25, 0.9], [35, 0.4]]

SURVEYS = {
    "Germany, a cover meter's export": (
        "Messprotokoll Betondeckung\nBauwerk;BW 12\nSoll cnom [mm];45\n\n"
        "Nr.;x [m];Betondeckung [mm];Stab-Ø [mm]\n"
        "1;0,15;48;16\n2;0,31;52;16\n3;0,44;61;16\n4;0,62;44;16\n5;0,75;55;16\n6;0,91;39;16\n"
        "5%-Quantil;;37,1;\n",
        COVERS,
    ),
    "France, design beside measured": (
        "Repère;Enrobage théorique (cm);Enrobage mesuré (cm);Conforme\n"
        "A;4,5;4,8;oui\nB;4,5;5,2;oui\nC;4,5;6,1;oui\nD;4,5;4,4;non\nE;4,5;5,5;oui\nF;4,5;3,9;non\n",
        COVERS,
    ),
    "Japan, with a design value": (
        "測点,設計かぶり(mm),実測かぶり(mm),判定\n"
        "No.1,50,48,○\nNo.2,50,52,○\nNo.3,50,61,○\nNo.4,50,44,○\nNo.5,50,55,○\nNo.6,50,39,×\n",
        COVERS,
    ),
    "USA, with stations": (
        'Station,Offset (ft),"Clear cover, in."\n10+00,6,2\n10+25,6,2 1/4\n10+50,6,1.5\n'
        "10+75,6,2 1/2\n11+00,6,1 3/4\n",
        [50.8, 57.15, 38.1, 63.5, 44.45],
    ),
    "Netherlands, a tally": (
        "Dekking (mm);Aantal\n35;1\n40;2\n45;0\n50;2\nTotaal;5\n",
        [35, 40, 40, 50, 50],
    ),
    "Britain, least and greatest of each panel": (
        "Panel,Min cover (mm),Max cover (mm)\n1,39,61\n2,44,55\n3,41,58\n4,40,52\n",
        None,
    ),
    "Brazil, a unit in its own row": (
        "Ponto\tCobrimento\tPotencial\n\tmm\tmV\nP1\t48\t-210\nP2\t52\t-180\nP3\t61\t-150\n"
        "P4\t44\t-320\nP5\t55\t-200\nP6\t39\t-410\nMédia\t49,8\t-245\n",
        COVERS,
    ),
    "India, a long list of several tests": (
        "Location,Test,Result,Unit\nC1,Cover,48,mm\nC1,Carbonation,12,mm\nC1,Rebound,34,-\n"
        "C2,Cover,52,mm\nC2,Carbonation,9,mm\nC2,Rebound,36,-\nC3,Cover,61,mm\n",
        None,
    ),
    "Russia": (
        "№ точки;Толщина защитного слоя, мм\n1;48\n2;52\n3;61\n4;44\n5;55\n6;39\nСреднее;49,8\n",
        COVERS,
    ),
    "Australia, a table from a report": (
        "| Grid | Cover (mm) |\n|------|------------|\n| A1 | 48 |\n| A2 | 52 |\n| A3 | 61 |\n"
        "| B1 | 44 |\n| B2 | 55 |\n| B3 | 39 |\n",
        COVERS,
    ),
}
PROFILES = {
    "Germany, of concrete beside of cement": (
        "Bohrmehlprobe;Tiefe [mm];Chlorid [M.-% bez. auf Beton];Chlorid [M.-% bez. auf Zement]\n"
        "B1;0-10;0,34;2,4\nB1;10-20;0,24;1,7\nB1;20-30;0,13;0,9\nB1;30-40;0,06;0,4\n",
        None,
    ),
    "Switzerland": (
        "Tiefenstufe [mm];Chloridgehalt [M-% Zement]\n0 - 10;2.4\n10 - 20;1.7\n20 - 30;0.9\n"
        "30 - 40;0.4\nGrenzwert;0.4\n",
        POINTS,
    ),
    "Norway": (
        "Prøve;Dybde fra (mm);Dybde til (mm);Cl- (% av sementvekt)\n"
        "1;0;10;2,4\n1;10;20;1,7\n1;20;30;0,9\n1;30;40;0,4\n",
        POINTS,
    ),
    "Spain": (
        "Testigo;Profundidad (cm);Cloruros totales (% en peso de cemento)\n"
        "T1;0,5;2,4\nT1;1,5;1,7\nT1;2,5;0,9\nT1;3,5;0,4\n",
        POINTS,
    ),
    "China": ("深度/mm,氯离子含量/%（占胶凝材料质量）\n5,2.4\n15,1.7\n25,0.9\n35,0.4\n", POINTS),
    "USA, horizons with a threshold": (
        "Horizon (in.),Chloride (% by wt. of cement),Threshold (% by wt. of cement)\n"
        "0 - 1/2,2.4,0.2\n1/2 - 1,1.7,0.2\n1 - 1 1/2,0.9,0.2\n1 1/2 - 2,0.4,0.2\n",
        [[6.35, 2.4], [19.05, 1.7], [31.75, 0.9], [44.45, 0.4]],
    ),
    "Britain, a titration sheet": (
        "Depth (mm),Sample mass (g),Titre (ml),Cl (% cement)\n"
        "5,5.01,9.4,2.4\n15,4.98,6.7,1.7\n25,5.03,3.5,0.9\n35,5.00,1.6,0.4\nBlank,,0.1,\n",
        POINTS,
    ),
    "Italy, with an uncertainty in each cell": (
        "Profondità (mm);Cloruri (% cemento)\n"
        "5;2,4 ± 0,1\n15;1,7 ± 0,1\n25;0,9 ± 0,05\n35;0,4 ± 0,05\n",
        POINTS,
    ),
    "Denmark, measured beside fitted": (
        "x (mm);Cl measured (%binder);Cl fitted (%binder)\n5;2,4;2,43\n15;1,7;1,62\n25;0,9;0,93\n"
        "35;0,4;0,45\n",
        POINTS,
    ),
    "Gulf, heights beside depths": (
        "Core,Height above MSL (cm),Increment (mm),Acid soluble chloride (% by mass of cement)\n"
        "C1,150,0-10,2.4\nC1,150,10-20,1.7\nC1,150,20-30,0.9\nC1,150,30-40,0.4\n",
        POINTS,
    ),
}


def covers(path):
    return [
        number.value for number in read_surveys(path, "cover", "mm", SurveyOptions())[0].numbers
    ]


def points(path):
    (found,) = read_profiles([path], ProfileOptions(age="9 yr")).profiles
    assert found.basis == "%binder"
    return np.column_stack([found.depths, found.chloride])


@pytest.mark.parametrize("name", [*SURVEYS, *PROFILES])
def test_a_table_is_read_rightly_or_asked_about_where_it_has_no_one_answer(saved, name):
    (content, truth), read = (SURVEYS | PROFILES)[name], covers if name in SURVEYS else points
    if truth is None:
        with pytest.raises(StudyError, match=r"`(column|where|chloride): "):
            read(saved(content))
    else:
        assert read(saved(content)) == pytest.approx(np.array(truth))


ROWS = "5,2.4{0}\n15,1.7{0}\n25,0.9{0}\n35,0.4{0}\n"


@pytest.mark.parametrize(
    ("header", "more"),
    [
        ("Chloride after salt ponding (%binder),age (yr)", ",9"),
        ("Cl (%binder),age (yr),Nutzungsdauer (Jahre)", ",9,100"),
        ("Cl (%binder),age (yr),Time to test (days)", ",9,3"),
        ("CI (%binder),age (yr),Remark", ",9,render excluded"),
        ("Total chloride % by mass of cement,age (yr)", ",9"),
    ],
)
def test_a_known_word_in_another_sense_changes_no_profile(saved, header, more):
    path = saved(f"depth (mm),{header}\n{ROWS.format(more)}")
    (found,) = read_profiles([path], ProfileOptions()).profiles
    assert (np.column_stack([found.depths, found.chloride]).tolist(), found.age) == (POINTS, 9)


def test_codes_of_cores_are_no_words(saved):
    path = saved("depth (mm),SE1 (%binder),PH1 (%binder),CS1 (%binder)\n" + ROWS.format(",1,2"))
    assert len(read_profiles([path], ProfileOptions(age="9 yr")).profiles) == 3


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Point,Bar dia,Unit,Cover (mm)", "P{n},1.6,cm,{cover}"),
        ("Element,Cover (mm),n", "E{n},{cover},{count}"),
        ("Point,Cover (mm),Use,Verdict", "P{n},{cover},{use},{verdict}"),
        ("Point,Cover at the deck (mm),Frequency (kHz)", "{n},{cover},{count}"),
    ],
)
def test_a_known_word_in_another_sense_changes_no_survey(saved, header, row):
    lines = [
        row.format(
            n=n, cover=x, count=x % 7 + 1, use="AB"[n % 2], verdict="reject" if x < 45 else "ok"
        )
        for n, x in enumerate(sorted(COVERS))
    ]
    assert covers(saved("\n".join([header, *lines]))) == sorted(COVERS)


@pytest.mark.parametrize(
    "content",
    [
        "Nr;Plandeckung (mm);Profometer (mm)\n1;35;48\n2;35;52\n3;40;61\n",
        "Point,Cover (mm),Remarks\nP1,48,\nP2,52,\nP3,3.9,in cm\n",
        "Punkt;Deckung [mm]\nP1;48\nP2;52\n\nSüdseite, Angaben in cm\nP1;3,3\nP2;3,6\n",
        "Cover (mm),Qty\n30,1\n40,4\n45,9\n60,2\n",
    ],
)
def test_what_may_change_a_survey_is_asked_about(saved, content):
    with pytest.raises(StudyError):
        covers(saved(content))
