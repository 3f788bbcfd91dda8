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
from heurkit_routing_io._settings import BreakOptions
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.cells.hours import Hours, Rule, read_pair_rules, read_rules
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.time_axis import TimeAxis
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import Numeric, Row


class _SettingRecord(Record):
    setting: str

    @property
    def where(self) -> str:
        return self.setting


def setting_record(where: str, window: Any, duration: float | str, context: TableContext) -> Record:
    """An entry with these hours, if any, and this length. It goes the way of the table's own."""
    record = _SettingRecord(Row(0, []), -1, "", "")
    record.setting = where
    with context.at(f"{where}, duration" if window else where):
        record.service = context.notation.duration(_cell(duration))
    with context.at(at_window := f"{where}, window {quoted(window)}"):
        rules = () if window is None else _rules(window, context.notation)
        record.hours = [Hours(at_window, tuple(own)) for own in rules if own]
    require_few_windows(where, sum(len(hours.spans) for hours in record.hours))
    return record


def break_records(breaks: list[BreakOptions], owner: str, context: TableContext) -> list[Record]:
    records, service = list[Record](), context.mapping.single.get("service")
    for number, one in enumerate(breaks, 1):
        where = f"{owner}, break {number}{f' ({one.name})' if one.name else ''}"
        records.append(record := setting_record(where, one.window, one.duration, context))
        record.id, record.name, (length, unit) = str(number), one.name, record.service
        if length and not unit and service and service.title.unit not in (None, "minutes"):
            context.warn(
                f"The duration of break {record.label} does not take the unit of the column "
                f'{quoted(service.label)}. Give it its own, as in "45 min".'
            )
    context.faults.check()
    return records


def in_instance_time(instance: Instance, record: Record, context: TableContext) -> Break:
    """A setting's windows and duration, in the time of an instance that is no table."""
    with context.at(record.where):
        axis = _axis(instance, record, context)
        windows = [axis.window(span) for hours in record.hours for span in hours.spans]
        duration = axis.length(*record.service)
        return Break(int(record.id or 0), name=record.name, windows=windows, duration=duration)
    return Break(0)


def _axis(instance: Instance, record: Record, context: TableContext) -> TimeAxis:
    """Times of day are minutes since midnight, unless the instance's own times belie that."""
    ends = [end for hours in record.hours for span in hours.spans for end in span if end]
    clocks, unit = [end for end in ends if end.number is None], instance.timescale.unit
    is_dated = any(end.day for end in clocks) or any(hours.is_weekly for hours in record.hours)
    is_other_unit = clocks and (unit != "minutes" if unit else _spans_days(instance))
    is_mixed = len(clocks) < len(ends) if clocks else bool(record.service[1]) and not unit
    if is_dated or is_mixed or is_other_unit:
        raise CellError("write its window and its duration as numbers, in the instance's unit")
    if clocks and not unit:
        what = f"break {record.label}" if record.id else record.where
        context.warn(f"For {what}, the instance's times are taken as minutes since midnight.")
    return TimeAxis(record.hours, unit, None, 24)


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
