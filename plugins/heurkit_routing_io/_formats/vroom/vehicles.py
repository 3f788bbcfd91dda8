"""One vehicle of a VROOM file."""

import math
from typing import Any

from heurkit import InputError
from heurkit_routing._model.faults import Faults, is_number, quoted
from heurkit_routing._model.limits import require_few_breaks
from heurkit_routing._model.stop import OPEN_SHIFT, Stop
from heurkit_routing._model.vehicle import Driving, Limits, Load, Roads, Vehicle
from heurkit_routing_io._common.fleets import Place, Sites, read_load, read_skills
from heurkit_routing_io._formats.vroom.keys import (
    NOT_MODELED,
    amount_of,
    check_keys,
    id_of,
    objects_of,
    windows_of,
)
from heurkit_routing_io._formats.vroom.locations import Places

_PER_HOUR = 3600
_LIMITS = "max_tasks", "max_travel_time", "max_distance", "max_duration"


def profile_of(table: dict[str, Any]) -> str:
    return str(table.get("profile") or "car")


class VehicleReader:
    """It reads all but the roads, which depend on every vehicle's start and end."""

    def __init__(
        self, table: dict[str, Any], number: int, is_alone: bool, places: Places, faults: Faults
    ) -> None:
        self._table, self._places, self._faults = table, places, faults
        self.id, self.profile = id_of(table, default=number), profile_of(table)
        self.place = place = "vehicle" if is_alone else f"vehicle {quoted(self.id)}"
        self.warnings = check_keys("vehicle", place, table, faults)
        self._start, self._end = self._terminal("start"), self._terminal("end")
        if self._start is None and self._end is None:
            faults.add(place, "needs a start or an end")
        if table.get("steps"):
            faults.add(place, f"steps {NOT_MODELED}")
        require_few_breaks(place, len(objects_of(table, "breaks", is_optional=True)))
        self._limits = Limits(*(amount_of(place, table, key, faults, math.inf) for key in _LIMITS))
        self._fixed, self._per_hour, self._per_km = self._costs()
        self.capacity = read_load(f"{place}, capacity", table.get("capacity"), faults, True)

    @property
    def ends(self) -> tuple[Place, Place]:
        return self._start.place if self._start else None, self._end.place if self._end else None

    @property
    def is_priced(self) -> bool:
        return (self._fixed, self._per_hour, self._per_km) != (0, _PER_HOUR, 0)

    @property
    def needs_distances(self) -> bool:
        return bool(self._per_km) or self._limits.distance < math.inf

    def vehicle(self, sites: Sites, roads: Roads, most_on_board: Load) -> Vehicle:
        table, place, faults = self._table, self.place, self._faults
        window, slowness = table.get("time_window"), self._slowness()
        per_cost = slowness * self._per_hour / _PER_HOUR if roads.cost is roads.travel else 1.0
        return Vehicle(
            self.id,
            self._start,
            self._end,
            sites.of(*self.ends),
            Driving(roads, slowness, per_cost, self._per_km / 1000),
            faults.window(f"{place}, time_window", window) if window else OPEN_SHIFT,
            has_shift_start=bool(window),
            breaks=self._breaks(most_on_board),
            capacity=self.capacity,
            skills=read_skills(f"{place}, skills", table.get("skills") or None, faults),
            fixed_cost=self._fixed,
            limits=self._limits,
            description=str(table.get("description") or ""),
        )

    def _terminal(self, key: str) -> Stop | None:
        table = self._table
        if table.get(key) is None and table.get(f"{key}_index") is None:
            return None
        row, point = self._places.locate(self.place, table, key)
        tails = "", "_index"
        is_round_trip = all(table.get(f"start{tail}") == table.get(f"end{tail}") for tail in tails)
        return Stop("depot" if is_round_trip else key, place=row, point=point)

    def _breaks(self, most_on_board: Load) -> tuple[Stop, ...]:
        breaks, faults = [], self._faults
        for number, one in enumerate(objects_of(self._table, "breaks", is_optional=True), 1):
            name = id_of(one, default=number)
            place = f"{self.place}, break {quoted(name)}".removeprefix("vehicle, ")
            self.warnings += check_keys("break", place, one, faults)
            windows, length = (
                windows_of(place, one, faults),
                amount_of(place, one, "service", faults),
            )
            breaks.append(
                Stop(name, windows, length, description=str(one.get("description") or ""))
            )
            most = map(min, most_on_board, self.capacity or most_on_board)
            allowed = read_load(f"{place}, max_load", one.get("max_load"), faults, True)
            if any(load > limit for load, limit in zip(most, allowed, strict=False)):
                faults.add(self.place, f"a break's max_load {NOT_MODELED}")
        return tuple(breaks)

    def _slowness(self) -> float:
        """VROOM rounds 1 / speed_factor to two decimals."""
        factor = self._table.get("speed_factor")
        if factor is not None and not (is_number(factor) and 0.01 <= factor <= 5):
            cause = f"must lie in (0, 5], not {quoted(factor)}"
            self._faults.add(f"{self.place}, speed_factor", cause)
            return 1.0
        return math.floor(1 / (factor or 1) * 100 + 0.5) / 100

    def _costs(self) -> tuple[float, float, float]:
        """The fixed cost, and those of an hour and of a km."""
        rates, place, faults = self._table.get("costs") or {}, f"{self.place}, costs", self._faults
        if not isinstance(rates, dict):
            raise InputError(f"{place}: must be an object, not {quoted(rates)}")
        self.warnings += check_keys("costs", place, rates, faults)
        if rates.get("per_task_hour"):
            self.warnings.append("costs.per_task_hour is left out of the cost.")
        per_hour = faults.amount(f"{place}.per_hour", rates.get("per_hour", _PER_HOUR))
        per_km = faults.amount(f"{place}.per_km", rates.get("per_km", 0))
        matrices = self._places.matrices.get(self.profile)
        if matrices and "costs" in matrices and (per_hour, per_km) != (_PER_HOUR, 0):
            raise InputError(f"{place}: give rates or a costs matrix, not both")
        if matrices and "distances" not in matrices:
            if per_km:
                raise InputError(f"{place}.per_km: needs a distances matrix")
            if self._limits.distance < math.inf:
                raise InputError(f"{self.place}, max_distance: needs a distances matrix")
        return faults.amount(f"{place}.fixed", rates.get("fixed") or 0), per_hour, per_km
