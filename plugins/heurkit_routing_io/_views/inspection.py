"""What `heurkit inspect` shows: how the tables were read, and the instance that came of it."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from rich.console import Group, RenderableType
from rich.text import Text

from heurkit import Values
from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.entity import ExtensibleEntity
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.load_units import LoadUnits
from heurkit_routing._model.timescale import Timescale
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing._model.windows import ALWAYS, OPEN_SHIFT, Window
from heurkit_routing_io._common.report import RowReport, TableReport
from heurkit_routing_io._views.cells import counted, printable
from heurkit_routing_io._views.columns import CellType, OutputColumn
from heurkit_routing_io._views.text_table import TextTable
from heurkit_routing_io._views.visits import full_label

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
    units = LoadUnits.of(instance)
    yield _stops(instance, units)
    yield _vehicles(instance, units)
    if units:
        yield _loads(instance, units)


def _stops(instance: Instance, units: LoadUnits) -> RenderableType:
    scale, shown = instance.timescale, instance.stops[:_MOST_ROWS]
    fields = _fields_of(shown)
    rows = (
        (
            _shortened(full_label(stop)),
            "never" if stop.is_closed else _hours(stop.windows, scale),
            scale.duration(stop.service) if stop.service else "",
            *(units.load(load) if any(load) else "" for load in (stop.demand, stop.pickup)),
            ", ".join(stop.skills),
            *(_field(stop, name, scale) for name in fields),
        )
        for stop in shown
    )
    titles = "Stop", "Windows", "Service", "Delivery", "Pickup", "Skills"
    return _table(_first("stops", len(instance.stops)), (*titles, *fields.values()), rows)


def _vehicles(instance: Instance, units: LoadUnits) -> RenderableType:
    scale, shown = instance.timescale, instance.vehicles[:_MOST_ROWS]
    fields = _fields_of(shown)
    rows = (
        (
            _shortened(one.label),
            *(_shortened(depot.label) if depot else "anywhere" for depot in (one.start, one.end)),
            _hours([one.shift], scale),
            "; ".join(
                f"{scale.duration(b.duration)}, {_hours(b.windows, scale)}" for b in one.breaks
            ),
            units.load(one.capacity) if one.capacity else "",
            ", ".join(one.skills),
            *(_field(one, name, scale) for name in fields),
        )
        for one in shown
    )
    titles = "Vehicle", "Start", "End", "Shift", "Breaks", "Capacity", "Skills"
    return _table(_first("vehicles", len(instance.vehicles)), (*titles, *fields.values()), rows)


def _fields_of(entities: Sequence[ExtensibleEntity]) -> dict[str, str]:
    """By name: the title of each field of a rule that any of the stops or vehicles has."""
    names = sorted({name for one in entities for name in dict(one.rule_fields)})
    return {name: name.replace("_", " ").capitalize() for name in names}


def _field(owner: ExtensibleEntity, name: str, scale: Timescale) -> str:
    declared, value = owner.declaration(name), getattr(owner, name)
    if value == declared.default:
        return ""
    match declared.kind:
        case Kind.TIME:
            return scale.moment(value)
        case Kind.DURATION:
            return scale.duration(value)
        case Kind.WINDOW | Kind.WINDOWS:
            return _hours([value] if declared.kind is Kind.WINDOW else value, scale)
        case Kind.FLAG:
            return "yes" if value else "no"
        case Kind.RELOAD if isinstance(owner, Vehicle):
            places = " or ".join(_shortened(place.label) for place in owner.reload_places)
            limit = f", at most {counted(int(value.max), 'time')}" if value.max < math.inf else ""
            return f"{scale.duration(value.service)} at {places}{limit}" if places else "never"
    return declared.format(value)


def _loads(instance: Instance, units: LoadUnits) -> RenderableType:
    """The loads that every plan takes from and to a depot, against the capacity of all trips."""
    stops = instance.stops
    exceptions = {
        "shipments, which need room only on their way": stops.column("type") != "job",
        "stops with a prize": np.array([one is not None for one in stops.column("prize")], bool),
        "alternatives": np.array([one not in (None, "") for one in stops.column("one_of")], bool),
    }
    counts = ~np.any([*exceptions.values()], axis=0)
    titles = "Unit", "Deliveries", "Pickups", "Capacity", "With reloads", "Used"
    rows = (_totals(instance, units, axis, counts) for axis in range(len(units)))
    table = _table("Loads against capacity", titles, rows, CellType.NUMBER)
    omitted = "; ".join(name for name, flags in exceptions.items() if flags.any())
    return Group(table, Text(f"Not counted: {omitted}.")) if omitted else table


def _totals(instance: Instance, units: LoadUnits, axis: int, counts: Values) -> tuple[str, ...]:
    """One dimension's row of `_loads`, for the stops that `counts` marks."""
    columns = (instance.stops.column(name) for name in ("demand", "pickup"))
    loads = [math.fsum(one[counts, axis]) if one.shape[1] else 0.0 for one in columns]
    rooms = [one.capacity[axis] if one.capacity else math.inf for one in instance.vehicles]
    trips = [1 + one.reload.max if one.reload_places else 1 for one in instance.vehicles]
    room = math.fsum(own * count for own, count in zip(rooms, trips, strict=True) if own)
    share = f"{max(loads) / room:.0%}" if 0 < room < math.inf else ""
    *amounts, in_all = (LoadUnits([""]).amount(0, x) for x in (*loads, math.fsum(rooms), room))
    return units.name(axis), *amounts, in_all if max(trips) > 1 else "", share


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
