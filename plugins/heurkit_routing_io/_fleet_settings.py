"""Applies `problem.vehicles` and the other settings of a fleet to a finished instance.

The settings are written as cells are, and may name a table of vehicles, so they need the table
reader. A table of stops applies them itself, since they decide which of its columns are read.
"""

import functools
import itertools
import math
import re
from typing import Any, TypeAlias

import attrs

from heurkit import InputError, suggest
from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.roads import Roads
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing._model.vehicle import Break, Vehicle
from heurkit_routing._model.windows import ALWAYS, Window
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._formats.benchmarks import useful_count
from heurkit_routing_io._settings import VEHICLE_DEFAULTS, ReadOptions
from heurkit_routing_io._tables.assembly.depots import ANYWHERE
from heurkit_routing_io._tables.assembly.fields import TimeValue
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.assembly.vehicle_specs import VehicleSpec, read_vehicle_times
from heurkit_routing_io._tables.cells.time_axis import TimeAxis
from heurkit_routing_io._tables.cells.values import skills_in
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.vehicle_table import list_vehicles

_Ends: TypeAlias = tuple[Stop | None, Stop | None]


def apply_fleet_settings(instance: Instance, options: ReadOptions) -> Instance:
    """Override the instance's vehicles where set. A stop that becomes a depot is not served."""
    if isinstance(options.vehicles, int):
        count = useful_count(options.vehicles, len(instance.stops))
        options = attrs.evolve(options, vehicles=count)
    if instance.timescale.unit and not instance.time_unit:  # the settings may bring the first times
        instance = attrs.evolve(instance, time_unit="minutes")
    context = TableContext(options=options, warnings=list(instance.warnings))
    specs = list_vehicles(context)
    read_vehicle_times(specs, context)
    _warn_of_unused_defaults(instance, context)
    nodes = *instance.depots, *instance.stops, instance.vehicles[0].start
    places = {str(stop.id): stop for stop in nodes if stop}
    reloads = [_reload_places(spec, instance, places) for spec in specs]
    if options.vehicles is None:
        changes = _changes(specs[0], reloads[0], instance, context)
        vehicles = [attrs.evolve(one, **_kept(changes, specs[0], one)) for one in instance.vehicles]
        ends = []
    else:
        ends = _ends_of_new_fleet(instance, specs, places)
        vehicles = [
            _vehicle(*one, instance, context) for one in zip(specs, ends, reloads, strict=True)
        ]
    context.faults.check()
    used = {place for vehicle in vehicles for place in vehicle.reload_places}
    depots = {stop for pair in ends for stop in pair if stop}
    depots |= {stop for own in reloads for stop in own if stop.as_depot() in used}
    return _with_fleet(instance, vehicles, depots, context)


def _warn_of_unused_defaults(instance: Instance, context: TableContext) -> None:
    for name in VEHICLE_DEFAULTS:
        is_set = getattr(context.options, name) is not None
        if is_set and all(getattr(vehicle, name) for vehicle in instance.vehicles):
            context.warn(f"problem.{name} has no effect, since each vehicle has its own.")


def _place(where: str, name: int | str, places: dict[str, Stop], *others: str) -> Stop:
    if str(name) not in places:
        advice = suggest(str(name), [*list(places)[:1000], *others])[:200]
        raise InputError(f"{where}: there is no node {quoted(name)}; {advice}")
    if (place := places[str(name)]).type != "job":
        raise InputError(f"{where}: {quoted(name)} is the {place.type} of a shipment, and no depot")
    return place


def _reload_places(spec: VehicleSpec, instance: Instance, places: dict[str, Stop]) -> list[Stop]:
    """The places that a vehicle's setting names, by their ids or else as the result names them."""
    if not spec.reload:
        return []
    if instance.names_places_by_index:
        places = {str(instance.reference_to(depot)): depot for depot in instance.depots}
    where = "problem.reload.at" if spec.options.reload is None else f"{spec.where}, reload.at"
    return [_place(where, name, places) for name in spec.reload.places]


def _kept(changes: dict[str, Any], spec: VehicleSpec, vehicle: Vehicle) -> dict[str, Any]:
    """The changes, without the common settings for which the vehicle has a value of its own."""
    kept = changes.copy()
    for name in VEHICLE_DEFAULTS:
        listed = getattr(spec.options, name)
        is_common = listed is None or listed is True  # true just asks for the common reloads
        if is_common and getattr(vehicle, name):
            kept.pop(name, None)
    return kept


def _ends_of_new_fleet(
    instance: Instance, specs: list[VehicleSpec], places: dict[str, Stop]
) -> list[_Ends]:
    unnamed: dict[str, Any] = {"id": 0, "name": ""}
    if len({attrs.evolve(vehicle, **unnamed) for vehicle in instance.vehicles}) > 1:
        raise InputError("problem.vehicles: the instance has unlike vehicles of its own; remove it")
    return [_ends(spec, instance.vehicles[0], places) for spec in specs]


