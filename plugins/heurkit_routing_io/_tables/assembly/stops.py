"""Builds stops, depots and breaks from records, by putting their times on the time axis."""

import datetime
import functools
import itertools
import math
from collections.abc import Iterable
from typing import Any

from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.limits import require_few_windows
from heurkit_routing._model.stop import Stop, coordinates
from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing._model.vehicle import Break
from heurkit_routing._model.windows import ALWAYS, CLOSED, Window, merged
from heurkit_routing_io._tables.assembly.dates import is_due
from heurkit_routing_io._tables.assembly.depots import Depots
from heurkit_routing_io._tables.assembly.fields import TimeValue, with_numbers
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.cells.am_pm import ShiftEvidence
from heurkit_routing_io._tables.cells.hours import Hours
from heurkit_routing_io._tables.cells.spans import Span
from heurkit_routing_io._tables.cells.time_axis import TimeAxis
from heurkit_routing_io._tables.cells.words import is_blank, typed_id
from heurkit_routing_io._tables.cells.workday import Workday
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import is_titled
from heurkit_routing_io._tables.columns.locations import address_columns
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import Numeric, Unsaved

_SHOWN = "demand", "pickup", "type", "closed", "status"
"""The roles whose columns a driver sees as they are written."""


class StopBuilder:
    """Builds stops whose windows lie within the workdays that the fleet's `shifts` span."""

    def __init__(self, axis: TimeAxis, shifts: Iterable[Window], context: TableContext) -> None:
        self.axis, self.context, self._details = axis, context, _DetailReader(context)
        single = context.mapping.single
        self._shows_names = single.get("id") is not single.get("name")
        days: dict[datetime.date | None, Window] = {}
        for opens, closes in sorted(shifts):
            first, last = days.setdefault(day := axis.date_of(opens), (opens, closes))
            days[day] = first, max(last, closes)
        self._workdays = {day: Workday(span, axis) for day, span in days.items()}

    @property
    def spans_days(self) -> bool:
        """Whether some dated shift is longer than a day."""
        lengths = (one.shift[1] - one.shift[0] for one in self._workdays.values())
        is_dated = self.axis.timescale.style == "date"
        return is_dated and any(MINUTES_PER_DAY < length < math.inf for length in lengths)

    def make_stop(self, record: Record, dates: Column | None) -> Stop:
        """The stop for a record. With `dates`, it is open only on the days that its cell names."""
        due = [
            workday
            for day, workday in self._workdays.items()
            if not (day and dates) or is_due(record, day, dates, self.context)
        ]
        windows = self._windows(record, due)
        if len(due) < len(self._workdays) and not (due and record.hours):
            windows = [workday.shift for workday in due] or [CLOSED]
        if record.closures:
            is_daily = self.axis.timescale.style != "number"
            windows = windows or ([day.period for day in due] if is_daily else [ALWAYS])
            windows = _without(windows, self._windows_in(record.closures, record, due)) or [CLOSED]
        on_axis = functools.partial(self.on_axis, due or [*self._workdays.values()][:1])
        values = with_numbers(record.values, on_axis, self.context)
        return self._stop_at(record, windows=windows, service=self.length(record), **values)

    def on_axis(self, workdays: list[Workday], value: TimeValue) -> float:
        """A duration's length, or a time's place in the workday. No time is below 0."""
        if not value.record.hours:
            return self.axis.length(*value.record.service)
        hours = value.record.hours[0]
        if value.day:
            if not (first := self.axis.day(0)):
                raise CellError("it has a date, but the plan has none; set problem.date")
            clock, _ = self.axis.window(
                self.axis.am_pm.resolve(hours.spans[0], ShiftEvidence(), hours.where)
            )
            return max(0.0, (value.day - first).days * MINUTES_PER_DAY + clock)
        times = sorted(opens for opens, _ in workdays[0].windows(hours))
        if workdays[1:] or any(time < workdays[0].period[1] for time in times[1:]):
            raise CellError("several days are planned, so write its date too")
        return max(0.0, times[0])

    def make_break(self, record: Record, shift: Window) -> Break:
        windows = merged(self._windows(record, [Workday(shift, self.axis)]))
        if len(windows) > sum(len(hours.spans) for hours in record.hours) > 0:
            self.context.warn(
                f"The shift spans days, and break {record.label} is taken on only one of them. "
                "For one a day, list a break with a dated window for each."
            )
        duration = self.length(record)
        return Break(int(record.id), name=record.name, windows=windows, duration=duration)

    def length(self, record: Record) -> float:
        with self.context.at(f"{record.where}, service" if record.id else record.where):
            return self.axis.length(*record.service)
        return 0.0

    def make_depot(self, record: Record | None) -> Stop | None:
        return self._stop_at(record) if record else None

    def report(self, served: list[Record], places: Depots) -> None:
        """Add the notes and warnings on how the rows were read, once all stops are built."""
        context, ends = self.context, places.routes
        depots = {route.depot for route in ends}
        if len(set(ends)) == 1:
            first, last = (stop and stop.label for stop in map(self.make_depot, ends[0][:2]))
            context.note(
                f"The route starts {f'from {first}' if first else 'at any stop'} and ends "
                f"{f'at {last}' if last else 'at any stop'} (problem.start_at, problem.end_at)."
            )
        if ambiguous := list(dict.fromkeys(self.axis.am_pm.ambiguous)):
            context.warn(
                f"Read as night, by its leading zero: {some(ambiguous, 3)}. If pm is meant, add "
                "it; if not, set problem.clock = 24."
            )
        overnight = (where for workday in self._workdays.values() for where in workday.reversed)
        if swapped := [where for where in dict.fromkeys(overnight) if where not in ambiguous]:
            context.warn(f"Read as overnight, since it closes before it opens: {some(swapped, 3)}.")
        rules = [(e, rule) for e in (*served, *depots) for one in e.hours for rule in one.rules]
        if any(rule.days and "H" in rule.days for _, rule in rules):
            context.warn("Some hours differ on holidays. The day is planned as no holiday.")
        fixed = [e for e, rule in rules if e not in depots and any(map(_is_one_time, rule.spans))]
        if fixed:
            names = some([quoted(record.label) for record in fixed])
            context.note(f"A single time is an appointment, which starts exactly then: {names}.")

    def _windows(self, record: Record, workdays: list[Workday]) -> list[Window]:
        if not record.hours:
            return []
        return self._windows_in(record.hours, record, workdays) or [CLOSED]

    def _windows_in(
        self, cells: list[Hours], record: Record, workdays: list[Workday]
    ) -> list[Window]:
        windows = set[Window]()
        for hours, workday in itertools.product(cells, workdays):
            with self.context.at(hours.where):
                windows.update(workday.windows(hours))
            require_few_windows(record.where, len(windows))
        return list(windows)

    def _stop_at(self, record: Record, **work: Any) -> Stop:
        """A stop with the record's id, position and details."""
        is_named = (self._shows_names or record.source) and record.name != record.id
        return Stop(
            typed_id(record.id),
            name=str(record.name) if is_named else "",
            location=record.location,
            address=self._details.address(record),
            details=self._details.details(record),
            extra=self._details.extra(record),
            **coordinates(record.point, self.context.mapping.is_geographic),
            **work,
        )


