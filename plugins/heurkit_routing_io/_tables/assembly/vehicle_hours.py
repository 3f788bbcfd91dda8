"""Joins the cells that say when a vehicle works into the shifts and breaks of its settings."""

import contextlib
from typing import Any

import attrs

from heurkit import InputError
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing_io._settings import VehicleOptions
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.spans import Span, read_spans
from heurkit_routing_io._tables.cells.values import flag
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.diagnostics import CellError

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


def pop_breaks(given: dict[str, Any], notation: Notation) -> Any:
    """Pop the keys of a break. A short window with no duration is the break itself."""
    window, duration = given.pop("breaks", None), given.pop("break_duration", None)
    if window and duration is None:
        with contextlib.suppress(CellError):
            window, duration = _as_fixed_break(read_spans(window, notation)) or (window, None)
    if duration is not None and float(str(duration).split()[0]) == 0:
        return []
    if (window is None) != (duration is None):
        raise InputError(
            'break: it needs both "break", when it may start, and "break duration". Add the other, '
            "or name its column in problem.vehicle_columns.breaks or .break_duration"
        )
    return None if window is None else [{"window": window, "duration": duration}]


def _as_fixed_break(spans: list[Span]) -> tuple[str, str] | None:
    """The window and the duration of a break that fills one short span, as cells."""
    begins, ends = spans[0] if len(spans) == 1 else (None, None)
    if not (begins and ends and begins.minutes is not None and ends.minutes is not None):
        return None
    length = (ends.minutes - begins.minutes) % (12 * 60 if ends.form == "bare" else MINUTES_PER_DAY)
    hour, minute = divmod(round(begins.minutes), 60)
    start = f"{begins.day or ''} {hour:0{1 if begins.form == 'bare' else 2}}:{minute:02}".strip()
    return (f"{start} - {start}", f"{length:g} min") if 0 < length <= _LONGEST_FIXED_BREAK else None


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
