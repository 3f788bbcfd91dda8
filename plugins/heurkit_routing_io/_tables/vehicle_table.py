"""Finds the rows and the columns of a table of vehicles."""

import itertools
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from heurkit import InputError, decode, read_bytes
from heurkit_routing._model.faults import blamed_on, quoted, some
from heurkit_routing._model.limits import MAX_VEHICLES, LimitError, require_fleet_size
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.preview import limits_only, preview_of
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._settings import ReadOptions, VehicleOptions
from heurkit_routing_io._tables.assembly.vehicle_rows import VehicleRowReader
from heurkit_routing_io._tables.assembly.vehicle_specs import VehicleSpec, untimed_values
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.words import WORDS
from heurkit_routing_io._tables.columns.header import Column, make_columns, rows_below
from heurkit_routing_io._tables.columns.vehicle_mapping import (
    map_vehicle_columns,
    vehicle_header_score,
)
from heurkit_routing_io._tables.diagnostics import Diagnostics
from heurkit_routing_io._tables.files.rows import (
    WORKBOOK_MARKS,
    Row,
    best_delimiter,
    csv_rows,
    require_few_rows,
)

_ROWS_ABOVE_HEADER = 20
_PREVIEWED_ROWS = 2 * MAX_VEHICLES


class VehicleSpecs(NamedTuple):
    specs: list[VehicleSpec]
    capacities: Sequence[Column] = ()
    """The columns of a sheet of vehicles, by dimension."""


def list_vehicles(
    options: ReadOptions, diagnostics: Diagnostics, in_km: Collection[str] = ()
) -> VehicleSpecs:
    """With no word on vehicles, there is one. `in_km` are the keys that go by the km."""
    listed, columns = options.vehicles, list[Column]()
    if isinstance(listed, Path):
        listed, columns = read_vehicle_sheet(listed, options, in_km, diagnostics)
    elif not isinstance(listed, list):
        listed = [VehicleOptions(count=1 if listed is None else listed)]
    require_fleet_size("problem.vehicles", sum(own.count for own in listed))
    capacity = Vehicle.attributes()["capacity"]
    common = capacity.checked("problem.capacity", options.capacity, diagnostics.faults)
    specs: list[VehicleSpec] = []
    for own in listed:
        name = own.name or None if own.id is None else own.id
        for copy in range(1, own.count + 1):
            id = len(specs) + 1 if name is None else f"{name} {copy}" if own.count > 1 else name
            specs.append(
                spec := VehicleSpec(
                    id, own, name is not None, {"capacity": common} if common else {}
                )
            )
            spec.values |= untimed_values(spec, diagnostics)
    diagnostics.faults.check()
    if columns and (
        unlimited := [quoted(spec.id) for spec in specs if "capacity" not in spec.values]
    ):
        diagnostics.warnings.append(f"With no capacity given, any load fits on {some(unlimited)}.")
    if options.roads is None and any(spec.values.get("profile") for spec in specs):
        diagnostics.warnings.append("The vehicles' profiles have no effect without problem.roads.")
    return VehicleSpecs(specs, columns)


class VehicleSheet(NamedTuple):
    vehicles: list[VehicleOptions]
    capacities: list[Column]
    """By dimension."""


def is_vehicle_sheet(sheet_name: str) -> bool:
    return normalized(sheet_name) in WORDS["vehicle_sheet"]["names"]


def read_vehicle_sheet(
    path: Path, options: ReadOptions, in_km: Collection[str], diagnostics: Diagnostics
) -> VehicleSheet:
    own = Diagnostics()
    with blamed_on(f"problem.vehicles, {path.name}"):
        with limits_only():
            _preview(path, options)
        columns, body = _table(_rows(read_bytes(path), options, own), own)
        by_key = map_vehicle_columns(columns, in_km, own)
        cells = (cell for column in columns for cell in column.cells)
        notation = Notation(cells, options.decimal_mark, options.date_order, ".")
        vehicles = VehicleRowReader(by_key, notation, in_km, own).read(body)
    diagnostics.notes += [f"Vehicles from {path.name}: {text}" for text in own.notes]
    diagnostics.warnings += [f"Vehicles from {path.name}: {text}" for text in own.warnings]
    return VehicleSheet(vehicles, by_key.get("capacity", []))


def _preview(path: Path, options: ReadOptions) -> None:
    """Count the vehicles in the first rows."""
    if not (preview := preview_of(path, options.charset)):
        return
    if preview.head.startswith(WORKBOOK_MARKS):
        from heurkit_routing_io._tables.files.workbooks import first_rows

        content = first_rows(path, _PREVIEWED_ROWS)
        rows = _rows(content, options, Diagnostics()) if content else []
    else:
        delimiter = _delimiter(decode(preview.head, options.charset)[0])
        with preview.open() as text:
            require_few_rows(text, delimiter)
            rows = list(itertools.islice(csv_rows(text, delimiter), _PREVIEWED_ROWS))
    if len(rows_below(_header(rows), rows, "vehicle", Diagnostics())[1]) > MAX_VEHICLES:
        raise LimitError.of("the table has", f"{MAX_VEHICLES:,} vehicles")


def _delimiter(text: str) -> str:
    def score(rows: Iterator[Row]) -> int:
        return max(map(vehicle_header_score, itertools.islice(rows, _ROWS_ABOVE_HEADER)), default=0)

    return best_delimiter(text, score) or ","


def _rows(content: bytes, options: ReadOptions, diagnostics: Diagnostics) -> list[Row]:
    if not content.startswith(WORKBOOK_MARKS):
        text, charset = decode(content, options.charset)
        diagnostics.note_charset(charset, options.charset)
        return list(csv_rows(text, _delimiter(text)))
    from heurkit_routing_io._tables.files.workbooks import read_sheets

    sheets = [sheet for sheet in read_sheets(content) if not sheet.is_hidden]
    named = [sheet for sheet in sheets if is_vehicle_sheet(sheet.name)] or sheets
    if len(named) != 1:
        raise InputError(f'call one of its sheets "Vehicles": {some([s.name for s in sheets])}')
    return named[0].rows()


def _header(rows: list[Row]) -> Row:
    header = max(rows[:_ROWS_ABOVE_HEADER], key=vehicle_header_score, default=None)
    if header is None or not vehicle_header_score(header):
        known = "id, capacity, skills, start, end, shift and fixed cost"
        raise InputError(f"no header was found; it needs column names such as {known}")
    return header


def _table(rows: list[Row], diagnostics: Diagnostics) -> tuple[list[Column], list[Row]]:
    """The columns that hold anything, and the rows that are vehicles."""
    units, body = rows_below(header := _header(rows), rows, "vehicle", diagnostics)
    require_fleet_size(f"below row {header.number}", len(body))
    if hidden := [row.number for row in body if row.is_hidden]:
        diagnostics.warnings.append(
            f"Rows that are hidden are planned like the others: {some(hidden)}."
        )
    width = max(len(row.cells) for row in (header, *body))
    header = header._replace(cells=[header.at(index) for index in range(width)])
    return [column for column in make_columns(header, units, body) if column.cells], body
