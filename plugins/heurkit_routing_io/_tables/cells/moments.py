"""Parses a point in time: a bare number, a clock time or a date."""

import datetime
import functools
import re
from typing import Literal, NamedTuple

from heurkit_routing._model.faults import quoted
from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.notation import DATE, Notation, UnreadableError
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.diagnostics import CellError

LONGEST_TEXT = 100
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:(?::|(?P<mark>h ?)|\.(?=\d\d ?(?:[ap]|uhr|h))|(?=\d\d ?[ap]))"
    r"(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m?\.?|(?P<word>h|hrs|uhr))?",
    re.A,
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[ t]\d\d:[^ap]*")
_DIGITS = re.compile(r"(\d\d?)(?:[.,]?(\d\d)|[.,]([0-4]))?", re.A)


class Moment(NamedTuple):
    """A bare `number`, or the `minutes` since midnight, with or without a `day`."""

    number: float | None = None
    minutes: float | None = None
    day: datetime.date | None = None
    offset: str | None = None
    form: Literal["24-hour", "am or pm", "padded", "bare"] = "24-hour"
    """The notation, which shows how certain am or pm is: 14:00, 2pm, 02:00 or 2:00."""
    digits: str = ""
    """The number as it was written."""


def read_moment(cell: str, notation: Notation) -> Moment | None:
    text = normalized(cell)
    if is_blank(text):
        return None
    if len(text) <= LONGEST_TEXT:
        if clock := read_clock(text):
            return clock
        if date := DATE.fullmatch(text):
            clock = read_clock(date["time"]) if date["time"] else Moment()
            if clock and _ISO.fullmatch(text):
                clock = clock._replace(form="24-hour")
            if clock:
                return clock._replace(day=notation.day(date), offset=date["offset"])
    try:
        return Moment(number=notation.amount(cell), digits=text)
    except UnreadableError:
        advice = "write it as 09:30, 9am or 2027-03-01 09:30"
        raise UnreadableError(f"{quoted(cell)} is not a time; {advice}") from None


@functools.lru_cache(maxsize=4096)
def read_clock(text: str) -> Moment | None:
    """The time of day, if `text` can be nothing else."""
    if text in ("noon", "12 noon", "midday", "midnight"):
        return Moment(minutes=0.0 if text == "midnight" else 720.0, form="am or pm")
    if military := re.fullmatch(r"(\d\d)(\d\d) ?(h|hrs)", text, re.A):
        text = f"{military[1]}h{military[2]}"
    clock = _CLOCK.fullmatch(text)
    if not clock or not (clock["minute"] or clock["half"] or clock["word"]):
        return None
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = float(clock["second"] or 0)
    if minute > 59 or second >= 60 or hour * 60 + minute > MINUTES_PER_DAY:
        return None
    moment = Moment(minutes=hour * 60 + minute + second / 60)
    if clock["half"]:
        minutes = (hour % 12 + 12 * (clock["half"] == "p")) * 60 + minute + second / 60
        return Moment(minutes=minutes, form="am or pm") if 1 <= hour <= 12 else None
    if clock["mark"] or clock["word"] or not 1 <= hour <= 12:
        return moment
    return moment._replace(form="padded" if text.startswith("0") else "bare")


def digits_as_clock(digits: str) -> Moment | None:
    """Read 9, 930, 0930 or 9.30 as a time of day. A spreadsheet shortens the last to 9.3."""
    parts = _DIGITS.fullmatch(digits)
    return parts and read_clock(f"{parts[1]}:{parts[2] or (parts[3] or '0') + '0'}")


def as_clock(moment: Moment | None) -> Moment | None:
    """`moment`, with a bare number taken as a time of day."""
    if moment is None or moment.number is None:
        return moment
    if clock := digits_as_clock(moment.digits):
        return clock
    raise CellError(f"{quoted(moment.digits)} is not a time of day; write it as 09:30")
