"""Numbers, durations, times and windows as people type them into a cell."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from heurkit_mtwtsp._formats.faults import amount_fault, quoted
from heurkit_mtwtsp._timescale import MINUTES_PER_DAY, SECONDS_IN

UNITS = {
    word: unit
    for unit, words in (
        ("seconds", "s sec secs second seconds"),
        ("minutes", "m min mins minute minutes"),
        ("hours", "h hr hrs hour hours"),
    )
    for word in words.split()
}
BLANK = {"", "-", "n/a", "na", "none", "null", "#n/a", "\\n"}
_ALWAYS = BLANK | {"always", "any", "anytime", "any time", "all day", "24/7", "24h", "24 hours"}
_MONTHS = "january february march april may june july august september october november december"
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−﹘~→"), "-")

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.A)
_GROUPED = r"[-+]?[1-9]\d{0,2}(%s\d{3})+"
_CLOCK = re.compile(
    r"(?P<hour>\d{1,3})(?:(?::|h ?|\.(?=\d\d ?(?:[ap]|uhr)))(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d(?:\.\d+)?))?)? ?(?:(?P<half>[ap])\.? ?m?\.?|(?P<word>h|hrs|uhr))?",
    re.A,
)
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
    r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?[-/. ] ?"
    r"(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ] ?(\d{1,4})"
    r"(?:(?:t|,? (?:at )?)(.+?) ?(z|utc|[-+]\d\d:?\d\d)?)?",
    re.A,
)
_LONGEST_WINDOW_TEXT = 100


class CellError(ValueError):
    """What is wrong with a cell. The caller adds where it is."""


class _UnreadableError(CellError):
    """Text that is not of the expected kind at all, as against a wrong value of that kind."""


class AmbiguityError(CellError):
    """A cell that has two readings, which a setting decides between."""


class Moment(NamedTuple):
    """A bare `number`, or the `minutes` since midnight, with or without a `day`."""

    number: float | None = None
    minutes: float | None = None
    day: datetime.date | None = None
    offset: str | None = None


class Notation:
    """How one table writes numbers and dates, as its settings or its unambiguous cells show."""

    def __init__(
        self, cells: Iterable[str], decimal_mark: str | None, date_order: str | None
    ) -> None:
        marks, orders = set(), set()
        for cell in map(_normal, cells):
            if number := re.fullmatch(r"[-+]?\d*([.,])\d+", cell):
                marks |= set() if re.fullmatch(_GROUPED % "[.,]", cell) else {number[1]}
            for first, mark, second in re.findall(
                r"\b(?<![-/.])(\d\d?)([-/.])(\d\d?)\2\d{2,4}\b", cell
            ):
                if int(first) > 12 or int(second) > 12 or mark == ".":
                    orders.add("mdy" if int(second) > 12 else "dmy")
        self.decimal_mark = decimal_mark or (marks.pop() if len(marks) == 1 else None)
        self.date_order = date_order or (orders.pop() if len(orders) == 1 else None)

    def number(self, cell: str, is_small: bool = False) -> float:
        """`is_small` says that the number cannot reach a thousand, as a latitude cannot."""
        text = re.sub(r"(?<=\d)[ '’](?=\d{3}(\D|$))", "", _normal(cell))
        marks = [mark for mark in ",." if mark in text]
        if len(marks) == 2:
            grouping = min(marks, key=text.index)
            if re.fullmatch(_GROUPED % re.escape(grouping) + r"[.,]\d+", text):
                text = text.replace(grouping, "")
        elif marks and not is_small and re.fullmatch(_GROUPED % "[.,]", text):
            if self.decimal_mark is None and text.count(marks[0]) == 1:
                raise AmbiguityError(
                    f"{quoted(cell)} may hold a decimal mark or a thousands separator; "
                    'set problem.decimal_mark to "." or ","'
                )
            if self.decimal_mark != marks[0]:
                text = text.replace(marks[0], "")
        if not _NUMBER.fullmatch(text := text.replace(",", ".")):
            raise _UnreadableError(f"{quoted(cell)} is not a number")
        return float(text)

    def amount(self, cell: str) -> float:
        number = self.number(cell)
        if cause := amount_fault(number):
            raise CellError(cause.replace(quoted(number), quoted(cell), 1))
        return number

    def degrees(self, cell: str) -> float:
        """A coordinate, which may end in a degree sign and a compass letter."""
        compass = re.fullmatch(r"([\d.,]+) ?°? ?([nsew])", _normal(cell))
        if compass:
            return self.number(compass[1], is_small=True) * (-1 if compass[2] in "sw" else 1)
        return self.number(cell.removesuffix("°"), is_small=True)

    def duration(self, cell: str) -> tuple[float, str | None]:
        """A length of time, and its unit if the cell names one."""
        text = _normal(cell)
        if text in BLANK:
            return 0.0, None
        if clock := re.fullmatch(
            r"(\d{1,4}) ?[:h] ?([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", text, re.A
        ):
            return int(clock[1]) * 60 + int(clock[2]) + float(clock[3] or 0) / 60, "minutes"
        parts = re.findall(r"([\d.,]+) ?([a-z]+)\.? ?", text[:60])
        has_units = parts and all(word in UNITS for _, word in parts)
        if has_units and re.fullmatch(r"([\d.,]+ ?[a-z]+\.? ?){1,3}", text):
            return sum(self.amount(n) * SECONDS_IN[UNITS[word]] for n, word in parts), "seconds"
        return self.amount(cell), None

    def moment(self, cell: str) -> Moment | None:
        text = _normal(cell)
        if text in BLANK:
            return None
        if len(text) <= _LONGEST_WINDOW_TEXT:
            if (minutes := _clock(text)) is not None:
                return Moment(minutes=minutes)
            if date := _DATE.fullmatch(text):
                minutes = _clock(date[4]) if date[4] else None
                if minutes is not None or not date[4]:
                    return Moment(
                        None, minutes, self._day(date[1], date[2], date[3], cell), date[5]
                    )
        try:
            return Moment(number=self.amount(cell))
        except _UnreadableError:
            advice = "write it as 09:30, 9am or 2027-03-01 09:30"
            raise _UnreadableError(f"{quoted(cell)} is not a time; {advice}") from None

    def windows(self, cell: str) -> list[tuple[Moment, Moment]]:
        text = _normal(cell.replace("\n", ";"))
        if text in _ALWAYS:
            return []
        # A comma parts windows unless it is a decimal mark or stands in a date.
        parts = re.split(r"[;|&]| and | / | \+ |(?<=[-\d:][a-z.]{2}),|(?<=:\d\d)[,/]", text)
        return [
            window
            for part in parts
            if part.strip(" ,")
            for window in self._several(part.strip(" ,"))
        ]

    def _several(self, text: str) -> list[tuple[Moment, Moment]]:
        try:
            return [self._window(text)]
        except AmbiguityError:
            raise
        except CellError as error:
            for separator in (", ", ",", " "):
                parts = re.sub(r" ?(-| to ) ?", "-", text).split(separator)
                if len(parts) > 1 and all("-" in part for part in parts):
                    return [self._window(part) for part in parts]
            raise error

    def _window(self, text: str) -> tuple[Moment, Moment]:
        """Two moments around whichever dash leaves a moment on each side."""
        text = text.removeprefix("from ")
        errors: list[CellError] = []
        for dash in re.finditer(
            r"-+| to |(?<=\d)to(?=\d)| until | till | bis |\.\.", text[:_LONGEST_WINDOW_TEXT]
        ):
            first, last = text[: dash.start()].strip(), text[dash.end() :].strip()
            try:
                opens, closes = self.moment(first), self.moment(last)
            except CellError as error:
                errors.append(error)
                continue
            if opens and closes:
                return _completed(first, opens, last, closes)
        for fault in errors:
            if not isinstance(fault, _UnreadableError):
                raise fault
        raise CellError(f"{quoted(text)} is not a window; write it as 09:00-12:00")

    def _day(self, first: str, second: str, third: str, cell: str) -> datetime.date:
        if len(first) == 4 and first.isdigit():
            year, month, day = first, second, third
        elif first.isalpha() or (second.isdigit() and self.date_order == "mdy"):
            month, day, year = first, second, third
        elif second.isalpha() or self.date_order == "dmy" or int(first) == int(second):
            day, month, year = first, second, third
        else:
            raise AmbiguityError(
                f"{quoted(cell)} may have the day or the month first; "
                'set problem.date_order to "dmy" or "mdy"'
            )
        numbers = [n for n, name in enumerate(_MONTHS.split(), 1) if name.startswith(month)]
        try:
            return datetime.date(
                int(year) + (2000 if len(year) <= 2 else 0),
                int(numbers[0] if numbers else month),
                int(day),
            )
        except ValueError:
            raise CellError(f"{quoted(cell)} is not a date in the calendar") from None


def is_blank(cell: str) -> bool:
    return _normal(cell) in BLANK


def _normal(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", cell).translate(_DASHES).lower().split()).lstrip(
        "'"
    )


def _clock(text: str) -> float | None:
    """Minutes since midnight, or None if `text` is no clock time."""
    if text in ("noon", "midnight"):
        return 720.0 if text == "noon" else 0.0
    clock = _CLOCK.fullmatch(text)
    if not clock or not (clock["minute"] or clock["half"] or clock["word"]):
        return None
    hour, minute, second = (
        int(clock["hour"]),
        int(clock["minute"] or 0),
        float(clock["second"] or 0),
    )
    if minute > 59 or second >= 60 or hour * 60 + minute > MINUTES_PER_DAY:
        return None
    if clock["half"] and not 1 <= hour <= 12:
        return None
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    return hour * 60 + minute + second / 60


def _completed(first: str, opens: Moment, last: str, closes: Moment) -> tuple[Moment, Moment]:
    """Let one end of "9-11am", "2:00-5:00 pm" or "9-17h" say what the other means."""
    half = re.search(r"[ap](?=\.? ?m?\.?$)", last)
    if closes.minutes is not None and closes.day is None and re.fullmatch(r"\d\d?(:\d\d)?", first):
        readings = [_clock(first + letter) for letter in "ap"] if half else []
        earlier = [
            minutes for minutes in readings if minutes is not None and minutes <= closes.minutes
        ]
        if (minutes := max(earlier, default=_clock(first + "h") or _clock(first))) is not None:
            return Moment(minutes=minutes), closes
    hour = int(last) if re.fullmatch(r"[0-9]{1,2}", last) else 0
    if opens.minutes is not None and opens.minutes < hour * 60 <= MINUTES_PER_DAY:
        return opens, Moment(minutes=hour * 60.0)
    return opens, closes
