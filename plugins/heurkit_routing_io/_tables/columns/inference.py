"""Infers what a column holds from its cells as well as its title."""

import difflib
import functools
import re
import weakref
from collections.abc import Callable, Iterable
from typing import Literal, TypeAlias, TypeVar

from heurkit_routing._model.stop import Stop
from heurkit_routing_io._common.text import normalized, words_in
from heurkit_routing_io._tables.cells.bare_numbers import clock_likelihood
from heurkit_routing_io._tables.cells.coordinates import coordinate_pairs
from heurkit_routing_io._tables.cells.measures import is_amount, split_amount
from heurkit_routing_io._tables.cells.notation import DATE, Notation
from heurkit_routing_io._tables.cells.values import flag
from heurkit_routing_io._tables.cells.weekdays import DAYS
from heurkit_routing_io._tables.cells.words import WORDS, any_of, meanings
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import Row

InferredType: TypeAlias = Literal["windows", "times", "durations", "dates"]

_T = TypeVar("_T")
_CELLS = WORDS["cells"]
_PRIORITY = set(Stop.attributes()["priority"].title_words)
_POINTS = Notation(decimal_mark=".")
_LONGEST_CELL = 500
_MOST_CATEGORIES = 10
_NUMBER = r"\d+(?:[.,]\d+)?"
_RANGE = re.compile(rf"({_NUMBER}) ?(?:-|to|bis) ?({_NUMBER})")
_CLOCK = re.compile(
    r"(?<![\d:])\d\d?(?::[0-5]\d|h[0-5]\d\b|(?:\.\d\d|\d\d)? ?(?:[ap]\.?m\b|uhr\b)|h? ?- ?\d\d?h\b)"
    rf"|\b{any_of(w for w in _CELLS['before'] + _CELLS['after'] if w.isalpha())} \d[\d.]{{0,4}}$"
)
_DAY_PART = re.compile(rf"\b{any_of(_CELLS['day_parts'] + _CELLS['closed'][:1])}\b")
_UNIT = any_of(word for word in meanings("units") if word not in "ms")
_DURATION = re.compile(
    rf"(?:about |~ ?|- ?)?(?:{_NUMBER} ?{_UNIT}\.? ?)+(?:\d+ ?m?)?|pt(?:\d+[hms])+"
)
_TIME_WORDS = {
    *(word for phrases in _CELLS.values() for phrase in phrases for word in words_in(phrase)),
    *meanings("weekdays"),
    *meanings("months"),
}


def cached_by_column(infer: Callable[[Column], _T]) -> Callable[[Column], _T]:
    """Keep the result while the column lives, since many checks ask for it."""
    results = weakref.WeakKeyDictionary[Column, _T]()

    @functools.wraps(infer)
    def cached(column: Column) -> _T:
        if column not in results:
            results[column] = infer(column)
        return results[column]

    return cached


@cached_by_column
def inferred_type(column: Column) -> InferredType | None:
    """The type of at least half of a column's cells, if they share one."""
    texts = _texts(column)
    if column.is_about("bookkeeping") and all(re.search(r"\b19\d\d\b", text) for text in texts):
        return None  # dates of birth
    types = [cell_type for text in texts if (cell_type := _type_of_cell(text, column))]
    if not types or 2 * len(types) < len(texts):
        return _type_of_numbers(texts, column) if texts else None
    is_short = all(re.fullmatch(r"0?[0-2]:\d\d(:\d\d)?", text) for text in texts)
    if is_short and not column.is_about("time") and column.title.role not in ("open", "close"):
        return "durations"
    return "windows" if "windows" in types else max(types, key=types.count)


def mention_of_time(column: Column) -> str | None:
    """A cell that may hold a constraint, though the column as a whole does not look like one."""
    for text in _texts(column):
        if _CLOCK.search(text) or _DAY_PART.fullmatch(text) or _DURATION.fullmatch(text):
            return text
        if column.is_about("prose") and _DAY_PART.search(text.replace(" am ", " ")):
            return text
    title = column.title
    is_titled = column.is_about("time") or title.days or title.role in ("windows", "date")
    is_suspect = column.cells and is_titled and not column.is_about("harmless")
    return column.cells[0] if is_suspect else None


