"""Converts the rows of a vehicle table to the entries of `problem.vehicles`."""

import functools
import math
import re
from collections.abc import Collection
from typing import Any

from heurkit import InputError, suggest
from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._settings import ReloadOptions, VehicleOptions
from heurkit_routing_io._tables.assembly.fields import read_field, require_one_unit
from heurkit_routing_io._tables.assembly.own_places import OwnPlaces
from heurkit_routing_io._tables.assembly.vehicle_hours import merge_shifts, pop_breaks, pop_shift
from heurkit_routing_io._tables.assembly.vehicle_specs import VehicleRow
from heurkit_routing_io._tables.cells.measures import KM, Measure, measure_of, split_amount
from heurkit_routing_io._tables.cells.values import flag, read_cell
from heurkit_routing_io._tables.cells.words import is_blank, typed_id
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.vehicle_mapping import KINDS, time_unit_of
from heurkit_routing_io._tables.files.rows import Row, require_value

_JOINED = {"breaks": " - ", "shift": "; ", "name": ", "}
"""What stands between the cells of a key that may have several columns."""


class VehicleRowReader:
    def __init__(self, in_km: Collection[str], places: OwnPlaces, context: TableContext) -> None:
        mapped = context.mapping.attributes.items()
        columns = {key: group for key, group in mapped if group and key != "status"}
        self._columns, self._in_km, self._places, self._context = columns, in_km, places, context
        self._ordinals = {row.number: ordinal for ordinal, row in enumerate(context.body, 1)}
        self._factors: dict[str, float] = {}
        for key in ("capacity", "max_distance", "rate"):
            for column in columns.get(key, []):
                with context.at(quoted(column.label)):
                    self._note_unit(key, column, measure_of(column.heading, column.cells))
        require_one_unit(context)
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
            remark = "" if one.count == 1 else f"the count is {one.count}"
            self._context.fates[number] = Fate("vehicle" if one.count else "skipped", remark)
        bare = [row for row in body if sum(map(bool, row.cells)) == 1]
        details = {*self._columns, *self._context.mapping.fields} - {"id", "name"}
        if bare and bare != body and len(details) > 1:
            rows = some([f"row {row.number} ({quoted(''.join(row.cells))})" for row in bare])
            self._context.warn(f"Planned as a vehicle with no limits of its own: {rows}.")
        return merge_shifts(vehicles)

    def _vehicle(self, row: Row) -> VehicleOptions:
        given: dict[str, Any] = {}
        for key, columns in self._columns.items():
            with self._context.at(f"row {row.number}, {' and '.join(c.label for c in columns)}"):
                if key == "weekday" or any(not is_blank(column.of(row)) for column in columns):
                    given[key.removesuffix("_position")] = self._value(key, row, columns)
        if "name" in given and "id" not in self._columns:
            given["id"] = self._ordinals[row.number]
        fields = {
            name: value
            for name, field in self._context.mapping.fields.items()
            if (value := read_field(field, [row], f"row {row.number}", self._context)) is not None
        }
        try:
            shift, breaks = pop_shift(given), pop_breaks(given, self._context.notation)
            reload = self._pop_reload(fields, row)
            return VehicleRow(**given, shift=shift, breaks=breaks, reload=reload, fields=fields)
        except InputError as error:
            raise InputError(f"row {row.number}, {error}") from None

    def _pop_reload(self, fields: dict[str, Any], row: Row) -> ReloadOptions | bool | None:
        """Pop the fields of reloads. Any detail lets the vehicle reload, unless its row says no."""
        allowed: bool | None = fields.pop("reload", None)
        service, most, at = (fields.pop(f"reload_{key}", None) for key in ("service", "max", "at"))
        if allowed is False or (service, most, at) == (None, None, None):
            return allowed
        known = self._places.known
        names = at and (
            [at] if normalized(at) in known else re.split(r"\s*[,;|\n]\s*", at.strip(",;|. "))
        )
        for name in (one for one in names or () if known and normalized(one) not in known):
            advice = suggest(normalized(name), list(known)[:1000])[:200]
            label = self._context.mapping.fields["reload_at"].columns[0].label
            raise InputError(f"{label}: no place is called {quoted(name)}; {advice}")
        return ReloadOptions(
            service=service and _as_setting(*service.record.service), max=most, at=names
        )

    def _value(self, key: str, row: Row, columns: list[Column]) -> Any:
        """A row's value for one key, in the form that `problem.vehicles` takes."""
        cells, kind = [column.of(row) for column in columns], KINDS.get(key, Kind.TEXT)
        if key == "count" and (runs := flag(cells[0])) is not None:
            return int(runs)
        if key in ("start", "end", "start_position", "end_position"):
            return self._places.name_in(row, key.removesuffix("_position"), self._context)
        if key in _JOINED:
            for cell in cells:
                require_value(cell)
            return _JOINED[key].join(cell for cell in cells if not is_blank(cell))
        if key == "max_distance":
            cells = [split_amount(cells[0])[0]]
        notation, time_unit = self._context.notation, time_unit_of(columns[0])
        read = functools.partial(read_cell, kind, notation=notation, time_unit=time_unit)
        if kind is Kind.CAPACITY:
            return [math.inf if is_blank(cell) else read(cell) for cell in cells]
        values = list(map(read, cells))
        if key == "weekday":
            return dict(zip((column.label for column in columns), values, strict=True))
        if kind is Kind.DURATION:
            return _as_setting(*values[0])
        if kind in (Kind.NUMBER, Kind.COUNT):
            return values[0] * self._factors.get(key, 1.0)
        return typed_id(cells[0]) if key == "id" else ";".join(values)


def _as_setting(length: float, unit: str | None) -> float | str:
    return f"{length:.3f} {unit}".replace(".000", "") if unit else length
