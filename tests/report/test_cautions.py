"""The warnings in a client's words."""

import ast

from helpers import FEW, ROOT

from coverlife.report.client.cautions import BEARING, cautions


def test_each_phrase_is_still_in_a_message():
    files = (ROOT / "src/coverlife").rglob("*.py")
    trees = (ast.parse(path.read_text("utf-8")) for path in files if "client" not in path.parts)
    texts = " ".join(
        node.value
        for tree in trees
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    )
    assert [phrase for phrase in BEARING if phrase not in texts] == []


def test_no_warning_is_lost(load):
    study = load(FEW, wind_speed="5 m/s")
    shown, others = cautions([*study.warnings, "something new", "and more"])
    assert shown == ["Something that was entered has no effect on the answer. Have it checked."]
    assert others == ["The appendix has 2 more notes, for the checker to read."]
    shown, others = cautions(list(BEARING))
    assert len(shown) == 6 and "more notes" in others[0]
