"""From the rows of a table to an instance, a step at a time."""

import datetime

import attrs

from heurkit import InputError
from heurkit_mtwtsp._formats.faults import quoted
from heurkit_mtwtsp._formats.options import ReadOptions
from heurkit_mtwtsp._model.instance import Extra, Instance, between_nodes
from heurkit_mtwtsp._tables.assembly import Assembly
from heurkit_mtwtsp._tables.axis import choose_axis
from heurkit_mtwtsp._tables.body import find_body, rows_of_stops
from heurkit_mtwtsp._tables.breaks import break_entries
from heurkit_mtwtsp._tables.columns import Column
from heurkit_mtwtsp._tables.dates import entries_of_the_day, only_day
from heurkit_mtwtsp._tables.depot import DepotFinder, Ends, without_twins
from heurkit_mtwtsp._tables.entries import CellReader, Entry, list_entries
from heurkit_mtwtsp._tables.grid import Row
from heurkit_mtwtsp._tables.identity import visits
from heurkit_mtwtsp._tables.layout import Layout, lay_out
from heurkit_mtwtsp._tables.notation import Notation
from heurkit_mtwtsp._tables.places import order_in_title
from heurkit_mtwtsp._tables.priorities import read_priorities
from heurkit_mtwtsp._tables.read_columns import ReadColumns
from heurkit_mtwtsp._tables.remarks import Remarks
from heurkit_mtwtsp._tables.travel import by_road, by_straight_lines
from heurkit_mtwtsp._tables.unread_columns import UnreadColumns


def read_table(
    rows: list[Row], options: ReadOptions, remarks: Remarks, usual_mark: str | None
) -> Instance:
    """`usual_mark` is the decimal mark to assume where no cell shows one."""
    # Which column holds what.
    header, columns, body = find_body(rows, options.columns, remarks)
    layout = lay_out(columns, options.columns, bool(options.matrix))
    _require_places(header, layout, options)
    body = rows_of_stops(body, header, layout, remarks)
    ReadColumns(layout, header, remarks).check(body)
    UnreadColumns(layout, header, remarks).check(columns, options.columns, bool(options.date))
    remarks.faults.check()

    # Which rows are planned, and what their cells say.
    timed = [column for column, role in layout.roles().items() if role not in ("key", "name")]
    written = (cell for column in timed for cell in column.cells)
    notation = Notation(written, options.decimal_mark, options.date_order, usual_mark)
    entries = all_rows = list_entries(body, layout)
    ends = DepotFinder(layout, columns, options, remarks).ends(entries)
    dates, day = layout.single.get("date"), options.date
    if dates and day:
        entries, ends = entries_of_the_day(entries, ends, dates, day, notation, remarks)
    elif dates:
        day = only_day(dates, notation)
    reader = CellReader(layout, len(header.cells), notation, remarks)
    for entry in entries:
        reader.fill(entry)
    remarks.faults.check()
    entries = visits(without_twins(entries, ends, remarks), layout, remarks)
    remarks.faults.check()
    remarks.notes += _about_columns(layout, columns, day)
    served = [entry for entry in entries if entry not in ends]
    if layout.priority:
        read_priorities(served, layout.priority, layout.priority in layout.named, notation, remarks)
    breaks = break_entries(options.breaks or [], notation, remarks, layout.single.get("service"))
    instance = _instance(entries, breaks, all_rows, ends, layout, day, options, remarks)
    nodes = [ends.start, *served, ends.end]
    extras = (
        Extra(one.label, [node.cell(one) if node else "" for node in nodes], notation.number)
        for one in columns
    )
    return attrs.evolve(instance, extras=tuple(extras))


def _instance(
    entries: list[Entry],
    breaks: list[Entry],
    all_rows: list[Entry],
    ends: Ends,
    layout: Layout,
    day: datetime.date | None,
    options: ReadOptions,
    remarks: Remarks,
) -> Instance:
    for entry in entries:
        if not (entry.point or options.matrix):
            cause = "has no coordinates; each stop needs them, unless problem.matrix is set"
            remarks.faults.add(entry.place, cause)
    timeline, numbers = choose_axis(entries, breaks, layout, options, day, remarks)
    scale, key = timeline.timescale, layout.single.get("key")
    assembly = Assembly(timeline, ends, key is not layout.single.get("name"), remarks)
    if "date" in layout.single and assembly.spans_days:
        cause = "the shift is longer than a day, so write each date into its window"
        remarks.faults.add(quoted(layout.single["date"].label), cause)
    place_of = {entry: place for place, entry in enumerate(entries)}
    served = [entry for entry in entries if entry not in ends]
    stops, rests = [assembly.stop(entry) for entry in served], tuple(map(assembly.rest, breaks))
    remarks.faults.check()
    if options.matrix:
        travel = by_road(entries, all_rows, scale, numbers, options, remarks)
    else:
        travel = by_straight_lines(entries, layout.is_geographic, scale, options, remarks)
    start, end = (place_of[entry] if entry else None for entry in ends[:2])
    cost = between_nodes(travel.cost, start, map(place_of.__getitem__, served), end)
    assembly.tell(served)
    return Instance(
        start=assembly.terminal(ends.start),
        stops=stops,
        end=assembly.terminal(ends.end),
        shift=assembly.shift,
        travel=cost if travel.time_per_cost == 1 else cost * travel.time_per_cost,
        cost=cost,
        is_geographic=layout.is_geographic,
        timescale=scale,
        cost_unit=travel.unit,
        notes=remarks.notes,
        warnings=remarks.warnings,
        breaks=rests,
        states_start=assembly.states_start,
    )


def _require_places(header: Row, layout: Layout, options: ReadOptions) -> None:
    if not (options.matrix or layout.is_geographic or "x" in layout.single):
        raise InputError(
            f"row {header.number}: the columns {quoted(header.cells)} do not say where the stops "
            "are; add lat and lon, or x and y, or name them with problem.columns.lat and "
            "problem.columns.lon, or set problem.matrix"
        )


def _about_columns(layout: Layout, columns: list[Column], day: datetime.date | None) -> list[str]:
    roles = layout.roles() | ({layout.priority: "priority"} if layout.priority else {})
    used = []
    for column in filter(roles.__contains__, columns):
        role = "id" if roles[column] == "key" else roles[column]
        if role == "position" and not order_in_title(column):
            role = "position, latitude first"
        used.append(column.label + f" (as {role})" * (not column.label.lower().startswith(role)))
    ignored = ", ".join(column.label for column in columns if column not in roles)
    notes = [f"Columns used: {', '.join(used)}.", ignored and f"Columns ignored: {ignored}."]
    notes.append("" if "key" in layout.single else "No column gives ids, so they count from 0.")
    notes.append(f"The day that is planned is {day:%A}, {day}." if day else "")
    return list(filter(None, notes))
