"""Parses the days that opening hours apply to: "Mon-Fri", "weekends", "Jul-Aug Sa" or "Dec 25"."""

import datetime
import functools
import re
from typing import Any

from heurkit_routing._model.faults import quoted
from heurkit_routing_io._tables.cells.words import any_of, meanings
from heurkit_routing_io._tables.diagnostics import CellError

EVERY_DAY = "Mo-Su"

_NAMES = meanings("weekdays") | meanings("months")
_WEEKDAY = rf"\b{any_of(meanings('weekdays'))}(?![a-z])\.?(?:\[[-\d,]+\])?"
# A number after a month is a day of it, unless it begins a time.
_DAY_OF_MONTH = r"(?: \d\d?(?:-\d\d?)?(?![\d:.]|-\d| ?[ap]m))"
_MONTH = rf"(?:\b20\d\d )?\b{any_of(meanings('months'))}\b{_DAY_OF_MONTH}?"
_LINK = r"(?: ?[-,&/+] ?| to | thru | through | and | )"
DAYS = re.compile(rf"((?:{_WEEKDAY}|{_MONTH})(?:{_LINK}(?:{_WEEKDAY}|{_MONTH}))*)")
"""A run of days, in normalized text."""


def read_days(text: str) -> str:
    """Convert a match of `DAYS` to the notation of OpenStreetMap's opening_hours."""
    days = re.sub(r" ?- ?| to | thru | through ", "-", text.replace(".", ""))
    days = re.sub(r" ?[,&/+] ?| and ", ",", days)
    days = re.sub(rf"\b{any_of(_NAMES)}\b", lambda word: _NAMES[word[0]], days)
    days = re.sub(r"\b(Mo|Tu|We|Th|Fr|Sa|Su) (?=[A-Z][a-zH]\b)", r"\1,", days)
    days = re.sub(r"(?<=[a-z] )(?=\d\b)", "0", days)
    if _calendar(days) is None:
        raise CellError(f"{quoted(text)} names no days; write them as Mo-Fr or Sa,Su")
    return days


@functools.lru_cache(maxsize=4096)
def includes(days: str, day: datetime.date) -> bool:
    """Whether `days` includes a date. No date is a holiday, since the country is unknown."""
    return bool(_calendar(days).is_open(datetime.datetime.combine(day, datetime.time(12))))


@functools.lru_cache(maxsize=256)
def _calendar(days: str) -> Any:
    """A calendar of days alone, as the library refuses "9am-5pm" and misreads "9:00-5:00"."""
    import opening_hours

    return opening_hours.OpeningHours(days) if opening_hours.validate(days) else None
