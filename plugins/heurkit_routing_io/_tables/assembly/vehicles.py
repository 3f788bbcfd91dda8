"""The vehicles that the settings ask for, one by one, and what each becomes in the model."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.limits import require_fleet_size
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.remarks import Diagnostics
from heurkit_routing_io._settings import ReadOptions, VehicleOptions
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.assembly.setting_times import break_records, setting_record
from heurkit_routing_io._tables.assembly.vehicle_table import read_vehicle_sheet
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.values import skills_in
from heurkit_routing_io._tables.columns.header import Column


@attrs.define(eq=False)
class VehicleSpec:
    """A vehicle as the settings ask for it, which may have several shifts."""

    id: int | str
    options: VehicleOptions
    is_named: bool
    values: dict[str, Any]
    """The attributes that are set and hold no time, by name."""
    shift: Record = attrs.field(init=False)
    breaks: list[Record] = attrs.field(init=False)
    durations: dict[str, Record] = attrs.field(init=False)

    @property
    def where(self) -> str:
        return f"problem.vehicles, vehicle {quoted(self.id)}"

    def read_times(
        self,
        common_breaks: list[Record],
        notation: Notation,
        diagnostics: Diagnostics,
        service: Column | None,
    ) -> None:
        own, where = self.options, self.where
        self.shift = setting_record(f"{where}, shift", own.shift, 0, notation, diagnostics)
        self.durations = {
            declared.name: setting_record(
                f"{where}, {declared.name}", None, value, notation, diagnostics
            )
            for declared, value in own.attribute_values().items()
            if declared.kind is Kind.DURATION
        }
        self.breaks = common_breaks
        if own.breaks is not None:
            self.breaks = break_records(own.breaks, notation, diagnostics, service, where)

    def attributes(self, length_of: Callable[[Record], float]) -> dict[str, Any]:
        """`values`, and the durations in the instance's unit."""
        return self.values | {name: length_of(record) for name, record in self.durations.items()}


class VehicleSpecs(NamedTuple):
    specs: list[VehicleSpec]
    capacities: Sequence[Column] = ()
    """The columns of a sheet of vehicles, by dimension."""


def list_vehicles(
    options: ReadOptions, diagnostics: Diagnostics, in_km: Collection[str] = ()
) -> VehicleSpecs:
    """With no word on vehicles, there is one. `in_km` are the keys that go by the km."""
    listed, columns = options.vehicles, list[Column]()
    if isinstance(listed, Path):
        listed, columns = read_vehicle_sheet(listed, options, in_km, diagnostics)
    elif not isinstance(listed, list):
        listed = [VehicleOptions(count=1 if listed is None else listed)]
    require_fleet_size("problem.vehicles", sum(own.count for own in listed))
    capacity = Vehicle.attributes()["capacity"]
    common = capacity.checked("problem.capacity", options.capacity, diagnostics.faults)
    specs: list[VehicleSpec] = []
    for own in listed:
        name = own.name or None if own.id is None else own.id
        for copy in range(1, own.count + 1):
            id = len(specs) + 1 if name is None else f"{name} {copy}" if own.count > 1 else name
            specs.append(
                spec := VehicleSpec(
                    id, own, name is not None, {"capacity": common} if common else {}
                )
            )
            spec.values |= _untimed_values(spec, diagnostics)
    diagnostics.faults.check()
    if columns and (
        unlimited := [quoted(spec.id) for spec in specs if "capacity" not in spec.values]
    ):
        diagnostics.warnings.append(f"With no capacity given, any load fits on {some(unlimited)}.")
    if options.roads is None and any(spec.values.get("profile") for spec in specs):
        diagnostics.warnings.append("The vehicles' profiles have no effect without problem.roads.")
    return VehicleSpecs(specs, columns)


def _untimed_values(spec: VehicleSpec, diagnostics: Diagnostics) -> dict[str, Any]:
    values = {}
    for declared, value in spec.options.attribute_values().items():
        if declared.kind is Kind.LABELS:
            value = skills_in(value if isinstance(value, str) else ";".join(map(str, value)))
        if declared.kind is not Kind.DURATION and value != []:
            where = f"{spec.where}, {declared.name}"
            values[declared.name] = declared.checked(where, value, diagnostics.faults)
    return values
