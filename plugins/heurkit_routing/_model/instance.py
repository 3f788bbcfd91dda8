"""An instance: the whole statement of a routing problem, in the user's own names and units."""

import datetime
import functools
import hashlib
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from heurkit import InputError, suggest
from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.entity import Entity
from heurkit_routing._model.faults import Faults, is_number, quoted, repeated, some
from heurkit_routing._model.limits import require_fleet_size, require_size
from heurkit_routing._model.matrices import LazyMatrix, Scaled
from heurkit_routing._model.objective import absence_penalties
from heurkit_routing._model.roads import Roads
from heurkit_routing._model.shipment import Shipment
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.stops import Stops
from heurkit_routing._model.timescale import SECONDS_IN, Timescale, TimeStyle, TimeUnit
from heurkit_routing._model.vehicle import Vehicle

_TIME_KINDS = Kind.DURATION, Kind.TIME, Kind.WINDOW, Kind.WINDOWS, Kind.BREAKS


def _listed(name: str, items: Any, kind: type) -> list[Any]:
    if not np.iterable(items) or isinstance(items, Mapping | str):
        raise InputError(f"{name}: must be a list of {kind.__name__}s, not {quoted(items)}")
    listed: list[Any] = []
    for index, item in enumerate(items):
        members = item.ends if isinstance(item, Shipment) else [item]
        if not all(isinstance(member, kind) for member in members):
            raise InputError(f"{name}[{index}]: must be a {kind.__name__}, not {quoted(item)}")
        listed += members
    for group in dict.fromkeys(getattr(item, "type", None) for item in listed):
        if twice := repeated(item.id for item in listed if getattr(item, "type", None) == group):
            raise InputError(f"{name}: the id {some(twice)} is repeated")
    return listed


def _as_stops(stops: Iterable[Stop | Shipment]) -> Stops:
    if not isinstance(stops, Stops):
        stops = Stops(_listed("stops", stops, Stop))
    require_size(len(stops))
    return stops


def _as_vehicles(vehicles: Iterable[Vehicle]) -> tuple[Vehicle, ...]:
    vehicles = tuple(_listed("vehicles", vehicles, Vehicle))
    require_fleet_size("vehicles", len(vehicles))
    return vehicles


def _as_tuple(texts: Iterable[str]) -> tuple[str, ...]:
    return (texts,) if isinstance(texts, str) else tuple(texts)


def _as_texts(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_as_tuple(texts)))


