"""Parses a column's title into the role, the unit and the days that it suggests."""

import difflib
import re
import unicodedata
from typing import NamedTuple

from heurkit_routing_io._common.text import normalized, words_in
from heurkit_routing_io._tables.cells.terms import contains_term, strip_terms
from heurkit_routing_io._tables.cells.weekdays import DAYS
from heurkit_routing_io._tables.cells.words import WORDS, meanings

TIMED = "windows", "open", "close"

_SURE, _LIKELY = (
    {
        title.replace(" ", ""): (role, rank)
        for role, titles in WORDS[section].items()
        for rank, title in enumerate(titles)
    }
    for section in ("titles", "likely")
)
_ENDS = {"pickup": ("pickup", "sender"), "delivery": ("delivery", "recipient")}
_IDS_ALONE = "id", "job", "order", "ref"
_PARTS = {name: set(words) for name, words in WORDS["parts"].items()}


class Title(NamedTuple):
    role: str | None
    is_sure: bool
    """Whether the title alone decides the role. Others are used only for an unfilled role."""
    rank: int
    """The position among the known titles of its role."""
    ordinal: str
    """The 2 of "open 2"."""
    unit: str | None
    days: str | None
    """The "monday" of "Monday opens"."""
    stem: str
    """The title's letters, without those of the ordinal and the unit."""
    words: list[str]


def read_title(text: str) -> Title:
    main, *rest = re.split(r"[(\[]", unicodedata.normalize("NFKC", text[:80]), maxsplit=1)
    words, ordinal = words_in(main), "".join(re.findall(r"\d+", main))
    unit, units = unit_in("".join(rest)), meanings("units")
    ends_in_unit = len(words) > 1 and words[-1] in units
    if ends_in_unit and _known(words) is None and not _names_a_weekday(words):
        unit = units[words.pop()]
        words = words[:-1] if words[-1] == "in" else words
    if numbered := [word for word in words if word in meanings("series")]:
        ordinal = ordinal or meanings("series")[numbered[0]]
        words = [word for word in words if word not in numbered] or ["windows"]
    key = "".join(words)
    role, rank = _known(words) or (_role_of_compound(words), 0)
    if ordinal and role not in TIMED:
        role = None
    is_sure = role is not None and key in _SURE and not numbered
    spaced = normalized(re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", main))
    is_daily = role in TIMED and _names_a_weekday(words)
    days = next(iter(DAYS.findall(spaced)), None) if is_daily else None
    return Title(role, is_sure, rank, ordinal or "1", unit, days, key, words_in(text[:80]))


def read_end_title(text: str) -> tuple[str, Title]:
    """The end of a shipment that a title like "Pickup window" names, if one, and the rest of it."""
    ends = [end for end, lists in _ENDS.items() if contains_term(text, *lists)]
    if len(ends) != 1:
        return "", read_title(text)
    main, *remark = re.split(r"(?=[(\[])", text, maxsplit=1)
    parts = strip_terms(main, *_ENDS[ends[0]]), *re.findall(r"\d+", main), *remark
    return ends[0], read_title(" ".join(parts))


def unit_in(remark: str) -> str | None:
    """The unit of time in "(min)", or in a row of units. "(hh:mm)" names none."""
    if ":" in remark:
        return "mm:ss" if re.search(r"(?<![:m])mm?:ss", remark.lower()) else None
    return next(filter(None, map(meanings("units").get, words_in(remark))), None)


def identifier_rank(title: Title) -> int | None:
    """The rank of a title like "Order no" as an identifier of jobs. Lower is surer."""
    things = [word for word in title.words if word not in _PARTS["identifier"]] or title.words[:1]
    known = WORDS["parts"]["identified"]
    is_numbered = len(title.words) > len(things) or "".join(things[:1]) in _IDS_ALONE
    if len(things) == 1 and things[0] in known and (is_numbered or title.role is None):
        return known.index(things[0])
    return None


def near_miss(title: Title) -> str | None:
    """The role of a sure title that this one may be a misspelling of."""
    known = [key for key, (role, _) in _SURE.items() if role != "id" and len(key) > 3]
    nearest = difflib.get_close_matches("".join(title.words), known, 1, 0.85)
    return _SURE[nearest[0]][0] if nearest else None


def _known(words: list[str]) -> tuple[str, int] | None:
    return _SURE.get("".join(words)) or _LIKELY.get("".join(words))


def _role_of_compound(words: list[str]) -> str | None:
    """The role of a title such as "Open_To", "Tuesday hours", "Store lat" or "Clinic name"."""
    days = _names_a_weekday(words)
    rest = {word for word in words if not (days and word in meanings("weekdays"))}
    sides = [side for side in ("open", "close") if rest & _PARTS[side]]
    if len(sides) < 2 and rest <= _PARTS["subject"] | _PARTS["open"] | _PARTS["close"]:
        if sides or days:
            return sides[0] if sides else "open" if rest == {"open"} else "windows"
        return "open" if "open" in rest and len(rest) == 2 and rest & {"window", "slot"} else None
    roles = {_SURE[word][0] for word in words if word in _SURE and word != "long"}
    if len(axes := roles & {"lat", "lon"}) == 1 or "long" in words[1:]:
        return axes.pop() if axes else "lon"
    return "name" if words[-1:] == ["name"] else None


def _names_a_weekday(words: list[str]) -> bool:
    return any(meanings("weekdays").get(word, "PH") not in ("PH", "SH") for word in words)
