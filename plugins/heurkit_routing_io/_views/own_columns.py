"""The user's own columns, which accompany each stop as its details."""

import functools
import math
from collections.abc import Iterator
from typing import Any

from heurkit_routing._model.attributes import Attribute
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.stop import Stop
from heurkit_routing_io._views.columns import MEASURES, CellType, Detail, ItineraryRow, OutputColumn

_LOADS = {"delivery": "demand", "pickup": "pickup"}
"""The attribute of a stop that each of our columns shows."""


class OwnColumns:
    """Each is text, but one that merely repeats a load is known to hold numbers."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._cells = [dict(details_of(stop)) for stop in instance.stops]
        of_depots = [dict(details_of(depot)) for depot in instance.depots]
        self.titles = list(dict.fromkeys(t for own in (*of_depots, *self._cells) for t in own))

    def columns(self) -> Iterator[OutputColumn]:
        numeric = {title for titles in self._repeats.values() for title in titles}
        for title in self.titles:
            kind = CellType.NUMBER if title in numeric else CellType.TEXT
            yield OutputColumn(
                title, title, kind, Detail.PAGE, functools.partial(self._cell, title, kind)
            )

    def measures(self) -> list[OutputColumn]:
        """`MEASURES`, without a load that the user's columns already show in full."""
        return [one for one in MEASURES if not all(self._repeats.get(one.key) or [None])]

    @functools.cached_property
    def _repeats(self) -> dict[str, list[str | None]]:
        """For each dimension of each load: the title of a column that has just those amounts."""

        def title_with(amounts: list[float]) -> str | None:
            for title in self.titles:
                numbers = (self._number(own.get(title) or "0") for own in self._cells)
                if all(number == amount for number, amount in zip(numbers, amounts, strict=True)):
                    return title
            return None

        loads = {key: self._instance.stops.column(name).T for key, name in _LOADS.items()}
        return {
            key: [title_with(a.tolist()) for a in load if a.any()] for key, load in loads.items()
        }

    def _cell(self, title: str, kind: CellType, row: ItineraryRow) -> str | float | None:
        text = dict(details_of(row.place)).get(title) if row.place else None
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


def reported_values(stop: Stop) -> list[tuple[Attribute, Any]]:
    """The reported attributes, except the two that the views show in a place of their own."""
    return [pair for pair in stop.reported() if pair[0].name not in ("name", "details")]


def details_of(stop: Stop) -> list[tuple[str, str]]:
    """The title and the text of each reported attribute, and of each note for the driver."""
    reported = [(one.name, one.format(value)) for one, value in reported_values(stop)]
    return [*reported, *stop.details]
