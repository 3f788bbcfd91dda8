"""Small, awkward instances, on which `heurkit check` tries components."""

import functools
import random
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from heurkit_routing import Break, Instance, Kind, Reload, Roads, Rule, Shipment, Stop, Vehicle
from heurkit_routing._model.attributes import Attribute

_FLEET_SIZES = (0, 2), (1, 3), (3, 1), (7, 2), (16, 5), (50, 8)
"""Stops and vehicles."""
_FORM_STOPS = 7


@functools.cache
def awkward_tours() -> tuple[Instance, ...]:
    """From no stop to 50: asymmetric, without the triangle inequality, and with shared places.

    Instances compare by identity, so these are made once: a check can then tell which forms are
    examples too.
    """
    return tuple(_awkward(size) for size in (0, 1, 2, 3, 7, 16, 50))


@functools.cache
def awkward_fleets() -> tuple[Instance, ...]:
    """The same stops with loads and skills, for like vehicles and for unlike ones."""
    return tuple(_with_vehicles(_awkward(size), count) for size, count in _FLEET_SIZES)


def other_tours() -> list[Instance]:
    """Tours with the rules that `awkward_tours` lack, and one with no rule at all."""
    tour = _awkward(_FORM_STOPS)
    limited = attrs.evolve(tour, vehicles=[attrs.evolve(tour.vehicles[0], max_stops=5)])
    loaded = _with_vehicles(tour, 1)
    return [_without_rules(tour), loaded, _with_working_day(tour), limited, _with_requests(loaded)]


def other_fleets() -> list[Instance]:
    """Fleets with no rule at all, with windows alone, and with every rule at once."""
    tour = _awkward(_FORM_STOPS)
    bare = (
        attrs.evolve(one, vehicles=[attrs.evolve(one.vehicles[0], id=id) for id in (1, 2, 3)])
        for one in (_without_rules(tour), tour)
    )
    full = _with_vehicles(_with_working_day(tour), 3)
    return [*bare, full, _with_order(full), _with_requests(full)]


def with_made_up_fields(instance: Instance, rule: Rule) -> Instance:
    """An example in which most stops and vehicles have random values for a rule's fields."""
    rng = random.Random(len(instance.stops))

    def values(fields: Sequence[Attribute], largest: int) -> dict[str, Any]:
        return {one.name: _made_up(one, largest, rng) for one in fields if rng.random() < 0.7}

    stops = [attrs.evolve(stop, **values(rule.stop_fields, 4)) for stop in instance.stops]
    vehicles = [attrs.evolve(one, **values(rule.vehicle_fields, 12)) for one in instance.vehicles]
    return attrs.evolve(instance, stops=stops, vehicles=vehicles)


def _made_up(declared: Attribute, largest: int, rng: random.Random) -> Any:
    words = declared.choices or ("a", "b", "c")
    number: float = rng.randint(0, largest) * (
        10 if declared.kind in (Kind.DURATION, Kind.TIME) else 1
    )
    number = min(declared.maximum, max(declared.minimum, number))
    numeric = Kind.ID, Kind.NUMBER, Kind.COUNT, Kind.DURATION, Kind.TIME, Kind.LOAD, Kind.CAPACITY
    return {
        **dict.fromkeys(numeric, number),
        Kind.TEXT: rng.choice(words),
        Kind.LABELS: rng.sample(words, rng.randint(1, min(2, len(words)))),
        Kind.FLAG: rng.random() < 0.5,
    }.get(declared.kind)


def _with_order(day: Instance) -> Instance:
    first, *others = day.stops
    return attrs.evolve(day, stops=[attrs.evolve(first, rule_fields={"order": "last"}), *others])


def _with_requests(day: Instance) -> Instance:
    """A shipment, two alternatives, a prize, a release and reloads."""
    ends = (attrs.evolve(stop, demand=(), pickup=()) for stop in day.stops[:2])
    fields: list[dict[str, Any]] = [
        {"one_of": 1},
        {"one_of": 1},
        {"prize": 30},
        {"release": 40},
        {},
    ]
    jobs = (attrs.evolve(a, **b) for a, b in zip(day.stops[2:], fields, strict=True))
    reloading: dict[str, Any] = {"capacity": (8, 8), "reload": Reload(service=3, max=2)}
    vehicles = [attrs.evolve(vehicle, **reloading) for vehicle in day.vehicles]
    return attrs.evolve(day, stops=[Shipment(*ends, amount=(3, 1)), *jobs], vehicles=vehicles)


def _without_rules(tour: Instance) -> Instance:
    """A symmetric traveling salesman problem."""
    assert isinstance(tour.roads, Roads)
    stops, costs = [stop.as_depot() for stop in tour.stops], np.asarray(tour.roads.costs)
    return Instance(stops, [Vehicle(1, tour.vehicles[0].start)], roads=Roads(costs + costs.T))


def _with_working_day(tour: Instance) -> Instance:
    """Two breaks, priorities, and a route that ends at its last stop."""
    quarter = tour.vehicles[0].shift[1] / 4
    breaks = [Break(n, windows=[(n * quarter, (n + 1) * quarter)], duration=10) for n in (1, 2)]
    stops = [attrs.evolve(stop, priority=n % 3) for n, stop in enumerate(tour.stops)]
    vehicle = attrs.evolve(tour.vehicles[0], end=None, breaks=breaks)
    return attrs.evolve(tour, stops=stops, vehicles=[vehicle])


def _with_vehicles(tour: Instance, count: int) -> Instance:
    rng = np.random.default_rng(count)
    stops = [
        attrs.evolve(
            stop,
            demand=rng.integers(0, 6, 2).tolist(),
            pickup=(0.0, rng.uniform(0, 5)),
            skills=["crane"] if rng.uniform() < 0.2 else [],
        )
        for stop in tour.stops
    ]
    first = attrs.evolve(tour.vehicles[0], capacity=(25, 20), skills=["crane"], fixed_cost=60)
    shift = first.shift[1] / 4, first.shift[1]
    other = attrs.evolve(
        first, speed_factor=0.8, rate=0.5, shift=shift, skills=(), max_stops=5, max_driving=120
    )
    kinds = [first, other] if count % 2 else [first]
    vehicles = [attrs.evolve(kinds[n % len(kinds)], id=n + 1) for n in range(count)]
    return attrs.evolve(tour, stops=stops, vehicles=vehicles)


def _awkward(size: int) -> Instance:
    rng, horizon, stops = np.random.default_rng(size), 30.0 * (size + 1), []
    for node, location in enumerate(rng.integers(0, size + 1, size).tolist(), 1):
        opens = rng.uniform(0, horizon, rng.integers(0, 4))
        windows = [(start, start + rng.uniform(0, horizon / 3)) for start in opens]
        service, setup = rng.uniform(0, 5), float(rng.integers(0, 3))
        stops.append(Stop(node, location=location, windows=windows, service=service, setup=setup))
    durations, costs = rng.uniform(1, 40, (2, size + 1, size + 1))
    vehicle = Vehicle(1, Stop(0, location=0), shift=(0, horizon))
    return Instance(stops, [vehicle], roads=Roads(durations, costs=costs))
