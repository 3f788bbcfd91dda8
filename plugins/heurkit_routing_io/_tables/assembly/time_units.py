"""Chooses a table's time axis: what its bare numbers mean, and in which unit."""

import datetime
import functools
import statistics
from collections.abc import Callable

from heurkit import InputError
from heurkit_routing._model.timescale import MINUTES_PER_DAY, SECONDS_IN
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.cells.bare_numbers import BareNumbers
from heurkit_routing_io._tables.cells.hours import Hours
from heurkit_routing_io._tables.cells.moments import Moment, as_clock
from heurkit_routing_io._tables.cells.time_axis import TimeAxis
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.mapping import ColumnMapping
from heurkit_routing_io._tables.diagnostics import CellError

_HOURS_PER_DAY = 24
_LONGEST_USUAL_SERVICE_HOURS = 4


def choose_axis(
    rows: list[Record], breaks: list[Record], day: datetime.date | None, context: TableContext
) -> TimeAxis:
    """Choose the axis. If it is the clock, rewrite the records' bare numbers as times of day.

    `breaks` are the times of settings and fields. They affect the choice only if the rows' hours
    give neither times nor a unit.
    """
    mapping, options = context.mapping, context.options
    records, of_rows = [*rows, *breaks], _moments(rows)
    moments = _moments(records)
    counts = [(where, moment) for where, moment in moments if moment.number is not None]
    deciding = of_rows if of_rows or options.time_unit else moments
    numbers, has_clocks = BareNumbers(counts), any(one.number is None for _, one in deciding)
    context.bare_numbers = numbers
    titled = _unit_in_titles(mapping, options) if counts else None
    unit = options.time_unit or titled
    is_real_day = has_clocks or mapping.is_geographic
    is_settled = titled and numbers.likelihood != "sure"
    if not is_settled and numbers.are_clock_times(unit, bool(options.clock), is_real_day):
        _rewrite(records, as_clock, context)
        context.note(f"Numbers such as {counts[0][1].digits} are times of day.")
    elif counts and not unit and (has_clocks or (mapping.is_geographic and not options.matrix)):
        raise numbers.unit_needed()
    elif counts and unit and has_clocks:
        _rewrite(records, functools.partial(_since_midnight, unit), context)
    elif counts and unit == "hours" and is_real_day:
        _refuse_minutes_as_hours(records, max(moment.number or 0 for _, moment in counts))
    elif numbers.likelihood and not titled and unit != "seconds":
        context.warn(
            f"{numbers.where} is read as plain numbers. If 930 or 9.30 means half past nine, "
            "set problem.clock = 24."
        )
    has_numbers = any(moment.number is not None for _, moment in _moments(rows))
    is_counted = has_numbers if of_rows else options.time_unit
    for where in (where for where, one in _moments(breaks) if is_counted and one.number is None):
        context.faults.add(
            where, f"the table counts time in {unit or 'numbers'}, so write this as numbers too"
        )
    context.faults.check()
    if not moments and (mapping.is_geographic or options.matrix):
        unit = unit or "minutes"
    hours = [one for record in records for one in (*record.hours, *record.closures)]
    axis = TimeAxis(hours, unit, day, options.clock)
    if axis.timescale.style == "number":
        context.note(f"Bare numbers for times are {unit or 'all in one unit'}.")
    else:
        context.note("Windows are clock times, and bare service times are minutes.")
    return axis


def _moments(records: list[Record]) -> list[tuple[str, Moment]]:
    """Every end of every window, with its context for messages."""
    return [
        (hours.where, moment)
        for record in records
        for hours in (*record.hours, *record.closures)
        for span in hours.spans
        for moment in span
        if moment
    ]


def _unit_in_titles(mapping: ColumnMapping, options: ReadOptions) -> str | None:
    units = {column.title.unit for column in mapping.timed} & SECONDS_IN.keys()
    if len(both := units | ({options.time_unit} - {None})) > 1 and units:
        named = " and ".join(sorted(map(str, both)))
        raise InputError(f"the titles of the windows and problem.time_unit name {named}; use one")
    return next(iter(units), None)


def _rewrite(
    records: list[Record], change: Callable[[Moment | None], Moment | None], context: TableContext
) -> None:
    def changed(hours: Hours) -> Hours:
        with context.at(hours.where):
            rules = (
                rule._replace(spans=tuple((change(a), change(b)) for a, b in rule.spans))
                for rule in hours.rules
            )
            return hours._replace(rules=tuple(rules))
        return hours

    for record in records:
        record.hours = [changed(hours) for hours in record.hours]
        record.closures = [changed(hours) for hours in record.closures]


def _since_midnight(unit: str, moment: Moment | None) -> Moment | None:
    if moment is None or moment.number is None:
        return moment
    minutes = moment.number * SECONDS_IN[unit] / 60
    if minutes > MINUTES_PER_DAY:
        raise CellError(f"{moment.number:g} {unit} is not a time of day")
    is_unmarked = unit == "hours" and 1 <= moment.number < 13
    return Moment(minutes=minutes, form="bare" if is_unmarked else "24-hour")


def _refuse_minutes_as_hours(records: list[Record], latest: float) -> None:
    """Refuse service times that would be read as hours, such as 20 beside the window "9-17"."""
    services = (record.service for record in records)
    lengths = [amount for amount, unit in services if amount and not unit]
    is_too_long = lengths and statistics.median(lengths) > _LONGEST_USUAL_SERVICE_HOURS
    if is_too_long and latest <= _HOURS_PER_DAY:
        raise InputError(
            f"the windows are in hours, so a service of {max(lengths):g} would be too. "
            'Put the unit in its title, as in "service (min)", '
            "or replace problem.time_unit by problem.clock = 12, if all times are by day"
        )
