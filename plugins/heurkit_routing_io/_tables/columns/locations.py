"""Checks that a table has coordinates, and advises on geocoding if it has only addresses."""

from collections.abc import Iterable

from heurkit import InputError
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._tables.cells.words import WORDS
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.files.rows import Row


def address_columns(columns: Iterable[Column], *kinds: str) -> list[Column]:
    """The columns that hold a part of an address, of the kind "street" or "locality"."""
    words, others = WORDS["details"], set(WORDS["details"]["no_address"])
    known = {word for kind in kinds for word in words[kind]}
    titled = (column for column in columns if known.intersection(column.title.words))
    return [column for column in titled if column.cells and others.isdisjoint(column.title.words)]


def require_coordinates(header: Row, context: TableContext) -> None:
    mapping, columns, options = context.mapping, context.columns, context.options
    if options.roads is not None and "x" in mapping.single:
        raise InputError(
            "problem.roads needs latitude and longitude. If x and y are degrees, name them with "
            "problem.columns.lon and problem.columns.lat"
        )
    places = [mapping.single[role] for role in ("lat", "position", "x") if role in mapping.single]
    if options.matrix or any(column.cells for column in places):
        return
    if advice := geocoding_advice(columns):
        raise InputError(
            f"the table does not say where the stops are{advice}. If it has coordinates under "
            "other titles, set problem.columns.lat and problem.columns.lon. With problem.matrix, "
            "none are needed"
        )
    if not places:
        raise InputError(
            f"row {header.number}: the columns {quoted(header.cells)} do not say where the stops "
            "are; add lat and lon, or x and y, or name them with problem.columns.lat and "
            "problem.columns.lon, or set problem.matrix. Addresses must be geocoded first, since "
            "heurkit does not look up their coordinates"
        )


def geocoding_advice(columns: list[Column]) -> str:
    """Further sentences for a message, if the table has addresses."""
    titles = some([quoted(one.label) for one in address_columns(columns, "street", "locality")])
    return titles and (
        f". heurkit does not look up addresses, such as those under {titles}. Geocode them first, "
        "and add the columns lat and lon: QGIS (Batch Nominatim geocoder) and geocoding add-ons "
        "for spreadsheets do a whole table. For a few stops, right-click each on a web map, and "
        "copy its coordinates"
    )
