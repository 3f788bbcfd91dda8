"""A vehicle's shifts, from its own hours and those of the rows at which it starts and ends."""

import math
from collections.abc import Iterable, Sequence

from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing._model.windows import OPEN_SHIFT, Window
from heurkit_routing_io._common.remarks import CellError, Remarks
from heurkit_routing_io._tables.assembly.depot import Ends
from heurkit_routing_io._tables.assembly.records import Entry
from heurkit_routing_io._tables.cells.hours import Hours
from heurkit_routing_io._tables.cells.time_axis import Timeline, is_dated
from heurkit_routing_io._tables.cells.workday import Workday, read_shifts


def shifts_of(
    own: Entry, ends: Ends, common: Entry | None, timeline: Timeline, remarks: Remarks
) -> list[Window]:
    """Dated hours give the days, and the others cut each day short. It may have none.

    With no dates of its own or at its start, it works on the days of the `common` depot.
    """
    _, end, depot = ends
    leads = own if own.hours and (_is_dated(own) or not _is_dated(depot)) else depot
    shifts = [OPEN_SHIFT]
    with remarks.at(leads.hours[0].place if leads.hours else leads.place):
        if common and _is_dated(common) and not _is_dated(leads):
            shifts = _each_day(leads, read_shifts(common.hours, timeline), timeline)
        elif not (shifts := read_shifts(leads.hours, timeline)) and leads is depot:
            raise CellError("the depot is closed on the day that is planned")
    remarks.faults.check()
    found = []
    for opens, closes in shifts:
        workday = Workday((opens, closes), timeline)
        if (other := depot if leads is own else own).hours:
            # A single time says when to leave.
            windows = [(a, b if a < b else math.inf) for a, b in _windows(other, workday, remarks)]
            if not (met := [(a, b) for a, b in windows if a < closes and b > opens]):
                continue
            opens, closes = max(opens, min(met)[0]), min(closes, max(b for _, b in met))
        if end is not None and end is not depot and end.hours:
            closes = min(closes, max((b for _, b in _windows(end, workday, remarks)), default=-1))
            if closes < opens:
                remarks.faults.add(end.place, "the end point closes before the shift starts")
        found.append((opens, max(opens, closes)))
    return found


def states_start(entries: Iterable[Entry], timeline: Timeline) -> bool:
    """Whether some window opens at a time, and not just on a day."""
    spans = (s for entry in entries for hours in entry.hours for s in hours.on(timeline.day(0)))
    return any(opens and (opens.minutes, opens.number) != (None, None) for opens, _ in spans)


def has_several_dates(hours: Sequence[Hours]) -> bool:
    return len({span for own in hours for span in own.spans if all(span) and is_dated(span)}) > 1


def _each_day(entry: Entry, dated: list[Window], timeline: Timeline) -> list[Window]:
    """A shift that has no end is over at midnight."""
    return [
        (opens, closes if closes < math.inf else (day + 1) * MINUTES_PER_DAY)
        for day in sorted({int(opens // MINUTES_PER_DAY) for opens, _ in dated})
        for opens, closes in read_shifts(entry.hours, timeline, day)
    ]


def _is_dated(entry: Entry) -> bool:
    return any(is_dated(span) for hours in entry.hours for span in hours.spans)


def _windows(entry: Entry, workday: Workday, remarks: Remarks) -> list[Window]:
    found = []
    for hours in entry.hours:
        with remarks.at(hours.place):
            found += workday.windows(hours)
    return found
