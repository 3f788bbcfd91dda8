"""The settings on breaks and vehicles, for an instance that is no table."""

import attrs

from heurkit import InputError, suggest
from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.stop import ALWAYS, Stop, Window
from heurkit_routing._model.vehicle import Limits, Roads, Vehicle
from heurkit_routing_io._common.fleets import Place, Sites, useful_count, with_fleet
from heurkit_routing_io._common.remarks import Remarks
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.assembly.depot import ANYWHERE
from heurkit_routing_io._tables.assembly.needs import skills_in
from heurkit_routing_io._tables.assembly.setting_times import as_stop, break_entries
from heurkit_routing_io._tables.assembly.vehicles import Van, list_vans
from heurkit_routing_io._tables.cells.notation import Notation


def with_settings(instance: Instance, options: ReadOptions) -> Instance:
    """What a vehicle leaves unset is the file's. A stop at which one starts or ends is no stop."""
    remarks, notation = Remarks(warnings=list(instance.warnings)), Notation(usual_mark=".")
    if options.vehicles is None or isinstance(options.vehicles, int):
        count = len(instance.fleet) if options.vehicles is None else options.vehicles
        options = attrs.evolve(options, vehicles=useful_count(instance, count))
    vans = list_vans(options, remarks).vans
    breaks = break_entries(options.breaks or [], notation, remarks)
    for van in vans:
        van.read_times(breaks, notation, remarks, None)
    remarks.faults.check()
    nodes = instance.nodes[: len(instance.stops) + 2]
    row_of = {str(stop.id): row for row, stop in reversed(list(enumerate(nodes)))}
    ends = [_ends(van, instance, row_of) for van in vans]
    homes = {row for pair in ends for row in pair}
    rows = [row for row in range(1, len(nodes) - 1) if row not in homes]
    sites = Sites(rows, ends)
    roads = _roads(instance, sites, vans)
    vehicles = [
        _vehicle(van, own, instance, nodes, sites, roads, remarks)
        for van, own in zip(vans, ends, strict=True)
    ]
    remarks.faults.check()
    start, *others = (row for pair in ends for row in pair)
    extras = (
        attrs.evolve(
            extra,
            cells=["" if row is None else extra.cells[row] for row in (start, *rows, *others)],
        )
        for extra in instance.extras
    )
    if loaded := [one.label for row, one in enumerate(nodes) if row in homes and _has_work(one)]:
        remarks.warnings.append(f"Not served, as a vehicle starts or ends there: {some(loaded)}.")
    instance = attrs.evolve(
        instance,
        stops=[_with_skills_as_listed(nodes[row]) for row in rows],
        extras=tuple(extras),
        cost_unit="" if any(van.is_priced for van in vans) else instance.cost_unit,
        warnings=list(dict.fromkeys(remarks.warnings)),
    )
    return with_fleet(instance, vehicles)


def _has_work(stop: Stop) -> bool:
    return any((stop.service, *stop.delivery, *stop.pickup))


def _with_skills_as_listed(stop: Stop) -> Stop:
    """They must be spelled as those of the vehicles are."""
    return attrs.evolve(stop, skills=skills_in(";".join(stop.skills))) if stop.skills else stop


def _ends(van: Van, instance: Instance, row_of: dict[str, int]) -> tuple[Place, Place]:
    def row(key: str, default: Place) -> Place:
        if (name := getattr(van.options, key)) is None:
            return default
        if str(name) not in row_of and name != ANYWHERE:
            advice = suggest(str(name), [*list(row_of)[:1000], ANYWHERE])[:200]
            raise InputError(f"{van.place}, {key}: there is no node {quoted(name)}; {advice}")
        return row_of.get(str(name))

    start = row("start", 0 if instance.start else None)
    usual_end = len(instance.stops) + 1 if instance.end else None
    return start, row("end", start or usual_end)


def _roads(instance: Instance, sites: Sites, vans: list[Van]) -> Roads:
    """A limit on distance is one on what the legs cost."""
    travel = sites.matrix(instance.travel)
    cost = travel if instance.cost is instance.travel else sites.matrix(instance.cost)
    is_measured = any(van.options.max_distance is not None for van in vans)
    return Roads(travel, cost, cost if is_measured else None)


def _vehicle(
    van: Van,
    ends: tuple[Place, Place],
    instance: Instance,
    nodes: list[Stop],
    sites: Sites,
    roads: Roads,
    remarks: Remarks,
) -> Vehicle:
    usual, own = instance.fleet[0], as_stop(van.shift, instance, remarks)
    homes = [None if row is None else nodes[row] for row in ends]
    shift = _shift(van, own, homes, usual.shift, remarks)
    limits = van.limits(lambda entry: as_stop(entry, instance, remarks).service)
    start, end = (home and Stop(home.id, place=home.place, point=home.point) for home in homes)
    return Vehicle(
        van.id,
        start,
        end,
        sites=sites.of(*ends),
        driving=van.driving(roads, is_cost_time=roads.cost is roads.travel),
        shift=shift,
        has_shift_start=usual.has_shift_start or shift != usual.shift,
        breaks=tuple(as_stop(entry, instance, remarks) for entry in van.breaks),
        capacity=van.capacity or usual.capacity,
        skills=van.skills,
        fixed_cost=van.options.fixed_cost,
        limits=Limits(*map(min, attrs.astuple(limits), attrs.astuple(usual.limits))),
        description="" if van.options.id is None else van.options.name,
    )


def _shift(
    van: Van, own: Stop, homes: list[Stop | None], usual: Window, remarks: Remarks
) -> Window:
    """Its own, or else its start's window, or else the file's. A window at its end may cut it."""
    start, end = (home if home and home.windows != (ALWAYS,) else None for home in homes)
    windows = own.windows if van.shift.hours else start.windows if start else (usual,)
    opens, closes = max(0.0, windows[0][0]), min(windows[0][1], (end or Stop(0)).windows[-1][1])
    if windows[1:]:
        remarks.faults.add(van.place, "it can have only one shift; list a vehicle for each")
    elif closes < opens:
        remarks.faults.add(van.place, "its end closes before its shift starts")
    return opens, closes