def may_be_minutes(column: Column) -> bool:
    """Whether a column's numbers are as round and as small as service times usually are."""
    numbers = {int(cell) if cell.isdecimal() and len(cell) < 4 else -1 for cell in column.cells}
    is_round = all(0 <= number <= 240 and number % 5 == 0 for number in numbers)
    return is_round and any(numbers) and not column.is_about("harmless") and not column.title.role


def holds_clocks(column: Column) -> bool:
    """Whether some cell has a time of day, with a colon or with am or pm."""
    return any(re.search(r"\d:\d\d|\d ?[ap]\.?m\b", cell, re.I) for cell in column.values)


def has_only_time_words(text: str) -> bool:
    return _TIME_WORDS.issuperset(words_in(text))


def holds_clock_ranges(column: Column) -> bool:
    """Whether most cells hold two times of day, and no words that are not about time."""
    texts = (text for text in _texts(column) if has_only_time_words(text))
    ranges = [text for text in texts if _CLOCK.findall(text)[1:] or _RANGE.search(text)]
    return 2 * len(ranges) > len(column.values) and inferred_type(column) == "windows"


def are_in_order(first: Column, second: Column, rows: Iterable[Row]) -> bool:
    """Whether two columns could be the ends of ranges: the first is less in nearly every row."""
    pairs = [[_numbers_in(one.of(row)) for one in (first, second)] for row in rows]
    pairs = [pair for pair in pairs if all(pair)]
    return 5 * sum(a < b for a, b in pairs) > 4 * len(pairs)


def _numbers_in(cell: str) -> list[int]:
    """The numbers in a time, a date or an amount, by which it roughly sorts."""
    numbers = [int(digits) for digits in re.findall(r"\d+", cell[:_LONGEST_CELL], re.A)]
    is_afternoon = numbers and numbers[0] < 12 and re.search(r"p\.?m", cell, re.I)
    return [numbers[0] + 12, *numbers[1:]] if is_afternoon else numbers


def holds_numbers(column: Column) -> bool:
    return all(re.fullmatch(r"[\d.,]+", cell) for cell in column.cells)


@cached_by_column
def holds_flags(column: Column) -> bool:
    """Whether every cell is a yes or a no."""
    return bool(column.cells) and all(flag(cell) is not None for cell in column.values)


def holds_categories(column: Column, rows: int) -> bool:
    """Whether a column sorts its table's `rows` into a few groups, by short words or flags."""
    groups = len(column.values) + (len(column.cells) < rows)
    if not 2 <= groups <= min(_MOST_CATEGORIES, max(2, rows - 1)):
        return False
    is_short = all(1 <= len(words_in(cell)) <= 4 for cell in column.values)
    return holds_flags(column) or (is_short and not inferred_type(column))


@cached_by_column
def amounts_in(column: Column) -> list[float]:
    """The amounts in a column, if most cells hold one. Separators are read roughly."""
    texts = (split_amount(cell)[0] for cell in column.cells if is_amount(cell))
    amounts = [_rough_number(text) for text in texts if re.search(r"\d", text)]
    return amounts if 2 * len(amounts) >= len(column.cells) else []


def _rough_number(text: str) -> float:
    try:
        return _POINTS.number(text)
    except CellError:
        return 0.0


def is_titled(column: Column, kind: str) -> bool:
    """Whether a title has a keyword of this kind, and at most words such as "required" besides."""
    words, keywords = set(column.title.words), set(WORDS["keywords"][kind])
    return bool(words & keywords) and words <= keywords | set(WORDS["parts"]["need_of"])


def _texts(column: Column) -> list[str]:
    texts = (normalized(cell[:_LONGEST_CELL]) for cell in dict.fromkeys(column.cells))
    return [text for text in texts if text not in _CELLS["always"]]


def _type_of_cell(text: str, column: Column) -> InferredType | None:
    if _DURATION.fullmatch(text):
        return "durations"
    date = DATE.fullmatch(text)
    if date and _is_calendar(*date.groups()[:3]) and not (date["time"] or "0:00").strip("0:.z"):
        return "dates"
    is_name = column.title.role in ("id", "name")
    if (DAYS.fullmatch(text) and len(text) > 2 and not is_name) or text in _CELLS["relative_days"]:
        return "dates"
    is_prose = not has_only_time_words(text)
    if is_prose and (column.is_about("prose") or is_name):
        return None
    if clocks := _CLOCK.findall(text):
        is_lone_clock = re.fullmatch(r"[\d:. ]+([ap]\.?m\.?|uhr|h\d\d)?", text)
        return "times" if is_lone_clock or (date and len(clocks) == 1) else "windows"
    is_weekly = DAYS.match(text) and _RANGE.search(text) and not is_prose
    return "windows" if is_weekly or text in _CELLS["day_parts"] else None


