"""Converts the rows of a vehicle table to the entries of `problem.vehicles`."""

import functools
import itertools
import math
import re
from collections.abc import Collection, Container
from typing import Any

import attrs

from heurkit import InputError
from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._settings import VehicleOptions
from heurkit_routing_io._tables.assembly.records import Record, read_point
from heurkit_routing_io._tables.cells.coordinates import coordinate_pairs
from heurkit_routing_io._tables.cells.measures import KM, Measure, measure_of, split_amount
from heurkit_routing_io._tables.cells.values import flag, read_cell
from heurkit_routing_io._tables.cells.words import is_blank, typed_id
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.vehicle_mapping import KINDS
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import Row

_FIXED_BREAK = re.compile(r"(\d\d?):(\d\d)(?::00)? ?- ?(\d\d?):(\d\d)(?::00)?")
_LONGEST_FIXED_BREAK = 60
"""A window of at most so many minutes, with no duration beside it, is the break itself."""


class OwnPlaces:
    """The depots that vehicles give as coordinates. Vehicles at one point share a depot."""

    def __init__(self, known: Container[str], is_geographic: bool) -> None:
        self.known, self.is_geographic = known, is_geographic
        self.records: dict[tuple[float, float], Record] = {}

    def name_of(self, point: tuple[float, float], wanted: str, where: str) -> str:
        """The name of the depot at a point, which is `wanted` if it is new and that is free."""
        if point not in self.records:
            taken = {normalized(record.id) for record in self.records.values()}
            names = itertools.chain([wanted], (f"{wanted} {n}" for n in itertools.count(2)))
            name = next(
                one
                for one in names
                if normalized(one) not in taken and normalized(one) not in self.known
            )
            self.records[point] = Record.given_by(where, name, point)
        return self.records[point].id


class VehicleRowReader:
    def __init__(
        self, in_km: Collection[str], places: OwnPlaces | None, context: TableContext
    ) -> None:
        mapped = context.mapping.attributes.items()
        columns = {key: group for key, group in mapped if group and key != "status"}
        self._columns, self._in_km, self._places, self._context = columns, in_km, places, context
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
        for number, one in vehicles.items():
            remark = "" if one.count == 1 else f"{one.count} of them"
            self._context.fates[number] = Fate("vehicle" if one.count else "skipped", remark)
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
        if (
            "name" in given
            and "id" not in self._columns
            and "name" not in self._context.mapping.chosen
        ):
            given["id"] = self._context.body.index(row) + 1
        try:
            shift, breaks = _shift(given), _breaks(given)
            return VehicleOptions(**given, shift=shift, breaks=breaks)
        except InputError as error:
            raise InputError(f"row {row.number}, {error}") from None

    def _value(self, key: str, row: Row, columns: list[Column]) -> Any:
        """A row's value for one key, in the form that `problem.vehicles` takes."""
        cells, kind = [column.of(row) for column in columns], KINDS.get(key, Kind.TEXT)
        if key == "count" and (runs := flag(cells[0])) is not None:
            return int(runs)
        if key in ("start", "end"):
            return self._place(key, row, columns)
        if key == "breaks":
            return " - ".join(cells)
        if key == "max_distance":
            cells = [split_amount(cells[0])[0]]
        notation, title = self._context.notation, columns[0].title
        time_unit = title.unit or ("hours" if "hours" in title.words else None)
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

    def _place(self, key: str, row: Row, columns: list[Column]) -> str:
        """The name of a start or an end. Coordinates count unless they come with a known name."""
        name = (
            read_cell(Kind.TEXT, columns[0].of(row), self._context.notation)
            if len(columns) % 2
            else ""
        )
        places, axes = self._places, columns[len(columns) % 2 :]
        if not places:
            if axes:
                raise CellError("coordinates need a table of stops; give the id of a node")
            return str(name)
        if (
            not axes
            and normalized(name) not in places.known
            and re.search(r"\d[.,]\d|°", name)
            and coordinate_pairs(normalized(name))
        ):
            name, axes = "", columns
        if normalized(name) in places.known or all(is_blank(one.of(row)) for one in axes):
            return str(name)
        roles = (
            ["position"]
            if len(axes) == 1
            else ["lat", "lon"]
            if places.is_geographic
            else ["x", "y"]
        )
        where = f"{self._context.source}, row {row.number}"
        point = read_point(
            row, dict(zip(roles, axes, strict=True)), f"row {row.number}", self._context
        )
        owner = next((one.of(row) for one in self._columns.get("id", ())), "")
        return (
            places.name_of(
                point, name or f"{key.capitalize()} {owner and f'of {owner}'}".strip(), where
            )
            if point
            else ""
        )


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
        hours = {day: cell for day, cell in days.items() if flag(cell) is not False}
        hours |= {day: shift or "" for day, cell in hours.items() if flag(cell)}
        return "; ".join(f"{day} {cell}" for day, cell in hours.items()) or "Mo-Su off"
    return f"{date} {shift or ''}".strip() if date else shift


def _breaks(given: dict[str, Any]) -> Any:
    window, duration = given.pop("breaks", None), given.pop("break_duration", None)
    if duration is None and (fixed := _FIXED_BREAK.fullmatch(normalized(window or ""))):
        begins, ends = (60 * int(fixed[at]) + int(fixed[at + 1]) for at in (1, 3))
        if 0 < ends - begins <= _LONGEST_FIXED_BREAK:
            window, duration = f"{fixed[1]}:{fixed[2]}", f"{ends - begins} min"
    if duration in (0, "0 minutes", "0 seconds", "0 hours"):
        return []
    if (window is None) != (duration is None):
        raise InputError(
            'break: it needs both "break", when it may start, and "break duration". Add the other, '
            "or name its column in problem.vehicle_columns.breaks or .break_duration"
        )
    return None if window is None else [{"window": window, "duration": duration}]


def _merge_shifts(vehicles: dict[int, VehicleOptions]) -> list[VehicleOptions]:
    """Merge the rows of one vehicle that differ only in their shifts. The keys are row numbers."""
    by_id: dict[object, dict[int, VehicleOptions]] = {}
    for number, one in vehicles.items():
        rows = by_id.setdefault(number if one.id is None or one.count != 1 else str(one.id), {})
        for first, earlier in rows.items():
            if not (one.shift and earlier.shift and one.shift != earlier.shift):
                raise InputError(
                    f"the id {quoted(one.id)} is repeated, in rows {first} and {number}. The rows of "
                    "one vehicle must differ in their shifts. For two vehicles, give them two ids"
                )
        alike = (n for n, other in rows.items() if attrs.evolve(one, shift=other.shift) == other)
        first = next(alike, number)
        rows[first] = (
            one if first == number else attrs.evolve(one, shift=f"{rows[first].shift}; {one.shift}")
        )
    return [one for rows in by_id.values() for one in rows.values()]
