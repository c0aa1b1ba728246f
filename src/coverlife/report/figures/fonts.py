"""Letters that matplotlib's own font lacks, such as Chinese, are taken from the system's fonts."""

from __future__ import annotations

from contextlib import suppress
from functools import cache

from coverlife.report.figures import mpl


@cache
def fonts_for(letters: frozenset[str]) -> tuple[tuple[str, ...], frozenset[str]]:
    """The families that supply these letters, and the letters that no font has."""
    from matplotlib import font_manager

    def lacking(path: str, wanted: frozenset[str]) -> frozenset[str]:
        font = font_manager.get_font(path)
        return frozenset(x for x in wanted if x.isprintable() and not font.get_char_index(ord(x)))

    families, left = [], lacking(font_manager.findfont("DejaVu Sans"), letters)
    # Listed afresh, since matplotlib's own list may be older than a font. Bold ones come last.
    installed = font_manager.findSystemFonts() if left else []
    for path in sorted(installed, key=lambda path: ("bold" in path.lower(), path)):
        with suppress(OSError, RuntimeError, NotImplementedError):  # a font that cannot be read
            if (
                left
                and (rest := lacking(path, left)) < left
                and font_manager.get_font(path).scalable
            ):
                font_manager.fontManager.addfont(path)
                families.append(font_manager.get_font(path).family_name)
                left = rest
    return tuple(families), left


def supply_fonts(figure: mpl.Figure) -> None:
    from matplotlib.text import Text

    texts = figure.findobj(Text)
    letters = frozenset(x for text in texts for x in text.get_text() if not x.isascii())
    if families := fonts_for(letters)[0]:
        for text in texts:
            text.set_fontfamily(["DejaVu Sans", *families, "sans-serif"])
