"""The vehicles that the settings ask for, one by one, and what each becomes in the model."""

from collections.abc import Callable
from typing import Any

import attrs

from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted
from heurkit_routing_io._settings import VehicleOptions
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.assembly.setting_times import break_records, setting_record
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.values import skills_in
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.diagnostics import Diagnostics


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


def untimed_values(spec: VehicleSpec, diagnostics: Diagnostics) -> dict[str, Any]:
    values = {}
    for declared, value in spec.options.attribute_values().items():
        if declared.kind is Kind.LABELS:
            value = skills_in(value if isinstance(value, str) else ";".join(map(str, value)))
        if declared.kind is not Kind.DURATION and value != []:
            where = f"{spec.where}, {declared.name}"
            values[declared.name] = declared.checked(where, value, diagnostics.faults)
    return values
