"""Reads `problem.vehicles`: a count, a list, or the path of a table of vehicles."""

import itertools
from collections.abc import Collection
from pathlib import Path

from heurkit import InputError, decode, read_bytes
from heurkit_routing._model.faults import blamed_on, quoted, some
from heurkit_routing._model.limits import MAX_VEHICLES, LimitError, require_fleet_size
from heurkit_routing_io._common.preview import limits_only, preview_of
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._settings import ReadOptions, VehicleOptions
from heurkit_routing_io._tables.assembly.vehicle_rows import VehicleRowReader
from heurkit_routing_io._tables.assembly.vehicle_specs import VehicleSpec, vehicle_specs
from heurkit_routing_io._tables.cells.words import WORDS
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column, make_columns, rows_below
from heurkit_routing_io._tables.columns.vehicle_mapping import map_vehicle_columns, vehicle_header
from heurkit_routing_io._tables.diagnostics import Diagnostics
from heurkit_routing_io._tables.files.rows import (
    WORKBOOK_MARKS,
    Row,
    csv_rows,
    hidden_rows,
    require_few_rows,
)

_PREVIEWED_ROWS = 2 * MAX_VEHICLES


def list_vehicles(
    context: TableContext, in_km: Collection[str] = ()
) -> tuple[list[VehicleSpec], list[Column]]:
    """The vehicles, by default one, and a vehicle table's capacity column for each dimension.

    `in_km` are the keys whose columns are converted to km.
    """
    listed, capacities = context.options.vehicles, list[Column]()
    if isinstance(listed, Path):
        listed, capacities = _read_table(listed, in_km, context)
    elif not isinstance(listed, list):
        listed = [VehicleOptions(count=1 if listed is None else listed)]
    specs = vehicle_specs(listed, context)
    unlimited = [quoted(spec.id) for spec in specs if "capacity" not in spec.values]
    if capacities and unlimited:
        context.warn(f"With no capacity given, any load fits on {some(unlimited)}.")
    if context.options.roads is None and any(spec.values.get("profile") for spec in specs):
        context.warn("The vehicles' profiles have no effect without problem.roads.")
    return specs, capacities


def is_vehicle_sheet(sheet_name: str) -> bool:
    return normalized(sheet_name) in WORDS["vehicle_sheet"]["names"]


def _read_table(
    path: Path, in_km: Collection[str], outer: TableContext
) -> tuple[list[VehicleOptions], list[Column]]:
    context = TableContext(options=outer.options)
    with blamed_on(f"problem.vehicles, {path.name}"):
        with limits_only():
            _preview(path, context.options)
        columns, body = _find_body(_rows(read_bytes(path), context), context)
        by_key = map_vehicle_columns(columns, in_km, context)
        context.infer_notation(columns)
        vehicles = VehicleRowReader(by_key, in_km, context).read(body)
    outer.notes += [f"Vehicles from {path.name}: {text}" for text in context.notes]
    outer.warnings += [f"Vehicles from {path.name}: {text}" for text in context.warnings]
    return vehicles, by_key.get("capacity", [])


def _preview(path: Path, options: ReadOptions) -> None:
    """Refuse a table whose first rows already hold too many vehicles."""
    if not (preview := preview_of(path, options.charset)):
        return
    if preview.head.startswith(WORKBOOK_MARKS):
        from heurkit_routing_io._tables.files.workbooks import first_rows

        content = first_rows(path, _PREVIEWED_ROWS)
        rows = _rows(content, TableContext(options=options)) if content else []
    else:
        delimiter = _delimiter(preview.text)
        with preview.open() as text:
            require_few_rows(text, delimiter)
            rows = list(itertools.islice(csv_rows(text, delimiter), _PREVIEWED_ROWS))
    if len(rows_below(_header(rows), rows, "vehicle", Diagnostics())[1]) > MAX_VEHICLES:
        raise LimitError.of("the table has", f"{MAX_VEHICLES:,} vehicles")


def _delimiter(text: str) -> str:
    return vehicle_header().delimiter(text) or ","


def _rows(content: bytes, context: TableContext) -> list[Row]:
    if not content.startswith(WORKBOOK_MARKS):
        text, charset = decode(content, context.options.charset)
        context.note_charset(charset)
        return list(csv_rows(text, _delimiter(text)))
    from heurkit_routing_io._tables.files.workbooks import read_sheets

    sheets = [sheet for sheet in read_sheets(content) if not sheet.is_hidden]
    named = [sheet for sheet in sheets if is_vehicle_sheet(sheet.name)] or sheets
    if len(named) != 1:
        raise InputError(f'call one of its sheets "Vehicles": {some([s.name for s in sheets])}')
    return named[0].rows()


def _header(rows: list[Row]) -> Row:
    _, header = vehicle_header().best(rows)
    if header is None:
        known = "id, capacity, skills, start, end, shift and fixed cost"
        raise InputError(f"no header was found; it needs column names such as {known}")
    return header


def _find_body(rows: list[Row], context: TableContext) -> tuple[list[Column], list[Row]]:
    """The columns that hold anything, and the rows that are vehicles."""
    units, body = rows_below(header := _header(rows), rows, "vehicle", context)
    require_fleet_size(f"below row {header.number}", len(body))
    if hidden := hidden_rows(body):
        context.warn(f"Rows that are hidden are planned like the others: {hidden}.")
    width = max(len(row.cells) for row in (header, *body))
    header = header._replace(cells=[header.at(index) for index in range(width)])
    return [column for column in make_columns(header, units, body) if column.cells], body
