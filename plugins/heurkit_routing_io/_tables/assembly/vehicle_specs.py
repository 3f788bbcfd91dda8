"""The vehicles that the settings ask for, one by one, and what each becomes in the model."""

from collections.abc import Callable
from typing import Any

import attrs

from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.limits import require_fleet_size
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._settings import VehicleOptions
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.assembly.setting_times import break_records, setting_record
from heurkit_routing_io._tables.cells.values import skills_in
from heurkit_routing_io._tables.columns.context import TableContext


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

    def read_times(self, common_breaks: list[Record], context: TableContext) -> None:
        own, where = self.options, self.where
        self.shift = setting_record(f"{where}, shift", own.shift, 0, context)
        self.durations = {
            declared.name: setting_record(f"{where}, {declared.name}", None, value, context)
            for declared, value in own.attribute_values().items()
            if declared.kind is Kind.DURATION
        }
        self.breaks = common_breaks
        if own.breaks is not None:
            self.breaks = break_records(own.breaks, where, context)

    def attributes(self, length_of: Callable[[Record], float]) -> dict[str, Any]:
        """`values`, and the durations in the instance's unit."""
        return self.values | {name: length_of(record) for name, record in self.durations.items()}


def read_vehicle_times(specs: list[VehicleSpec], context: TableContext) -> None:
    """Parse each vehicle's shift, breaks and time limits."""
    breaks = break_records(context.options.breaks or [], "problem.breaks", context)
    for spec in specs:
        spec.read_times(breaks, context)
    context.faults.check()


def vehicle_specs(listed: list[VehicleOptions], context: TableContext) -> list[VehicleSpec]:
    """A spec for each vehicle, so that an entry with a `count` gives several."""
    require_fleet_size("problem.vehicles", sum(options.count for options in listed))
    capacity = Vehicle.attributes()["capacity"]
    common = capacity.checked("problem.capacity", context.options.capacity, context.faults)
    specs: list[VehicleSpec] = []
    for options in listed:
        name = options.name or None if options.id is None else options.id
        for copy in range(1, options.count + 1):
            id = len(specs) + 1 if name is None else f"{name} {copy}" if options.count > 1 else name
            spec = VehicleSpec(
                id, options, name is not None, {"capacity": common} if common else {}
            )
            spec.values |= _untimed_values(spec, context)
            specs.append(spec)
    context.faults.check()
    return specs


def _untimed_values(spec: VehicleSpec, context: TableContext) -> dict[str, Any]:
    values = {}
    for declared, value in spec.options.attribute_values().items():
        if declared.kind is Kind.LABELS:
            value = skills_in(value if isinstance(value, str) else ";".join(map(str, value)))
        if declared.kind is not Kind.DURATION and value != []:
            where = f"{spec.where}, {declared.name}"
            values[declared.name] = declared.checked(where, value, context.faults)
    return values
