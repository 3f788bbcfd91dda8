"""VROOM's JSON input, for one vehicle."""

import math
from typing import Any

import numpy as np

from heurkit import InputError, Values
from heurkit_mtwtsp._formats.distances import great_circle
from heurkit_mtwtsp._formats.faults import (
    Faults,
    is_number,
    quoted,
    require_few_windows,
    require_size,
)
from heurkit_mtwtsp._formats.jsontext import read_json, read_matrix
from heurkit_mtwtsp._formats.options import DEFAULT_KMH, ReadOptions
from heurkit_mtwtsp._formats.vroom_keys import check_keys, refuse_binding_limits
from heurkit_mtwtsp._model.instance import Instance, between_nodes
from heurkit_mtwtsp._model.stop import OPEN_SHIFT, Stop, Window
from heurkit_mtwtsp._model.timescale import Timescale


def read_vroom(text: str, options: ReadOptions) -> Instance:
    document = read_json(text)
    if not isinstance(document, dict):
        raise InputError('VROOM JSON is an object with "vehicles" and "jobs"')
    if "durations" in document and "vehicles" not in document:
        raise InputError(
            "this is an OSRM table: give it as problem.matrix, beside a table of stops"
        )
    with Faults() as faults:
        return _Reader(document, faults).instance(options)


