"""Reads the column of dates or weekdays that says on which day each row is to be served."""

import datetime

from heurkit import InputError
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.assembly.depots import Depots
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.assembly.vehicle_specs import setting_record
from heurkit_routing_io._tables.cells.notation import DATE, AmbiguityError, Notation
from heurkit_routing_io._tables.cells.weekdays import DAYS, includes, read_days
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import spreadsheet_error


def only_day(column: Column, notation: Notation) -> datetime.date | None:
    """The date that all rows share, if it is unambiguous. Rows that differ are an error."""
    cells = (cell for cell in column.cells if not spreadsheet_error(cell))
    texts = list(dict.fromkeys(map(normalized, cells)))
    try:
        days = {_read(text, notation) for text in texts}
    except AmbiguityError:
        days = set(texts)
    except CellError as error:
        if not texts[1:]:
            return None
        raise InputError(
            f"the column {quoted(column.label)}: {error}. Or keep one day's rows, or set "
            f'problem.columns.ignore = ["{column.label}"] to serve all rows on one day'
        ) from None
    if len(days) > 1:
        raise InputError(
            f"the column {quoted(column.label)} names several days ({some(texts, 3)}), but a route "
            "is for one. Set problem.date to the one to plan, written as 2027-03-02, give the "
            "depot a dated shift for each day, or set "
            f'problem.columns.ignore = ["{column.label}"] to serve all rows on one day'
        )
    return next((day for day in days if isinstance(day, datetime.date)), None)


def calendar_of(column: Column, context: TableContext) -> Record | None:
    """A record that is open on each date of a column, if it has several and nothing else."""
    try:
        days = {_read(normalized(cell), context.notation) for cell in column.values}
    except CellError:
        return None
    if len(days) < 2 or not all(isinstance(day, datetime.date) for day in days):
        return None
    window = "; ".join(f"{day} 00:00 - {day} 23:59" for day in sorted(days, key=str))
    return setting_record(quoted(column.label), window, 0, context)


def is_due(record: Record, day: datetime.date, column: Column, context: TableContext) -> bool:
    """Whether a record is to be served on `day`. One with no date is due on any day."""
    with context.at(f"{record.where}, {column.label}"):
        return is_blank(cell := column.of(record.row)) or names_day(cell, day, context.notation)
    return True


def names_day(cell: str, day: datetime.date, notation: Notation) -> bool:
    """Whether a date, or a list of weekdays, includes `day`. A spreadsheet error passes."""
    if spreadsheet_error(cell):
        return True
    named = _read(normalized(cell), notation)
    return includes(named, day) if isinstance(named, str) else named == day


def records_of_the_day(
    records: list[Record], places: Depots, day: datetime.date, context: TableContext
) -> tuple[list[Record], Depots]:
    """Keep the records due on `day`. A depot is always kept, by its row for that day if any."""
    column = context.mapping.single["date"]
    due = dict.fromkeys(record for record in records if is_due(record, day, column, context))
    context.faults.check()
    by_name, depots = {record.name_or_id: record for record in reversed(due)}, places.records
    names = {depot.name_or_id for depot in depots}
    row_of = {one: one if one in due else by_name.get(one.name_or_id, one) for one in depots}
    kept = {*due, *row_of.values()}
    other_days = (record for record in records if record not in kept)
    context.fates |= {one.row.number: Fate("skipped", "for another day") for one in other_days}
    stops = [record for record in records if record.name_or_id not in names]
    if skipped := [stop.where for stop in stops if stop not in due]:
        if by_name.keys() <= names:
            label = quoted(column.label)
            raise InputError(f"problem.date: no stop in the column {label} is for {day}")
        context.warn(f"Rows for other days than {day} are not planned: {some(skipped)}.")
        if undated := [stop.where for stop in stops if is_blank(column.of(stop.row))]:
            context.warn(f"Rows with no date are planned for {day}: {some(undated)}.")
    return [record for record in records if record in kept], places.replaced(row_of)


def _read(text: str, notation: Notation) -> datetime.date | str:
    try:
        if date := DATE.fullmatch(text):
            return notation.day(date)
    except AmbiguityError:
        raise
    except CellError:
        if not DAYS.fullmatch(text):
            raise
    if DAYS.fullmatch(text):
        return read_days(text)
    raise CellError(f"{quoted(text)} is not a date; write it as 2027-03-02")