@attrs.frozen(eq=False, slots=False)
class Instance:
    """Stops to serve, the vehicles that may serve them, and the travel between their places.

    A plan gives each vehicle a route, and puts each stop on at most one. Every route keeps the
    rules of its `Vehicle` and of its `Stop`s. The best plan leaves out the least priority, then the
    fewest stops, and then costs least.

    With no `roads`, travel is along straight lines between the coordinates, and a leg costs its
    length. The constructor checks everything, and its `InputError` names the stop and the field.
    Use `attrs.evolve` to make a changed copy.
    """

    stops: Stops = attrs.field(converter=_as_stops)
    """A `Shipment` that is given among them is held as its two ends."""
    vehicles: tuple[Vehicle, ...] = attrs.field(converter=_as_vehicles)
    roads: Roads | Mapping[str | None, Roads] | None = attrs.field(default=None, kw_only=True)
    """The matrices for all vehicles, or for each `profile`."""
    speed: float | None = attrs.field(default=None, kw_only=True)
    """On straight lines: km/h (30), or for x and y, distance per time (1) or per clock hour."""
    time_unit: TimeUnit | None = attrs.field(default=None, kw_only=True)
    """The unit of every time and duration."""
    time_style: TimeStyle = attrs.field(default="number", kw_only=True)
    """With "clock" or "date", times are minutes since midnight, and the plan shows them so."""
    date: datetime.date | None = attrs.field(default=None, kw_only=True)
    """The day that is planned, or the first of several."""
    cost_unit: str = attrs.field(default="", kw_only=True)
    """What the plan calls the unit of a leg's cost."""
    distance_unit: str = attrs.field(default="", kw_only=True, repr=False)
    """What the plan calls the unit of a leg's length. Straight lines on the globe are in km."""
    load_units: tuple[str, ...] = attrs.field(
        default=(), kw_only=True, converter=_as_tuple, repr=False
    )
    """What the plan calls each dimension of a load, such as "kg" and "pallets"."""
    names_places_by_index: bool = attrs.field(default=False, kw_only=True, repr=False)
    """Whether the plan gives the place of a reload as its `location`, and not as its id."""
    notes: tuple[str, ...] = attrs.field(default=(), kw_only=True, converter=_as_texts, repr=False)
    """How a reader understood its input."""
    warnings: tuple[str, ...] = attrs.field(
        default=(), kw_only=True, converter=_as_texts, repr=False
    )
    """The reader's warnings about its input."""
    parse_number: Callable[[str], float] = attrs.field(default=float, kw_only=True, repr=False)
    """Reads a cell of `Stop.extra` as the input writes numbers, or raises a `ValueError`."""

    def __attrs_post_init__(self) -> None:
        if isinstance(self.roads, Mapping):
            vars(self)["roads"] = dict(self.roads)
        stops, depots = list(self.stops), {depot.id: depot for depot in self.depots}
        if listed := [quoted(stop.id) for stop in stops if depots.get(stop.id) == stop]:
            raise InputError(f"stop {listed[0]} is a vehicle's depot; take it out of the stops")
        self._check_loads(stops)
        self._check_units(stops)
        with Faults() as faults:
            self._check_travel([*self.depots, *stops], faults)
        absence_penalties(self.stops.column("priority").tolist())  # refuses too fine a ranking

    def _check_loads(self, stops: Sequence[Stop]) -> None:
        loads = [("capacity", one, one.capacity) for one in self.vehicles if one.capacity]
        owned: Iterator[tuple[str, Entity, Sequence[float]]] = (
            (name, stop, getattr(stop, name)) for stop in stops for name in ("demand", "pickup")
        )
        for name, owner, load in (*loads, *owned) if loads else ():
            if load and len(load) != len(loads[0][2]):
                raise InputError(
                    "the loads differ in their number of dimensions: the capacity of vehicle "
                    f"{loads[0][1].label} has {len(loads[0][2])}, but the {name} of {owner.noun} "
                    f"{owner.label} has {len(load)}"
                )
        if loads and len(self.load_units) not in (0, dimensions := len(loads[0][2])):
            raise InputError(f"load_units: give one for each of the {dimensions} dimensions")

    def _check_units(self, stops: Sequence[Stop]) -> None:
        if self.time_unit not in (None, *SECONDS_IN):
            raise InputError(f"time_unit: {suggest(str(self.time_unit), SECONDS_IN)}")
        if self.time_style not in (styles := ("number", "clock", "date")):
            raise InputError(f"time_style: {suggest(str(self.time_style), styles)}")
        if self.time_style != "number" and self.time_unit not in (None, "minutes"):
            raise InputError(f"time_unit: {self.time_style} times are minutes since midnight")
        if type(self.date) is not datetime.date and (self.date or self.time_style == "date"):
            raise InputError(f"date: must be a datetime.date, not {quoted(self.date)}")
        if self.time_style != "number":
            vars(self)["time_unit"] = "minutes"
        if self.is_in_km and not self.time_unit:
            for owner in (*stops, *self.vehicles):
                if times := [name for name in owner.given() if _holds_time(owner, name)]:
                    raise InputError(
                        f"{owner.noun} {quoted(owner.id)}, {times[0]}: has no unit to go with a "
                        'speed in km/h; set time_unit to "seconds", "minutes" or "hours"'
                    )

    def _check_travel(self, places: Sequence[Stop], faults: Faults) -> None:
        if self.speed is not None and self.roads is not None:
            faults.add("speed", "has no effect beside roads; give each vehicle a speed_factor")
        elif self.speed is not None and not (is_number(self.speed) and 0 < self.speed < math.inf):
            faults.add("speed", f"must be a number above 0, not {quoted(self.speed)}")
        elif self.time_style != "number" and not (self.speed or self.roads or self.is_geographic):
            faults.add("speed", "is required for x and y beside clock times, in distance per hour")
        rows = math.inf
        for vehicle in self.vehicles:
            if roads := self.roads_of(vehicle):
                rows = min(rows, roads.size)
                if vehicle.needs_distances and roads.distances is None:
                    name = "distance_rate" if vehicle.distance_rate else "max_distance"
                    faults.add(
                        f"vehicle {quoted(vehicle.id)}, {name}", "needs Roads with distances"
                    )
        for stop in places:
            if stop.x is not None and self.is_geographic:
                name, cause = "x", "other stops have lat and lon; use one kind of coordinates"
            elif self.roads is None and stop.point is None:
                name, cause = "x and y, or lat and lon", "are required unless there are roads"
            elif self.roads is not None and (stop.location is None or stop.location >= rows):
                name, cause = "location", f"must be a row from 0 to {rows - 1}, not {stop.location}"
            else:
                continue
            faults.add(f"stop {quoted(stop.id)}, {name}", cause)

    def roads_of(self, vehicle: Vehicle) -> Roads | None:
        """The matrices for a vehicle, or None for straight lines."""
        roads = self.roads
        if isinstance(roads, Mapping) and vehicle.profile not in roads:
            raise InputError(
                f"vehicle {quoted(vehicle.id)}, profile: there are no roads for "
                f"{quoted(vehicle.profile)}; {suggest(str(vehicle.profile), map(str, roads))}"
            )
        own = roads[vehicle.profile] if isinstance(roads, Mapping) else roads
        if roads is not None and not isinstance(own, Roads):
            raise InputError(f"roads: must be Roads(durations), not {quoted(own)}")
        return own

    @functools.cached_property
    def depots(self) -> tuple[Stop, ...]:
        """Each place at which some vehicle starts, ends or may reload."""
        ends = (
            depot for one in self.vehicles for depot in (one.start, one.end, *one.reload_places)
        )
        return tuple(dict.fromkeys(filter(None, ends)))

    def reference_to(self, place: Stop) -> int | str | None:
        """What a plan gives as the `at` of a reload at this depot."""
        return place.location if self.names_places_by_index else place.id

    def given_fields(self) -> set[str]:
        """The fields of rules that some stop or vehicle has."""
        of_vehicles = {name for vehicle in self.vehicles for name in dict(vehicle.rule_fields)}
        return self.stops.given_fields() | of_vehicles

    @functools.cached_property
    def is_geographic(self) -> bool:
        """Whether the coordinates are latitudes and longitudes."""
        latitudes = (*(depot.lat for depot in self.depots), *self.stops.column("lat"))
        return any(latitude is not None for latitude in latitudes)

    @functools.cached_property
    def has_points(self) -> bool:
        """Whether every stop and depot has coordinates."""
        firsts = self.stops.column("lon" if self.is_geographic else "x").tolist()
        return None not in firsts and all(depot.point for depot in self.depots)

    @property
    def is_in_km(self) -> bool:
        """Whether the legs are straight lines on the globe."""
        return self.roads is None and self.is_geographic

    @property
    def timescale(self) -> Timescale:
        first_day = self.date if self.time_style == "date" else None
        unit = self.time_unit or ("minutes" if self.is_in_km else "")
        return Timescale(self.time_style, unit, first_day)

    def __fingerprint__(self) -> bytes:
        """What a comparison knows the instance by. It holds only what differs from a default."""
        return repr(_content(self)).encode()


def _holds_time(owner: Entity, name: str) -> bool:
    kind = owner.declaration(name).kind
    return bool(getattr(owner, name).service) if kind is Kind.RELOAD else kind in _TIME_KINDS


def _content(value: Any) -> object:
    if isinstance(value, np.ndarray | LazyMatrix | Scaled):
        return hashlib.sha256(np.asarray(value).tobytes()).hexdigest()
    if isinstance(value, Instance | Roads):
        fields = (field for field in attrs.fields(type(value)) if field.repr)
        contents = ((field, _content(getattr(value, field.name))) for field in fields)
        return [(field.name, content) for field, content in contents if content != field.default]
    if isinstance(value, Mapping):
        return [(key, _content(item)) for key, item in value.items()]
    return list(value) if isinstance(value, Stops) else value
