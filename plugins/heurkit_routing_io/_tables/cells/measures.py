"""The units of loads and distances, as titles and cells name them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.text import normalized, words_in
from heurkit_routing_io._tables.cells.words import meanings
from heurkit_routing_io._tables.diagnostics import CellError

_AMOUNT = re.compile(r"([-+]?[\d.,' ]+?)(?: ?([^\W\d_]+[23²³]?)\.?)?")
_SIZES: dict[str, dict[str, float | None]] = {
    "weight": {"g": 1e-3, "kg": 1.0, "t": 1e3, "lb": 0.45359237, "tons": None},
    "volume": {"l": 1.0, "m3": 1e3, "ft3": 28.316846592},
    "distance": {"m": 1e-3, "km": 1.0, "miles": 1.609344},
}
"""Each unit's size, by quantity. "tons" has three meanings, so it converts to nothing else."""
_QUANTITIES = {unit: quantity for quantity, sizes in _SIZES.items() for unit in sizes}


class Measure(NamedTuple):
    """The quantity and the unit of a column. Either is None if the table does not say."""

    quantity: str | None = None
    unit: str | None = None

    def clashes_with(self, other: "Measure") -> bool:
        return bool(self.quantity and other.quantity and self.quantity != other.quantity)

    def factor_to(self, other: "Measure") -> float:
        """The conversion factor to `other`, which is 1 if either side has no unit."""
        if self.unit is None or other.unit in (None, self.unit):
            return 1.0
        sizes = _SIZES[_QUANTITIES[self.unit]]
        mine, theirs = sizes[self.unit], sizes.get(other.unit or "")
        if mine is None or theirs is None:
            raise CellError(f"{self.unit} cannot be turned into {other.unit}; use one unit")
        return mine / theirs


KM = Measure("distance", "km")


def measure_of(title: str, cells: Iterable[str]) -> Measure:
    """A column's measure: the one unit that its cells name, or else that of its title."""
    named = {_unit(word) or word for cell in cells if (word := split_amount(cell)[1])}
    if len(named) > 1:
        raise CellError(f"its amounts are in several units ({some(sorted(named))}); use one")
    tokens = re.findall(r"[a-z]+3?", normalized(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title)))
    titled = next(filter(None, map(_unit, reversed(tokens))), None)
    unit = next(iter(named & _QUANTITIES.keys()), titled)
    if titled and unit != titled:
        raise CellError(f"its cells are in {unit}, but its title says {quoted(titled)}")
    words = (*named, *words_in(title))
    quantity = next(filter(None, map(meanings("quantities").get, words)), None)
    return Measure(_QUANTITIES.get(unit or "", quantity), unit)


def split_amount(cell: str) -> tuple[str, str | None]:
    """Split "12 kg" into the number and the word after it."""
    found = _AMOUNT.fullmatch(cell)
    return (found[1], normalized(found[2])) if found and found[2] else (cell, None)


def is_amount(cell: str) -> bool:
    return bool(_AMOUNT.fullmatch(cell))


def _unit(word: str) -> str | None:
    return meanings("measures").get(word)
