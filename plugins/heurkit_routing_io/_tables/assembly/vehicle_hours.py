"""Joins the cells that say when a vehicle works into the shifts and breaks of its settings."""

import re
from typing import Any

import attrs

from heurkit import InputError
from heurkit_routing._model.faults import quoted
from heurkit_routing_io._settings import VehicleOptions
from heurkit_routing_io._tables.cells.values import flag
from heurkit_routing_io._tables.cells.words import is_blank

_CLOCK = re.compile(r"(?<![\d:])(\d\d?):(\d\d)(?::\d\d)?(?: ?[ap]\.?m\.?)?", re.I)
_LONGEST_FIXED_BREAK = 60


def pop_shift(given: dict[str, Any]) -> str | None:
    """Pop the keys that say when the vehicle works, and join them into one cell's text."""
    shift, opens, closes, date, week = (
        given.pop(key, None) for key in ("shift", "shift_start", "shift_end", "date", "weekday")
    )
    if shift and (opens or closes):
        raise InputError("shift: give it in one column or in two, not both")
    if opens or closes:
        sides = f"{opens} - {closes}" if closes else f"from {opens}"
        shift = sides if opens else f"until {closes}"
    if date and week:
        raise InputError("shift: give a date or weekdays, not both")
    if week:
        days = {day: cell for day, cell in week.items() if not is_blank(cell)}
        hours = {day: cell for day, cell in days.items() if flag(cell) is not False}
        hours |= {day: shift or "" for day, cell in hours.items() if flag(cell)}
        return "; ".join(f"{day} {cell}" for day, cell in hours.items()) or "Mo-Su off"
    return f"{date} {shift or ''}".strip() if date else shift


def pop_breaks(given: dict[str, Any]) -> Any:
    """Pop the keys of a break. A short window with no duration is the break itself."""
    window, duration = given.pop("breaks", None), given.pop("break_duration", None)
    if window and duration is None and len(clocks := list(_CLOCK.finditer(window))) == 2:
        begins, ends = (60 * int(clock[1]) + int(clock[2]) for clock in clocks)
        if 0 < ends - begins <= _LONGEST_FIXED_BREAK:
            start = window[: clocks[0].end()]
            window, duration = f"{start} - {start}", f"{ends - begins} min"
    if duration is not None and float(str(duration).split()[0]) == 0:
        return []
    if (window is None) != (duration is None):
        raise InputError(
            'break: it needs both "break", when it may start, and "break duration". Add the other, '
            "or name its column in problem.vehicle_columns.breaks or .break_duration"
        )
    return None if window is None else [{"window": window, "duration": duration}]


def merge_shifts(vehicles: dict[int, VehicleOptions]) -> list[VehicleOptions]:
    """Merge the rows of one vehicle that differ only in their shifts. The keys are row numbers."""
    by_id: dict[object, dict[int, VehicleOptions]] = {}
    for number, one in vehicles.items():
        rows = by_id.setdefault(number if one.id is None or one.count != 1 else str(one.id), {})
        for first, earlier in rows.items():
            if not (one.shift and earlier.shift and one.shift != earlier.shift):
                raise InputError(
                    f"the id {quoted(one.id)} is repeated, in rows {first} and {number}. The rows "
                    "of one vehicle must differ in their shifts. Give two vehicles two ids"
                )
        alike = (n for n, other in rows.items() if attrs.evolve(one, shift=other.shift) == other)
        first = next(alike, number)
        rows[first] = (
            one if first == number else attrs.evolve(one, shift=f"{rows[first].shift}; {one.shift}")
        )
    return [one for rows in by_id.values() for one in rows.values()]
