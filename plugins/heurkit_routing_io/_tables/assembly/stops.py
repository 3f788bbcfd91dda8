"""Puts the entries of a table on the axis of time, as stops and breaks."""

import datetime
import itertools
import math
from collections.abc import Callable, Iterable
from typing import Any

from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.limits import require_few_windows
from heurkit_routing._model.stop import Stop, coordinates
from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing._model.vehicle import Break
from heurkit_routing._model.windows import CLOSED, Window, merged
from heurkit_routing_io._common.remarks import Remarks
from heurkit_routing_io._common.text import words_in
from heurkit_routing_io._tables.assembly.depot import Ends, homes_of
from heurkit_routing_io._tables.assembly.details import DetailReader
from heurkit_routing_io._tables.assembly.records import Entry
from heurkit_routing_io._tables.cells.spans import Span
from heurkit_routing_io._tables.cells.time_axis import Timeline
from heurkit_routing_io._tables.cells.words import typed_id
from heurkit_routing_io._tables.cells.workday import Workday
from heurkit_routing_io._tables.columns.mapping import PLAIN_ATTRIBUTES


class Assembly:
    def __init__(
        self,
        timeline: Timeline,
        shifts: Iterable[Window],
        shows_names: bool,
        details: DetailReader,
        remarks: Remarks,
    ) -> None:
        """`shows_names` says that ids are no names, so that the names go beside them."""
        self.timeline, self.remarks, self._shows_names = timeline, remarks, shows_names
        self._details = details
        days: dict[datetime.date | None, Window] = {}
        for opens, closes in sorted(shifts):
            first, last = days.setdefault(day := self.day_of(opens), (opens, closes))
            days[day] = first, max(last, closes)
        self._workdays = {day: Workday(span, timeline) for day, span in days.items()}

    @property
    def spans_days(self) -> bool:
        """Whether one shift does."""
        lengths = (one.shift[1] - one.shift[0] for one in self._workdays.values())
        is_dated = self.timeline.timescale.style == "date"
        return is_dated and any(MINUTES_PER_DAY < length < math.inf for length in lengths)

    def day_of(self, time: float) -> datetime.date | None:
        is_dated = self.timeline.timescale.style == "date"
        return self.timeline.day(int(time // MINUTES_PER_DAY)) if is_dated else None

    def stop(self, entry: Entry, is_due: Callable[[datetime.date], bool]) -> Stop:
        """`is_due` picks the days on which the stop may be served."""
        due = [w for day, w in self._workdays.items() if not day or is_due(day)]
        windows = self._windows(entry, due)
        if len(due) < len(self._workdays) and not (due and entry.hours):
            windows = [workday.shift for workday in due] or [CLOSED]
        values: dict[str, Any] = entry.values | {"windows": windows, "service": self.length(entry)}
        for name, declared in PLAIN_ATTRIBUTES.items():
            if declared.kind is Kind.DURATION and name in values:
                with self.remarks.at(f"{entry.place}, {name}"):
                    values[name] = self.timeline.length(*values.pop(name))
        return self._described(entry, **values)

    def rest(self, entry: Entry, shift: Window) -> Break:
        windows = merged(self._windows(entry, [Workday(shift, self.timeline)]))
        if len(windows) > sum(len(hours.spans) for hours in entry.hours) > 0:
            self.remarks.warnings.append(
                f"The shift spans days, and break {entry.label} is taken on only one of them. "
                "For one a day, list a break with a dated window for each."
            )
        return Break(int(entry.id), name=entry.name, windows=windows, duration=self.length(entry))

    def length(self, entry: Entry) -> float:
        with self.remarks.at(f"{entry.place}, service" if entry.id else entry.place):
            return self.timeline.length(*entry.service)
        return 0.0

    def depot(self, entry: Entry | None) -> Stop | None:
        return self._described(entry) if entry else None

    def tell(self, served: list[Entry], ends: list[Ends]) -> None:
        """Say what was decided, once the stops are made."""
        notes, warnings, depots = self.remarks.notes, self.remarks.warnings, {e.depot for e in ends}
        if len(set(ends)) == 1:
            first, last = (stop and stop.label for stop in map(self.depot, ends[0][:2]))
            notes.append(
                f"The route starts {f'from {first}' if first else 'at any stop'} and ends "
                f"{f'at {last}' if last else 'at any stop'} (problem.start_at, problem.end_at)."
            )
        for entry in sorted(homes_of(ends), key=lambda entry: entry.index):
            if entry.service[0]:
                warnings.append(f"Ignored the service time of {entry.label}, which is no stop.")
        if ends[1:] and (idle := [e.label for e in served if "depot" in words_in(e.called)[:1]]):
            warnings.append(f"Planned as stops, since no vehicle starts there: {some(idle)}.")
        if doubted := list(dict.fromkeys(self.timeline.twelve_hours.doubted)):
            warnings.append(
                f"Read as night, by its leading zero: {some(doubted, 3)}. If pm is meant, add it; "
                "if not, set problem.clock = 24."
            )
        overnight = (place for workday in self._workdays.values() for place in workday.reversed)
        if swapped := [place for place in dict.fromkeys(overnight) if place not in doubted]:
            warnings.append(
                f"Read as overnight, since it closes before it opens: {some(swapped, 3)}."
            )
        rules = [(e, rule) for e in (*served, *depots) for one in e.hours for rule in one.rules]
        if any(rule.days and "H" in rule.days for _, rule in rules):
            warnings.append("Some hours differ on holidays. The day is planned as no holiday.")
        fixed = [e for e, rule in rules if e not in depots and any(map(_is_one_time, rule.spans))]
        if fixed:
            names = some([quoted(entry.label) for entry in fixed])
            notes.append(f"A single time is an appointment, which starts exactly then: {names}.")

    def _windows(self, entry: Entry, workdays: list[Workday]) -> list[Window]:
        windows = set[Window]()
        for hours, workday in itertools.product(entry.hours, workdays):
            with self.remarks.at(hours.place):
                windows.update(workday.windows(hours))
            require_few_windows(entry.place, len(windows))
        return list(windows) or ([CLOSED] if entry.hours else [])

    def _described(self, entry: Entry, **work: Any) -> Stop:
        """A stop with the entry's id, position and notes."""
        return Stop(
            typed_id(entry.id),
            name=str(entry.name) if self._shows_names and entry.name != entry.id else "",
            location=entry.location,
            address=self._details.address(entry),
            details=self._details.details(entry),
            extra=self._details.extra(entry),
            **coordinates(entry.point, entry.is_on_earth),
            **work,
        )


def _is_one_time(span: Span) -> bool:
    return span[0] is not None and span[0] == span[1] and span[0].minutes is not None
