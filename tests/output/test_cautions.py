"""The warnings in a client's words."""

import ast

from helpers import FEW, ROOT

from coverlife.output.report.client.cautions import BEARING, cautions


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
    study = load(FEW + "exposure_class: XC4")
    shown, others = cautions([*study.warnings, "something new", "and more"])
    assert shown == [
        "The exposure class may not suit the site, so the code may ask for more cover."
    ]
    assert others == ["The appendix has 2 more notes, for the checker to read."]
    shown, others = cautions(list(BEARING))
    assert len(shown) == 6 and "more notes" in others[0]
