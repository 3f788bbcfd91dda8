"""Numbers, lengths of time and dates, as one table writes them."""

import datetime
import re
from collections.abc import Iterable

from heurkit_routing._model.faults import amount_fault, quoted
from heurkit_routing._model.timescale import SECONDS_IN
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.words import WORDS, is_blank, meanings
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import Numeric

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.A)
_GROUPED = r"[-+]?[1-9]\d{0,2}(%s\d{3})+"
_HOURS_AND_MINUTES = re.compile(r"(\d{1,4}) ?[:h] ?([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.A)
_NUMERIC_DATE = re.compile(r"\b(?<![-/.])(\d\d?)([-/.])(\d\d?)\2\d{2,4}\b")
DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
    r"(?!\d+- ?\d+[/., ]|\d+/ ?\d+[-., ]|\d+\. ?\d+[-/, ])"  # "8-12, 14" has two kinds of mark
    r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?[-/. ] ?"
    r"(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ] ?(\d{1,4})"
    r"(?:(?:t|,? (?:at )?)(?P<time>.+?) ?(?P<offset>z|utc|[-+]\d\d:?\d\d)?)?",
    re.A,
)


class UnreadableError(CellError):
    """Text that is not of the expected type at all, as opposed to an invalid value of it."""


class AmbiguityError(CellError):
    """A cell with two readings, between which a setting must decide."""


class Notation:
    """A table's decimal mark and date order: from settings, unambiguous cells or `usual_mark`."""

    def __init__(
        self,
        cells: Iterable[str] = (),
        decimal_mark: str | None = None,
        date_order: str | None = None,
        usual_mark: str | None = None,
    ) -> None:
        marks, orders = set(), set()
        for cell in {normalized(cell) for cell in cells if not isinstance(cell, Numeric)}:
            if number := re.fullmatch(r"[-+]?\d*([.,])\d+", cell):
                marks |= set() if re.fullmatch(_GROUPED % "[.,]", cell) else {number[1]}
                usual_mark = None if re.fullmatch(r"-?\d{1,3},\d{3}", cell) else usual_mark
            for first, mark, second in _NUMERIC_DATE.findall(cell):
                if int(first) > 12 or int(second) > 12 or mark == ".":
                    orders.add("mdy" if int(second) > 12 else "dmy")
        self.decimal_mark = decimal_mark or (marks.pop() if len(marks) == 1 else usual_mark)
        self.date_order = date_order or (orders.pop() if len(orders) == 1 else None)

    def number(self, cell: str, is_small: bool = False) -> float:
        """Parse a number. One that `is_small`, like a latitude, has no thousands separator."""
        if isinstance(cell, Numeric):
            return float(cell)
        text = re.sub(r"(?<=\d)[ '’](?=\d{3}(\D|$))", "", normalized(cell))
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
            raise UnreadableError(f"{quoted(cell)} is not a number")
        return float(text)

    def amount(self, cell: str) -> float:
        number = self.number(cell)
        if cause := amount_fault(number):
            raise CellError(cause.replace(quoted(number), quoted(cell), 1))
        return number

    def duration(self, cell: str, unit: str | None = None) -> tuple[float, str | None]:
        """Parse a duration into an amount and its unit. The default `unit` may be "mm:ss"."""
        text, units = normalized(cell), meanings("units")
        if is_blank(text):
            return 0.0, None
        if clock := _HOURS_AND_MINUTES.fullmatch(text):
            amount = int(clock[1]) * 60 + int(clock[2]) + float(clock[3] or 0) / 60
            return amount, "seconds" if unit == "mm:ss" and not clock[3] else "minutes"
        parts = re.findall(r"([\d.,]+) ?([a-z]+)\.? ?", text[:60])
        has_units = parts and all(word in units for _, word in parts)
        if has_units and re.fullmatch(r"([\d.,]+ ?[a-z]+\.? ?){1,3}", text):
            return sum(self.amount(n) * SECONDS_IN[units[word]] for n, word in parts), "seconds"
        return self.amount(cell), "minutes" if unit == "mm:ss" else unit

    def day(self, date: re.Match[str]) -> datetime.date:
        """The day in a match of `DATE`."""
        first, second, third = date.groups()[:3]
        if len(first) == 4 and first.isdigit():
            year, month, day = first, second, third
        elif first.isalpha() or (second.isdigit() and self.date_order == "mdy"):
            month, day, year = first, second, third
        elif second.isalpha() or self.date_order == "dmy" or int(first) == int(second):
            day, month, year = first, second, third
        else:
            raise AmbiguityError(
                f"{quoted(date[0])} may have the day or the month first; "
                'set problem.date_order to "dmy" or "mdy"'
            )
        months = enumerate(WORDS["months"].values(), 1)
        numbers = [number for number, names in months if names[-1].startswith(month)]
        try:
            return datetime.date(
                int(year) + (2000 if len(year) <= 2 else 0),
                int(numbers[0] if numbers else month),
                int(day),
            )
        except ValueError:
            raise CellError(f"{quoted(date[0])} is not a date in the calendar") from None
