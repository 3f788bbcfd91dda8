"""Maps the columns that say where a vehicle starts and ends: by coordinates, or by a name."""

from collections.abc import Mapping

from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import amounts_in, holds_flags
from heurkit_routing_io._tables.columns.positions import coordinate_columns
from heurkit_routing_io._tables.questions import Answer


def map_route_ends(
    vehicles: TableContext, stops: TableContext, is_free: Mapping[str, bool]
) -> None:
    """Add to the columns of `start` and `end`. One column holds names, and two hold coordinates.

    `is_free` has the normalized name of each place, and whether it is without work.
    """
    for column in vehicles.unread():
        free = [is_free.get(normalized(cell)) for cell in column.values]
        is_titled = column.is_about("depot", "end")
        is_text = not amounts_in(column) and not holds_flags(column)
        if (
            None not in free
            and (is_titled or is_text)
            and not vehicles.mapping.attributes.get(_end_of(column))
        ):
            _map([column], is_titled or all(free), vehicles)
    for columns in coordinate_columns(vehicles.unread(), stops):
        _map(columns, not columns[0].is_about("current"), vehicles)


def _end_of(column: Column) -> str:
    return "end" if column.is_about("end") else "start"


def _map(columns: list[Column], is_sure: bool, vehicles: TableContext) -> None:
    key, mapping = _end_of(columns[0]), vehicles.mapping
    known = mapping.attributes.get(key, [])
    if key in mapping.chosen:
        return
    if is_sure and (not known or (len(known) == 1 and columns[1:])):
        mapping.attributes[key] = [*known, *columns]
    else:
        answer = Answer(f"If they {key} there", vehicles.naming(key, *columns))
        vehicles.ask(columns[0], f"may say where the vehicles {key}", answer, also=columns[1:])
