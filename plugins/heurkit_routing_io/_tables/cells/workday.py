"""Converts a depot's hours to shifts, and a stop's hours to the windows within a shift."""

import itertools
import math
from collections.abc import Iterator, Sequence

from heurkit_routing._model.limits import MAX_WINDOWS
from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing._model.windows import OPEN_SHIFT, Window
from heurkit_routing_io._tables.cells.am_pm import ShiftEvidence
from heurkit_routing_io._tables.cells.hours import Hours
from heurkit_routing_io._tables.cells.spans import Span
from heurkit_routing_io._tables.cells.time_axis import TimeAxis, is_dated
from heurkit_routing_io._tables.diagnostics import CellError

_EPSILON = 1e-3
_LONGEST_USUAL_WINDOW = 20 * 60


def read_shifts(
    hours: Sequence[Hours], axis: TimeAxis, day: int = 0, is_vehicle: bool = False
) -> list[Window]:
    """The shifts on `day`, or those of each date. With no hours, one from the first midnight."""
    if not hours:
        return [OPEN_SHIFT]
    spans = [span for one in hours for span in _resolved_spans(one, day, axis, ShiftEvidence())]
    is_repeated = is_vehicle and not any(map(is_dated, spans))
    if spans[1:] and not all(all(span) and (is_repeated or is_dated(span)) for span in spans):
        if is_vehicle:
            raise CellError("each of its shifts needs a start and an end, and all or none a date")
        raise CellError(
            "the depot's window is the shift, so it can have only one. For a route on each of "
            "several days, give each window its date. For two in a day, give a vehicle two shifts"
        )
    shifts = sorted({_shift(span, axis) for span in spans})
    if any(later[0] < earlier[1] for earlier, later in itertools.pairwise(shifts)):
        raise CellError("the shifts overlap; for routes side by side, set problem.vehicles")
    if axis.planned and any(map(is_dated, spans)):
        shifts = [shift for shift in shifts if shift[0] < MINUTES_PER_DAY and shift[1] > 0]
        if not shifts:
            raise CellError(f"the shift is not on {axis.planned}, the day that is planned")
    midnight = day * MINUTES_PER_DAY
    return [(midnight + max(opens, 0.0), midnight + closes) for opens, closes in shifts]


def _shift(span: Span, axis: TimeAxis) -> Window:
    opens, closes = axis.window(span)
    is_one_time = opens == closes and axis.timescale.style != "number"  # a departure time
    return opens, closes if span[1] and not is_one_time else math.inf


class Workday:
    """The period of a shift. An open one lasts the table's days, or overnight if it starts late."""

    def __init__(self, shift: Window, axis: TimeAxis) -> None:
        self.shift = shift
        self._axis, self._is_open = axis, shift[1] == math.inf
        since, until = shift
        if self._is_open:
            clock = since % MINUTES_PER_DAY
            start = since if clock >= MINUTES_PER_DAY / 2 else since - clock
            until = max(axis.last_day_end, start + MINUTES_PER_DAY) - _EPSILON
        self._since, self._until = self.period = since, until
        self._first, self._last = (
            math.floor(t / MINUTES_PER_DAY) for t in (since, until - _EPSILON)
        )
        # Across one midnight, "before 2:00" and "after 23:00" refer to the shift, not to a day.
        self._is_night = self._first < self._last and until - since <= MINUTES_PER_DAY
        self._day_start = (since + until - MINUTES_PER_DAY) / 2 if self._is_night else 0.0
        """The start of the 24 hours in which a one-sided window is placed."""
        self._evidence = ShiftEvidence(self._meets, shift != OPEN_SHIFT)
        self.reversed: list[str] = []
        """The cells that were read as overnight windows, but may have their ends swapped."""

    def windows(self, hours: Hours) -> list[Window]:
        """The windows that overlap the shift, or else those of its first day, to explain why."""
        axis = self._axis
        spans = _resolved_spans(hours, self._first, axis, self._evidence, self._day_start)
        windows = [axis.window(span) for span in spans if not axis.recurs(span)]
        if axis.planned and self._is_open and axis.timescale.style == "date":
            windows = [(opens, closes) for opens, closes in windows if opens <= self._until]
        if not any(map(axis.recurs, hours.spans)):
            return windows
        for span in filter(axis.recurs, spans):
            if self._is_night and _is_one_sided(span):
                time = _next(span, self._day_start)
                after, before = (time, max(time, self._until)), (min(time, self._since), time)
                windows.append(after if span[0] else before)
            elif not self._is_night and self._seems_reversed(span):
                self.reversed.append(hours.where)
        return [*windows, *self._each_day(hours, spans)]

    def _each_day(self, hours: Hours, daily: list[Span]) -> Iterator[Window]:
        axis, since, until = self._axis, self._since, self._until
        if self._last - self._first >= MAX_WINDOWS:
            raise CellError(f"it recurs more than the limit of {MAX_WINDOWS:,} times in the shift")
        for day in range(self._first - 1, math.floor(until / MINUTES_PER_DAY) + 1):
            spans = daily
            if hours.is_weekly:
                spans = _resolved_spans(hours, day, axis, self._evidence, self._day_start)
            for span in filter(axis.recurs, spans):
                opens, closes = (end + day * MINUTES_PER_DAY for end in axis.window(span))
                # Yesterday's last minute is not a window of today's.
                is_over = closes < since or (closes == since and day < self._first)
                is_met = opens <= until and not is_over
                is_kept = is_met or (day == self._first and not self._meets(span))
                if is_kept and not (self._is_night and _is_one_sided(span)):
                    yield opens, closes

    def _meets(self, span: Span) -> bool:
        try:
            opens, closes = self._axis.window(span)
        except CellError:
            return False
        if self._axis.recurs(span):
            days = math.ceil((self._since - closes) / MINUTES_PER_DAY) * MINUTES_PER_DAY
            opens, closes = opens + days, closes + days
        return closes >= self._since and opens <= self._until

    def _seems_reversed(self, span: Span) -> bool:
        """Whether a span runs overnight, though both ends lie in the shift or it lasts all day."""
        opens, closes = self._axis.window(span)
        length, again = closes - opens, closes - MINUTES_PER_DAY
        is_around = length > MINUTES_PER_DAY / 2 and self._since < again and opens < self._until
        return again > 0 and (is_around or length >= _LONGEST_USUAL_WINDOW)


def _resolved_spans(
    hours: Hours, day: int, axis: TimeAxis, shift: ShiftEvidence, day_start: float = 0.0
) -> list[Span]:
    """A day's spans with am and pm resolved, and "after 9:00" joined with "before 12:00"."""
    written = hours.on(axis.day(day))
    spans = [axis.am_pm.resolve(span, shift, hours.where) for span in written]
    if len(spans) != 2 or not all(map(_is_one_sided, spans)):
        return spans
    after, before = sorted(spans, key=lambda span: span[0] is None)
    if day_start and axis.recurs(after) and axis.recurs(before):
        is_between = _next(after, day_start) < _next(before, day_start)
    else:
        is_between = axis.window(after)[0] < axis.window(before)[1]
    return [(after[0], before[1])] if after[0] and before[1] and is_between else spans


def _is_one_sided(span: Span) -> bool:
    return any(span) and not all(span)


def _next(span: Span, day_start: float) -> float:
    """The time of a one-sided span's only end, within the 24 hours from `day_start`."""
    moment = span[0] or span[1]
    assert moment
    return day_start + ((moment.minutes or 0.0) - day_start) % MINUTES_PER_DAY
