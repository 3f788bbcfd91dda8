"""Converts the rows of a vehicle table to the entries of `problem.vehicles`."""

import functools
import math
from collections.abc import Collection
from typing import Any

import attrs

from heurkit import InputError
from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._settings import VehicleOptions
from heurkit_routing_io._tables.cells.measures import KM, Measure, measure_of, split_amount
from heurkit_routing_io._tables.cells.values import NO, YES, read_cell
from heurkit_routing_io._tables.cells.words import is_blank, typed_id
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.vehicle_mapping import KINDS
from heurkit_routing_io._tables.files.rows import Row


class VehicleRowReader:
    def __init__(
        self, columns: dict[str, list[Column]], in_km: Collection[str], context: TableContext
    ) -> None:
        self._columns, self._in_km, self._context = columns, in_km, context
        self._factors: dict[str, float] = {}
        for key in ("capacity", "max_distance", "rate"):
            for column in columns.get(key, []):
                with context.at(quoted(column.label)):
                    self._note_unit(key, column, measure_of(column.heading, column.cells))
        context.faults.check()

    def _note_unit(self, key: str, column: Column, measure: Measure) -> None:
        if key == "capacity" or not measure.unit:
            return
        if key in self._in_km:
            self._factors[key] = measure.factor_to(KM) ** (-1 if key == "rate" else 1)
        else:
            self._context.warn(
                f"{quoted(column.label)} is not converted, as the stops' distances have no unit."
            )

    def read(self, body: list[Row]) -> list[VehicleOptions]:
        vehicles = {row.number: self._vehicle(row) for row in body}
        self._context.faults.check()
        bare = [row for row in body if sum(map(bool, row.cells)) == 1]
        details = self._columns.keys() - {"id", "name"}
        if bare and bare != body and len(details) > 1:
            rows = some([f"row {row.number} ({quoted(''.join(row.cells))})" for row in bare])
            self._context.warn(f"Planned as a vehicle with no limits of its own: {rows}.")
        return _merge_shifts(vehicles)

    def _vehicle(self, row: Row) -> VehicleOptions:
        given: dict[str, Any] = {}
        for key, columns in self._columns.items():
            with self._context.at(f"row {row.number}, {' and '.join(c.label for c in columns)}"):
                if key == "weekday" or any(not is_blank(column.of(row)) for column in columns):
                    given[key] = self._value(key, row, columns)
        try:
            shift, breaks = _shift(given), _breaks(given)
            return VehicleOptions(**given, shift=shift, breaks=breaks)
        except InputError as error:
            raise InputError(f"row {row.number}, {error}") from None

    def _value(self, key: str, row: Row, columns: list[Column]) -> Any:
        """A row's value for one key, in the form that `problem.vehicles` takes."""
        cells, kind = [column.of(row) for column in columns], KINDS.get(key, Kind.TEXT)
        if key == "count" and normalized(cells[0]) in (*YES, *NO):
            return int(normalized(cells[0]) in YES)
        if key == "max_distance":
            cells = [split_amount(cells[0])[0]]
        notation, time_unit = self._context.notation, columns[0].title.unit
        read = functools.partial(read_cell, kind, notation=notation, time_unit=time_unit)
        if kind is Kind.CAPACITY:
            return [math.inf if is_blank(cell) else read(cell) for cell in cells]
        values = list(map(read, cells))
        if key == "weekday":
            return dict(zip((column.label for column in columns), values, strict=True))
        if kind is Kind.DURATION:
            length, unit = values[0]
            return f"{length:.3f} {unit}".replace(".000", "") if unit else length
        if kind in (Kind.NUMBER, Kind.COUNT):
            return values[0] * self._factors.get(key, 1.0)
        return typed_id(cells[0]) if key == "id" else ";".join(values)


def _shift(given: dict[str, Any]) -> str | None:
    """Pop the keys that say when the vehicle works, and join them into one cell's text."""
    shift, opens, closes, date, week = (
        given.pop(key, None) for key in ("shift", "shift_start", "shift_end", "date", "weekday")
    )
    if shift and (opens or closes):
        raise InputError("shift: give it in one column or in two, not both")
    if opens or closes:
        sides = f"{opens} - {closes}" if closes else f"from {opens}"
        shift = sides if opens else f"until {closes}"
    if date and week:
        raise InputError("shift: give a date or weekdays, not both")
    if week:
        days = {day: cell for day, cell in week.items() if not is_blank(cell)}
        hours = {day: cell for day, cell in days.items() if normalized(cell) not in NO}
        hours |= {day: shift or "" for day, cell in hours.items() if normalized(cell) in YES}
        return "; ".join(f"{day} {cell}" for day, cell in hours.items()) or "Mo-Su off"
    return f"{date} {shift or ''}".strip() if date else shift


def _breaks(given: dict[str, Any]) -> Any:
    window, duration = given.pop("break", None), given.pop("break_duration", None)
    if (window is None) != (duration is None):
        raise InputError('break: it needs both "break", when it may start, and "break duration"')
    return None if window is None else [{"window": window, "duration": duration}]


def _merge_shifts(vehicles: dict[int, VehicleOptions]) -> list[VehicleOptions]:
    """Merge the rows of one vehicle that differ only in their shifts. The keys are row numbers."""
    found: dict[object, tuple[int, VehicleOptions]] = {}
    for number, one in vehicles.items():
        key = number if one.id is None or one.count != 1 else str(one.id)
        first, earlier = found.setdefault(key, (number, one))
        if first == number:
            continue
        is_alike = attrs.evolve(one, shift=earlier.shift) == earlier
        if not (is_alike and one.shift and earlier.shift and one.shift != earlier.shift):
            raise InputError(
                f"the id {quoted(one.id)} is repeated, in rows {first} and {number}. The rows of "
                "one vehicle must differ in their shifts, and in nothing else"
            )
        found[key] = first, attrs.evolve(one, shift=f"{earlier.shift}; {one.shift}")
    return [one for _, one in found.values()]
