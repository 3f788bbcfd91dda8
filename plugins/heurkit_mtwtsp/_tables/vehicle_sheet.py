"""A table that has a row for each vehicle."""

import re
from pathlib import Path
from typing import Any

from heurkit import InputError, decode, read_bytes
from heurkit_mtwtsp._formats.faults import quoted, some
from heurkit_mtwtsp._formats.fleets import require_fleet_size
from heurkit_mtwtsp._formats.options import ReadOptions, VehicleOptions
from heurkit_mtwtsp._tables.grid import DELIMITERS, WORKBOOK_MARKS, Row, breakage, csv_rows
from heurkit_mtwtsp._tables.notation import Notation
from heurkit_mtwtsp._tables.remarks import CellError, Remarks
from heurkit_mtwtsp._tables.titles import read_title
from heurkit_mtwtsp._tables.words import WORDS, is_blank, meanings, normal, typed_id, words_in

_NUMBERS = "count", "fixed_cost", "rate", "speed_factor", "max_stops", "max_distance"
_LENGTHS = "max_driving", "max_duration", "break_duration"
_CLOCK = re.compile(r"\d:\d\d|\d ?[ap]\.?m\b", re.I)
_ROWS_ABOVE_HEADER = 20


def is_about_vehicles(sheet_name: str) -> bool:
    return normal(sheet_name) in WORDS["vehicle_sheet"]["names"]


def read_vehicle_sheet(
    path: Path, options: ReadOptions, remarks: Remarks
) -> tuple[list[VehicleOptions], list[str]]:
    """The vehicles, and the titles of their capacities."""
    try:
        rows = _rows(read_bytes(path), options)
        header = max(rows[:_ROWS_ABOVE_HEADER], key=_score, default=None)
        if header is None or not _score(header):
            known = "id, capacity, skills, start, end, shift and fixed cost"
            raise InputError(f"no header was found; it needs column names such as {known}")
        body = [row for row in rows if row.number > header.number]
        require_fleet_size(f"below row {header.number}", len(body))
        return _Reader(header, body, options, remarks).vehicles(path.name)
    except InputError as error:
        raise InputError(f"problem.vehicles, {path.name}: {error}") from None


def _rows(content: bytes, options: ReadOptions) -> list[Row]:
    if not content.startswith(WORKBOOK_MARKS):
        text = decode(content, options.charset)[0]
        tables = (list(csv_rows(text, mark)) for mark in DELIMITERS if mark in text or mark == ",")
        return max(tables, key=lambda rows: max(map(_score, rows[:_ROWS_ABOVE_HEADER]), default=0))
    from heurkit_mtwtsp._tables.workbooks import read_sheets

    sheets = [sheet for sheet in read_sheets(content) if not sheet.is_hidden]
    named = [sheet for sheet in sheets if is_about_vehicles(sheet.name)] or sheets
    if len(named) != 1:
        raise InputError(f'call one of its sheets "Vehicles": {some([s.name for s in sheets])}')
    return named[0].rows()


def _score(row: Row) -> int:
    return len({_key_of(cell) for cell in row.cells[:200]} - {None})


def _key_of(title: str) -> str | None:
    words = words_in(re.split(r"[(\[]", title)[0])
    if key := meanings("vehicles").get(" ".join(words)):
        return key
    key = meanings("vehicles").get(" ".join(words[:-1]))
    if key in _LENGTHS and words[-1] in meanings("units"):
        return key
    loads = {*WORDS["unmodeled"]["capacities"], *WORDS["unmodeled"]["demands"]}
    return "capacity" if loads.intersection(words) else None


class _Reader:
    def __init__(
        self, header: Row, body: list[Row], options: ReadOptions, remarks: Remarks
    ) -> None:
        self.header, self.body, self.remarks = header, body, remarks
        cells = (cell for row in body for cell in row.cells)
        self.notation = Notation(cells, options.decimal_mark, options.date_order, ".")
        self.places: dict[str | None, list[int]] = {}
        for place in range(max(len(row.cells) for row in (header, *body))):
            key = _key_of(header.at(place))
            if key in ("start", "end") and any(_CLOCK.search(row.at(place)) for row in body):
                key = f"shift_{key}"
            if any(not is_blank(row.at(place)) for row in body):
                self.places.setdefault(key, []).append(place)

    def vehicles(self, source: str) -> tuple[list[VehicleOptions], list[str]]:
        titles = {key: [self.header.at(p) for p in own] for key, own in self.places.items()}
        names = [*self.places.get("id", []), *self.places.get("name", [])]
        self.places |= {"id": names[:1], "name": names[1:2]}
        for key, own in titles.items():
            if own[1:] and key not in (None, "capacity", "skills", "id", "name"):
                raise InputError(f"{quoted(own[0])} and {quoted(own[1])} both give {key}")
        if None in titles:
            self.remarks.warnings.append(
                f"The plan does not keep to these columns of {source}: "
                f"{some(list(map(quoted, titles[None])), 12)}."
            )
        vehicles = [self._vehicle(row) for row in self.body]
        self.remarks.faults.check()
        return vehicles, titles.get("capacity", [])

    def _vehicle(self, row: Row) -> VehicleOptions:
        given: dict[str, Any] = {}
        for key, places in self.places.items():
            with self.remarks.at(f"row {row.number}, {key}"):
                if key and any(not is_blank(row.at(place)) for place in places):
                    given[key] = self._value(key, row, places)
        opens, closes = given.pop("shift_start", None), given.pop("shift_end", None)
        if "shift" in given and (opens or closes):
            raise InputError(f"row {row.number}: give the shift in one column or in two, not both")
        if opens or closes:
            sides = f"{opens} - {closes}" if closes else f"from {opens}"
            given["shift"] = sides if opens else f"until {closes}"
        rest = {"window": given.pop("break", None), "duration": given.pop("break_duration", None)}
        if list(rest.values()).count(None) == 1:
            raise InputError(f'row {row.number}: a break needs both "break" and "break duration"')
        try:
            return VehicleOptions(**given, breaks=[rest] if rest["window"] else None)  # type: ignore[list-item]
        except InputError as error:
            raise InputError(f"row {row.number}, {error}") from None

    def _value(self, key: str, row: Row, places: list[int]) -> Any:
        cells = [row.at(place) for place in places]
        for cause in filter(None, map(breakage, cells)):
            raise CellError(cause)
        if key == "capacity":
            return [float("inf") if is_blank(c) else self.notation.amount(c) for c in cells]
        if key in _LENGTHS:
            length, unit = self.notation.duration(
                cells[0], read_title(self.header.at(places[0])).unit
            )
            return f"{length:.3f} {unit}".replace(".000", "") if unit else length
        if key in _NUMBERS:
            return self.notation.amount(cells[0])
        return typed_id(cells[0]) if key == "id" else ";".join(cells)
