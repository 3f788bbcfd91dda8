"""Reads `problem.breaks`, which is written as a table's cells are."""

import math
from collections.abc import Iterator
from typing import Any

import attrs

from heurkit_mtwtsp._formats.faults import is_number, quoted, require_few_windows
from heurkit_mtwtsp._formats.options import Break
from heurkit_mtwtsp._model.instance import Instance, Stop
from heurkit_mtwtsp._tables.entries import Entry
from heurkit_mtwtsp._tables.grid import Numeric, Row
from heurkit_mtwtsp._tables.hours import Hours, Rule, read_pair_rules, read_rules
from heurkit_mtwtsp._tables.notation import Notation
from heurkit_mtwtsp._tables.remarks import CellError, Remarks
from heurkit_mtwtsp._tables.timeline import Timeline


class _BreakEntry(Entry):
    @property
    def place(self) -> str:
        return f"problem.breaks, break {self.label}"


def break_entries(breaks: list[Break], notation: Notation, remarks: Remarks) -> list[Entry]:
    """An entry for each, which then goes the way of the table's own."""
    entries: list[Entry] = []
    for number, one in enumerate(breaks, 1):
        entries.append(entry := _BreakEntry(Row(0, []), -1, str(number), one.name))
        with remarks.at(f"{entry.place}, duration"):
            entry.service = notation.duration(_cell(one.duration))
        with remarks.at(place := f"{entry.place}, window {quoted(one.window)}"):
            entry.hours = [Hours(place, tuple(own)) for own in _rules(one.window, notation) if own]
        require_few_windows(entry.place, sum(len(hours.spans) for hours in entry.hours))
    remarks.faults.check()
    return entries


def with_breaks(instance: Instance, breaks: list[Break]) -> Instance:
    """For an instance that is no table. Its times are numbers, or else minutes since midnight."""
    remarks, stops = Remarks(list(instance.notes)), []
    for entry in break_entries(breaks, Notation(usual_mark="."), remarks):
        with remarks.at(entry.place):
            spans = [span for hours in entry.hours for span in hours.spans]
            kinds = {(end.number is None, end.day) for span in spans for end in span if end}
            if (
                len(kinds) > 1
                or any(day for _, day in kinds)
                or any(h.is_weekly for h in entry.hours)
            ):
                raise CellError("write its windows all as numbers, or all as times of day")
            timeline = Timeline(entry.hours, instance.timescale.unit, None, 24)
            if timeline.timescale.unit != instance.timescale.unit:
                remarks.notes.append(f"For break {entry.label}, times are minutes since midnight.")
            windows, length = map(timeline.window, spans), timeline.length(*entry.service)
            stops.append(Stop(int(entry.id), windows, length, description=entry.name))
    remarks.faults.check()
    return attrs.evolve(instance, breaks=tuple(stops), notes=remarks.notes)


def _rules(window: Any, notation: Notation) -> Iterator[list[Rule]]:
    """Text, a pair of numbers, or a list of either."""
    if isinstance(window, str):
        yield read_rules(window, notation)
    elif not isinstance(window, list | tuple) or not window:
        raise CellError('write it as "12:00-13:00", as a pair of numbers, or as a list of those')
    elif len(window) == 2 and all(map(is_number, window)):
        yield read_pair_rules(_cell(window[0]), _cell(window[1]), notation)
    else:
        for one in window:
            yield from _rules(one, notation)


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        return value
    return "" if value == math.inf else Numeric(f"{value:.15g}")