def _is_calendar(*parts: str) -> bool:
    """Whether three parts make a date, and not a version or a part number."""
    numbers = sorted(int(part) for part in parts if part.isdigit())
    if any(part.isalpha() and part not in meanings("months") for part in parts) or len(numbers) < 2:
        return False
    has_year = 1900 <= numbers[-1] <= 2100 or (len(parts[2]) == 2 and numbers[-1] < 100)
    return has_year and numbers[-2] <= 31 and (len(numbers) == 2 or 1 <= numbers[0] <= 12)


def _type_of_numbers(texts: list[str], column: Column) -> InferredType | None:
    """The type of bare numbers, which needs the title's support or a distinctive pattern."""
    is_timed = column.is_about("time") or column.title.role in ("windows", "open", "close")
    is_length = column.is_about("duration") or column.title.role == "service"
    texts = [text for text in texts if text not in _CELLS["closed"]]
    if not any(text.strip("0") for text in texts) or column.title.role == "id":
        return None
    if column.is_about("harmless") and not (is_timed and _RANGE.search(texts[0])):
        return None
    if not any(_RANGE.sub("", text).strip(" ,;|") for text in texts):
        ends = [pair for text in texts for pair in _RANGE.findall(text)]
        is_rising = all(float(a.replace(",", ".")) < float(b.replace(",", ".")) for a, b in ends)
        is_clock = clock_likelihood([end for pair in ends for end in pair]) or all(
            len(end) <= 2 and int(end) <= 24 for pair in ends for end in pair
        )
        return "windows" if is_rising or is_clock or is_timed or is_length else None
    if not all(re.fullmatch(_NUMBER, text, re.A) for text in texts):
        return None
    is_unix = all(re.fullmatch(r"(1[5-9]|2[01])\d{7}0(000)?", text) for text in texts)
    has_quarters = any(re.search(r"(15|30|45)$", text) for text in texts)
    if is_timed or is_unix or ((clock_likelihood(texts) and has_quarters) and len(texts) > 1):
        return "times"
    if clock_likelihood(texts) == "sure":
        return "times"
    if column.title.role == "date":
        return "dates"
    return "durations" if is_length or column.title.unit in ("seconds", "hours") else None


def holds_priorities(column: Column) -> bool:
    """Whether the title names priorities, and some cell can be read as one."""
    words = set(column.title.words)
    is_titled = words & _PRIORITY and words <= {*_PRIORITY, *WORDS["parts"]["priority_of"]}
    readable = (
        priority_level(c) or re.fullmatch(r"[-+]?[\d.,]+", normalized(c)) for c in column.cells
    )
    return bool(is_titled) and any(readable)


def hints_at_priorities(column: Column) -> bool:
    known = [*_PRIORITY, "optional"]
    return any(difflib.get_close_matches(word, known, 1, 0.85) for word in column.title.words)


def priority_level(cell: str) -> str | None:
    """The named level in a cell such as "High" or "2 - high priority"."""
    words = [word for word in words_in(cell) if word != "priority"]
    levels = meanings("priorities")
    return levels.get(normalized(cell)) or levels.get(" ".join(words))


def order_in_title(column: Column) -> str | None:
    """Which of "lat" and "lon" the title names first."""
    axes = (
        "lat" if word[1] == "a" else "lon"
        for word in column.title.words
        if word[:3] in ("lat", "lon", "lng")
    )
    return next(axes, None)


def holds_positions(column: Column) -> bool:
    """Whether most cells are two coordinates. Without a title that says so, both need decimals."""
    texts = [normalized(cell) for cell in column.cells[:200]]
    is_titled = column.title.role == "position"
    texts = [t for t in texts if is_titled or len(re.findall(r"\d[.,]\d{3}|°", t)) >= 2]
    return 2 * sum(len(coordinate_pairs(text)) == 1 for text in texts) > len(column.cells[:200])
