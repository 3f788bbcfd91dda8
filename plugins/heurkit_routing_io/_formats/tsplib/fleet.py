"""The vehicles of a VRPLIB file."""

import math
from collections.abc import Mapping
from typing import Any

import attrs

from heurkit import InputError
from heurkit_routing._model.attributes import Attribute
from heurkit_routing._model.faults import Faults, some
from heurkit_routing._model.limits import require_fleet_size
from heurkit_routing._model.roads import Roads
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Reload, Vehicle
from heurkit_routing._model.windows import OPEN_SHIFT
from heurkit_routing_io._formats.benchmarks import identical_vehicles
from heurkit_routing_io._formats.tsplib.document import Document, keyword_of
from heurkit_routing_io._formats.tsplib.fleet_size import enough_vehicles
from heurkit_routing_io._formats.tsplib.sections import (
    NodeSet,
    columns_of,
    ragged_rows,
    read_columns,
)

_HOMES, RELOADS = "VEHICLES_DEPOT_SECTION", "VEHICLES_RELOAD_DEPOT_SECTION"
_ALLOWED, _MAX_RELOADS = "VEHICLES_ALLOWED_CLIENTS_SECTION", "VEHICLES_MAX_RELOADS_SECTION"
_ATTRIBUTES = {
    "CAPACITY_SECTION": "capacity",
    "VEHICLES_FIXED_COST_SECTION": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST_SECTION": "rate",
    "VEHICLES_MAX_DISTANCE_SECTION": "max_distance",
    "VEHICLES_MAX_DURATION_SECTION": "max_duration",
}


def vehicle_sections() -> list[str]:
    """The sections that have a row for each vehicle."""
    return [*_columns(), _HOMES, RELOADS, _ALLOWED]


def _columns() -> dict[str, Attribute]:
    most = attrs.evolve(Reload.declaration("max"), name="max reloads")
    return columns_of(Vehicle, _ATTRIBUTES) | {_MAX_RELOADS: most}


class FleetReader:
    """Builds the vehicles, and gives the stops the skills that say which may serve them."""

    def __init__(
        self, document: Document, kind: str, depots: Mapping[int, Stop], stops: list[Stop]
    ) -> None:
        self._document, self._kind, self._depots, self.stops = document, kind, depots, stops
        self._places = {id: depot.as_depot() for id, depot in depots.items()}
        self._listed = [section for section in vehicle_sections() if section in document]
        self.warnings: list[str] = []

    def vehicles(self, roads: Roads) -> list[Vehicle]:
        """Vehicle k has the id k, and the k-th row of each section."""
        count = self._given_count()
        if self._listed:
            vehicles = self._read(self._listed_count(count))
        else:
            (vehicle,) = self._read(1)
            if count is None:
                count = enough_vehicles(vehicle, self.stops, roads)
            vehicles = identical_vehicles(vehicle, count, len(self.stops))
        used = {place for one in vehicles for place in (one.start, *one.reload_places)}
        if idle := [id for id, place in self._places.items() if place not in used]:
            self.warnings.append(f"No vehicle has the depot {some(idle)} in a {_HOMES}.")
        return vehicles

    def _given_count(self) -> int | None:
        """VEHICLES, or LKH's synonym SALESMEN, whose default of 1 leaves the count open."""
        document = self._document
        if document.word("SALESMEN", "1") == "1":
            return document.whole_number("VEHICLES") if "VEHICLES" in document else None
        if "VEHICLES" in document and document.word("VEHICLES") != document.word("SALESMEN"):
            raise InputError("SALESMEN and VEHICLES differ, but mean the same; remove one")
        return document.whole_number("SALESMEN")

    def _listed_count(self, given: int | None) -> int:
        count = len(self._document.sections[self._listed[0]]) if given is None else given
        require_fleet_size("vehicles", count)
        return count

    def _read(self, count: int) -> list[Vehicle]:
        if self._document.gives(_MAX_RELOADS) and not self._document.gives(RELOADS):
            raise InputError(f"{keyword_of(_MAX_RELOADS)} needs a {RELOADS}")
        with Faults() as faults:
            rows = read_columns(self._document, _columns(), "vehicle", count, faults)
        depots = NodeSet("node of the DEPOT_SECTION", frozenset(self._depots))
        homes = self._node_lists(_HOMES, count, depots, default=[next(iter(self._depots))])
        reloads = self._node_lists(RELOADS, count, depots, default=[])
        parts = zip(rows, homes, reloads, self._skills(count), strict=True)
        return [self._vehicle(id, *own) for id, own in enumerate(parts, 1)]

    def _vehicle(
        self, id: int, values: dict[str, Any], home: list[int], at: list[int], skills: list[str]
    ) -> Vehicle:
        if len(home) != 1:
            raise InputError(f"{_HOMES}: vehicle {id} needs one depot, but has {len(home)}")
        shift, most = self._depots[home[0]].windows[0], values.pop("max reloads", None)
        if at:
            self._require_open(id, shift, at)
            values["reload"] = Reload(max=most, at=[self._places[place] for place in at])
        if self._kind == "VRPB":
            values["backhauls"] = True
        if "DISTANCE" in self._document:  # it includes service times, so it limits the duration
            limit = self._document.amount("DISTANCE")
            if "TW" not in self._kind and shift == OPEN_SHIFT:
                shift = 0.0, limit
            else:
                values["max_duration"] = min(limit, values.get("max_duration", math.inf))
        return Vehicle(id, self._places[home[0]], shift=shift, skills=skills, **values)

    def _require_open(self, id: int, shift: tuple[float, float], places: list[int]) -> None:
        for place in places:
            opens, closes = self._depots[place].windows[0]
            if opens > shift[0] or closes < shift[1]:
                raise InputError(
                    f"{RELOADS}: the window of depot {place} does not span the shift of vehicle "
                    f"{id}, and opening hours for reloads are not supported"
                )

    def _node_lists(
        self, section: str, count: int, nodes: NodeSet, default: list[int]
    ) -> list[list[int]]:
        """The nodes that a section or its keyword lists for each vehicle."""
        document, keyword = self._document, keyword_of(section)
        if section in document and keyword in document:
            raise InputError(f"{keyword} and {section} mean the same; remove one")
        if section in document:
            lines = ragged_rows(section, document.sections[section], count)
            return [nodes.listed_in(section, line) for line in lines]
        if keyword in document:
            return [nodes.listed_in(keyword, document.keys[keyword])] * count
        return [default] * count

    def _skills(self, count: int) -> list[list[str]]:
        """Each vehicle's skills. Stops that the same vehicles may serve need the same one."""
        skills: list[list[str]] = [[] for _ in range(count)]
        if not self._document.gives(_ALLOWED):
            return skills
        nodes = NodeSet("node", frozenset(range(1, len(self._depots) + len(self.stops) + 1)))
        allowed = list(map(set, self._node_lists(_ALLOWED, count, nodes, default=[])))
        names: dict[tuple[int, ...], str] = {}
        for index, stop in enumerate(self.stops):
            able = tuple(vehicle for vehicle, own in enumerate(allowed) if stop.id in own)
            if len(able) < count:
                name = names.setdefault(able, f"site type {len(names) + 1}")
                changes: dict[str, Any] = {"skills": [name]}
                self.stops[index] = attrs.evolve(stop, **changes)
        for able, name in names.items():
            for vehicle in able:
                skills[vehicle].append(name)
        return skills
