"""Applies `problem.vehicles`, `problem.capacity` and `problem.breaks` to a finished instance.

A table's reader applies them itself, since they decide which of its columns are read.
"""

import math
from typing import Any, TypeVar

import attrs

from heurkit import InputError, suggest
from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.roads import Roads
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing._model.windows import ALWAYS, Window
from heurkit_routing_io._common.fleets import useful_count
from heurkit_routing_io._common.remarks import Remarks
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.assembly.depot import ANYWHERE
from heurkit_routing_io._tables.assembly.setting_times import break_entries, in_time_of
from heurkit_routing_io._tables.assembly.vehicles import Van, list_vans
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.values import skills_in

_Skilled = TypeVar("_Skilled", Stop, Vehicle)


def apply_fleet_settings(instance: Instance, options: ReadOptions) -> Instance:
    """What a vehicle leaves unset is the instance's. A stop that becomes a depot is not served."""
    remarks, notation = Remarks(warnings=list(instance.warnings)), Notation(usual_mark=".")
    if isinstance(options.vehicles, int):
        options = attrs.evolve(
            options, vehicles=useful_count(options.vehicles, len(instance.stops))
        )
    vans = list_vans(options, remarks).vans
    breaks = break_entries(options.breaks or [], notation, remarks)
    for van in vans:
        van.read_times(breaks, notation, remarks, None)
    remarks.faults.check()
    if options.vehicles is None:
        changes = _changes(vans[0], instance, remarks)
        vehicles = [attrs.evolve(vehicle, **changes) for vehicle in instance.vehicles]
        remarks.faults.check()
        return attrs.evolve(instance, vehicles=vehicles, warnings=remarks.warnings)
    return _with_new_fleet(instance, vans, remarks)


def _with_new_fleet(instance: Instance, vans: list[Van], remarks: Remarks) -> Instance:
    usual = instance.vehicles[0]
    if len({attrs.evolve(vehicle, id=0, name="") for vehicle in instance.vehicles}) > 1:
        raise InputError("problem.vehicles: the instance has unlike vehicles of its own; remove it")
    nodes = {str(stop.id): stop for stop in (usual.end, *instance.stops, usual.start) if stop}
    ends = [_ends(van, usual, nodes) for van in vans]
    vehicles = [_vehicle(*pair, instance, remarks) for pair in zip(vans, ends, strict=True)]
    remarks.faults.check()
    homes = {stop for pair in ends for stop in pair}
    if busy := [stop.label for stop in nodes.values() if stop in homes and _has_work(stop)]:
        remarks.warnings.append(f"Not served, as a vehicle starts or ends there: {some(busy)}.")
    roads = instance.roads
    if isinstance(roads, Roads) and roads.distances is None:  # then a leg's cost is its length
        roads = attrs.evolve(
            roads, distances=roads.durations if roads.costs is None else roads.costs
        )
    return attrs.evolve(
        instance,
        stops=[_with_plain_skills(stop) for stop in instance.stops if stop not in homes],
        vehicles=vehicles,
        roads=roads,
        cost_unit="" if any(vehicle.is_priced for vehicle in vehicles) else instance.cost_unit,
        warnings=remarks.warnings,
    )


def _has_work(stop: Stop) -> bool:
    return any((stop.service, *stop.demand, *stop.pickup))


def _with_plain_skills(owner: _Skilled) -> _Skilled:
    """A copy whose skills are spelled as those of the settings are."""
    return attrs.evolve(owner, skills=skills_in(";".join(owner.skills))) if owner.skills else owner


def _ends(van: Van, usual: Vehicle, nodes: dict[str, Stop]) -> tuple[Stop | None, Stop | None]:
    def node(key: str, default: Stop | None) -> Stop | None:
        if (name := getattr(van.options, key)) is None:
            return default
        if str(name) not in nodes and name != ANYWHERE:
            advice = suggest(str(name), [*list(nodes)[:1000], ANYWHERE])[:200]
            raise InputError(f"{van.place}, {key}: there is no node {quoted(name)}; {advice}")
        return nodes.get(str(name))

    start = node("start", usual.start)
    return start, node("end", usual.end if start in (None, usual.start) else start)


def _changes(van: Van, instance: Instance, remarks: Remarks) -> dict[str, Any]:
    """The attributes that the settings give a vehicle, except its ends and its shift."""
    values = van.attributes(lambda entry: in_time_of(instance, entry, remarks).duration)
    breaks = [in_time_of(instance, entry, remarks) for entry in van.breaks]
    return values | {"breaks": breaks} if breaks or van.options.breaks is not None else values


def _vehicle(
    van: Van, ends: tuple[Stop | None, Stop | None], instance: Instance, remarks: Remarks
) -> Vehicle:
    usual, values = _with_plain_skills(instance.vehicles[0]), _changes(van, instance, remarks)
    for name, declared in Vehicle.attributes().items():
        if name in values and declared.default == math.inf:  # the stricter of two limits holds
            values[name] = min(values[name], getattr(usual, name))
    start, end = (stop and stop.as_depot() for stop in ends)
    shift = _shift(van, ends, instance, remarks)
    return attrs.evolve(
        usual,
        id=van.id,
        name="" if van.options.id is None else van.options.name,
        start=start,
        end=end,
        shift=shift,
        just_in_time=not usual.has_shift_start and shift == usual.shift,
        **values,
    )


def _shift(
    van: Van, ends: tuple[Stop | None, Stop | None], instance: Instance, remarks: Remarks
) -> Window:
    """The vehicle's own, or else its start's window, or else the instance's. Its end may cut it."""
    start, end = (stop.windows if stop else (ALWAYS,) for stop in ends)
    windows = (instance.vehicles[0].shift,) if start == (ALWAYS,) else start
    windows = in_time_of(instance, van.shift, remarks).windows if van.shift.hours else windows
    opens, closes = max(0.0, windows[0][0]), min(windows[0][1], end[-1][1])
    if windows[1:]:
        remarks.faults.add(van.place, "it can have only one shift; list a vehicle for each")
    elif closes < opens:
        remarks.faults.add(van.place, "its end closes before its shift starts")
    return opens, max(opens, closes)
