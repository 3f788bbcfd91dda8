"""Coordinates as they are typed: decimal, in degrees and minutes, or both in one cell."""

import re

from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import Numeric

_LETTERS = {"lat": "ns", "lon": "ew"}
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([nsew])? ?([-+]?) ?{_PART}"
    rf"(?:(?: ?[°od:] ?| ){_PART}(?:(?: ?['′’:] ?| ){_PART} ?(?:[\"”]|''|′′|’’)?| ?['′’])?| ?[°o])?"
    r" ?([nsew])?",
    re.A,
)
_LONGEST_CELL = 100


def read_degrees(cell: str, axis: str, notation: Notation) -> float:
    angle = None if isinstance(cell, Numeric) else _angle(normalized(cell))
    if angle is None:
        return notation.number(cell, is_small=True)
    if angle[1] not in _LETTERS[axis]:
        raise CellError(f"{quoted(cell)} is on the other axis; are lat and lon swapped?")
    return angle[0]


def read_position(cell: str, order: str | None) -> tuple[float, float]:
    """Longitude and latitude. Latitude is first unless letters, the title or WKT say otherwise."""
    text = normalized(cell)
    if text.startswith("[") and order is None:
        raise CellError(f'{quoted(cell)} may have either first; title it "lat lon" or "lon lat"')
    pairs = coordinate_pairs(text)
    if len(pairs) != 1:
        raise CellError(f"{quoted(cell)} is not a position; write it as 45.52, -122.68")
    (one, letter), (other, other_letter) = pairs.pop()
    if letter or other_letter:
        order = "lon" if letter in ("e", "w") or other_letter in ("n", "s") else "lat"
        if letter not in _LETTERS[order] or (other_letter and other_letter in _LETTERS[order]):
            raise CellError(f"{quoted(cell)} has one axis twice")
    return (one, other) if order == "lon" or "point" in text else (other, one)


def coordinate_pairs(text: str) -> set[tuple[tuple[float, str], tuple[float, str]]]:
    """Each way to cut `text` into two angles."""
    text = re.sub(r"^(srid=4326;)?point ?|[()\[\]]", "", text[:_LONGEST_CELL]).strip()
    cuts = re.finditer(r" ?[,;/] ?| ", text)
    halves = ((_angle(text[: cut.start()]), _angle(text[cut.end() :])) for cut in cuts)
    return {(one, other) for one, other in halves if one and other}


def _angle(text: str) -> tuple[float, str] | None:
    """Signed degrees, and the compass letter if there is one."""
    match = _ANGLE.fullmatch(text)
    if not match or (match[1] and match[6]):
        return None
    letter, sign = match[1] or match[6] or "", match[2]
    parts = [part for part in match.groups()[2:5] if part]
    numbers = [float(part.replace(",", ".")) for part in parts]
    is_marked = letter or re.search("[°od:]", text)
    if parts[1:] and not (is_marked and "".join(parts[:-1]).isdigit() and max(numbers[1:]) <= 60):
        return None
    if sign == "-" and letter in ("n", "e"):
        return None
    degrees = sum(number / 60**power for power, number in enumerate(numbers))
    return -degrees if sign == "-" or letter in ("s", "w") else degrees, letter
