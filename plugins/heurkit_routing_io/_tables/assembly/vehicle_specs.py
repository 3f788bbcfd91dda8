"""The vehicles and breaks of the settings, whose times are written and parsed as cells are."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import attrs

from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import is_number, quoted
from heurkit_routing._model.limits import require_few_windows, require_fleet_size
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Reload, Vehicle
from heurkit_routing_io._settings import BreakOptions, ReloadOptions, VehicleOptions
from heurkit_routing_io._tables.assembly.fields import TimeValue, with_numbers
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.cells.hours import Hours, Rule, read_pair_rules, read_rules
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.cells.values import skills_in
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import Numeric


@attrs.frozen
class VehicleRow(VehicleOptions):
    """A vehicle from a table, which may have the fields of plugins too."""

    fields: dict[str, Any] = attrs.Factory(dict)


@attrs.define(eq=False)
class VehicleSpec:
    """One vehicle as the settings describe it. It becomes a `Vehicle` for each of its shifts."""

    id: int | str
    options: VehicleOptions
    is_named: bool
    values: dict[str, Any]
    """The attributes that are set, by name. Its ends, shift, breaks and reloads are apart."""
    reload: ReloadOptions | None
    shift: Record = attrs.field(init=False)
    breaks: list[Record] = attrs.field(init=False)
    _reload_values: dict[str, Any] = attrs.field(init=False, factory=dict)

    @property
    def where(self) -> str:
        return f"problem.vehicles, vehicle {quoted(self.id)}"

    def read_times(self, common_breaks: list[Record], context: TableContext) -> None:
        options, where = self.options, self.where
        self.shift = setting_record(f"{where}, shift", options.shift, 0, context)
        for declared, value in options.attribute_values().items():
            if declared.kind is Kind.DURATION:
                record = setting_record(f"{where}, {declared.name}", None, value, context)
                self.values[declared.name] = TimeValue(declared, record)
        if self.reload:
            owner = "problem.reload" if options.reload is None else f"{where}, reload"
            record = setting_record(f"{owner}.service", None, self.reload.service or 0, context)
            service = TimeValue(Reload.declaration("service"), record)
            self._reload_values = {"service": service, "max": self.reload.max}
        self.breaks = common_breaks
        if options.breaks is not None:
            self.breaks = _break_records(options.breaks, where, context)

    def attributes(
        self,
        on_axis: Callable[[TimeValue], float],
        reload_places: Iterable[Stop],
        context: TableContext,
    ) -> dict[str, Any]:
        """All attributes that are set, with the durations and times converted by `on_axis`."""
        values = with_numbers(self.values, on_axis, context)
        if self.reload:
            own = with_numbers(self._reload_values, on_axis, context)
            values["reload"] = Reload(at=list(reload_places), **own)
        return values


def read_vehicle_times(specs: list[VehicleSpec], context: TableContext) -> None:
    """Parse each vehicle's shift, breaks and time limits."""
    breaks = _break_records(context.options.breaks or [], "problem.breaks", context)
    for spec in specs:
        spec.read_times(breaks, context)
    context.faults.check()


def vehicle_specs(listed: list[VehicleOptions], context: TableContext) -> list[VehicleSpec]:
    """A spec for each vehicle, so that an entry with a `count` gives several."""
    require_fleet_size("problem.vehicles", sum(options.count for options in listed))
    common = {
        name: Vehicle.declaration(name).checked(f"problem.{name}", value, context.faults)
        for name in ("capacity", "fixed_cost")
        if (value := getattr(context.options, name)) not in (None, [])
    }
    specs: list[VehicleSpec] = []
    for options in listed:
        name = options.name or None if options.id is None else options.id
        for copy in range(1, options.count + 1):
            id = len(specs) + 1 if name is None else f"{name} {copy}" if options.count > 1 else name
            reload = options.reload_with(context.options.reload)
            spec = VehicleSpec(id, options, name is not None, common.copy(), reload)
            spec.values |= _untimed_values(spec, context)
            specs.append(spec)
    context.faults.check()
    if context.options.roads is None and any(spec.values.get("profile") for spec in specs):
        context.warn("The vehicles' profiles have no effect without problem.roads.")
    return specs


def _untimed_values(spec: VehicleSpec, context: TableContext) -> dict[str, Any]:
    values = spec.options.fields.copy() if isinstance(spec.options, VehicleRow) else {}
    for declared, value in spec.options.attribute_values().items():
        if declared.kind is Kind.LABELS:
            value = skills_in(value)
        if declared.kind is not Kind.DURATION and value != []:
            where = f"{spec.where}, {declared.name}"
            values[declared.name] = declared.checked(where, value, context.faults)
    return values


def setting_record(where: str, window: Any, duration: float | str, context: TableContext) -> Record:
    """A record for a setting's window and duration, to be converted like the table's rows."""
    record = Record.given_by(where)
    with context.at(f"{where}, duration" if window else where):
        record.service = context.notation.duration(_cell(duration))
    with context.at(at_window := f"{where}, window {quoted(window)}"):
        rules = () if window is None else _rules(window, context.notation)
        record.hours = [Hours(at_window, tuple(rule)) for rule in rules if rule]
    require_few_windows(where, sum(len(hours.spans) for hours in record.hours))
    return record


def _break_records(breaks: list[BreakOptions], owner: str, context: TableContext) -> list[Record]:
    records, service = list[Record](), context.mapping.single.get("service")
    for number, one in enumerate(breaks, 1):
        where = f"{owner}, break {number}{f' ({one.name})' if one.name else ''}"
        records.append(record := setting_record(where, one.window, one.duration, context))
        record.id, record.name, (length, unit) = str(number), one.name, record.service
        if length and not unit and service and service.title.unit not in (None, "minutes"):
            context.warn(
                f"The duration of break {record.label} does not take the unit of the column "
                f'{quoted(service.label)}. Give it its own, as in "45 min".'
            )
    context.faults.check()
    return records


def _rules(window: Any, notation: Notation) -> Iterator[list[Rule]]:
    """Parse a setting's window: text, a pair of numbers, or a list of either."""
    if isinstance(window, str):
        yield read_rules(_cell(window), notation)
    elif not isinstance(window, list | tuple) or not window:
        raise CellError('write it as "12:00-13:00", as a pair of numbers, or as a list of those')
    elif len(window) == 2 and all(map(is_number, window)):
        yield read_pair_rules(_cell(window[0]), _cell(window[1]), notation)
    else:
        for one in window:
            yield from _rules(one, notation)


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        if is_blank(value):
            raise CellError("is blank")
        return value
    return "" if value == math.inf else Numeric(f"{value:.15g}")