def _with_fleet(
    instance: Instance, vehicles: list[Vehicle], depots: set[Stop], context: TableContext
) -> Instance:
    """The instance with these vehicles, and without the stops that have become `depots`."""
    if busy := [stop.label for stop in instance.stops if stop in depots and _has_work(stop)]:
        does = "starts, ends or reloads" if any(v.reload for v in vehicles) else "starts or ends"
        context.warn(f"Not served, as a vehicle {does} there: {some(busy)}.")
    roads, distance_unit = instance.roads, instance.distance_unit
    is_needed = any(vehicle.needs_distances for vehicle in vehicles)
    if is_needed and isinstance(roads, Roads) and roads.distances is None:
        lengths = roads.durations if roads.costs is None else roads.costs  # a leg's cost stands in
        roads, distance_unit = attrs.evolve(roads, distances=lengths), instance.cost_unit
    return attrs.evolve(
        instance,
        stops=[stop for stop in instance.stops if stop not in depots],
        vehicles=vehicles,
        roads=roads,
        distance_unit=distance_unit,
        cost_unit="" if any(vehicle.is_priced for vehicle in vehicles) else instance.cost_unit,
        warnings=context.warnings,
    )


def _has_work(stop: Stop) -> bool:
    return any((stop.service, *stop.demand, *stop.pickup))


def _ends(spec: VehicleSpec, template: Vehicle, nodes: dict[str, Stop]) -> _Ends:
    def node(key: str, default: Stop | None) -> Stop | None:
        if (name := getattr(spec.options, key)) is None:
            return default
        is_open = name == ANYWHERE and name not in nodes
        return None if is_open else _place(f"{spec.where}, {key}", name, nodes, ANYWHERE)

    start = node("start", template.start)
    return start, node("end", template.end if start in (None, template.start) else start)


def _changes(
    spec: VehicleSpec, reloads: list[Stop], instance: Instance, context: TableContext
) -> dict[str, Any]:
    """The attributes that the settings give a vehicle, except its ends and its shift."""
    on_axis = functools.partial(_on_axis, instance, context)
    values = spec.attributes(on_axis, (place.as_depot() for place in reloads), context)
    values |= {"reload": None} if spec.options.reload is False else {}
    breaks = [_in_instance_time(instance, record, context) for record in spec.breaks]
    return values | {"breaks": breaks} if breaks or spec.options.breaks is not None else values


def _vehicle(
    spec: VehicleSpec,
    ends: _Ends,
    reloads: list[Stop],
    instance: Instance,
    context: TableContext,
) -> Vehicle:
    template = instance.vehicles[0]
    values = _kept(_changes(spec, reloads, instance, context), spec, template)
    for name, declared in Vehicle.own_attributes().items():
        if name in values and declared.default == math.inf:  # the stricter of two limits holds
            values[name] = min(values[name], getattr(template, name))
    if "skills" in values:
        values["skills"] = _granted_skills(spec, instance)
    start, end = (stop and stop.as_depot() for stop in ends)
    shift = _shift(spec, ends, instance, context)
    values |= {"id": spec.id, "name": "" if spec.options.id is None else spec.options.name}
    values |= {"start": start, "end": end, "shift": shift}
    values["just_in_time"] = not template.has_shift_start and shift == template.shift
    return attrs.evolve(template, **values)


def _granted_skills(spec: VehicleSpec, instance: Instance) -> set[str]:
    """The skills that a setting lists, also as the stops spell them: a setting ignores case."""
    written = spec.options.attribute_values()[Vehicle.attributes()["skills"]]
    items = re.split(r"[,;|\n]", written) if isinstance(written, str) else map(str, written)
    needed = {skill: normalized(skill) for skill in set().union(*instance.stops.column("skills"))}
    words = set[str]()
    for item in map(normalized, items):
        words.update([item] if item in needed.values() else skills_in(item))
    return words | {skill for skill, word in needed.items() if word.rstrip(".") in words}


def _shift(
    spec: VehicleSpec,
    ends: _Ends,
    instance: Instance,
    context: TableContext,
) -> Window:
    """The vehicle's shift, else its start's window, else the instance's. Its end may shorten it."""
    start, end = (stop.windows if stop else (ALWAYS,) for stop in ends)
    windows = (instance.vehicles[0].shift,) if start == (ALWAYS,) else start
    if spec.shift.hours:
        windows = _in_instance_time(instance, spec.shift, context).windows
    opens, closes = max(0.0, windows[0][0]), min(windows[0][1], end[-1][1])
    if windows[1:]:
        context.faults.add(spec.where, "it can have only one shift; list a vehicle for each")
    elif closes < opens:
        context.faults.add(spec.where, "its end closes before its shift starts")
    return opens, max(opens, closes)


def _on_axis(instance: Instance, context: TableContext, value: TimeValue) -> float:
    if value.day:
        raise CellError("write it as a number, in the instance's unit")
    converted = _in_instance_time(instance, value.record, context)
    return max(0.0, converted.windows[0][0]) if value.record.hours else converted.duration


def _in_instance_time(instance: Instance, record: Record, context: TableContext) -> Break:
    """A setting's windows and duration, as a `Break` in the instance's unit of time."""
    with context.at(record.where):
        axis = _axis(instance, record, context)
        windows = [axis.window(span) for hours in record.hours for span in hours.spans]
        duration = axis.length(*record.service)
        return Break(int(record.id or 0), name=record.name, windows=windows, duration=duration)
    return Break(0)


def _axis(instance: Instance, record: Record, context: TableContext) -> TimeAxis:
    """The axis for a setting. Clock times count as minutes, if the instance's times allow it."""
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
