"""Puts the entries of a table on the axis of time, as a shift and stops."""

import math
import re

import attrs

from heurkit_mtwtsp._formats.faults import quoted, require_few_windows, some
from heurkit_mtwtsp._model.stop import CLOSED, OPEN_SHIFT, Stop, Window
from heurkit_mtwtsp._model.timescale import MINUTES_PER_DAY
from heurkit_mtwtsp._tables.depot import Ends
from heurkit_mtwtsp._tables.entries import Entry
from heurkit_mtwtsp._tables.remarks import Remarks
from heurkit_mtwtsp._tables.spans import Span
from heurkit_mtwtsp._tables.timeline import Timeline
from heurkit_mtwtsp._tables.workday import Workday, read_shift


class Assembly:
    def __init__(self, timeline: Timeline, ends: Ends, shows_names: bool, remarks: Remarks) -> None:
        """`shows_names` says that ids are no names, so that the names go beside them."""
        self.timeline, self.ends, self.remarks = timeline, ends, remarks
        self._shows_names = shows_names
        self.shift = self._shift()
        self._workday = Workday(self.shift, timeline)

    @property
    def states_start(self) -> bool:
        """Whether the depot's window opens at a time, and not just on a day."""
        spans = (span for hours in self.ends.depot.hours for span in hours.on(self.timeline.day(0)))
        return any(opens and (opens.minutes, opens.number) != (None, None) for opens, _ in spans)

    @property
    def spans_days(self) -> bool:
        length = self.shift[1] - self.shift[0]
        return self.timeline.timescale.style == "date" and MINUTES_PER_DAY < length < math.inf

    def stop(self, entry: Entry) -> Stop:
        return self._stop(entry, self._workday)

    def rest(self, entry: Entry) -> Stop:
        rest = attrs.evolve(self.stop(entry), description=entry.name)
        if len(rest.windows) > sum(len(hours.spans) for hours in entry.hours) > 0:
            self.remarks.warnings.append(
                f"The shift spans days, and break {entry.label} is taken on only one of them. "
                "For one a day, list a break with a dated window for each."
            )
        return rest

    def terminal(self, entry: Entry | None) -> Stop | None:
        if entry is None:
            return None
        return Stop(_typed(entry.id), point=entry.point, description=self._name(entry))

    def tell(self, served: list[Entry]) -> None:
        """Say what was decided, once the stops are made."""
        (start, end, depot), notes, warnings = self.ends, self.remarks.notes, self.remarks.warnings
        first, last = (stop and stop.label for stop in map(self.terminal, (start, end)))
        notes.append(
            f"The route starts {f'from {first}' if first else 'at any stop'} and ends "
            f"{f'at {last}' if last else 'at any stop'} (problem.start_at, problem.end_at)."
        )
        for entry in dict.fromkeys(self.ends):
            if entry and entry.service[0]:
                warnings.append(f"Ignored the service time of {entry.label}, which is no stop.")
        if doubted := list(dict.fromkeys(self.timeline.twelve_hours.doubted)):
            warnings.append(
                f"Read as night, by its leading zero: {some(doubted, 3)}. If pm is meant, add it; "
                "if not, set problem.clock = 24."
            )
        if swapped := [place for place in self._workday.reversed if place not in doubted]:
            warnings.append(
                f"Read as overnight, since it closes before it opens: {some(swapped, 3)}."
            )
        rules = [(e, rule) for e in (*served, depot) for one in e.hours for rule in one.rules]
        if any(rule.days and "H" in rule.days for _, rule in rules):
            warnings.append("Some hours differ on holidays. The day is planned as no holiday.")
        fixed = [e for e, rule in rules if e is not depot and any(map(_is_one_time, rule.spans))]
        if fixed:
            names = some([quoted(entry.label) for entry in fixed])
            notes.append(f"A single time is an appointment, which starts exactly then: {names}.")

    def _shift(self) -> Window:
        """The depot's window, cut short by the close of a different end point."""
        _, end, depot = self.ends
        opens, closes = OPEN_SHIFT
        with self.remarks.at(depot.hours[0].place if depot.hours else depot.place):
            opens, closes = read_shift(depot.hours, self.timeline)
        self.remarks.faults.check()
        if end is not None and end is not depot:
            last = self._stop(end, Workday((opens, closes), self.timeline)).windows[-1]
            closes = min(closes, last[1])
            if closes < opens:
                self.remarks.faults.add(end.place, "the end point closes before the shift starts")
        return opens, max(opens, closes)

    def _stop(self, entry: Entry, workday: Workday) -> Stop:
        windows, service = list[Window](), 0.0
        for hours in entry.hours:
            with self.remarks.at(hours.place):
                windows += workday.windows(hours)
            require_few_windows(entry.place, len(windows))
        with self.remarks.at(f"{entry.place}, service"):
            service = self.timeline.length(*entry.service)
        windows = windows or ([CLOSED] if entry.hours else [])
        name = self._name(entry)
        return Stop(
            _typed(entry.id),
            windows,
            service,
            point=entry.point,
            description=name,
            priority=entry.priority,
        )

    def _name(self, entry: Entry) -> str:
        return str(entry.name) if self._shows_names and entry.name != entry.id else ""


def _is_one_time(span: Span) -> bool:
    return span[0] is not None and span[0] == span[1] and span[0].minutes is not None


def _typed(name: str) -> int | str:
    """Whole numbers stay numbers, unless that would change how they are written."""
    return int(name) if re.fullmatch(r"0|[1-9][0-9]{0,14}", name) else str(name)
