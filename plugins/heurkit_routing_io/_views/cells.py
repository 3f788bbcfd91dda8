"""The cells of a column: as text with units for people, or as plain numbers for programs."""

import datetime
import functools
import math
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import attrs

from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import MAX_VALUE, TOLERANCE
from heurkit_routing._model.load_units import LoadUnits
from heurkit_routing._model.timescale import SECONDS_IN, Timescale, format_number, is_unix_time
from heurkit_routing_io._views.columns import CellType, ItineraryRow, OutputColumn, Totals

_JOINERS = "\u200c\u200d"
"""Zero-width joiners, which Persian and Indic scripts need for their spelling."""


@attrs.frozen
class Clock(Timescale):
    """Shows times that the input counts in some unit as a clock would."""

    minutes_a_unit: float = 1.0

    @classmethod
    def of(cls, instance: Instance, departure: float) -> "Clock | None":
        """The clock of a geographic instance whose times are bare numbers, as VROOM's are."""
        scale, is_real = instance.timescale, instance.is_geographic and instance.has_points
        if not (is_real and scale.style == "number" and scale.unit):
            return None
        seconds = SECONDS_IN[scale.unit]
        if is_unix_time(seconds * departure):
            return cls("date", "minutes", datetime.date(1970, 1, 1), seconds / 60)
        return cls("clock", "minutes", None, seconds / 60)

    def moment(self, time: float, round_down: bool = False) -> str:
        return super().moment(time * self.minutes_a_unit, round_down)

    def duration(self, length: float) -> str:
        return super().duration(length * self.minutes_a_unit)


@attrs.frozen
class Cells:
    """Formats values in a plan's units. Distances in meters are shown in km."""

    scale: Timescale
    load_units: LoadUnits
    distance_unit: str

    @property
    def time_factor(self) -> float:
        """Turns the result's times into the unit of `scale`."""
        return self.scale.minutes_a_unit if isinstance(self.scale, Clock) else 1.0

    @property
    def _distance(self) -> tuple[str, float]:
        return ("km", 0.001) if self.distance_unit == "m" else (self.distance_unit, 1.0)

    def clock_notes(self) -> list[str]:
        """What a `Clock` counts from, which its times do not tell."""
        zero = "are UTC" if self.scale.first_day else "count from the input's time 0"
        return [f"Times {zero}."] if isinstance(self.scale, Clock) else []

    def distance(self, length: float) -> str:
        unit, factor = self._distance
        return (
            f"{length * factor:,.1f} km"
            if unit == "km"
            else f"{format_number(length)} {unit}".strip()
        )

    def text(self, column: OutputColumn, row: ItineraryRow | Totals) -> str:
        value = column.value(row)
        if value is None or (column.hides_zero and value <= TOLERANCE):
            return ""
        match column.kind:
            case CellType.TIME:
                return self.scale.moment(value)
            case CellType.WINDOW:
                return self.scale.window(*value)
            case CellType.DURATION if self.scale.style != "number":
                return self.scale.duration(value)
            case CellType.DURATION | CellType.NUMBER:
                return format_number(value)
            case CellType.DISTANCE:
                return self.distance(value)
            case CellType.LOAD:
                limit = getattr(row, column.limit, None) or ()
                return printable(self.load_units.load(value, limit))
        return printable(value)

    def scalars(self, columns: Iterable[OutputColumn]) -> Iterator[OutputColumn]:
        """Columns with one text, time or number to a cell, and any unit in their names."""
        for column in columns:
            part = functools.partial(_part, column)
            match column.kind:
                case CellType.DURATION:
                    decimals = None if self.scale.style == "number" else 0
                    yield part(self.scale.unit, _times(self.time_factor), decimals=decimals)
                case CellType.DISTANCE:
                    unit, factor = self._distance
                    yield part(unit, _times(factor), decimals=1 if unit == "km" else None)
                case CellType.LOAD:
                    for axis in range(len(self.load_units)):
                        yield part(self.load_units.name(axis), _entry(axis))
                case CellType.WINDOW:
                    yield part("opens", _entry(0), CellType.TIME)
                    yield part("closes", _entry(1), CellType.TIME)
                case _:
                    yield column


def _part(
    column: OutputColumn,
    unit: str,
    convert: Callable[[Any], float | None],
    kind: CellType = CellType.NUMBER,
    decimals: int | None = None,
) -> OutputColumn:
    def value(row: ItineraryRow | Totals) -> float | None:
        whole = column.value(row)
        return None if whole is None else convert(whole)

    key = "_".join([column.key, *re.findall(r"\w+", unit)])
    title = f"{column.title} ({unit})" if unit else column.title
    return OutputColumn(key, title, kind, value=value, decimals=decimals)


def _times(factor: float) -> Callable[[float], float]:
    return lambda value: round(value * factor, 3)


def _entry(index: int) -> Callable[[Any], float | None]:
    """An open end of a window, or an unlimited capacity, is blank."""
    return lambda values: round(values[index], 6) if math.fabs(values[index]) < MAX_VALUE else None


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def printable(text: str) -> str:
    """Text without line breaks and control characters, which a terminal would obey."""
    return "".join(one if one.isprintable() or one in _JOINERS else " " for one in text)
