"""Puts the numbers, clock times and dates of a table on one axis."""

import datetime
import math
from collections.abc import Sequence

from heurkit import InputError
from heurkit_routing._model.timescale import MINUTES_PER_DAY, SECONDS_IN, Timescale
from heurkit_routing._model.windows import Window
from heurkit_routing_io._tables.cells.am_pm import AmPmResolver
from heurkit_routing_io._tables.cells.hours import Hours
from heurkit_routing_io._tables.cells.moments import Moment
from heurkit_routing_io._tables.cells.spans import Span
from heurkit_routing_io._tables.diagnostics import CellError


class TimeAxis:
    """A table's time axis. With clock times or dates, it is minutes since the first midnight.

    The hours that it is given hold either only numbers, in `unit`, or no numbers at all.
    """

    def __init__(
        self, hours: Sequence[Hours], unit: str | None, day: datetime.date | None, clock: int | None
    ) -> None:
        moments = [moment for one in hours for span in one.spans for moment in span if moment]
        dated = [moment for moment in moments if moment.day]
        self.planned = day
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
                f"{weekly[0].where}: the hours depend on the day; "
                "set problem.date to the one that you plan, written as 2027-03-02"
            )
        ends = [self._date(moment, True) for moment in dated if not day]
        self.last_day_end = math.ceil(max(ends, default=1) / MINUTES_PER_DAY) * MINUTES_PER_DAY
        self.am_pm = AmPmResolver(moments, clock)

    def length(self, amount: float, unit: str | None) -> float:
        """Convert a duration to the unit of the axis."""
        if unit is None or amount == 0:
            return amount
        if not self.timescale.unit:
            raise CellError("it has a unit, but the windows have none; set problem.time_unit")
        return amount * SECONDS_IN[unit] / SECONDS_IN[self.timescale.unit]

    def day(self, number: int) -> datetime.date | None:
        """The date so many days after the first, if the table has dates."""
        try:
            return self._first_day and self._first_day + datetime.timedelta(number)
        except OverflowError:
            raise CellError("the day is beyond the calendar") from None

    def date_of(self, time: float) -> datetime.date | None:
        """The date of a time on a dated axis. Unlike `Timescale.day_of`, it does not round."""
        return self.day(int(time // MINUTES_PER_DAY)) if self.timescale.style == "date" else None

    def recurs(self, span: Span) -> bool:
        return self.timescale.style != "number" and not is_dated(span)

    def window(self, span: Span) -> Window:
        """Convert a span to the axis. A clock window is put on the first day."""
        first, last = span
        if self.timescale.style == "number":
            opens = first.number or 0.0 if first else -math.inf
            closes = last.number or 0.0 if last else math.inf
        elif first and first.day:
            opens, closes = self._date(first, False), math.inf
            if last and last.day:
                closes = self._date(last, True)
            elif last:  # a clock time after a date is the next such time
                length = (last.minutes or 0.0) - opens % MINUTES_PER_DAY
                closes = opens + length + MINUTES_PER_DAY * (length < 0)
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
        """A dated moment on the axis. A date without a time stands for its whole day."""
        assert moment.day and self._first_day
        minutes = is_close * MINUTES_PER_DAY if moment.minutes is None else moment.minutes
        return (moment.day - self._first_day).days * MINUTES_PER_DAY + minutes


def is_dated(span: Span) -> bool:
    return any(moment and moment.day for moment in span)
