"""VROOM's JSON input."""

import contextlib
import json
import re
from typing import Any

import attrs

from heurkit import InputError
from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import (
    MAX_BREAKS,
    MAX_DIMENSIONS,
    MAX_STOPS,
    MAX_VEHICLES,
    MAX_WINDOWS,
    require_fleet_size,
    require_size,
)
from heurkit_routing._model.objective import absence_penalties
from heurkit_routing._model.stop import OPEN_SHIFT, Stop
from heurkit_routing._model.streets import Streets
from heurkit_routing._model.timescale import Timescale
from heurkit_routing._model.vehicle import Roads
from heurkit_routing_io._common.fleets import (
    Sites,
    most_on_board,
    read_load,
    read_skills,
    with_fleet,
)
from heurkit_routing_io._common.json_lists import MATRIX, Limit
from heurkit_routing_io._common.jsontext import read_json
from heurkit_routing_io._formats.vroom.keys import (
    NOT_MODELED,
    amount_of,
    check_keys,
    id_of,
    objects_of,
    windows_of,
)
from heurkit_routing_io._formats.vroom.locations import Places
from heurkit_routing_io._formats.vroom.vehicles import VehicleReader, profile_of
from heurkit_routing_io._settings import DEFAULT_KMH, ReadOptions

_MOST_WARNINGS = 20
VROOM_LIMITS = {
    "jobs": Limit(MAX_STOPS, f"{MAX_STOPS:,} stops"),
    "vehicles": Limit(MAX_VEHICLES, f"{MAX_VEHICLES:,} vehicles"),
    r"vehicles\.breaks": Limit(MAX_BREAKS, f"{MAX_BREAKS} breaks"),
    r"vehicles\.capacity": Limit(MAX_DIMENSIONS, f"{MAX_DIMENSIONS} dimensions"),
    r"(jobs|vehicles\.breaks)\.time_windows": Limit(MAX_WINDOWS, f"{MAX_WINDOWS:,} windows"),
    r"(matrix|matrices\..*\.(durations|costs|distances))(\[\])?": MATRIX,
}


def read_vroom(text: str, options: ReadOptions) -> Instance:
    document = read_json(text)
    if not isinstance(document, dict):
        raise InputError('VROOM JSON is an object with "vehicles" and "jobs"')
    if "durations" in document and "vehicles" not in document:
        raise InputError(
            "this is an OSRM table: give it as problem.matrix, beside a table of stops"
        )
    if options.breaks:
        raise InputError('problem.breaks does not apply to VROOM JSON; give the vehicle "breaks"')
    with Faults() as faults:
        return _Reader(document, faults).instance(options)


def lists_several_vehicles(text: str) -> bool:
    """Without reading the matrices."""
    for key in re.finditer(r'(?<!\\)"vehicles"\s*:\s*(?=\[)', text):
        with contextlib.suppress(ValueError, RecursionError):
            if json.JSONDecoder().raw_decode(text, key.end())[0][1:]:
                return True
    return False


