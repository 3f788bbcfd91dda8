"""Finds the rows and the columns of a table of vehicles."""

import difflib
import itertools
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from heurkit import InputError, decode, read_bytes
from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import blamed_on, quoted, some
from heurkit_routing._model.limits import MAX_VEHICLES, LimitError, require_fleet_size
from heurkit_routing_io._common.preview import limits_only, preview_of
from heurkit_routing_io._common.remarks import Diagnostics
from heurkit_routing_io._common.text import normalized, words_in
from heurkit_routing_io._settings import ReadOptions, VehicleOptions
from heurkit_routing_io._tables.assembly.vehicle_rows import KINDS, VehicleRowReader
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.weekdays import DAYS
from heurkit_routing_io._tables.cells.words import WORDS, meanings
from heurkit_routing_io._tables.columns.body import rows_below
from heurkit_routing_io._tables.columns.header import Column, make_columns
from heurkit_routing_io._tables.files.rows import (
    WORKBOOK_MARKS,
    Row,
    best_delimiter,
    csv_rows,
    require_few_rows,
)

_CLOCK = re.compile(r"\d:\d\d|\d ?[ap]\.?m\b", re.I)
_ROWS_ABOVE_HEADER = 20
_PREVIEWED_ROWS = 2 * MAX_VEHICLES
_MAY_BE_SEVERAL = "capacity", "skills", "weekday", "id", "name"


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
        by_key = _by_key(columns, in_km, own)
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
        return max(map(_score, itertools.islice(rows, _ROWS_ABOVE_HEADER)), default=0)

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
    header = max(rows[:_ROWS_ABOVE_HEADER], key=_score, default=None)
    if header is None or not _score(header):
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


def _score(row: Row) -> int:
    return len({_titled(cell) for cell in row.cells[:200]} - {None})


def _titled(title: str) -> str | None:
    words = words_in(re.split(r"[(\[]", title)[0])
    if key := meanings("vehicles").get(" ".join(words)):
        return key
    key = meanings("vehicles").get(" ".join(words[:-1]))
    if KINDS.get(key or "") is Kind.DURATION and words[-1] in meanings("units"):
        return key
    if key == "max_distance" and words[-1] in meanings("measures"):
        return key
    if DAYS.fullmatch(normalized(title)):
        return "weekday"
    loads = {*WORDS["unmodeled"]["capacity"], *WORDS["unmodeled"]["demand"]}
    return "capacity" if loads.intersection(words) else None


def _key_of(column: Column, columns: list[Column], in_km: Collection[str]) -> str | None:
    """Some titles have several meanings, which their cells or the other titles decide between."""
    key, words = _titled(column.label), column.title.words
    if any(map(_CLOCK.search, column.cells)):
        return {"start": "shift_start", "end": "shift_end", "count": "shift"}.get(key or "", key)
    if words in (["quantity"], ["qty"]) and any("capacity" in c.title.words for c in columns):
        return "count"
    if key == "rate" and meanings("measures").keys() & words and key not in in_km:
        return None
    return key


def _by_key(
    columns: list[Column], in_km: Collection[str], diagnostics: Diagnostics
) -> dict[str, list[Column]]:
    keys = {column: _key_of(column, columns, in_km) for column in columns}
    found: dict[str, list[Column]] = {}
    for column, key in keys.items():
        if key in found and key not in _MAY_BE_SEVERAL:
            raise InputError(
                f"{quoted(found[key][0].label)} and {quoted(column.label)} both give {key}"
            )
        if key:
            found.setdefault(key, []).append(column)
    used = (
        column.label + f" (as {key})" * (key.split("_") != column.title.words)
        for column, key in keys.items()
        if key
    )
    diagnostics.notes.append(f"Columns used: {', '.join(used)}.")
    if unread := [_with_likely_title(column) for column, key in keys.items() if not key]:
        diagnostics.warnings.append(f"The plan does not keep to the columns {some(unread, 12)}.")
    names = [*found.get("id", []), *found.get("name", [])]
    return found | {"id": names[:1], "name": names[1:2]}


def _with_likely_title(column: Column) -> str:
    title, known = " ".join(column.title.words), ["capacity", *meanings("vehicles")]
    likely = [one for one in difflib.get_close_matches(title, known, 1, 0.8) if one != title]
    return quoted(column.label) + "".join(f" (did you mean {one!r}?)" for one in likely)
