"""The vehicles of a VROOM request."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import attrs

from heurkit import InputError
from heurkit_routing._model.attributes import Load
from heurkit_routing._model.faults import Faults, is_number, quoted
from heurkit_routing._model.limits import require_few_breaks
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Break, Reload, Vehicle
from heurkit_routing_io._formats.vroom import keys
from heurkit_routing_io._formats.vroom.locations import Locations
from heurkit_routing_io._formats.vroom.unknown_keys import KeyChecker

_PER_HOUR = 3600


def profile_of(table: dict[str, Any]) -> str:
    return str(table.get("profile") or "car")


def with_distinct_ids(vehicles: Iterable[Vehicle]) -> Iterator[Vehicle]:
    """VROOM lets vehicles, such as one van's shifts, share an id. The second 7 becomes "7#2"."""
    counts = Counter[str]()
    for vehicle in vehicles:
        counts[id := str(vehicle.id)] += 1
        yield attrs.evolve(vehicle, id=f"{id}#{counts[id]}") if counts[id] > 1 else vehicle


class VehicleReader:
    """Parses one vehicle, and keeps what can be checked only after the jobs are read."""

    def __init__(
        self,
        table: dict[str, Any],
        number: int,
        is_alone: bool,
        locations: Locations,
        checker: KeyChecker,
        faults: Faults,
    ) -> None:
        self._table, self._locations, self._faults = table, locations, faults
        id = keys.id_of(table, default=number)
        self._where = where = "vehicle" if is_alone else f"vehicle {quoted(id)}"
        self._checker, self.warnings = checker, list[str]()
        known = checker.check("vehicle", where, table)
        self._max_loads: list[Load] = []
        self.per_task_hour = 0.0
        start, end = self._depot("start"), self._depot("end")
        if start is None and end is None:
            faults.add(where, "needs a start or an end")
        steps = keys.objects_of(table, "steps", is_optional=True)
        if any(step.get("type") not in ("start", "break", "end") for step in steps):
            cause = "initial routes are not read from a request; remove them, or use --start"
            faults.add(f"{where}, steps", cause)
        if known.get("reload") is not None:
            known["reload"] = self._reload(known["reload"], start, end)
        values = keys.read_attributes(Vehicle, where, known, faults)
        self.vehicle = Vehicle(
            id,
            start,
            end=end,
            just_in_time="shift" not in values,
            breaks=self._breaks(),
            speed_factor=self._speed_factor(),
            profile=profile_of(table),
            **self._costs(values.get("max_distance", math.inf) < math.inf),
            **values,
        )

    @property
    def limits_load(self) -> bool:
        return bool(self.vehicle.capacity) or any(self._max_loads)

    def check_break_loads(self, load_bound: Load) -> None:
        """Refuse a break's `max_load` if some route could exceed it."""
        most = list(map(min, load_bound, self.vehicle.capacity or load_bound))
        if any(a > b for limits in self._max_loads for a, b in zip(most, limits, strict=False)):
            self._faults.add(self._where, f"a break's max_load {keys.NOT_MODELED}")

    def _depot(self, key: str) -> Stop | None:
        table = self._table
        if table.get(key) is None and table.get(f"{key}_index") is None:
            return None
        tails = "", "_index"
        is_round_trip = all(table.get(f"start{tail}") == table.get(f"end{tail}") for tail in tails)
        position = self._locations.locate(self._where, table, key)
        return Stop("depot" if is_round_trip else key, **position)

    def _reload(self, given: Any, *ends: Stop | None) -> Reload:
        where, table = f"{self._where}, reload", {} if given is True else given
        self._checker.check("reload", where, table)
        places = table.get("at")
        if places is not None and not (places and isinstance(places, list)):
            self._faults.add(f"{where}.at", f"must be a list of places, not {quoted(places)}")
            places = None
        at = [self._reload_place(place, ends) for place in places or ()]
        return Reload(at=at, **keys.read_attributes(Reload, where, table, self._faults))

    def _reload_place(self, place: Any, ends: Iterable[Stop | None]) -> Stop:
        """The vehicle's start or end if that is the place, or else a depot named after it."""
        position = self._locations.locate_reload(self._where, place)
        own = (end for end in ends if end and end.location == position["location"])
        name = position["location"] if self._locations.matrices else place
        return next(own, None) or Stop(f"depot at {name}", **position)

    def _breaks(self) -> list[Break]:
        """The breaks in the order in which VROOM takes them: that of their first windows."""
        breaks, faults, limit = [], self._faults, Vehicle.attributes()["capacity"]
        tables = keys.objects_of(self._table, "breaks", is_optional=True)
        require_few_breaks(self._where, len(tables))
        for number, table in enumerate(tables, 1):
            id = keys.id_of(table, default=number)
            where = f"{self._where}, break {quoted(id)}".removeprefix("vehicle, ")
            self._checker.check("break", where, table)
            breaks.append(Break(id, **keys.read_attributes(Break, where, table, faults)))
            max_load = limit.checked(f"{where}, max_load", table.get("max_load"), faults)
            self._max_loads.append(max_load)
        return sorted(breaks, key=lambda one: (max(one.windows[0][0], 0), one.windows[0][1]))

    def _speed_factor(self) -> float:
        """The effective factor, given that VROOM rounds 1 / speed_factor to two decimals."""
        factor = self._table.get("speed_factor")
        if factor is not None and not (is_number(factor) and 0.01 <= factor <= 5):
            cause = f"must lie from 0.01 to 5, not {quoted(factor)}"
            self._faults.add(f"{self._where}, speed_factor", cause)
            return 1.0
        return 100 / math.floor(1 / (factor or 1) * 100 + 0.5)

    def _costs(self, limits_distance: bool) -> dict[str, Any]:
        rates, where, faults = self._table.get("costs") or {}, f"{self._where}, costs", self._faults
        if not isinstance(rates, dict):
            raise InputError(f"{where}: must be an object, not {quoted(rates)}")
        self._checker.check("costs", where, rates)
        self.per_task_hour = faults.amount(
            f"{where}.per_task_hour", rates.get("per_task_hour") or 0
        )
        per_hour = faults.amount(f"{where}.per_hour", rates.get("per_hour", _PER_HOUR))
        per_km = faults.amount(f"{where}.per_km", rates.get("per_km", 0))
        matrices = self._locations.matrices.get(profile_of(self._table))
        if matrices and "costs" in matrices:
            if per_hour != _PER_HOUR:
                raise InputError(f"{where}.per_hour: give rates or a costs matrix, not both")
            if per_km:
                self.warnings.append("As in VROOM, costs.per_km is ignored beside a costs matrix.")
                per_km = 0
        if matrices and "distances" not in matrices:
            if per_km:
                raise InputError(f"{where}.per_km: needs a distances matrix")
            if limits_distance:
                raise InputError(f"{self._where}, max_distance: needs a distances matrix")
        fixed = faults.amount(f"{where}.fixed", rates.get("fixed") or 0)
        return {"fixed_cost": fixed, "rate": per_hour / _PER_HOUR, "distance_rate": per_km / 1000}
