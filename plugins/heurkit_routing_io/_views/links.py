"""Links for a driver's phone: directions to a stop, and its phone numbers."""

import re
import unicodedata
import urllib.parse
from collections.abc import Iterator

from heurkit_routing._model.stop import Stop
from heurkit_routing_io._common.text import words_in

_DIRECTIONS = "https://www.google.com/maps/dir/?api=1&destination="
"""Google's link, which opens the app if installed, or else a page. geo: does nothing on iOS."""
_GAP = r"(?:[ \u00a0\u202f]?[-–‑.()][ \u00a0\u202f]?|[ \u00a0\u202f])"
_NEXT_DIGIT = rf"(?!(?<=\d{{7}})\s){_GAP}{{0,2}}\d"
"""A further digit of a number. A space after seven digits in a row ends the number."""
_NUMBER = re.compile(rf"(?<![\w+])\(?\+?\(?(?:\d{{2,5}}/)?\d(?:{_NEXT_DIGIT}){{5,}}")
_HOURS = re.compile(r"[012]\d[0-5]\d ?[-–] ?[012]\d[0-5]\d")
_NORTH_AMERICAN = re.compile(r"\(\d{3}\) ?\d{3}-\d{4}|\d{3}-\d{3}-\d{4}")
_DATE = re.compile(r"(\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4})\b")
_PHONE_WORD = re.compile(
    "tel|mobile|mob|cell|cellphone|call|ring|contact|handy|mobil|movil|gsm|whatsapp|sms|portable"
    "|celular|cellulare|puh|tlf|ph|тел|电话|電話|電話番号|手机|전화|전화번호"
    "|(phone|teleph|telef|puhelin|rufnummer|handynummer|mobilnummer|телефон).*"
)
_SHORTEST_WHOLE, _MOST_DIGITS = 10, 15


def directions_to(stop: Stop, is_geographic: bool) -> str:
    """A link to a stop's coordinates, or else to its address. Empty if it has neither."""
    place = f"{stop.point[1]:.6f},{stop.point[0]:.6f}" if is_geographic and stop.point else ""
    place = place or stop.address
    return place and _DIRECTIONS + urllib.parse.quote(place, safe=",", errors="replace")


def with_phone_links(title: str, text: str) -> Iterator[tuple[str, str]]:
    """The parts of a cell, each with a tel: link if it is a phone number.

    Under a title that does not mention phones, only unmistakable numbers are linked. A number whose
    end is unclear gets no link, which is better than one that dials wrongly.
    """
    is_titled, done = _speaks_of_phones(title), 0
    for match in _NUMBER.finditer(text):
        number = match[0]
        dialed = number.replace("(0)", "") if "+" in number else number
        digits = "".join(str(unicodedata.digit(one)) for one in dialed if one.isdecimal())
        is_meant = (is_titled or _is_announced(match)) and not _DATE.match(number)
        if is_meant and len(digits) <= _MOST_DIGITS and not _runs_on(match):
            yield text[done : match.start()], ""
            yield number, f"tel:+{digits}" if "+" in number else f"tel:{digits}"
            done = match.end()
    yield text[done:], ""


def _is_announced(match: re.Match[str]) -> bool:
    """Whether a number's form, or the word before it, marks it as a phone number."""
    if "+" in match[0] or _NORTH_AMERICAN.fullmatch(match[0]):
        return True
    before = words_in(match.string[max(0, match.start() - 20) : match.start()])[-1:]
    return _speaks_of_phones("".join(before)) and not _HOURS.fullmatch(match[0])


def _runs_on(match: re.Match[str]) -> bool:
    """Whether a number's last digits may belong to what follows, as in "4567 15 min"."""
    number, after = match[0], match.string[match.end() :]
    return bool(
        re.match(r"(?![xX]\d)[\w@]|:\d", after)
        or (len(number) < _SHORTEST_WHOLE and re.match(r"\s\d", after))
        or re.search(r"\s\d\d?(\.\d\d)?[-–]\d\d?(\.\d\d)?$|.\([^)]*$", number)
        or (re.search(r"\s\d\d?(\.\d\d)?$", number) and re.match(r" +(?!or\b|ext)\w", after))
    )


def _speaks_of_phones(text: str) -> bool:
    return any(_PHONE_WORD.fullmatch(word) for word in words_in(text))
