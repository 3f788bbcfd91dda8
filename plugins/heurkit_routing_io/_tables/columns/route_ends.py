"""Maps the columns that say where a vehicle starts and ends: by a name, or by coordinates."""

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
    """Map `start` and `end`, and their positions, where their titles have not done so.

    `is_free` has the normalized name of each place, and whether it is without work.
    """
    for column in vehicles.unread():
        free = [is_free.get(normalized(cell)) for cell in column.values]
        is_text = not amounts_in(column) and not holds_flags(column)
        is_taken = _end_in(column) in vehicles.mapping.attributes
        if None not in free and (is_text or column.is_about("depot", "end")) and not is_taken:
            _map([column], _end_in(column), all(free), vehicles)
    has_depot = any(is_free.values())
    for columns in coordinate_columns(vehicles.unread(), stops):
        key = f"{_end_in(columns[0])}_position"
        is_titled = columns[0].is_about("depot", "end") or "start" in vehicles.mapping.attributes
        is_sure = (is_titled or not has_depot) and not columns[0].is_about("current")
        _map(columns, key, is_sure and key not in vehicles.mapping.attributes, vehicles)


def _end_in(column: Column) -> str:
    return "end" if column.is_about("end") else "start"


def _map(columns: list[Column], key: str, is_sure: bool, vehicles: TableContext) -> None:
    first, end = columns[0], _end_in(columns[0])
    naming = vehicles.naming(end, *columns)
    if end in vehicles.mapping.chosen:
        return
    if not is_sure:
        answer = Answer(f"If they {end} there", naming)
        vehicles.ask(first, f"may say where the vehicles {end}", answer, also=columns[1:])
        return
    vehicles.mapping.attributes[key] = columns
    if not (first.is_about("depot", "end") or first.title.role):
        vehicles.assume(first, f"for where the vehicles {end}", naming)
