"""Attribute declarations, from which the checks, the readers, the views and the manual all work."""

import enum
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import attrs
import numpy as np

from heurkit_routing._model.faults import Faults, as_python, is_number, quoted
from heurkit_routing._model.limits import MAX_DIMENSIONS, MAX_VALUE, LimitError, require_few_windows
from heurkit_routing._model.timescale import format_number
from heurkit_routing._model.windows import Window, merged

Load: TypeAlias = tuple[float, ...]
"""An amount in each dimension. The empty tuple means none."""

_LISTS = list, tuple, np.ndarray


class Kind(enum.Enum):
    """The type of an attribute, which tells each reader how to read it."""

    ID = "a whole number or text"
    TEXT = "text"
    NUMBER = "a number"
    COUNT = "a whole number"
    DURATION = "a length of time"
    TIME = "a point in time"
    LOAD = "a number, or one for each dimension"
    CAPACITY = "a limit, or one for each dimension"
    LABELS = "a list of words or numbers"
    WINDOW = "a pair of times"
    WINDOWS = "a pair of times, or a list of pairs"
    COLUMNS = "a dict of texts by title, held as pairs"
    FLAG = "true or false"
    DEPOT = "a `Stop`, or None"
    DEPOTS = "a list of `Stop`s"
    BREAKS = "a list of `Break`s"
    RELOAD = "a `Reload`, or None"


_TYPES = {Kind.ID: (int, float, str), Kind.TEXT: (str,), Kind.FLAG: (bool,)}


def _words(words: str | tuple[str, ...]) -> tuple[str, ...]:
    """Words are declared as one text, with commas between them."""
    return tuple(filter(None, re.split(r",\s+", words))) if isinstance(words, str) else words


@attrs.frozen
class Attribute:
    """The declaration of one attribute of a stop, a vehicle or a break, or of a rule's field."""

    kind: Kind
    help: str
    default: Any = None
    unit: str = ""
    minimum: float = 0.0
    maximum: float = MAX_VALUE
    choices: tuple[str, ...] = attrs.field(default="", converter=_words)
    """The only values that a text may have besides its default, if there are such."""
    json: str = ""
    """The key in VROOM's JSON, if it has one."""
    section: str = ""
    """The section of a VRPLIB file, if it has one."""
    titles: tuple[str, ...] = attrs.field(default="", converter=_words)
    """Column titles that are taken at their word."""
    likely_titles: tuple[str, ...] = attrs.field(default="", converter=_words)
    """Titles that count if no column has one of `titles`, and the cells bear them out."""
    title_words: tuple[str, ...] = attrs.field(default="", converter=_words)
    """Words that mark a column wherever they stand in its title."""
    is_derived: bool = False
    """Whether the readers work it out, so that no column or setting gives it."""
    is_reported: bool = False
    """Whether the result and its views repeat a stop's value."""
    name: str = ""

    def checked(self, where: str, value: Any, faults: Faults) -> Any:
        """`value` in the form that the model holds. What is wrong with it goes to `faults`."""
        if value is None and self.default is not attrs.NOTHING and self.kind is not Kind.DEPOT:
            return self.default
        value = as_python(value)
        match self.kind:
            case Kind.NUMBER | Kind.DURATION | Kind.TIME | Kind.COUNT:
                return self._number(where, value, faults)
            case Kind.LOAD | Kind.CAPACITY:
                return _load(where, value, faults, is_limit=self.kind is Kind.CAPACITY)
            case Kind.LABELS:
                return _labels(where, value, faults)
            case Kind.WINDOW:
                return faults.window(where, value)
            case Kind.WINDOWS:
                return merged(checked_windows(where, value, faults, earliest=-math.inf))
            case Kind.COLUMNS:
                return _columns(where, value, faults)
        is_bad_id = self.kind is Kind.ID and (isinstance(value, bool) or value != value)
        if is_bad_id or not isinstance(value, _TYPES.get(self.kind, object)):
            faults.add(where, f"must be {self.kind.value}, not {quoted(value)}")
        elif self.choices and value not in (*self.choices, self.default):
            faults.add(where, f"must be {' or '.join(self.choices)}, not {quoted(value)}")
        return value

    def format(self, value: Any) -> str:
        """A value of the attribute, for people to read."""
        if self.kind in (Kind.LOAD, Kind.CAPACITY):
            return format_load(value)
        if self.kind is Kind.LABELS:
            return ", ".join(value)
        return format_number(value) if is_number(value) else str(value)

    def _number(self, where: str, value: Any, faults: Faults) -> float:
        if self.default == math.inf and is_number(value) and value > MAX_VALUE:
            return math.inf
        has_own_range = (self.minimum, self.maximum) != (0, MAX_VALUE)
        if has_own_range and is_number(value) and not self.minimum <= value <= self.maximum:
            faults.add(where, f"must lie from {self.minimum:g} to {self.maximum:g}, not {value:g}")
            return self.minimum
        number = faults.amount(where, value, self.minimum)
        if self.kind is Kind.COUNT and number % 1:
            faults.add(where, f"must be a whole number, not {number:g}")
        return int(number) if self.kind is Kind.COUNT else number


