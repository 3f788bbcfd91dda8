"""Parses a cell as the value of an attribute, according to the attribute's kind."""

import re
from collections.abc import Iterable
from typing import Any

from heurkit_routing._model.attributes import Attribute, Kind
from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.measures import split_amount
from heurkit_routing_io._tables.cells.moments import read_moment
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.words import WORDS, is_blank
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import require_value

_YES, _NO = set(WORDS["cells"]["yes"]), {*WORDS["cells"]["no"], *WORDS["cells"]["closed"]}
_NONZERO = frozenset("123456789")
_CURRENCY = re.compile(r"^[$€£¥] ?| ?([$€£¥]|eur|usd|gbp|chf)$", re.I)


def read_cell(kind: Kind, cell: str, notation: Notation, time_unit: str | None = None) -> Any:
    """Parse a cell. A duration comes with its unit: `time_unit`, unless the cell names one."""
    require_value(cell)
    match kind:
        case Kind.NUMBER | Kind.COUNT:
            return notation.amount(_without_currency(cell))
        case Kind.LOAD | Kind.CAPACITY:
            return notation.amount(split_amount(cell)[0])
        case Kind.DURATION:
            return notation.duration(cell, time_unit)
        case Kind.TIME:
            return read_moment(cell, notation)
        case Kind.FLAG if flag(cell) is not None:
            return flag(cell)
        case Kind.FLAG:
            raise CellError(f"{quoted(cell)} is neither yes nor no")
    return str(cell)


def read_declared(declared: Attribute, cell: str, notation: Notation, unit: str | None) -> Any:
    """Parse a cell as `read_cell` does, but with the sign and the choices that are declared."""
    require_value(cell)
    if declared.kind in (Kind.NUMBER, Kind.COUNT) and declared.minimum < 0:
        return notation.number(_without_currency(cell))
    if declared.kind is Kind.LABELS:
        return tuple(_chosen(declared, label) for label in skills_in(cell))
    value = read_cell(declared.kind, cell, notation, unit)
    return _chosen(declared, value) if isinstance(value, str) else value


def _chosen(declared: Attribute, text: str) -> str:
    """The choice that a text means, in any case, or the text itself if there are no choices."""
    spellings = {normalized(one): one for one in declared.choices}
    if spellings and normalized(text) not in spellings:
        raise CellError(f"must be {' or '.join(declared.choices)}, not {quoted(text)}")
    return spellings.get(normalized(text), text)


def flag(cell: str) -> bool | None:
    """True for a yes, False for a no, and None for any other cell."""
    text = normalized(cell)
    return True if text in _YES else False if text in _NO else None


def is_nonzero(cell: str) -> bool:
    """Whether a cell has a digit other than 0, which shows without parsing it."""
    return not _NONZERO.isdisjoint(cell)


def _without_currency(cell: str) -> str:
    """Strip a currency symbol. A cell with none is kept as it is, so a `Numeric` stays one."""
    return (_CURRENCY.search(cell) and _CURRENCY.sub("", cell)) or cell


def skills_in(given: str | Iterable[object]) -> tuple[str, ...]:
    """The sorted skills in one cell or several, ignoring case and a trailing period."""
    text = given if isinstance(given, str) else ";".join(map(str, given))
    skills = {normalized(one).rstrip(".") for one in re.split(r"[,;|+\n]", text)}
    return tuple(sorted(skill for skill in skills if not is_blank(skill)))