class _Reader:
    def __init__(self, document: dict[str, Any], faults: Faults) -> None:
        self.faults, self.notes, self.streets = faults, list[str](), tuple[Streets, ...]()
        self.warnings = check_keys("problem", "top level", document, faults)
        faults.check()
        self.tables = objects_of(document, "vehicles")
        self.jobs = objects_of(document, "jobs", is_optional=True)
        require_fleet_size("vehicles", len(self.tables))
        require_size(len(self.jobs))
        if document.get("shipments"):
            faults.add("shipments", f"pickup and delivery {NOT_MODELED}")
        self.types = {own if isinstance(own := t.get("type"), str) else None for t in self.tables}
        self.places = Places(document, dict.fromkeys(map(profile_of, self.tables)), faults)
        self.vehicles = [
            VehicleReader(table, number, not self.tables[1:], self.places, faults)
            for number, table in enumerate(self.tables, 1)
        ]

    def instance(self, options: ReadOptions) -> Instance:
        if self.places.matrices and options.roads is not None:
            raise InputError("problem.roads has no effect beside the file's matrices; remove one")
        usable = ["rounding"] if self.places.matrices else ["speed", "roads", "roads_timeout"]
        options.require_only("VROOM JSON", "charset", *usable)
        stops = self._stops()
        self.faults.check()
        absence_penalties([stop.priority for stop in stops])  # its limit, before any matrix is made
        sites = Sites([stop.place for stop in stops], [one.ends for one in self.vehicles])
        roads, unit = self._roads(sites, options)
        first, scale = roads[self.vehicles[0].profile], Timescale(unit="seconds")
        instance = Instance(
            None, stops, None, OPEN_SHIFT, first.travel, first.cost, True, scale, unit, self.notes
        )
        most = most_on_board(instance)
        vehicles = [one.vehicle(sites, roads[one.profile], most) for one in self.vehicles]
        self.faults.check()
        self.warnings += self.places.warnings + [w for one in self.vehicles for w in one.warnings]
        warnings = [*options.idle_rounding(), *dict.fromkeys(self.warnings)][:_MOST_WARNINGS]
        return with_fleet(attrs.evolve(instance, warnings=warnings, streets=self.streets), vehicles)

    def _roads(self, sites: Sites, options: ReadOptions) -> tuple[dict[str, Roads], str]:
        """Those of each profile, and the unit of cost."""
        places, profiles = self.places, {one.profile for one in self.vehicles}
        measured = {one.profile for one in self.vehicles if one.needs_distances}
        is_priced = any(one.is_priced for one in self.vehicles)
        if places.matrices:
            roads = {name: places.given_roads(name, sites, name in measured) for name in profiles}
            is_time = all(own.cost is own.travel for own in roads.values())
            return roads, "s" if is_time and not is_priced else ""
        if options.roads is not None:
            return self._by_server(sites, options, measured), "" if is_priced else "s"
        speed = options.speed or DEFAULT_KMH
        assumed = "" if options.speed else ", which was assumed (problem.speed)"
        self.notes.append(f"Travel is great-circle km, driven at {speed:g} km/h{assumed}.")
        if len(profiles) > 1:
            self.warnings.append(
                "With no matrices, all profiles drive at one speed. Give each its own matrices or "
                "problem.roads, or each vehicle a speed_factor."
            )
        straight = places.straight_roads(sites, speed, is_priced, bool(measured))
        return dict.fromkeys(profiles, straight), "" if is_priced else "km"

    def _by_server(
        self, sites: Sites, options: ReadOptions, measured: set[str]
    ) -> dict[str, Roads]:
        from heurkit_routing_io._roads.osrm import Inquiry

        inquiry, roads = Inquiry(options, self.places.named, km_a_unit=0.001), {}
        ways = inquiry.ways(one.profile for one in self.vehicles)
        for profile, own in ways.items():
            seconds = sites.matrix(own.seconds)
            meters = sites.matrix(own.lengths) if profile in measured else None
            roads[str(profile)] = Roads(seconds, seconds, meters)
        self.streets = tuple(ways[one.profile].streets for one in self.vehicles)
        self.notes += inquiry.notes
        self.warnings[:0] = inquiry.warnings
        return roads

    def _stops(self) -> list[Stop]:
        stops, faults = dict[str, Stop](), self.faults
        has_loads = any(vehicle.capacity for vehicle in self.vehicles) or any(
            one.get("max_load")
            for table in self.tables
            for one in objects_of(table, "breaks", is_optional=True)
        )
        for number, job in enumerate(self.jobs):
            if (name := id_of(job, default="")) != job.get("id"):
                faults.add(f"jobs[{number}]", f"id must be an integer, not {quoted(job.get('id'))}")
                name = f"jobs[{number}]"
            place = f"job {quoted(name)}"
            if str(name) in stops:
                faults.add(place, "the id is repeated")
            self.warnings += check_keys("job", place, job, faults)
            keys = "amount" if job.get("delivery") is None else "delivery", "pickup"
            loads = (job.get(key) if has_loads else None for key in keys)
            delivery, pickup = (
                read_load(f"{place}, {key}", load, faults)
                for key, load in zip(keys, loads, strict=True)
            )
            stops[str(name)] = Stop(
                name,
                windows_of(place, job, faults),
                self._duration(place, job, "service"),
                self._duration(place, job, "setup"),
                *self.places.locate(place, job, "location"),
                description=str(job.get("description") or ""),
                priority=amount_of(place, job, "priority", faults),
                delivery=delivery,
                pickup=pickup,
                skills=read_skills(f"{place}, skills", job.get("skills") or None, faults),
            )
        return list(stops.values())

    def _duration(self, place: str, job: dict[str, Any], key: str) -> float:
        per_type = own if isinstance(own := job.get(f"{key}_per_type"), dict) else {}
        times = {
            amount_of(place, {key: per_type[kind]} if kind in per_type else job, key, self.faults)
            for kind in self.types
        }
        if len(times) > 1:
            self.faults.add(place, f"a {key}_per_type that differs by vehicle {NOT_MODELED}")
        return times.pop()