def _without(windows: list[Window], closures: list[Window]) -> list[Window]:
    """What is left of the windows. A visit may start at either end of a closure."""
    for shuts, reopens in closures:
        kept = [(a, b) for a, b in windows if b <= shuts or a >= reopens]
        cut = [window for window in windows if window not in kept]
        windows = (
            kept
            + [(a, shuts) for a, _ in cut if a < shuts]
            + [(reopens, b) for _, b in cut if reopens < b]
        )
    return [window for window in windows if window != CLOSED]


def _is_one_time(span: Span) -> bool:
    return span[0] is not None and span[0] == span[1] and span[0].minutes is not None


class _DetailReader:
    """Collects what a driver sees of a stop: the unmapped columns, and the loads to hand over."""

    def __init__(self, context: TableContext) -> None:
        mapping, columns = context.mapping, context.columns
        roles, hidden = mapping.all_roles(), mapping.chosen.get("hide", [])
        self._columns = [part for column in columns for part in column.parts]
        shown = [column for column in columns if column not in hidden]
        self._streets = address_columns(shown, "street")
        self._addresses = address_columns(shown, "street", "locality")
        self._titles: dict[Column, str] = {}
        taken = set[str]()
        for column in shown:
            is_need = roles.get(column) == "skills" and not is_titled(column, "skills")
            if column not in roles or roles[column] in _SHOWN or is_need:
                label = " ".join(column.label.split())
                titles = itertools.chain([label], (f"{label} ({n})" for n in itertools.count(2)))
                self._titles[column] = next(title for title in titles if title not in taken)
                taken.add(self._titles[column])

    def details(self, record: Record) -> tuple[tuple[str, str], ...]:
        titles = (
            (one, one.label_in(record.row) if one.parts[1:] else title)
            for one, title in self._titles.items()
        )
        return tuple((title, _text(record, column)) for column, title in titles)

    def extra(self, record: Record) -> list[tuple[str, str]]:
        """Every column, for plugins. Merged rows give their first non-blank cell."""
        cells = (
            (one.label, itertools.filterfalse(is_blank, map(one.written, record.rows)))
            for one in self._columns
        )
        return [(label, next(filled, "")) for label, filled in cells]

    def address(self, record: Record) -> str:
        """The stop's address. Empty without a street, since a town alone would mislead."""
        if not any(map(record.cells, self._streets)):
            return ""
        parts = (_shown(cell) for column in self._addresses for cell in record.cells(column)[:1])
        return " ".join(", ".join(parts).split())


def _shown(cell: str) -> str:
    return (isinstance(cell, Numeric) and cell.shown) or cell


def _text(record: Record, column: Column) -> str:
    """The distinct cells of a column, over all rows that were merged into the record."""
    cells = (_shown(column.written(row)) for row in record.rows)
    return "; ".join(dict.fromkeys(c for c in cells if c and not isinstance(c, Unsaved)))
