"""A vehicle's shifts, from its own hours and those of the rows at which it starts and ends."""

import math
from collections.abc import Iterable, Sequence

from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing._model.windows import OPEN_SHIFT, Window
from heurkit_routing_io._tables.assembly.depots import RouteEnds
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.cells.hours import Hours
from heurkit_routing_io._tables.cells.time_axis import TimeAxis, is_dated
from heurkit_routing_io._tables.cells.workday import Workday, read_shifts
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.diagnostics import CellError


def shifts_of(
    own: Record, ends: RouteEnds, common: Record | None, axis: TimeAxis, context: TableContext
) -> list[Window]:
    """Dated hours give the days, and the others cut each day short. It may have none.

    With no dates of its own or at its start, it works on the days of the `common` depot.
    """
    _, end, depot = ends
    leads = own if own.hours and (_is_dated(own) or not _is_dated(depot)) else depot
    shifts = [OPEN_SHIFT]
    with context.at(leads.hours[0].where if leads.hours else leads.where):
        if common and _is_dated(common) and not _is_dated(leads):
            shifts = _each_day(leads, read_shifts(common.hours, axis), axis)
        elif not (shifts := read_shifts(leads.hours, axis)) and leads is depot:
            raise CellError("the depot is closed on the day that is planned")
    context.faults.check()
    found = []
    for opens, closes in shifts:
        workday = Workday((opens, closes), axis)
        if (other := depot if leads is own else own).hours:
            # A single time says when to leave.
            windows = [(a, b if a < b else math.inf) for a, b in _windows(other, workday, context)]
            if not (met := [(a, b) for a, b in windows if a < closes and b > opens]):
                continue
            opens, closes = max(opens, min(met)[0]), min(closes, max(b for _, b in met))
        if end is not None and end is not depot and end.hours:
            closes = min(closes, max((b for _, b in _windows(end, workday, context)), default=-1))
            if closes < opens:
                context.faults.add(end.where, "the end point closes before the shift starts")
        found.append((opens, max(opens, closes)))
    return found


def has_start_time(records: Iterable[Record], axis: TimeAxis) -> bool:
    """Whether some window opens at a time, and not just on a day."""
    spans = (s for record in records for hours in record.hours for s in hours.on(axis.day(0)))
    return any(opens and (opens.minutes, opens.number) != (None, None) for opens, _ in spans)


def has_several_dates(hours: Sequence[Hours]) -> bool:
    return len({span for own in hours for span in own.spans if all(span) and is_dated(span)}) > 1


def _each_day(record: Record, dated: list[Window], axis: TimeAxis) -> list[Window]:
    """A shift that has no end is over at midnight."""
    return [
        (opens, closes if closes < math.inf else (day + 1) * MINUTES_PER_DAY)
        for day in sorted({int(opens // MINUTES_PER_DAY) for opens, _ in dated})
        for opens, closes in read_shifts(record.hours, axis, day)
    ]


def _is_dated(record: Record) -> bool:
    return any(is_dated(span) for hours in record.hours for span in hours.spans)


def _windows(record: Record, workday: Workday, context: TableContext) -> list[Window]:
    found = []
    for hours in record.hours:
        with context.at(hours.where):
            found += workday.windows(hours)
    return found
