"""Resolves times that have no am or pm, so that none is read as night without evidence."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing_io._tables.cells.moments import Moment
from heurkit_routing_io._tables.cells.spans import Span
from heurkit_routing_io._tables.diagnostics import CellError

_HALF_DAY = MINUTES_PER_DAY / 2
_DAWN, _MORNING, _EVENING = 6 * 60, 7 * 60, 17 * 60


class ShiftEvidence(NamedTuple):
    """Whether a reading overlaps the shift, and whether the table states a shift at all."""

    meets: Callable[[Span], bool] = lambda span: True
    is_stated: bool = False


class AmPmResolver:
    def __init__(self, moments: Iterable[Moment], clock: int | None) -> None:
        self._clock = clock
        self._has_24_hours = any(map(_is_past_twelve, moments))
        self.ambiguous: list[str] = []
        """The cells that were read as night only because of a leading zero."""

    def resolve(self, span: Span, shift: ShiftEvidence, where: str) -> Span:
        """The intended span. Raises a `CellError` if another reading is plausible."""
        if self._clock == 24 or not any(map(_is_unmarked, span)):
            return span
        opens, closes = span
        if opens and closes and closes.day not in (None, opens.day):  # each end stands alone
            first, last = (self.resolve((end, end), shift, where)[0] for end in span)
            return first, last
        if self._clock == 12:
            return _daytime_reading(span, shift)
        if opens and closes and _ends_late(opens, closes):
            if not (closes.form == "padded" and self._has_24_hours):
                raise _ambiguity_error(closes)
            if not _is_past_twelve(opens):
                self.ambiguous.append(where)
        elif (early := opens or closes) and _starts_early(span, early, shift):
            if early.form == "bare":
                raise _ambiguity_error(early)
            if not self._has_24_hours and _minutes(early) < _MORNING:
                self.ambiguous.append(where)
        return span


def _ends_late(opens: Moment, closes: Moment) -> bool:
    """Whether the window would be half a day shorter with the other reading of its close."""
    if not _is_unmarked(closes) or closes.day or opens.minutes is None:
        return False
    if opens.form == "24-hour" and not 60 <= opens.minutes < _EVENING:
        return False
    return (_minutes(closes) - opens.minutes) % MINUTES_PER_DAY >= _HALF_DAY


def _starts_early(span: Span, first: Moment, shift: ShiftEvidence) -> bool:
    """Whether a span is at night or outside the shift, but would meet it half a day later."""
    if not all(_is_unmarked(end) for end in span if end):
        return False
    later = _flipped(first)
    if shift.is_stated and shift.meets((first, first)) and not shift.meets((later, later)):
        return False
    is_night = _minutes(first) < (_DAWN if all(span) else _MORNING)
    other = _flipped(span[0]), _flipped(span[1])
    return shift.meets(other) and (is_night or not shift.meets(span))


def _daytime_reading(span: Span, shift: ShiftEvidence) -> Span:
    """The shortest reading that lies between dawn and midnight; the one in the shift, if any."""
    opens, closes = span
    readings = []
    for first in [opens, _flipped(opens)] if _is_unmarked(opens) else [opens]:
        lasts = [closes, _flipped(closes)] if _is_unmarked(closes) else [closes]
        if first and closes:
            since = _minutes(first)
            lasts = [min(lasts, key=lambda last: (_minutes(last) - since) % MINUTES_PER_DAY)]
        readings += [(first, last) for last in lasts]
    timed = [([_minutes(end) for end in reading if end], reading) for reading in readings]
    timed.sort(key=lambda pair: pair[0])
    by_day = [one for ends, one in timed if ends == sorted(ends) and ends[0] >= _DAWN]
    fitting = [reading for reading in by_day if shift.meets(reading)] or by_day
    if not all(_is_unmarked(end) for end in span if end) and len(readings) == 1:
        return readings[0]
    if fitting and (len(fitting) == 1 or _minutes(fitting[0][0] or fitting[0][1]) >= _MORNING):
        return fitting[0]
    raise CellError("it could be morning or evening; add am or pm")


def _is_unmarked(moment: Moment | None) -> bool:
    return moment is not None and moment.form in ("padded", "bare")


def _is_past_twelve(moment: Moment) -> bool:
    return moment.form == "24-hour" and _minutes(moment) >= 13 * 60


def _minutes(moment: Moment | None) -> float:
    return (moment and moment.minutes) or 0.0


def _flipped(moment: Moment | None) -> Moment | None:
    return moment and moment._replace(minutes=(_minutes(moment) + _HALF_DAY) % MINUTES_PER_DAY)


def _ambiguity_error(moment: Moment) -> CellError:
    hour, minute = divmod(round(_minutes(moment)), 60)
    return CellError(
        f"{hour}:{minute:02} may be am or pm; add which. Or set problem.clock to 12 if all times "
        "are by day, or to 24 if all are as written"
    )
