"""Finds columns of coordinates by their numbers, whatever their titles are."""

import re
import statistics
from collections.abc import Sequence

from heurkit_routing_io._tables.cells.coordinates import coordinate_pairs
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import holds_positions, order_in_title

_DECIMAL = re.compile(r"[-+]?\d{1,3}([.,]\d+)?")
_NEAR_DEGREES = 2.0
_SAMPLED_CELLS = 500
_SPAN_OF_A_REGION = 8.0


def degrees_in(column: Column) -> list[float]:
    """A column's numbers, if they are as fine and as close together as a region's degrees."""
    cells, numbers = column.cells[:_SAMPLED_CELLS], _decimals_in(column)
    fine = [cell for cell in cells if re.search(r"[.,]\d\d", cell)]
    if not numbers or len(numbers) < len(cells) or 2 * len(fine) < len(cells):
        return []
    is_region = max(numbers) - min(numbers) < _SPAN_OF_A_REGION and max(map(abs, numbers)) <= 180
    return numbers if is_region else []


def _decimals_in(column: Column) -> list[float]:
    cells = filter(_DECIMAL.fullmatch, column.cells[:_SAMPLED_CELLS])
    return [float(cell.replace(",", ".")) for cell in cells]


def as_lat_and_lon(one: Column, other: Column) -> tuple[Column, Column] | None:
    """Two columns that look like degrees, latitude first. `one` is it unless it cannot be."""
    degrees = degrees_in(one), degrees_in(other)
    if not all(degrees):
        return None
    span = max(max(numbers) - min(numbers) for numbers in degrees)
    reach = [max(map(abs, numbers)) for numbers in degrees]
    if max(reach) < 3 * span + 1 or min(reach) > 90:  # a plane's origin is near its points
        return None
    return (one, other) if reach[0] <= 90 else (other, one)


def coordinate_columns(columns: Sequence[Column], stops: TableContext) -> list[list[Column]]:
    """Each position among the columns of another table, on the same map as the stops.

    A position is one column, or two: latitude and longitude, or x and y.
    """
    if not stops.mapping.is_geographic:
        axes = [[c for c in columns if axis in c.title.words] for axis in stops.mapping.axes]
        return [list(pair) for pair in zip(*axes, strict=False)]
    center = center_of(stops)
    axes = [[c for c in columns if _axis(c, center) == axis] for axis in ("lat", "lon")]
    pairs = [list(pair) for pair in zip(*axes, strict=False)]
    return pairs + [[column] for column in columns if holds_positions(column)]


def center_of(stops: TableContext) -> dict[str, float]:
    """The median of each coordinate of the stops, if their cells are plain numbers."""
    single = stops.mapping.single
    if position := single.get("position"):
        cells = position.cells[:_SAMPLED_CELLS]
        pairs = [pair for cell in cells for pair in coordinate_pairs(cell)]
        axes = ("lon", "lat") if order_in_title(position) == "lon" else ("lat", "lon")
        degrees = {axis: [pair[index][0] for pair in pairs] for index, axis in enumerate(axes)}
    else:
        degrees = {axis: _decimals_in(single[axis]) for axis in stops.mapping.axes}
    return {axis: statistics.median(numbers) for axis, numbers in degrees.items() if numbers}


def _axis(column: Column, center: dict[str, float]) -> str | None:
    if column.title.role in ("lat", "lon") and re.search(r"\d", column.cells[0]):
        return column.title.role
    if not (degrees := degrees_in(column)) or not center:
        return None
    gaps = {axis: abs(statistics.median(degrees) - middle) for axis, middle in center.items()}
    nearest = min(gaps, key=gaps.__getitem__)
    return nearest if gaps[nearest] < _NEAR_DEGREES else None
