"""Installed fonts for the letters that a figure's own font lacks."""

from collections.abc import Iterator
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text


def lend_fonts(figure: Figure) -> None:
    """Give each text the fonts that it needs, leaving matplotlib's settings as they are."""
    for text in figure.findobj(Text):
        if text.get_text().isascii():
            continue
        letters = {ord(letter) for letter in text.get_text() if letter.isprintable()}
        lacking = letters - _own_letters(text)
        for font in _known_fonts() if lacking else ():
            if found := lacking & _letters(font.fname):
                text.set_fontfamily([*text.get_fontfamily(), font.name])
                if not _has_in_weight(font.name, text, found):
                    text.set_fontweight(font.weight)
                if not (lacking := lacking - found):
                    break
        # A font that matplotlib has not listed has no name, and can only serve a text alone.
        for path in _newer_fonts() if lacking else ():
            if letters <= _letters(path):
                text.get_fontproperties().set_file(path)
                break


def has_own_letters(figure: Figure) -> bool:
    """Tell whether every text can be written in its first font alone."""
    texts = (text for text in figure.findobj(Text) if text.get_text())
    return all(_own_letters(t).issuperset(map(ord, t.get_text().replace("\n", ""))) for t in texts)


def _own_letters(text: Text) -> frozenset[int]:
    return _letters(font_manager.findfont(text.get_fontproperties()))


def _has_in_weight(family: str, text: Text, letters: set[int]) -> bool:
    """Say whether a family has the letters in the text's weight: a bold face often has fewer."""
    wanted = text.get_fontweight()
    weight = font_manager.weight_dict.get(str(wanted), wanted)
    return any(
        (font.name, font.style, font.weight) == (family, "normal", weight)
        and letters <= _letters(font.fname)
        for font in font_manager.fontManager.ttflist
    )


def _known_fonts() -> Iterator[font_manager.FontEntry]:
    """Yield one upright face of each family, plain ones first."""
    seen = set()
    fonts = font_manager.fontManager.ttflist
    for font in sorted(fonts, key=lambda f: (f.weight != 400, "Sans" not in f.name, f.name)):
        # The "last resort" has a box for every letter; TeX's fonts put symbols in letters' places.
        unfit = font.name.replace(" ", "").lstrip(".").startswith(("LastResort", "cm", "STIXNon"))
        if font.style == "normal" and font.name not in seen and not unfit:
            seen.add(font.name)
            yield font


@cache
def _newer_fonts() -> list[str]:
    """List the fonts installed since matplotlib made its list, which it never renews."""
    known = {font.fname for font in font_manager.fontManager.ttflist}
    paths = set(font_manager.findSystemFonts()) - known
    return sorted(paths, key=lambda path: ("Sans" not in path, "Bold" in path, path))


@cache
def _letters(path: str) -> frozenset[int]:
    try:
        font = FT2Font(str(path))
    except (OSError, RuntimeError):  # removed since it was listed, or not readable
        return frozenset()
    return frozenset(font.get_charmap() if font.scalable else ())
