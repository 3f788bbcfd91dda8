"""Accounts for each column and each row of the tables, in notes and for `inspect`."""

import itertools
from collections import Counter

from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.timescale import Timescale
from heurkit_routing_io._common.report import ColumnReport, Fate, RowReport, TableReport
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column, columns_used
from heurkit_routing_io._tables.columns.inference import order_in_title
from heurkit_routing_io._tables.columns.loads import measure, unit_name
from heurkit_routing_io._tables.columns.vehicle_mapping import KINDS, time_unit_of
from heurkit_routing_io._tables.files.rows import Row
from heurkit_routing_io._tables.questions import Answer

_KINDS = KINDS | {"service": Kind.DURATION, "demand": Kind.LOAD, "pickup": Kind.LOAD}
_TIMES = "windows", "open", "close", "closed", "shift", "shift_start", "shift_end", "breaks"


def note_reading(context: TableContext) -> None:
    """Note the role of each column of the stops, and how many rows met each fate."""
    roles, used = context.mapping.all_roles(), {}
    for column in filter(roles.__contains__, context.columns):
        role = roles[column]
        if role == "position" and not order_in_title(column):
            role = "position, latitude first"
        used[column] = "" if column.label.lower().startswith(role) else role
    context.note(columns_used({part: role for one, role in used.items() for part in one.parts}))
    context.note_ignored(column for column in context.columns if column not in roles)
    counts = Counter[str](fate.kind for fate in context.fates.values())
    nouns = ("stop", "depot") if counts["depot"] else ("stop",)
    parts = [f"{counts[noun]:,} {noun}{'' if counts[noun] == 1 else 's'}" for noun in nouns]
    parts += [f"{counts[kind]:,} {kind}" for kind in ("merged", "skipped") if counts[kind]]
    context.note(f"Rows: {', '.join(parts)}.")
    if "id" not in context.mapping.single:
        context.note("No column gives ids, so they count from 0 (problem.columns.id).")
        _warn_of_lookalike_ids(context)


def _warn_of_lookalike_ids(context: TableContext) -> None:
    """Warn if the generated ids 0, 1, ... could be mistaken for those of an unread id column."""
    for column in context.mapping.identifiers[:1]:
        generated = [str(index) for index in range(len(context.body))]
        overlap = not set(generated).isdisjoint(column.cells)
        if overlap and column.cells != generated and not column.has_repeats:
            answer = Answer("To use those", context.naming("id", column))
            context.warn(f"The plan's ids are not those under {quoted(column.label)}. {answer}")


def reports(stops: TableContext, scale: Timescale | None) -> list[TableReport]:
    """A report on each table whose header was found, as far as the reading has come."""
    tables = (one for one in (stops, *stops.companions.values()) if one.columns)
    return [TableReport(one.heading, _columns(one, scale), _rows(one)) for one in tables]


def _columns(context: TableContext, scale: Timescale | None) -> list[ColumnReport]:
    mapping, found = context.mapping, []
    for column in context.columns:
        roles = [role for role, group in mapping.groups() if column in group]
        roles += [role for role, one in mapping.single.items() if one is column and role != "name"]
        role = " and ".join(roles) or mapping.all_roles().get(column, "")
        if column in context.in_question:
            role = "in question"
        elif not role:
            role = "hidden" if column in mapping.chosen.get("hide", []) else "not read"
        kind = mapping.fields[role].declared.kind if role in mapping.fields else _KINDS.get(role)
        for part in column.parts:
            example = next(itertools.filterfalse(is_blank, map(part.written, context.body)), "")
            found.append(ColumnReport(part.label, role, _unit(column, role, kind, scale), example))
    return found


def _unit(column: Column, role: str, kind: Kind | None, scale: Timescale | None) -> str:
    time_unit = scale.unit if scale else ""
    if kind in (Kind.LOAD, Kind.CAPACITY):
        return unit_name([column])
    if kind is Kind.DURATION:
        return (time_unit_of(column) if role in KINDS else column.title.unit) or time_unit
    if role in _TIMES or kind is Kind.TIME:
        return "time of day" if scale and scale.style != "number" else time_unit
    if role in ("max_distance", "rate"):
        unit = measure(column).unit or ""
        return f"per {unit}" if unit and role == "rate" else unit
    return "degrees" if role in ("lat", "lon", "position") else ""


def _rows(context: TableContext) -> list[RowReport]:
    mapping = context.mapping
    names = (
        mapping.single.get(role) or next(iter(mapping.attributes.get(role, ())), None)
        for role in ("id", "name")
    )
    columns = list(dict.fromkeys(filter(None, names)))

    def report(row: Row) -> RowReport:
        label = " ".join(filter(None, (column.written(row) for column in columns)))
        fate = context.fates.get(row.number)
        if row.number < context.header.number:
            fate = Fate("skipped", "above the header")
        return RowReport(row.number, label or next(filter(None, row.cells)), fate)

    return [report(row) for row in context.rows if row.number != context.header.number]
