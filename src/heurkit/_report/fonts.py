"""Finds installed fonts for the scripts that matplotlib's own lacks."""

import contextlib
import functools
from collections.abc import Iterator
from typing import Any

from matplotlib import font_manager
from matplotlib.font_manager import FontEntry, FontProperties, fontManager

_USUAL = "sans-serif"
_found: list[FontEntry] = []


def lettering(text: str) -> dict[str, Any]:
    """The matplotlib text properties that draw `text` literally, in fonts that cover it."""
    fonts = filter(None, map(_font_for, _unusual(text)))
    return {"family": [_USUAL, *dict.fromkeys(font.name for font in fonts)], "parse_math": False}


def undrawable(text: str) -> str:
    """The characters that no font has."""
    return "".join(character for character in _unusual(text) if not _font_for(character))


def _unusual(text: str) -> Iterator[str]:
    if not text.isascii():
        usual = font_manager.findfont(FontProperties(family=[_USUAL]))
        yield from (c for c in dict.fromkeys(text) if c.isprintable() and not _has(usual, c))


@functools.cache
def _font_for(character: str) -> FontEntry | None:
    """A font with this character. Those in use come first, for speed and a uniform style."""
    font = next((one for one in (*_found, *_installed()) if _has(one.fname, character)), None)
    if font and font not in _found:
        _found.append(font)
    return font


@functools.cache
def _installed() -> list[FontEntry]:
    """The installed fonts, plain sans-serif first, including any that matplotlib has not listed."""
    listed = {font.fname for font in fontManager.ttflist}
    for path in set(font_manager.findSystemFonts()) - listed:
        with contextlib.suppress(OSError, RuntimeError, ValueError):  # as for color emoji
            fontManager.addfont(path)
    fonts = (f for f in fontManager.ttflist if "lastresort" not in f.name.lower().replace(" ", ""))
    return sorted(
        fonts,
        key=lambda f: (f.style != "normal", f.weight != 400, "sans" not in f.name.lower(), f.name),
    )


def _has(path: str, character: str) -> bool:
    with contextlib.suppress(OSError, RuntimeError):
        return bool(font_manager.get_font(path).get_char_index(ord(character)))
    return False
