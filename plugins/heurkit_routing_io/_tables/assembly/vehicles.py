"""The vehicles that the settings ask for, one by one, and what each becomes in the model."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.limits import require_fleet_size
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.remarks import Remarks
from heurkit_routing_io._settings import ReadOptions, VehicleOptions
from heurkit_routing_io._tables.assembly.records import Entry
from heurkit_routing_io._tables.assembly.setting_times import break_entries, setting_entry
from heurkit_routing_io._tables.assembly.vehicle_table import read_vehicle_sheet
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.values import skills_in
from heurkit_routing_io._tables.columns.header import Column


@attrs.define(eq=False)
class Van:
    """A vehicle as the settings ask for it, which may have several shifts."""

    id: int | str
    options: VehicleOptions
    is_named: bool
    values: dict[str, Any]
    """The attributes that are set and hold no time, by name."""
    shift: Entry = attrs.field(init=False)
    breaks: list[Entry] = attrs.field(init=False)
    durations: dict[str, Entry] = attrs.field(init=False)

    @property
    def place(self) -> str:
        return f"problem.vehicles, vehicle {quoted(self.id)}"

    def read_times(
        self,
        common_breaks: list[Entry],
        notation: Notation,
        remarks: Remarks,
        service: Column | None,
    ) -> None:
        own, place = self.options, self.place
        self.shift = setting_entry(f"{place}, shift", own.shift, 0, notation, remarks)
        self.durations = {
            declared.name: setting_entry(
                f"{place}, {declared.name}", None, value, notation, remarks
            )
            for declared, value in own.attribute_values().items()
            if declared.kind is Kind.DURATION
        }
        self.breaks = common_breaks
        if own.breaks is not None:
            self.breaks = break_entries(own.breaks, notation, remarks, service, place)

    def attributes(self, length_of: Callable[[Entry], float]) -> dict[str, Any]:
        """`values`, and the durations in the instance's unit."""
        return self.values | {name: length_of(entry) for name, entry in self.durations.items()}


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
    capacity = Vehicle.attributes()["capacity"]
    common = capacity.checked("problem.capacity", options.capacity, remarks.faults)
    vans: list[Van] = []
    for own in listed:
        name = own.name or None if own.id is None else own.id
        for copy in range(1, own.count + 1):
            id = len(vans) + 1 if name is None else f"{name} {copy}" if own.count > 1 else name
            vans.append(
                van := Van(id, own, name is not None, {"capacity": common} if common else {})
            )
            van.values |= _timeless_values(van, remarks)
    remarks.faults.check()
    if columns and (unlimited := [quoted(van.id) for van in vans if "capacity" not in van.values]):
        remarks.warnings.append(f"With no capacity given, any load fits on {some(unlimited)}.")
    if options.roads is None and any(van.values.get("profile") for van in vans):
        remarks.warnings.append("The vehicles' profiles have no effect without problem.roads.")
    return Vans(vans, columns)


def _timeless_values(van: Van, remarks: Remarks) -> dict[str, Any]:
    values = {}
    for declared, value in van.options.attribute_values().items():
        if declared.kind is Kind.LABELS:
            value = skills_in(value if isinstance(value, str) else ";".join(map(str, value)))
        if declared.kind is not Kind.DURATION and value != []:
            place = f"{van.place}, {declared.name}"
            values[declared.name] = declared.checked(place, value, remarks.faults)
    return values
