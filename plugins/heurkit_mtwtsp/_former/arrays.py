"""Instances made of arrays, in the form that the first releases pickled.

A comparison knew such an instance by a hash of its pickle. So `FromArrays` writes that pickle
again, byte for byte, and `FormerInstance` opens one. A pickle also records which objects are the
same, which is why the code takes care to share what those releases shared.
"""

import functools
import pickle
import sys
from typing import Any

import attrs

from heurkit import Values
from heurkit_mtwtsp._former.modules import provide
from heurkit_routing import Instance, Roads, Stop, Vehicle
from heurkit_routing._graph.sites import Sites
from heurkit_routing._model.matrices import factored
from heurkit_routing._model.roads import DEFAULT_KMH
from heurkit_routing._model.stop import coordinates
from heurkit_routing._model.windows import ALWAYS
from heurkit_routing_io._reading import with_fleet_settings
from heurkit_routing_io._settings import FLEET_SETTINGS, ReadOptions
from heurkit_routing_io._sources import InMemory

_LATER = {"priority": "priority", "demand": "delivery", "pickup": "pickup", "skills": "skills"}
"""Attributes that a pickle leaves out unless they are given, and their former names."""
_ALWAYS_WRITTEN = "id", "windows", "service", "lat", "lon", "x", "y", "location", "extra"


class _Record:
    def __init__(self, **fields: Any) -> None:
        vars(self).update(fields)


def _read_arrays(instance: Instance, options: ReadOptions) -> Instance:
    options.require_only("an instance made of arrays", *FLEET_SETTINGS)
    if options.vehicles is not None and any(instance.stops.column("skills")):
        from heurkit_routing_io._tables.cells.values import skills_in

        # The releases read these skills as cells, so that "crane, fridge" is two.
        stops = [attrs.evolve(s, skills=skills_in(s.skills)) for s in instance.stops]
        instance = attrs.evolve(instance, stops=stops)
    return with_fleet_settings(instance, options)


class FormerInstance(_Record, InMemory):
    def read(self, options: ReadOptions) -> Instance:
        former: Any = self
        nodes, extras = [former.start, *former.stops, former.end], getattr(former, "extras", ())
        start, *stops, end = (
            node
            and Stop(
                node.id,
                location=row,
                windows=node.windows,
                service=node.service,
                extra=[(extra.title, extra.cells[row]) for extra in extras],
                **coordinates(node.point, former.is_geographic),
                **{new: getattr(node, old) for new, old in _LATER.items() if hasattr(node, old)},
            )
            for row, node in enumerate(nodes)
        )
        instance = Instance(
            stops,
            [Vehicle(1, start, end=end, shift=former.shift)],
            roads=Roads(former.travel, costs=None if former.cost is former.travel else former.cost),
            time_unit=former.timescale.unit or None,
            cost_unit=former.cost_unit,
            notes=former.notes,
        )
        return _read_arrays(instance, options)


def _former_class(module: str, name: str, base: type = _Record) -> Any:
    cls = type(name, (base,), {"__module__": sys.intern(module)})
    provide(module, **{name: cls})
    return cls


_Instance = _former_class("heurkit_mtwtsp._instance", "Instance", FormerInstance)
_Stop = _former_class("heurkit_mtwtsp._instance", "Stop")
_Timescale = _former_class("heurkit_mtwtsp._timescale", "Timescale")
_Extra = _former_class("heurkit_mtwtsp._model.instance", "Extra")


@attrs.frozen(eq=False)
class FromArrays(InMemory):
    """An instance, with what else its former pickle depends on."""

    instance: Instance
    speed: float | None
    has_matrix: bool

    def read(self, options: ReadOptions) -> Instance:
        return _read_arrays(self.instance, options)

    def __fingerprint__(self) -> bytes:
        instance, (vehicle,) = self.instance, self.instance.vehicles
        if any(stop.given().keys() - {*_ALWAYS_WRITTEN, *_LATER} for stop in instance.stops):
            return instance.__fingerprint__()  # no release took such arrays
        start, end = (depot and _former_stop(depot) for depot in (vehicle.start, vehicle.end))
        if start and end and vehicle.end == vehicle.start:
            end.point = start.point
        travel, cost = self._matrices()
        fields = {
            "start": start,
            "stops": [_former_stop(stop) for stop in instance.stops],
            "end": end,
            "shift": vehicle.shift,
            "travel": travel,
            "cost": cost,
            "is_geographic": instance.is_geographic,
            "timescale": _Timescale(style="number", unit=instance.time_unit or "", first_day=None),
            "cost_unit": instance.cost_unit,
            "notes": list(instance.notes),
            "warnings": [],
        }
        if extras := self._extras():
            fields["extras"] = extras
        return pickle.dumps(_Instance(**fields), protocol=5)

    def _matrices(self) -> tuple[Values, Values]:
        instance, end = self.instance, self.instance.vehicles[0].end
        roads: Any = instance.roads
        sites = Sites(
            instance.stops.column("location").tolist(), [(0, end.location if end else None)]
        )
        travel = sites.submatrix(factored(roads.durations)[0])
        cost = travel if roads.costs is None else sites.submatrix(roads.costs)
        if self.has_matrix:
            return travel, cost
        if instance.is_geographic:
            return travel * (60 / (self.speed or DEFAULT_KMH)), cost
        return travel / (self.speed or 1), cost

    def _extras(self) -> tuple[Any, ...]:
        vehicle = self.instance.vehicles[0]
        cells_of = functools.cache(lambda node: [str(cell) for _, cell in node.extra])
        nodes = vehicle.start, *self.instance.stops, vehicle.end
        return tuple(
            _Extra(
                title=title, cells=[cells_of(n)[index] if n else "" for n in nodes], number=float
            )
            for index, (title, _) in enumerate(self.instance.depots[0].extra)
        )


def _former_stop(stop: Stop) -> Any:
    return _Stop(
        id=stop.id,
        windows=tuple(ALWAYS if window == ALWAYS else window for window in stop.windows),
        service=stop.service,
        setup=0.0,
        place=-1,
        point=stop.point,
        description="",
        **{old: getattr(stop, name) for name, old in _LATER.items() if getattr(stop, name)},
    )
