"""Puts the numbers, clock times and dates of a table on one axis."""

import math
from collections.abc import Sequence
from typing import TypeAlias

from heurkit import InputError
from heurkit_mtwtsp._formats.cells import CellError, Moment
from heurkit_mtwtsp._formats.faults import MAX_WINDOWS
from heurkit_mtwtsp._instance import Window
from heurkit_mtwtsp._timescale import MINUTES_PER_DAY, SECONDS_IN, Timescale

Span: TypeAlias = tuple[Moment | None, Moment | None]
"""A window as it was written. A missing end is open."""


class Timeline:
    """Beside clock times or dates the axis is minutes since the first midnight."""

    def __init__(self, spans: Sequence[Span], unit: str | None) -> None:
        moments = [moment for span in spans for moment in span if moment]
        days = [moment.day for moment in moments if moment.day]
        self.number_unit = unit
        if days:
            self.timescale = Timescale("date", "minutes", min(days))
        elif any(moment.minutes is not None for moment in moments):
            self.timescale = Timescale("clock", "minutes")
        else:
            self.timescale = Timescale("number", unit or "")
        if len({moment.offset for moment in moments if moment.day}) > 1:
            raise InputError("the dates name different time zones; write them all in local time")
        ends = [self._date(moment, True) for moment in moments if moment.day]
        self._last_day_end = math.ceil(max(ends, default=1) / MINUTES_PER_DAY) * MINUTES_PER_DAY

    def length(self, amount: float, unit: str | None) -> float:
        """A duration on the axis."""
        if unit is None or amount == 0:
            return amount
        if not self.timescale.unit:
            raise CellError(f"it is in {unit}, but the windows have no unit; set problem.time_unit")
        return amount * SECONDS_IN[unit] / SECONDS_IN[self.timescale.unit]

    def shift(self, spans: Sequence[Span]) -> Window:
        """The depot's window. With none, work starts at 0, which is the first midnight."""
        if len(spans) > 1:
            raise CellError("the depot's window is the shift, so it can have only one")
        if not spans:
            return 0.0, math.inf
        opens, closes = self._window(spans[0])
        return max(opens, 0.0), closes if spans[0][1] else math.inf

    def windows(self, span: Span, shift: Window) -> list[Window]:
        """A clock window recurs daily. If it never meets the shift, the first day's stays."""
        opens, closes = self._window(span)
        if self.timescale.style == "number" or any(moment and moment.day for moment in span):
            return [(opens, closes)]
        until = shift[1]
        if until == math.inf:  # an open shift is one day, or all the days that the table names
            until = max(self._last_day_end, shift[0] + MINUTES_PER_DAY) - 1e-3
        first = math.ceil((shift[0] - closes) / MINUTES_PER_DAY)
        last = math.floor((until - opens) / MINUTES_PER_DAY)
        if last - first >= MAX_WINDOWS:
            raise CellError(f"it recurs more than the limit of {MAX_WINDOWS:,} times in the shift")
        days = range(first, last + 1) or [math.floor(shift[0] / MINUTES_PER_DAY)]
        return [(opens + day * MINUTES_PER_DAY, closes + day * MINUTES_PER_DAY) for day in days]

    def _window(self, span: Span) -> Window:
        first, last = span
        if self.timescale.style == "number":
            opens = first.number or 0.0 if first else -math.inf
            closes = last.number or 0.0 if last else math.inf
        elif first and first.day:
            opens, closes = self._date(first, False), math.inf
            if last and last.day:
                closes = self._date(last, True)
            elif last:  # a clock time after a date is the next such time
                closes = opens + (self._clock(last, 0.0) - opens) % MINUTES_PER_DAY
        elif last and last.day:
            if first:
                raise CellError("it closes on a date, so it must open on one")
            opens, closes = -math.inf, self._date(last, True)
        else:
            opens, closes = self._clock(first, 0.0), self._clock(last, MINUTES_PER_DAY)
            closes += MINUTES_PER_DAY if closes < opens else 0.0
        if closes < opens:
            raise CellError("the window closes before it opens")
        return opens, closes

    def _date(self, moment: Moment, is_close: bool) -> float:
        """A date alone stands for its whole day."""
        assert moment.day and self.timescale.first_day
        minutes = is_close * MINUTES_PER_DAY if moment.minutes is None else moment.minutes
        return (moment.day - self.timescale.first_day).days * MINUTES_PER_DAY + minutes

    def _clock(self, moment: Moment | None, default: float) -> float:
        if moment is None or moment.number is None:
            return default if moment is None else moment.minutes or 0.0
        if self.number_unit is None:
            raise CellError("a bare number stands among clock times; set problem.time_unit")
        minutes = self.length(moment.number, self.number_unit)
        if minutes > MINUTES_PER_DAY:
            raise CellError(f"{moment.number:g} {self.number_unit} is not a time of day")
        return minutes