def attribute(kind: Kind, help: str, default: Any = attrs.NOTHING, **details: Any) -> Any:
    """Declare a field of a model class. One with no default is required, and may be positional."""
    declaration = Attribute(kind, help, default, **details)
    is_optional = default is not attrs.NOTHING
    return attrs.field(default=default, kw_only=is_optional, metadata={"attribute": declaration})


def checked_windows(where: str, value: Any, faults: Faults, earliest: float = 0.0) -> list[Window]:
    """The windows in a pair, or in a list of pairs."""
    pairs = list(value) if np.iterable(value) and not isinstance(value, str) else [value]
    pairs = [pairs] if pairs and not np.iterable(pairs[0]) else pairs
    require_few_windows(where, len(pairs))
    return [faults.window(where, pair, earliest) for pair in pairs]


def format_load(load: Iterable[float]) -> str:
    amounts = [format_number(amount) if amount < MAX_VALUE else "any" for amount in load]
    return amounts[0] if len(amounts) == 1 else f"({', '.join(amounts)})"


def _load(where: str, value: Any, faults: Faults, is_limit: bool) -> Load:
    amounts = [value] if is_number(value) else value
    if not isinstance(amounts, _LISTS):
        faults.add(where, f"must be a list of numbers, not {quoted(value)}")
        return ()
    if len(amounts) > MAX_DIMENSIONS:
        raise LimitError.of(f"{where}: {len(amounts):,} dimensions are", str(MAX_DIMENSIONS))
    if is_limit:
        amounts = [MAX_VALUE if is_number(one) and one > MAX_VALUE else one for one in amounts]
    return tuple(faults.amount(where, one) for one in amounts)


def _labels(where: str, value: Any, faults: Faults) -> tuple[str, ...]:
    is_list = isinstance(value, (*_LISTS, set, frozenset))
    if not (is_list and all(is_number(label) or isinstance(label, str) for label in value)):
        faults.add(where, f"must be a list of numbers or words, not {quoted(value)}")
        return ()
    labels = {f"{one:.17g}" if isinstance(one, float) else str(one) for one in value}
    return tuple(sorted(labels - {""}))


def _columns(where: str, value: Any, faults: Faults) -> tuple[tuple[str, str], ...]:
    """Pairs of a title and a text."""
    try:
        pairs = value.items() if isinstance(value, Mapping) else value
        return tuple((str(title), _text(cell)) for title, cell in pairs)
    except (TypeError, ValueError):
        faults.add(
            where, f'must map titles to text, as in {{"Zone": "north"}}, not {quoted(value)}'
        )
        return ()


def _text(cell: Any) -> str:
    """None and NaN are blank. A subclass of `str` is kept, since it may say how to read it."""
    return cell if isinstance(cell, str) else "" if cell is None or cell != cell else str(cell)
