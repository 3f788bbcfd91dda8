"""Columns for the reported fields of stops, such as `prize` or those of a third party's rule."""

import functools
from typing import Any

import attrs

from heurkit_routing._model.attributes import Attribute, Kind
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.stop import Stop
from heurkit_routing_io._views.columns import CellType, Detail, ItineraryRow, OutputColumn

_CELL_TYPES = {
    Kind.NUMBER: CellType.NUMBER,
    Kind.COUNT: CellType.NUMBER,
    Kind.DURATION: CellType.DURATION,
    Kind.TIME: CellType.TIME,
    Kind.WINDOW: CellType.WINDOW,
}
"""A field of any other kind is shown as text."""
_SHOWN_ELSEWHERE = "name", "details"
_BUILT_IN: dict[str, dict[str, Any]] = {
    "shipment": {"title": "Shipment"},
    "release": {"title": "Release"},
    "order": {"key": "position", "title": "Position", "detail": Detail.TERMINAL},
    "one_of": {"title": "One of", "detail": Detail.TERMINAL, "is_for_drivers": False},
    "prize": {"title": "Prize", "detail": Detail.TERMINAL, "is_for_drivers": False},
}
"""How the columns of our own rules differ from the default. The key `order` is a stop's number."""


def field_columns(instance: Instance) -> list[OutputColumn]:
    """A column for each reported attribute, and for each reported field that some stop has."""
    names = [*Stop.own_attributes(), *sorted(instance.stops.given_fields())]
    declarations = (Stop.declaration(name) for name in names if name not in _SHOWN_ELSEWHERE)
    return [_column(declared) for declared in declarations if declared.is_reported]


def _column(declared: Attribute) -> OutputColumn:
    name, kind = declared.name, _CELL_TYPES.get(declared.kind, CellType.TEXT)
    value = functools.partial(_value, declared)
    column = OutputColumn(name, name, kind, Detail.PAGE, value, is_sparse=True)
    return attrs.evolve(column, **_BUILT_IN.get(name, {}))


def _value(declared: Attribute, row: ItineraryRow) -> Any:
    if row.place is None or (value := getattr(row.place, declared.name)) == declared.default:
        return None
    return value if declared.kind in _CELL_TYPES else declared.format(value) or None
