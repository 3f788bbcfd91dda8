"""Detects the encoding of a text."""

import codecs
import contextlib
import re
import unicodedata
from collections.abc import Iterable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_EAST_ASIAN = "cp932", "gb18030", "big5", "cp949"
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("mac_roman", "cp850", *_EAST_ASIAN, "koi8_r"),
]
_CENTRAL = {
    "Polish": "ąćęłńóśźż",
    "Czech": "áčďéěíňóřšťúůýž",
    "Slovak": "áäčďéíĺľňóôŕšťúýž",
    "Hungarian": "áéíóöőúüű",
    "Croatian": "čćđšž",
    "Romanian": "ăâîşţ",
}
_OTHERS = [
    ("cp1250", _CENTRAL),
    ("iso8859_2", _CENTRAL),
    ("cp1254", {"Turkish": "çğıİöşüâî"}),
    ("cp1257", {"Latvian": "āčēģīķļņšūž", "Lithuanian": "ąčęėįšųūž"}),
    ("cp852", _CENTRAL),
]
_LOANS = "éäöüÉÄÖÜ"
# Sequences that those alphabets give when decoded as cp1252, and that no Western word has.
_MISPLACED = re.compile(
    "|".join(
        [
            r"[£¥¯¼¾¹³±¶ºª][a-zà-ÿ]|[a-lo-zà-ÿ][¹³¾¿±¶¼£¥¯ºª]|[mn][¹¾¿±]",  # symbols in words
            r"\b[èòìù]\w|è[aeiouáéí]|[aeiouáéí][øò]|ø[aiouáíì]|[aeiouœ]æ",  # vowels for consonants
            r"ñ(?![aeiouáéíóú])|\wþ|ý\w*[ðþý]|[ðþ]\w*ý",  # the other way around
            r"ì\w|õ(?!e)|ã(?![oes]|\b)|êd|êg|ês\w",  # accents out of their place
        ]
    ),
    re.I,
)


def detect(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    with contextlib.suppress(UnicodeError):
        content.decode()
        return "utf-8"
    if page := _latin(content[: 1 << 16]):
        return page
    from charset_normalizer import from_bytes

    match = from_bytes(content, cp_isolation=_CODE_PAGES).best()
    if match and match.encoding in _EAST_ASIAN and _is_cyrillic(content[: 1 << 16]):
        return "cp1251"
    return match.encoding if match else "utf-8"


def _latin(sample: bytes) -> str | None:
    """The Latin code page of a sample, if any. General detectors misjudge a few short names."""
    western = sample.decode("cp1252", "replace")
    is_garbled = "\ufffd" in western or any(
        _is_garbled(western[index - 1 : index + 3])
        for index, character in enumerate(western)
        if index and not character.isascii()
    )
    if is_garbled or _MISPLACED.search(western):
        for page, alphabets in _OTHERS:
            if _fits(sample.decode(page, "replace"), alphabets.values()):
                return page
    return None if is_garbled else "cp1252"


def _fits(text: str, alphabets: Iterable[str]) -> bool:
    """Whether one alphabet covers all non-ASCII characters in words, apart from loan letters."""
    words = re.findall(r"[^\s!-@\[-`{-~–—‘’„“”°€´]+", text)
    if any(len(word) > 4 and not re.search("[A-Za-z]", word) for word in words):
        return False  # another script
    letters = {letter for word in words for letter in word if not letter.isascii()}
    return any(letters <= {*own, *own.upper(), *_LOANS} for own in alphabets)


def _is_cyrillic(sample: bytes) -> bool:
    """Whether the sample decodes as cp1251 to plain Russian words, at least one capitalized."""
    words = re.findall(r"[^\0-\x7f«»№–—]+", sample.decode("cp1251", "replace"))
    is_plain = all(re.fullmatch("[А-ЯЁ]?[а-яё]*", word) for word in words)
    return is_plain and any(word.istitle() and word[3:] for word in words)


def _is_garbled(run: str) -> bool:
    """Whether `run[1]` starts three accents in a row, or is a symbol or capital inside a word."""
    if len(run) == 4 and not any(character.isascii() for character in run[1:]):
        return True
    inside = len(run) > 2 and run[0].isalpha() and run[2].islower()
    kind = unicodedata.category(run[1])
    return inside and kind not in ("Ll", "Pd", "Pf", "Zs") and run[1] != "´"
