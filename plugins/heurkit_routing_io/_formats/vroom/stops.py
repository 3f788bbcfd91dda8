"""The jobs and the shipments of a VROOM request."""

from collections.abc import Iterator
from typing import Any

from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing._model.shipment import Shipment
from heurkit_routing._model.stop import Stop
from heurkit_routing_io._formats.vroom import keys
from heurkit_routing_io._formats.vroom.locations import Locations
from heurkit_routing_io._formats.vroom.unknown_keys import KeyChecker

_LOADS = "amount", "delivery", "pickup"
_OF_BOTH_ENDS = {**dict.fromkeys(_LOADS, "amount"), "skills": "skills", "priority": "priority"}
"""A job's keys that an end does not have, each with the shipment's key for it."""
_OF_ONE_END = "location", "location_index", "service", "setup", "time_windows"


class StopReader:
    """Parses jobs, and the pickup and the delivery of each shipment, into stops."""

    def __init__(
        self,
        vehicle_types: set[str | None],
        reads_loads: bool,
        locations: Locations,
        checker: KeyChecker,
        faults: Faults,
    ) -> None:
        self._types, self._ignored = vehicle_types, () if reads_loads else _LOADS
        self._locations, self._checker, self._faults = locations, checker, faults
        self._declared, self._seen = Stop.attributes(), set[tuple[str, str]]()
        self.warnings: list[str] = []

    def read(self, jobs: list[dict[str, Any]], shipments: list[dict[str, Any]]) -> Iterator[Stop]:
        for number, job in enumerate(jobs):
            id, where = self._identify("job", f"jobs[{number}]", job)
            yield self._stop(id, where, self._checker.check("job", where, job))
        for number, shipment in enumerate(shipments):
            yield from self._ends(f"shipments[{number}]", shipment)

    def _ends(self, where: str, table: dict[str, Any]) -> tuple[Stop, ...]:
        shared = self._checker.check("shipment", where, table)
        steps = {end: shared.pop(end, None) for end in keys.ENDS}
        if lacking := [end for end, step in steps.items() if not isinstance(step, dict)]:
            cause = f"needs a {' and a '.join(lacking)}, as an object with an id and a location"
            self._faults.add(where, f"{cause}; a stop with no other end is a job")
            return ()
        self._check_placement(where, table, shared)
        values = self._values(where, shared)
        amount, ends = values.pop("demand", ()), []
        for end, step in steps.items():
            id, at_end = self._identify(end, f"{where}.{end}", step)
            ends.append(self._stop(id, at_end, self._checker.check("shipment step", at_end, step)))
        return Shipment(*ends, amount=amount, **values).ends

    def _check_placement(self, where: str, table: dict[str, Any], shared: dict[str, Any]) -> None:
        """Refuse what stands only where VROOM would not read it, or in two places that disagree."""
        for end in keys.ENDS:
            step, at_end = table[end], f"{where}.{end}"
            for key, meant in _OF_BOTH_ENDS.items():
                if step.get(key) and table.get(meant) is None:
                    self._faults.add(f"{at_end}, {key}", f"give it as the shipment's {meant}")
            for key in _OF_ONE_END:
                if table.get(key) and step.get(key) is None:
                    self._faults.add(where, f"{key} belongs on its pickup and its delivery")
            for key in sorted(shared.keys() & step.keys() - keys.KEYS["shipment"]):
                if None not in (step[key], shared[key]) and step[key] != shared[key]:
                    self._faults.add(at_end, f"its {key} differs from the shipment's; remove one")

    def _identify(self, type: str, path: str, table: dict[str, Any]) -> tuple[int | str, str]:
        """A stop's id, and what an error calls the stop."""
        if (id := keys.id_of(table, default="")) != table.get("id"):
            self._faults.add(path, f"id must be an integer, not {quoted(table.get('id'))}")
            id = path
        where = f"{type} {quoted(id)}"
        if (type, str(id)) in self._seen:
            self._faults.add(where, "the id is repeated")
        self._seen.add((type, str(id)))
        return id, where

    def _stop(self, id: int | str, where: str, table: dict[str, Any]) -> Stop:
        values = self._values(where, table)
        return Stop(id, **values, **self._locations.locate(where, table, "location"))

    def _values(self, where: str, table: dict[str, Any]) -> dict[str, Any]:
        table = {key: value for key, value in table.items() if key not in self._ignored}
        values = keys.read_attributes(Stop, where, table, self._faults)
        if (amount := table.get("amount")) is not None and "demand" not in values:
            if "pickup" in values:
                self.warnings.append("As in VROOM, a job's amount is ignored beside its pickup.")
            else:
                at_key = f"{where}, amount"
                values["demand"] = self._declared["demand"].checked(at_key, amount, self._faults)
        for key in ("service", "setup"):
            if isinstance(per_type := table.get(f"{key}_per_type"), dict):
                values[key] = self._common_time(where, key, per_type, values.get(key))
            elif per_type:
                cause = f"must be an object with a time for each type, not {quoted(per_type)}"
                self._faults.add(f"{where}, {key}_per_type", cause)
        return values

    def _common_time(self, where: str, key: str, per_type: dict[str, Any], default: Any) -> Any:
        """The service or setup time that all types of vehicle have at a stop."""
        given = (per_type.get(type_, default) for type_ in self._types)  # type: ignore[arg-type]
        times = {self._declared[key].checked(f"{where}, {key}", one, self._faults) for one in given}
        if len(times) > 1:
            self._faults.add(where, f"a {key}_per_type that differs by vehicle {keys.NOT_MODELED}")
        return times.pop()
