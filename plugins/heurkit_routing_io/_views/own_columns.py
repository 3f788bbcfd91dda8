"""The user's own columns, which accompany each stop as its details."""

import functools
import math
from collections.abc import Iterator

from heurkit import Values
from heurkit_routing._model.instance import Instance
from heurkit_routing_io._views.columns import MEASURES, CellType, Detail, ItineraryRow, OutputColumn
from heurkit_routing_io._views.decimals import decimal_format

_LOADS = {"delivery": "demand", "pickup": "pickup"}
"""The attribute of a stop that each of our columns shows."""
_EITHER_WAY = "delivery or pickup"
"""The load of a column that is a delivery in some rows, and a pickup in the others."""


class OwnColumns:
    """Each is text, unless it repeats a load or holds decimals that a number shows as typed."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._cells = [dict(stop.details) for stop in instance.stops]
        self._all_cells = [*(dict(depot.details) for depot in instance.depots), *self._cells]
        self.titles = list(dict.fromkeys(title for own in self._all_cells for title in own))

    def columns(self) -> Iterator[OutputColumn]:
        matches = (titles for load in self._repeats.values() for titles in load)
        loads = {titles[0] for titles in matches if titles}
        for title in self.titles:
            pattern = "" if title in loads else self._number_format(title)
            kind = CellType.NUMBER if pattern or title in loads else CellType.TEXT
            value = functools.partial(self._cell, title, kind)
            yield OutputColumn(title, title, kind, Detail.PAGE, value, number_format=pattern)

    def measures(self) -> list[OutputColumn]:
        """`MEASURES`, without a load that the user's columns already show in full."""
        return [one for one in MEASURES if not self._is_shown_in_full(one.key)]

    def _is_shown_in_full(self, key: str) -> bool:
        """Whether `key` is a load in use, and each of its dimensions has a column of the user's."""
        titles_by_dimension = self._repeats.get(key, [])
        return bool(titles_by_dimension) and all(titles_by_dimension)

    @functools.cached_property
    def redundant(self) -> set[str]:
        """The titles of the loads that `measures` shows too, and with their direction.

        Of two columns with the same amounts, one may be something else, so both stay.
        """
        keys = _EITHER_WAY, *(one.key for one in self.measures())
        matches = (titles for key in keys for titles in self._repeats.get(key, ()))
        return {titles[0] for titles in matches if len(titles) == 1}

    @functools.cached_property
    def _repeats(self) -> dict[str, list[list[str]]]:
        """By load, and by dimension in use: the titles of the columns with just those amounts."""
        loads = {key: self._instance.stops.column(name).T for key, name in _LOADS.items()}
        found = {
            key: [self._titles_with(amounts) for amounts in load if amounts.any()]
            for key, load in loads.items()
        }
        found[_EITHER_WAY] = [
            self._titles_with(deliveries + pickups)
            for deliveries, pickups in zip(loads["delivery"], loads["pickup"], strict=False)
            if _could_share_a_column(deliveries, pickups)
        ]
        return found

    def _titles_with(self, amounts: Values) -> list[str]:
        def has_them(title: str) -> bool:
            numbers = (self._number(own.get(title) or "0") for own in self._cells)
            return all(number == amount for number, amount in zip(numbers, amounts, strict=True))

        return list(filter(has_them, self.titles))

    def _number_format(self, title: str) -> str:
        texts = {text for own in self._all_cells if (text := own.get(title))}
        pattern = decimal_format(title, texts)
        if pattern and all(self._number(one) == float(one.replace(",", ".")) for one in texts):
            return pattern
        return ""

    def _cell(self, title: str, kind: CellType, row: ItineraryRow) -> str | float | None:
        text = dict(row.place.details).get(title) if row.place else None
        number = self._number(text) if text and kind is CellType.NUMBER else None
        return (text or None) if number is None else number

    def _number(self, text: str) -> float | None:
        """A code with leading zeros is no number."""
        try:
            number = self._instance.parse_number(text)
        except ValueError:
            return None
        is_code = text.startswith("0") and text[1:2].isdigit()
        return number if math.isfinite(number) and not is_code else None


def _could_share_a_column(deliveries: Values, pickups: Values) -> bool:
    """Whether some stops have a delivery and some a pickup, but none has both."""
    has_delivery, has_pickup = deliveries != 0, pickups != 0
    return bool(has_delivery.any() and has_pickup.any() and not (has_delivery & has_pickup).any())