class _Reader:
    def __init__(self, document: dict[str, Any], faults: Faults) -> None:
        self.document, self.faults = document, faults
        self.warnings = check_keys("problem", "top level", document, faults)
        self.notes: list[str] = []
        faults.check()
        vehicles = _objects(document, "vehicles")
        self.jobs = _objects(document, "jobs", is_optional=True)
        if len(vehicles) != 1:
            raise InputError(f"vehicles: exactly one vehicle is planned, not {len(vehicles)}")
        require_size(len(self.jobs))
        self.vehicle = vehicles[0]
        self.warnings += check_keys("vehicle", "vehicle", self.vehicle, faults)
        self.matrices = self._matrices()
        self.points: dict[tuple[float, float], int] = {}

    def instance(self, options: ReadOptions) -> Instance:
        if options.breaks:
            raise InputError(
                'problem.breaks does not apply to VROOM JSON; give the vehicle "breaks"'
            )
        options.require_only(
            "VROOM JSON", "breaks", "charset", *([] if self.matrices else ["speed"])
        )
        start, end = self._terminal("start"), self._terminal("end")
        if start is None and end is None:
            self.faults.add("vehicle", "needs a start or an end")
        stops, breaks = self._stops(), self._breaks()
        window = self.vehicle.get("time_window")
        shift = self.faults.window("vehicle, time_window", window) if window else OPEN_SHIFT
        slowness = self._slowness()
        self.faults.check()

        def of_nodes(matrix: Values) -> Values:
            places = (stop.place for stop in stops)
            return between_nodes(
                matrix, start.place if start else None, places, end.place if end else None
            )

        if self.matrices:
            given = {name: of_nodes(matrix) for name, matrix in self.matrices.items()}
            travel = given["durations"] if slowness == 100 else given["durations"] * slowness / 100
            distances = given.get("distances")
            cost, unit = (given["costs"], "") if "costs" in given else (travel, "s")
        else:
            speed = options.speed or DEFAULT_KMH
            cost, unit = of_nodes(great_circle(np.array(list(self.points)))), "km"
            travel, distances = cost * (36 * slowness / speed), cost * 1000
            assumed = "" if options.speed else ", which was assumed (problem.speed)"
            self.notes.append(f"Travel is great-circle km, driven at {speed:g} km/h{assumed}.")
        if (priced := self._priced(travel, distances)) is not None:
            cost, unit = priced, ""
        refuse_binding_limits(self.document, travel, distances, self.faults)
        warnings = list(dict.fromkeys(self.warnings))[:20]
        timescale = Timescale(unit="seconds")
        return Instance(
            start,
            stops,
            end,
            shift,
            travel,
            cost,
            True,
            timescale,
            unit,
            self.notes,
            warnings,
            breaks=breaks,
            states_start=bool(window),
        )

    def _matrices(self) -> dict[str, Values]:
        profiles, profile = self.document.get("matrices"), self.vehicle.get("profile") or "car"
        if not profiles:
            old = self.document.get("matrix")
            return {} if old is None else {"durations": read_matrix("matrix", old)}
        own = profiles.get(str(profile)) if isinstance(profiles, dict) else None
        if not isinstance(own, dict):
            raise InputError(
                f"matrices: there are none for the vehicle's profile {quoted(profile)}"
            )
        place = f"matrices.{profile}"
        self.warnings += check_keys("matrices", place, own, self.faults)
        self.faults.check()
        if own.get("durations") is None:
            raise InputError(f"{place}: needs durations")
        names = [name for name in ("durations", "costs", "distances") if own.get(name) is not None]
        matrices = {name: read_matrix(f"{place}.{name}", own[name]) for name in names}
        if len({len(matrix) for matrix in matrices.values()}) > 1:
            sizes = ", ".join(f"{name} has {len(matrices[name])} rows" for name in names)
            raise InputError(f"{place}: the matrices differ in size: {sizes}")
        return matrices

    def _terminal(self, key: str) -> Stop | None:
        if self.vehicle.get(key) is None and self.vehicle.get(f"{key}_index") is None:
            return None
        place, point = self._location("vehicle", self.vehicle, key)
        is_round_trip = all(
            self.vehicle.get(f"start{tail}") == self.vehicle.get(f"end{tail}")
            for tail in ("", "_index")
        )
        return Stop("depot" if is_round_trip else key, place=place, point=point)

    def _location(
        self, owner: str, table: dict[str, Any], key: str
    ) -> tuple[int, tuple[float, float] | None]:
        """The row of the matrix, and the coordinates if there are any."""
        pair, index = table.get(key), table.get(f"{key}_index")
        if isinstance(pair, list) and len(pair) == 3 and is_number(pair[2]):
            pair = pair[:2]  # without the altitude
        point = None if pair is None else self.faults.point(f"{owner}, {key}", pair, True)
        if not self.matrices:
            if point is None:
                self.faults.add(owner, f"needs {key} as [lon, lat], since there are no matrices")
            return self.points.setdefault(point or (0.0, 0.0), len(self.points)), point
        size = len(self.matrices["durations"])
        if not (is_number(index) and 0 <= index < size and index % 1 == 0):
            cause = f"{key}_index must be a row of the matrix, 0 to {size - 1}, not {quoted(index)}"
            self.faults.add(owner, cause)
            return 0, point
        return int(index), point

    def _stops(self) -> list[Stop]:
        stops: dict[str, Stop] = {}
        for number, job in enumerate(self.jobs):
            name = job.get("id")
            if isinstance(name, float) and name.is_integer():
                name = int(name)
            if isinstance(name, bool) or not isinstance(name, int | str):
                self.faults.add(f"jobs[{number}]", f"id must be an integer, not {quoted(name)}")
                name = f"jobs[{number}]"
            place = f"job {quoted(name)}"
            if str(name) in stops:
                self.faults.add(place, "the id is repeated")
            self.warnings += check_keys("job", place, job, self.faults)
            windows = self._windows(place, job)
            times = self._duration(place, job, "service"), self._duration(place, job, "setup")
            location = self._location(place, job, "location")
            stops[str(name)] = Stop(
                name,
                windows,
                *times,
                *location,
                str(job.get("description") or ""),
                self._amount(place, job, "priority"),
            )
        return list(stops.values())

    def _breaks(self) -> tuple[Stop, ...]:
        breaks = []
        for number, one in enumerate(_objects(self.vehicle, "breaks", is_optional=True), 1):
            name = one["id"] if isinstance(one.get("id"), int | str) else number
            place = f"break {quoted(name)}"
            self.warnings += check_keys("break", place, one, self.faults)
            windows, length = self._windows(place, one), self._amount(place, one, "service")
            breaks.append(
                Stop(name, windows, length, description=str(one.get("description") or ""))
            )
        return tuple(breaks)

    def _windows(self, place: str, task: dict[str, Any]) -> list[Window]:
        pairs = task.get("time_windows")
        pairs = pairs if isinstance(pairs, list) else [] if pairs is None else [pairs]
        require_few_windows(place, len(pairs))
        return [self.faults.window(f"{place}, time_windows", pair) for pair in pairs]

    def _amount(self, place: str, task: dict[str, Any], key: str) -> float:
        return 0.0 if task.get(key) is None else self.faults.amount(f"{place}, {key}", task[key])

    def _duration(self, place: str, job: dict[str, Any], key: str) -> float:
        per_type, own_type = job.get(f"{key}_per_type"), self.vehicle.get("type")
        if isinstance(per_type, dict) and isinstance(own_type, str) and own_type in per_type:
            job = {key: per_type[own_type]}
        return self._amount(place, job, key)

    def _slowness(self) -> int:
        """Travel times in percent. VROOM rounds 1 / speed_factor to two decimals."""
        factor = self.vehicle.get("speed_factor")
        if factor is not None and not (is_number(factor) and 0.01 <= factor <= 5):
            self.faults.add("vehicle, speed_factor", f"must lie in (0, 5], not {quoted(factor)}")
            return 100
        return math.floor(1 / (factor or 1) * 100 + 0.5)

    def _priced(self, travel: Values, distances: Values | None) -> Values | None:
        """Cost by the vehicle's own rates for time and distance, if it has any."""
        rates = self.vehicle.get("costs") or {}
        if not isinstance(rates, dict):
            raise InputError(f"vehicle, costs: must be an object, not {quoted(rates)}")
        self.warnings += check_keys("costs", "vehicle, costs", rates, self.faults)
        per_hour = self.faults.amount("vehicle, costs.per_hour", rates.get("per_hour", 3600))
        per_km = self.faults.amount("vehicle, costs.per_km", rates.get("per_km", 0))
        if rates.get("fixed") or rates.get("per_task_hour"):
            self.warnings.append(
                "Cost is travel alone: costs.fixed and per_task_hour are left out."
            )
        if (per_hour, per_km) == (3600, 0):
            return None
        if "costs" in self.matrices:
            raise InputError("vehicle, costs: give rates or a costs matrix, not both")
        if per_km and distances is None:
            raise InputError("vehicle, costs.per_km: needs a distances matrix")
        cost: Values = np.nan_to_num(travel, posinf=0) * (per_hour / 3600)
        return cost + distances * (per_km / 1000) if per_km and distances is not None else cost


def _objects(document: dict[str, Any], key: str, is_optional: bool = False) -> list[dict[str, Any]]:
    items = document.get(key)
    if items is None and is_optional:
        return []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f"{key}: must be a list of objects, not {quoted(items)}")
    return items
