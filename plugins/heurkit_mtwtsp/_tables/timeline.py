"""Puts the numbers, clock times and dates of a table on one axis."""

import datetime
import math
from collections.abc import Sequence

from heurkit import InputError
from heurkit_mtwtsp._formats.faults import MAX_WINDOWS
from heurkit_mtwtsp._instance import Window
from heurkit_mtwtsp._tables.hours import Hours
from heurkit_mtwtsp._tables.moments import Moment
from heurkit_mtwtsp._tables.remarks import CellError
from heurkit_mtwtsp._tables.spans import Span
from heurkit_mtwtsp._tables.twelve_hours import Shift, TwelveHours
from heurkit_mtwtsp._timescale import MINUTES_PER_DAY, SECONDS_IN, Timescale

OPEN_SHIFT: Window = 0.0, math.inf
_MOMENT = 1e-3
_LONGEST_USUAL_WINDOW = 20 * 60


class Timeline:
    """Beside clock times or dates the axis is minutes since the first midnight.

    The hours that it is given hold either numbers alone, in `unit`, or no numbers at all.
    """

    def __init__(
        self, hours: Sequence[Hours], unit: str | None, day: datetime.date | None, clock: int | None
    ) -> None:
        moments = [moment for one in hours for span in one.spans for moment in span if moment]
        dated = [moment for moment in moments if moment.day]
        self._planned = day
        self._first_day = day or min((moment.day for moment in dated if moment.day), default=None)
        if dated:
            self.timescale = Timescale("date", "minutes", self._first_day)
        elif any(m.minutes is not None for m in moments) or any(one.is_weekly for one in hours):
            self.timescale = Timescale("clock", "minutes")
        else:
            self.timescale = Timescale("number", unit or "")
        if len({moment.offset for moment in dated}) > 1:
            raise InputError("the dates name different time zones; write them all in local time")
        if not self._first_day and (weekly := [one for one in hours if one.is_weekly]):
            raise InputError(
                f"{weekly[0].place}: the hours depend on the day; "
                "set problem.date to the one that you plan, written as 2027-03-02"
            )
        ends = [self._date(moment, True) for moment in dated if not day]
        self._last_day_end = math.ceil(max(ends, default=1) / MINUTES_PER_DAY) * MINUTES_PER_DAY
        self.twelve_hours = TwelveHours(moments, clock)
        self.reversed: list[str] = []
        """The places of windows that were read as overnight, but may have their ends swapped."""

    def length(self, amount: float, unit: str | None) -> float:
        """A duration on the axis."""
        if unit is None or amount == 0:
            return amount
        if not self.timescale.unit:
            raise CellError(f"it is in {unit}, but the windows have no unit; set problem.time_unit")
        return amount * SECONDS_IN[unit] / SECONDS_IN[self.timescale.unit]

    def shift(self, hours: Sequence[Hours]) -> Window:
        """The depot's window. With none, work starts at 0, which is the first midnight."""
        if not hours:
            return OPEN_SHIFT
        spans = [span for one in hours for span in self._settled(one, self._first_day, Shift())]
        if not spans:
            raise CellError("the depot is closed on the day that is planned")
        if len(spans) > 1:
            raise CellError("the depot's window is the shift, so it can have only one")
        opens, closes = self._window(spans[0])
        if (
            self._planned
            and not (opens < MINUTES_PER_DAY and closes > 0)
            and self._is_dated(spans[0])
        ):
            raise CellError(f"the shift is not on {self._planned}, the day that is planned")
        is_one_time = opens == closes and self.timescale.style != "number"  # when to leave
        return max(opens, 0.0), closes if spans[0][1] and not is_one_time else math.inf

    def windows(self, hours: Hours, shift: Window) -> list[Window]:
        """Those that meet the shift. If none does, those of its first day, to explain why."""
        since, until = shift[0], self._end_of(shift)
        seen = Shift(lambda span: self._meets(span, since, until), shift != OPEN_SHIFT)
        first, last = (math.floor(time / MINUTES_PER_DAY) for time in (since, until - _MOMENT))
        # Across one midnight, "before 2:00" and "after 23:00" speak of the shift, not of a day.
        is_night = first < last and until - since <= MINUTES_PER_DAY
        dawn = (since + until - MINUTES_PER_DAY) / 2 if is_night else 0.0
        spans = self._settled(hours, self._day(first), seen, dawn)
        windows = [self._window(span) for span in spans if not self._recurs(span)]
        if self._planned and shift[1] == math.inf and self.timescale.style == "date":
            windows = [(opens, closes) for opens, closes in windows if opens <= until]
        if not any(map(self._recurs, hours.spans)):
            return windows
        if last - first >= MAX_WINDOWS:
            raise CellError(f"it recurs more than the limit of {MAX_WINDOWS:,} times in the shift")
        for span in filter(self._recurs, spans):
            if is_night and _is_one_sided(span):
                time = _next(span, dawn)
                windows.append((time, max(time, until)) if span[0] else (min(time, since), time))
            elif not is_night and self._seems_reversed(span, since, until):
                self.reversed.append(hours.place)
        for day in range(first - 1, math.floor(until / MINUTES_PER_DAY) + 1):
            own = self._settled(hours, self._day(day), seen, dawn) if hours.is_weekly else spans
            for span in filter(self._recurs, own):
                opens, closes = (end + day * MINUTES_PER_DAY for end in self._window(span))
                # Yesterday's last minute is not a window of today's.
                is_met = opens <= until and (closes > since or (day >= first and closes == since))
                is_kept = is_met or (day == first and not self._meets(span, since, until))
                if is_kept and not (is_night and _is_one_sided(span)):
                    windows.append((opens, closes))
        return windows

    def _end_of(self, shift: Window) -> float:
        """An open shift lasts for the days that the table names, and a late one overnight."""
        if shift[1] < math.inf:
            return shift[1]
        clock = shift[0] % MINUTES_PER_DAY
        start = shift[0] if clock >= MINUTES_PER_DAY / 2 else shift[0] - clock
        return max(self._last_day_end, start + MINUTES_PER_DAY) - _MOMENT

    def _settled(
        self, hours: Hours, day: datetime.date | None, shift: Shift, dawn: float = 0.0
    ) -> list[Span]:
        """A day's spans, with "after 9:00" and "before 12:00" made one."""
        spans = [self.twelve_hours.settle(span, shift, hours.place) for span in hours.on(day)]
        if len(spans) != 2 or not all(map(_is_one_sided, spans)):
            return spans
        after, before = sorted(spans, key=lambda span: span[0] is None)
        if dawn and self._recurs(after) and self._recurs(before):
            is_between = _next(after, dawn) < _next(before, dawn)
        else:
            is_between = self._window(after)[0] < self._window(before)[1]
        return [(after[0], before[1])] if after[0] and before[1] and is_between else spans

    def _seems_reversed(self, span: Span, since: float, until: float) -> bool:
        """Whether it runs overnight, though both ends lie in the shift or it lasts all day."""
        opens, closes = self._window(span)
        again = closes - MINUTES_PER_DAY
        is_around = closes - opens > MINUTES_PER_DAY / 2 and since < again and opens < until
        return again > 0 and (is_around or closes - opens >= _LONGEST_USUAL_WINDOW)

    def _day(self, number: int) -> datetime.date | None:
        try:
            return self._first_day and self._first_day + datetime.timedelta(number)
        except OverflowError:
            raise CellError("the day is beyond the calendar") from None

    def _is_dated(self, span: Span) -> bool:
        return any(moment and moment.day for moment in span)

    def _recurs(self, span: Span) -> bool:
        return self.timescale.style != "number" and not self._is_dated(span)

    def _meets(self, span: Span, since: float, until: float) -> bool:
        try:
            opens, closes = self._window(span)
        except CellError:
            return False
        if self._recurs(span):
            days = math.ceil((since - closes) / MINUTES_PER_DAY) * MINUTES_PER_DAY
            opens, closes = opens + days, closes + days
        return closes >= since and opens <= until

    def _window(self, span: Span) -> Window:
        """A clock window is put on the first day."""
        first, last = span
        if self.timescale.style == "number":
            opens = first.number or 0.0 if first else -math.inf
            closes = last.number or 0.0 if last else math.inf
        elif first and first.day:
            opens, closes = self._date(first, False), math.inf
            if last and last.day:
                closes = self._date(last, True)
            elif last:  # a clock time after a date is the next such time
                closes = opens + ((last.minutes or 0.0) - opens) % MINUTES_PER_DAY
        elif last and last.day:
            if first:
                raise CellError("it closes on a date, so it must open on one")
            opens, closes = -math.inf, self._date(last, True)
        else:
            opens, closes = (first and first.minutes) or 0.0, (last and last.minutes) or 0.0
            if closes < opens or not last or not (first or closes):
                closes += MINUTES_PER_DAY
        if closes < opens:
            raise CellError("the window closes before it opens")
        return opens, closes

    def _date(self, moment: Moment, is_close: bool) -> float:
        """A date alone stands for its whole day."""
        assert moment.day and self._first_day
        minutes = is_close * MINUTES_PER_DAY if moment.minutes is None else moment.minutes
        return (moment.day - self._first_day).days * MINUTES_PER_DAY + minutes


def _is_one_sided(span: Span) -> bool:
    return any(span) and not all(span)


def _next(span: Span, dawn: float) -> float:
    """When the one end of a span comes around, in the 24 hours from `dawn`."""
    moment = span[0] or span[1]
    assert moment
    return dawn + ((moment.minutes or 0.0) - dawn) % MINUTES_PER_DAY
