"""The vehicles that the settings ask for, one by one, and what each becomes in the model."""

import math
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import NamedTuple

import attrs

from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.limits import require_fleet_size
from heurkit_routing._model.vehicle import Driving, Limits, Load, Roads
from heurkit_routing_io._common.fleets import read_load
from heurkit_routing_io._common.remarks import Remarks
from heurkit_routing_io._settings import ReadOptions, VehicleOptions
from heurkit_routing_io._tables.assembly.needs import skills_in
from heurkit_routing_io._tables.assembly.records import Entry
from heurkit_routing_io._tables.assembly.setting_times import break_entries, setting_entry
from heurkit_routing_io._tables.assembly.vehicle_table import read_vehicle_sheet
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.columns.header import Column


@attrs.define(eq=False)
class Van:
    """A vehicle as it is asked for. It may have several shifts."""

    id: int | str
    options: VehicleOptions
    capacity: Load
    skills: tuple[str, ...]
    is_named: bool
    shift: Entry = attrs.field(init=False)
    breaks: list[Entry] = attrs.field(init=False)
    most_driving: Entry = attrs.field(init=False)
    most_duration: Entry = attrs.field(init=False)

    @property
    def place(self) -> str:
        return f"problem.vehicles, vehicle {quoted(self.id)}"

    @property
    def is_priced(self) -> bool:
        return (self.options.rate, self.options.fixed_cost) != (1, 0)

    def read_times(
        self,
        common_breaks: list[Entry],
        notation: Notation,
        remarks: Remarks,
        service: Column | None,
    ) -> None:
        own, place = self.options, self.place
        self.shift = setting_entry(f"{place}, shift", own.shift, 0, notation, remarks)
        self.most_driving, self.most_duration = (
            setting_entry(f"{place}, {key}", None, getattr(own, key) or 0, notation, remarks)
            for key in ("max_driving", "max_duration")
        )
        self.breaks = common_breaks
        if own.breaks is not None:
            self.breaks = break_entries(own.breaks, notation, remarks, service, place)

    def limits(self, length_of: Callable[[Entry], float]) -> Limits:
        own = self.options
        return Limits(
            math.inf if own.max_stops is None else own.max_stops,
            math.inf if own.max_driving is None else length_of(self.most_driving),
            math.inf if own.max_distance is None else own.max_distance,
            math.inf if own.max_duration is None else length_of(self.most_duration),
        )

    def driving(self, roads: Roads, is_cost_time: bool) -> Driving:
        slowness = 1 / self.options.speed_factor
        return Driving(roads, slowness, self.options.rate * (slowness if is_cost_time else 1.0))


class Vans(NamedTuple):
    vans: list[Van]
    capacities: Sequence[Column] = ()
    """The columns of a sheet of vehicles, by dimension."""


def list_vans(options: ReadOptions, remarks: Remarks, in_km: Collection[str] = ()) -> Vans:
    """With no word on vehicles, there is one. `in_km` are the keys that go by the km."""
    listed, columns = options.vehicles, list[Column]()
    if isinstance(listed, Path):
        listed, columns = read_vehicle_sheet(listed, options, in_km, remarks)
    elif not isinstance(listed, list):
        listed = [VehicleOptions(count=1 if listed is None else listed)]
    require_fleet_size("problem.vehicles", sum(own.count for own in listed))
    common = read_load("problem.capacity", options.capacity, remarks.faults, is_limit=True)
    vans: list[Van] = []
    for own in listed:
        name = own.name or None if own.id is None else own.id
        skills = [own.skills] if isinstance(own.skills, str) else own.skills
        found = skills_in(";".join(map(str, skills)))
        for copy in range(1, own.count + 1):
            id = len(vans) + 1 if name is None else f"{name} {copy}" if own.count > 1 else name
            place = f"problem.vehicles, vehicle {quoted(id)}, capacity"
            capacity = read_load(place, own.capacity, remarks.faults, is_limit=True) or common
            vans.append(Van(id, own, capacity, found, is_named=name is not None))
    remarks.faults.check()
    if columns and (unlimited := [quoted(van.id) for van in vans if not van.capacity]):
        remarks.warnings.append(f"With no capacity given, any load fits on {some(unlimited)}.")
    if options.roads is None and any(own.profile for own in listed):
        remarks.warnings.append("The vehicles' profiles have no effect without problem.roads.")
    return Vans(vans, columns)
