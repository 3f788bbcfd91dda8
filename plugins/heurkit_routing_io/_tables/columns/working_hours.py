"""Maps a vehicle's shift where no title gives it, and checks its days and its break."""

import re

from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.terms import is_term
from heurkit_routing_io._tables.cells.values import flag
from heurkit_routing_io._tables.cells.weekdays import DAYS
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import (
    has_only_time_words,
    holds_clock_ranges,
    holds_clocks,
    inferred_type,
)
from heurkit_routing_io._tables.questions import Answer, Overrides

_SHIFT_ENDS = ["shift_start", "shift_end"]
_SHORTEST_USUAL_SHIFT_HOURS = 3
_NOT_READ = "holds times, but is not read"


def map_working_hours(vehicles: TableContext) -> None:
    """Take the only hours for the shift if they are long enough, and ask about any others."""
    found = vehicles.mapping.attributes
    timed = [
        c for c in vehicles.unread() if holds_clocks(c) and not c.is_about("bookkeeping", "current")
    ]
    ranges = list(filter(holds_clock_ranges, timed))
    moments = [column for column in timed if inferred_type(column) == "times"]
    missing = [key for key in _SHIFT_ENDS if not found.keys() & {key, "shift", "weekday"}]
    is_one_period = (len(ranges), len(moments)) in ((1, 0), (0, 2))  # a range, or its two ends
    if is_one_period and missing == _SHIFT_ENDS and _last_a_shift(ranges or moments):
        keys = ["shift"] if ranges else _SHIFT_ENDS
        confirming: Overrides = {}
        for key, column in zip(keys, ranges or moments, strict=True):
            found[key] = [column]
            confirming |= vehicles.naming(key, column)
        vehicles.assume((ranges or moments)[0], "for the shift", confirming)
    elif missing == _SHIFT_ENDS and ranges[1:]:
        answers = [Answer("If each is a shift on every day", vehicles.naming("shift", *ranges))]
        answers += [
            Answer(f"If only {quoted(one.label)} is", vehicles.naming("shift", one))
            for one in ranges
        ]
        doubt = f"{_NOT_READ}. If the titles are weekdays, write them as Mon, Tue and so on"
        vehicles.ask(ranges[0], doubt, *answers, also=ranges[1:])
    else:
        for column in ranges:
            unfilled = (key for key in ("shift", "breaks") if key not in found)
            vehicles.ask_for_role(column, _NOT_READ, *unfilled)
        for column in moments if missing else ():
            vehicles.ask_for_role(column, _NOT_READ, *missing)
    _check_words(vehicles)
    _check_roster(vehicles)
    _check_days(vehicles)
    _check_break(vehicles)


def _last_a_shift(columns: list[Column]) -> bool:
    """Whether each range, in one column or from one to the other, is too long for a break."""
    rows = (" ".join(cells) for cells in zip(*(column.cells for column in columns), strict=False))
    hours = [[int(hour) for hour in re.findall(r"(?<![\d:])(\d\d?):", row)] for row in rows]
    return all(one[1:] and one[-1] - one[0] >= _SHORTEST_USUAL_SHIFT_HOURS for one in hours)


def _check_words(vehicles: TableContext) -> None:
    """Ask for the hours of shifts that have only names, such as "Early"."""
    for column in vehicles.mapping.attributes.get("shift", []):
        if not inferred_type(column) and not any(re.search(r"\d", cell) for cell in column.cells):
            answer = vehicles.hours_for_words(column, "08:00-16:00")
            vehicles.ask(column, "holds words, but its title means shift", answer)


def _check_roster(vehicles: TableContext) -> None:
    """Read "holiday" and the like as a day off, and ask about other words under a weekday."""
    for column in vehicles.mapping.attributes.get("weekday", []):
        words = [cell for cell in column.values if _is_other_word(cell)]
        off = [cell for cell in words if is_term(cell, "off_road")]
        if unknown := [cell for cell in words if cell not in off]:
            meant = vehicles.translating(column, dict.fromkeys(unknown, "off"))
            answer = Answer('If these are days off, or else put hours for "off"', meant)
            vehicles.ask(column, "holds words in place of hours", answer)
        column.synonyms.update(dict.fromkeys(map(normalized, off), "off"))


def _is_other_word(cell: str) -> bool:
    """Whether a cell of a roster holds neither hours nor a yes or a no."""
    return flag(cell) is None and not re.search(r"\d", cell) and not has_only_time_words(cell)


def _check_days(vehicles: TableContext) -> None:
    """Ask about a column of weekdays, such as "Mon-Thu", if no other gives the days."""
    is_known = vehicles.mapping.attributes.keys() & {"date", "weekday"}
    for column in () if is_known else vehicles.unread():
        are_weekdays = all(DAYS.match(normalized(cell)) for cell in column.values)
        if are_weekdays and inferred_type(column) == "dates":
            answer = Answer("If the vehicles work on those days", vehicles.naming("date", column))
            vehicles.ask(column, "holds weekdays, but is not read", answer)


def _check_break(vehicles: TableContext) -> None:
    found = vehicles.mapping.attributes
    if "break_duration" in found and "breaks" not in found and not vehicles.in_question:
        column = found.pop("break_duration")[0]
        example = [{"window": "11:30-13:30", "duration": column.cells[0]}]
        settings = vehicles.ignoring(column) | {("breaks",): example}
        answer = Answer("For one break for all, at hours of your choice", settings)
        vehicles.ask(
            column, 'gives a break\'s length, but no column "Break window" says when', answer
        )
