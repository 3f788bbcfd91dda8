"""What `heurkit inspect` shows: how the tables were read, and the instance that came of it."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

from rich.console import Group, RenderableType
from rich.text import Text

from heurkit_routing._model.instance import Instance
from heurkit_routing._model.load_units import LoadUnits
from heurkit_routing._model.timescale import Timescale
from heurkit_routing._model.windows import ALWAYS, OPEN_SHIFT, Window
from heurkit_routing_io._common.report import RowReport, TableReport
from heurkit_routing_io._views.cells import printable
from heurkit_routing_io._views.columns import CellType, OutputColumn
from heurkit_routing_io._views.text_table import TextTable

_MOST_ROWS = 50
"""Beyond so many rows, those that follow each other with the same fate share a line."""
_LONGEST_TEXT = 60


def show_reading(reports: list[TableReport], instance: Instance | None) -> RenderableType:
    """The reports on the tables, and the instance unless it was refused."""
    parts = [part for report in reports for part in _report(report)]
    parts += _instance(instance) if instance else []
    return Group(*[line for part in parts for line in (Text(), part)][1:])


def _report(report: TableReport) -> Iterator[RenderableType]:
    columns = (one._replace(example=_shortened(one.example)) for one in report.columns)
    yield _table(f"{report.heading}: the columns", ("Column", "Role", "Unit", "Example"), columns)
    is_long = len(report.rows) > _MOST_ROWS
    runs = itertools.groupby(report.rows, lambda row: row.fate if is_long else row)
    rows = (_run_of_rows(list(run)) for _, run in runs)
    yield _table(f"{report.heading}: the rows", ("Row", "Name", "Is read as"), rows)


def _run_of_rows(rows: list[RowReport]) -> tuple[str, str, str]:
    first, last = rows[0], rows[-1]
    fate = ": ".join(filter(None, first.fate)) if first.fate else "not read yet"
    if first is last:
        return str(first.number), _shortened(first.label), fate
    names = f"{_shortened(first.label)} to {_shortened(last.label)}"
    return f"{first.number}-{last.number}", names, fate


def _instance(instance: Instance) -> Iterator[RenderableType]:
    scale, units = instance.timescale, LoadUnits.of(instance)
    stops = (
        (
            _shortened(stop.label),
            "never" if stop.is_closed else _hours(stop.windows, scale),
            scale.duration(stop.service) if stop.service else "",
            *(units.load(load) if any(load) else "" for load in (stop.demand, stop.pickup)),
            ", ".join(stop.skills),
        )
        for stop in instance.stops[:_MOST_ROWS]
    )
    titles: tuple[str, ...] = "Stop", "Windows", "Service", "Delivery", "Pickup", "Skills"
    yield _table(_first("stops", len(instance.stops)), titles, stops)
    vehicles = (
        (
            _shortened(one.label),
            *(_shortened(depot.label) if depot else "anywhere" for depot in (one.start, one.end)),
            _hours([one.shift], scale),
            "; ".join(
                f"{scale.duration(b.duration)}, {_hours(b.windows, scale)}" for b in one.breaks
            ),
            units.load(one.capacity) if one.capacity else "",
            ", ".join(one.skills),
        )
        for one in instance.vehicles[:_MOST_ROWS]
    )
    titles = "Vehicle", "Start", "End", "Shift", "Breaks", "Capacity", "Skills"
    yield _table(_first("vehicles", len(instance.vehicles)), titles, vehicles)
    if units:
        titles = "Unit", "Deliveries", "Pickups", "Capacity", "Used"
        yield _table("Loads against capacity", titles, _totals(instance, units), CellType.NUMBER)


def _totals(instance: Instance, units: LoadUnits) -> Iterator[tuple[str, ...]]:
    """For each dimension: all deliveries, all pickups, and the capacity of all routes."""
    for axis in range(len(units)):
        columns = (instance.stops.column(name) for name in ("demand", "pickup"))
        loads = [math.fsum(one[:, axis]) if one.shape[1] else 0.0 for one in columns]
        room = math.fsum(
            one.capacity[axis] if one.capacity else math.inf for one in instance.vehicles
        )
        share = f"{max(loads) / room:.0%}" if 0 < room < math.inf else ""
        amounts = (LoadUnits([""]).amount(0, amount) for amount in (*loads, room))
        yield units.name(axis), *amounts, share


def _hours(windows: Sequence[Window], scale: Timescale) -> str:
    return "; ".join(scale.window(*one) for one in windows if one not in (ALWAYS, OPEN_SHIFT))


def _first(nouns: str, count: int) -> str:
    if count > _MOST_ROWS:
        return f"The first {_MOST_ROWS} of {count:,} {nouns} to plan"
    return f"The {nouns} to plan"


def _shortened(text: str) -> str:
    """A name or an example that suits a cell. What was read from a cell is never shortened."""
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 1]}…"


def _table(
    heading: str,
    titles: Sequence[str],
    rows: Iterable[Sequence[str]],
    kind: CellType = CellType.TEXT,
) -> RenderableType:
    """A table without its empty columns. All but the first are of one `kind`."""
    cells = [[printable(cell) for cell in row] for row in rows]
    shown = [index for index in range(len(titles)) if any(row[index] for row in cells)]
    columns = [OutputColumn(titles[x], titles[x], kind if x else CellType.TEXT) for x in shown]
    body = [[row[index] for index in shown] for row in cells]
    return Group(Text(printable(heading), "bold"), TextTable(columns, body) if body else "None.")
