"""Reads the times in settings, such as `problem.breaks`, which are written as cells are."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

from heurkit_routing._model.faults import is_number, quoted
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import require_few_windows
from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing._model.vehicle import Break
from heurkit_routing_io._common.remarks import CellError, Remarks
from heurkit_routing_io._settings import BreakOptions
from heurkit_routing_io._tables.assembly.records import Entry
from heurkit_routing_io._tables.cells.hours import Hours, Rule, read_pair_rules, read_rules
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.time_axis import Timeline
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.files.rows import Numeric, Row


class _SettingEntry(Entry):
    setting: str

    @property
    def place(self) -> str:
        return self.setting


def setting_entry(
    place: str, window: Any, duration: float | str, notation: Notation, remarks: Remarks
) -> Entry:
    """An entry with these hours, if any, and this length. It goes the way of the table's own."""
    entry = _SettingEntry(Row(0, []), -1, "", "")
    entry.setting = place
    with remarks.at(f"{place}, duration" if window else place):
        entry.service = notation.duration(_cell(duration))
    with remarks.at(where := f"{place}, window {quoted(window)}"):
        rules = () if window is None else _rules(window, notation)
        entry.hours = [Hours(where, tuple(own)) for own in rules if own]
    require_few_windows(place, sum(len(hours.spans) for hours in entry.hours))
    return entry


def break_entries(
    breaks: list[BreakOptions],
    notation: Notation,
    remarks: Remarks,
    service: Column | None = None,
    owner: str = "problem.breaks",
) -> list[Entry]:
    entries: list[Entry] = []
    for number, one in enumerate(breaks, 1):
        place = f"{owner}, break {number}{f' ({one.name})' if one.name else ''}"
        entries.append(entry := setting_entry(place, one.window, one.duration, notation, remarks))
        entry.id, entry.name, (length, unit) = str(number), one.name, entry.service
        if length and not unit and service and service.title.unit not in (None, "minutes"):
            remarks.warnings.append(
                f"The duration of break {entry.label} does not take the unit of the column "
                f'{quoted(service.label)}. Give it its own, as in "45 min".'
            )
    remarks.faults.check()
    return entries


def in_time_of(instance: Instance, entry: Entry, remarks: Remarks) -> Break:
    """A setting's windows and duration, in the time of an instance that is no table."""
    with remarks.at(entry.place):
        timeline = _timeline(instance, entry, remarks)
        windows = [timeline.window(span) for hours in entry.hours for span in hours.spans]
        duration = timeline.length(*entry.service)
        return Break(int(entry.id or 0), name=entry.name, windows=windows, duration=duration)
    return Break(0)


def _timeline(instance: Instance, entry: Entry, remarks: Remarks) -> Timeline:
    """Times of day are minutes since midnight, unless the instance's own times belie that."""
    ends = [end for hours in entry.hours for span in hours.spans for end in span if end]
    clocks, unit = [end for end in ends if end.number is None], instance.timescale.unit
    is_dated = any(end.day for end in clocks) or any(hours.is_weekly for hours in entry.hours)
    is_other_unit = clocks and (unit != "minutes" if unit else _spans_days(instance))
    is_mixed = len(clocks) < len(ends) if clocks else bool(entry.service[1]) and not unit
    if is_dated or is_mixed or is_other_unit:
        raise CellError("write its window and its duration as numbers, in the instance's unit")
    if clocks and not unit:
        what = f"break {entry.label}" if entry.id else entry.place
        remarks.warnings.append(
            f"For {what}, the instance's times are taken as minutes since midnight."
        )
    return Timeline(entry.hours, unit, None, 24)


def _spans_days(instance: Instance) -> bool:
    """Whether some time would lie beyond the second day, if the times were minutes."""
    windows = itertools.chain([instance.vehicles[0].shift], *instance.stops.column("windows"))
    return any(2 * MINUTES_PER_DAY < time < math.inf for window in windows for time in window)


def _rules(window: Any, notation: Notation) -> Iterator[list[Rule]]:
    """Text, a pair of numbers, or a list of either."""
    if isinstance(window, str):
        yield read_rules(_cell(window), notation)
    elif not isinstance(window, list | tuple) or not window:
        raise CellError('write it as "12:00-13:00", as a pair of numbers, or as a list of those')
    elif len(window) == 2 and all(map(is_number, window)):
        yield read_pair_rules(_cell(window[0]), _cell(window[1]), notation)
    else:
        for one in window:
            yield from _rules(one, notation)


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        if is_blank(value):
            raise CellError("is blank")
        return value
    return "" if value == math.inf else Numeric(f"{value:.15g}")
