"""Checks that a table has coordinates of the right kind, and advises on geocoding."""

import itertools
from collections.abc import Iterable, Sequence

from heurkit import InputError
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._tables.cells.words import WORDS
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.positions import as_lat_and_lon, degrees_in
from heurkit_routing_io._tables.questions import Answer, Question, refusal


def address_columns(columns: Iterable[Column], *kinds: str) -> list[Column]:
    """The columns that hold a part of an address, of the kind "street" or "locality"."""
    words, others = WORDS["details"], set(WORDS["details"]["no_address"])
    known = {word for kind in kinds for word in words[kind]}
    titled = (column for column in columns if known.intersection(column.title.words))
    return [column for column in titled if column.cells and others.isdisjoint(column.title.words)]


def require_coordinates(context: TableContext) -> None:
    header = context.header
    mapping, columns, options = context.mapping, context.columns, context.options
    if options.roads is not None and "x" in mapping.single:
        raise InputError(
            "problem.roads needs latitude and longitude. If x and y are degrees, name them with "
            "problem.columns.lon and problem.columns.lat"
        )
    places = [mapping.single[role] for role in ("lat", "position", "x") if role in mapping.single]
    if options.matrix:
        return
    if any(column.cells for column in places):
        _ask_if_degrees(context)
        return
    _ask_about_unread_positions(context)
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


def _ask_about_unread_positions(context: TableContext) -> None:
    """Ask about columns that stand together and look like degrees, or whose titles have x and y."""
    answers, taken = list[Answer](), set[Column]()
    for one, other in itertools.pairwise(context.unread()):
        is_xy = "x" in one.title.words and "y" in other.title.words
        pair = as_lat_and_lon(*((other, one) if is_xy or one.title.role == "lon" else (one, other)))
        if one.title.role == "lat" and other.title.role == "lon":
            pair = one, other
        if one not in taken and (pair or is_xy):
            taken |= {one, other}
            answers += _as_degrees(*pair, context) if pair else []
            answers += [_as_plane(one, other, context)] if is_xy else []
    if len(taken) > 2:
        text = (
            "the rows have several places, but a stop has one. For shipments, use titles such as "
            "pickup lat, pickup lon, delivery lat and delivery lon."
        )
        raise refusal([Question(text, answers)])
    if taken:
        raise refusal([Question("no title says for sure where the stops are.", answers)])


def _ask_if_degrees(context: TableContext) -> None:
    single = context.mapping.single
    if "x" not in single or {single["x"], single["y"]} & context.mapping.named:
        return
    if pair := as_lat_and_lon(single["y"], single["x"]):
        answers = [*_as_degrees(*pair, context), _as_plane(single["x"], single["y"], context)]
        raise refusal(
            [Question(f"{_both([single['x'], single['y']])} look like degrees.", answers)]
        )


def _as_degrees(lat: Column, lon: Column, context: TableContext) -> list[Answer]:
    """An answer for each way round that the numbers allow."""
    may_be_swapped = lat.title.role != "lat" and max(map(abs, degrees_in(lon))) <= 90
    orders = [(lat, lon), (lon, lat)] if may_be_swapped else [(lat, lon)]
    return [
        Answer(
            f"If {quoted(a.label)} is the latitude",
            context.naming("lat", a) | context.naming("lon", b),
        )
        for a, b in orders
    ]


def _as_plane(x: Column, y: Column, context: TableContext) -> Answer:
    reading = f"If {quoted(x.label)} and {quoted(y.label)} are on a plane"
    return Answer(reading, context.naming("x", x) | context.naming("y", y))


def _both(columns: Sequence[Column]) -> str:
    return " and ".join(f"{quoted(column.label)} ({column.cells[0]})" for column in columns)


def geocoding_advice(columns: list[Column]) -> str:
    """Further sentences for a message, if the table has addresses."""
    titles = some([quoted(one.label) for one in address_columns(columns, "street", "locality")])
    return titles and (
        f". heurkit does not look up addresses, such as those under {titles}. Geocode them first, "
        "and add the columns lat and lon: QGIS (Batch Nominatim geocoder) and geocoding add-ons "
        "for spreadsheets do a whole table. For a few stops, right-click each on a web map, and "
        "copy its coordinates"
    )
