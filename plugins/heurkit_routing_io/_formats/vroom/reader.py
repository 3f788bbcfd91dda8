"""VROOM's JSON input."""

import contextlib
import json
import re
from collections import Counter
from typing import Any

from heurkit import InputError
from heurkit_routing._model import limits
from heurkit_routing._model.faults import Faults, repeated, some
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.roads import DEFAULT_KMH, Roads
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.stops import Stops
from heurkit_routing_io._common.json_preview import MATRIX, Limit, require_short_lists
from heurkit_routing_io._common.preview import Preview
from heurkit_routing_io._common.strict_json import read_json
from heurkit_routing_io._formats.vroom import keys
from heurkit_routing_io._formats.vroom.locations import Locations
from heurkit_routing_io._formats.vroom.stops import StopReader
from heurkit_routing_io._formats.vroom.unknown_keys import KeyChecker
from heurkit_routing_io._formats.vroom.vehicles import VehicleReader, profile_of, with_distinct_ids
from heurkit_routing_io._roads import distances_needed, great_circle_note
from heurkit_routing_io._settings import VEHICLE_DEFAULTS, ReadOptions

VROOM_LIMITS = {
    "jobs": Limit(limits.MAX_STOPS, f"{limits.MAX_STOPS:,} stops"),
    "shipments": Limit(limits.MAX_STOPS // 2, f"{limits.MAX_STOPS:,} stops, at two a shipment"),
    "vehicles": Limit(limits.MAX_VEHICLES, f"{limits.MAX_VEHICLES:,} vehicles"),
    r"vehicles\.breaks": Limit(limits.MAX_BREAKS, f"{limits.MAX_BREAKS} breaks"),
    r"vehicles\.capacity": Limit(limits.MAX_DIMENSIONS, f"{limits.MAX_DIMENSIONS} dimensions"),
    r"(jobs|shipments\.(pickup|delivery)|vehicles\.breaks)\.time_windows": Limit(
        limits.MAX_WINDOWS, f"{limits.MAX_WINDOWS:,} windows"
    ),
    r"(matrix|matrices\..*\.(durations|costs|distances))(\[\])?": MATRIX,
}


def preview_vroom(preview: Preview) -> None:
    with preview.open() as text:
        require_short_lists(text, VROOM_LIMITS)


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
        return _Reader(document, options, faults).instance(options)


def lists_several_vehicles(text: str) -> bool:
    """Whether a request has several vehicles, found without parsing its matrices."""
    for key in re.finditer(r'(?<!\\)"vehicles"\s*:\s*(?=\[)', text):
        with contextlib.suppress(ValueError, RecursionError):
            if json.JSONDecoder().raw_decode(text, key.end())[0][1:]:
                return True
    return False


class _Reader:
    def __init__(self, document: dict[str, Any], options: ReadOptions, faults: Faults) -> None:
        self.faults, self.notes, self.warnings = faults, list[str](), list[str]()
        self.checker = KeyChecker(faults)
        self.checker.check("problem", "top level", document)
        faults.check()
        tables = keys.objects_of(document, "vehicles")
        if options.reload:  # only then does false say more than no key
            tables = [t | {"reload": {"max": 0}} if t.get("reload") is False else t for t in tables]
        self.jobs = keys.objects_of(document, "jobs", is_optional=True)
        self.shipments = keys.objects_of(document, "shipments", is_optional=True)
        limits.require_fleet_size("vehicles", len(tables))
        limits.require_size(len(self.jobs) + 2 * len(self.shipments))
        self.types = {None if table.get("type") is None else str(table["type"]) for table in tables}
        profiles = dict.fromkeys(map(profile_of, tables))
        self.locations = Locations(document, profiles, self.checker, faults)
        self.readers = [
            VehicleReader(table, number, len(tables) == 1, self.locations, self.checker, faults)
            for number, table in enumerate(tables, 1)
        ]
        self.vehicles = list(with_distinct_ids(reader.vehicle for reader in self.readers))
        if shared := repeated(reader.vehicle.id for reader in self.readers):
            self.warnings.append(
                f"Several vehicles have the id {some(shared)}. Each may drive a route, and the "
                "plan adds #2, #3 and so on to the later ones."
            )

    def instance(self, options: ReadOptions) -> Instance:
        if self.locations.matrices and options.roads is not None:
            raise InputError("problem.roads has no effect beside the file's matrices; remove one")
        usable = ["rounding"] if self.locations.matrices else ["speed", "roads", "roads_timeout"]
        options.require_only("VROOM JSON", "charset", *VEHICLE_DEFAULTS, *usable)
        stops = self._stops()
        load_bound = Stops(stop for stop in stops if stop.type != "delivery").load_bound()
        for reader in self.readers:
            reader.check_break_loads(load_bound)
        self._check_task_costs(stops)
        self.faults.check()
        self.locations.check_diagonals(self._shared_locations(stops))
        roads, cost_unit = self._roads(options)
        self.warnings += self.locations.warnings + [w for one in self.readers for w in one.warnings]
        self.warnings += self.checker.warnings()
        return Instance(
            stops,
            self.vehicles,
            roads=roads,
            time_unit="seconds",
            cost_unit="" if any(vehicle.is_priced for vehicle in self.vehicles) else cost_unit,
            distance_unit="m",
            names_places_by_index=bool(self.locations.matrices),
            notes=self.notes,
            warnings=[*options.rounding_warnings(), *dict.fromkeys(self.warnings)],
        )

    def _shared_locations(self, stops: Stops) -> set[int]:
        """The locations of stops at which there is also another stop, or a depot."""
        counts = Counter(stops.column("location").tolist())
        places = (end for one in self.vehicles for end in (one.start, one.end, *one.reload_places))
        depots = {place.location for place in places if place}
        return {location for location, count in counts.items() if count > 1 or location in depots}

    def _check_task_costs(self, stops: Stops) -> None:
        """Refuse a `per_task_hour` that could decide the vehicle or the order of a job."""
        rates = {reader.per_task_hour for reader in self.readers}
        if not any(rates) or not any(stop.service or stop.setup for stop in stops):
            return
        shared = self._shared_locations(stops)
        if len(rates) > 1 or any(stop.setup and stop.location in shared for stop in stops):
            self.faults.add("costs.per_task_hour", f"the cost of task time {keys.NOT_MODELED}")
        self.warnings.append("costs.per_task_hour is left out of the cost.")

    def _roads(self, options: ReadOptions) -> tuple[dict[str | None, Roads], str]:
        """The roads of each profile, and the unit of a leg's cost."""
        locations, profiles = self.locations, distances_needed(self.vehicles)
        if locations.matrices:
            roads = {key: locations.given_roads(str(key)) for key in profiles}
            return roads, "s" if all(one.costs is None for one in roads.values()) else ""
        if options.roads is not None:
            from heurkit_routing_io._roads.osrm import OsrmRoads

            osrm = OsrmRoads(options, locations.named, km_per_unit=0.001)
            roads = osrm.roads(profiles, time_per_second=1)
            self.notes += osrm.notes
            self.warnings[:0] = osrm.warnings
            return roads, "s"
        self.notes.append(great_circle_note(options.speed))
        if len(profiles) > 1:
            self.warnings.append(
                "With no matrices, all profiles drive at one speed. Give each its own matrices or "
                "problem.roads, or each vehicle a speed_factor."
            )
        is_priced = any(vehicle.is_priced for vehicle in self.vehicles)
        straight = locations.straight_roads(options.speed or DEFAULT_KMH, is_priced)
        return dict.fromkeys(profiles, straight), "km"

    def _stops(self) -> Stops:
        reader = StopReader(
            self.types, self._needs_loads(), self.locations, self.checker, self.faults
        )
        stops = Stops(reader.read(self.jobs, self.shipments))
        self.warnings += reader.warnings
        return stops

    def _needs_loads(self) -> bool:
        """Whether a capacity limits the loads, or a rule such as `backhauls` may look at them."""
        has_rules = Stop.plugin_fields() or any(one.rule_fields for one in self.vehicles)
        return bool(has_rules) or any(reader.limits_load for reader in self.readers)
