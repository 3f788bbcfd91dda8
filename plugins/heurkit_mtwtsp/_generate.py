"""Random instances: the paper's kind, and small awkward ones for checks."""

import functools

import attrs
import numpy as np

from heurkit import Random, Settings, setting
from heurkit_routing._model.distances import euclidean
from heurkit_routing._model.instance import Instance, between_nodes
from heurkit_routing._model.limits import MAX_STOPS
from heurkit_routing._model.stop import ALWAYS, OPEN_SHIFT, Stop, Window
from heurkit_routing._model.vehicle import Limits

DEFAULT_SPEED = 60.0
_DAY, _OPEN_HOURS = 12.0, 6.0
_AWKWARD_FLEETS = (0, 2), (1, 3), (3, 1), (7, 2), (16, 5), (50, 8)
"""Stops and vehicles."""
_FORM_STOPS = 7


@attrs.frozen
class Generate(Settings):
    """Stops uniform in [10, 50]², the depot at (30, 30), and disjoint windows in [0, 12]."""

    stops: int = setting(help="How many stops.", minimum=0, maximum=MAX_STOPS)
    windows: int = setting(1, "Windows a stop.", minimum=1, maximum=100)
    seed: int = setting(1, "The places depend on this alone.", minimum=0)

    def instance(self, speed: float | None) -> Instance:
        places, times = Random(self.seed, 0), Random(self.seed, 1)
        points = [(30.0, 30.0)]
        points += [
            (10 + 40 * places.uniform(), 10 + 40 * places.uniform()) for _ in range(self.stops)
        ]
        stops = [
            Stop(node, self._windows(times), point=points[node]) for node in range(1, len(points))
        ]
        cost = between_nodes(euclidean(np.array(points)), 0, range(1, len(points)), 0)
        depot = Stop(0, point=points[0])
        note = f"Generated, and driven at speed {speed or DEFAULT_SPEED:g}"
        note += "." if speed else ", the default (problem.speed)."
        travel = cost / (speed or DEFAULT_SPEED)
        return Instance(
            depot, stops, depot, OPEN_SHIFT, travel, cost, notes=[note], states_start=True
        )

    def _windows(self, rng: Random) -> list[Window]:
        """They are 3 to 6 long in total whatever their number, and lie anywhere in the day."""
        lengths = [
            _OPEN_HOURS / self.windows * (1 + rng.uniform()) / 2 for _ in range(self.windows)
        ]
        idle = sorted((_DAY - sum(lengths)) * rng.uniform() for _ in lengths)
        opens = [before + sum(lengths[:index]) for index, before in enumerate(idle)]
        return [(start, start + length) for start, length in zip(opens, lengths, strict=True)]


@functools.cache
def awkward_instances() -> tuple[Instance, ...]:
    """From no stop to 50: asymmetric, without the triangle inequality, and with shared places.

    Instances compare by identity, so these are made once: a check can then tell which forms are
    examples too.
    """
    return tuple(_awkward(size) for size in (0, 1, 2, 3, 7, 16, 50))


@functools.cache
def awkward_fleets() -> tuple[Instance, ...]:
    """The same stops with loads and skills, for like vehicles and for unlike ones."""
    return tuple(_with_vehicles(_awkward(size), count) for size, count in _AWKWARD_FLEETS)


def other_tours() -> list[Instance]:
    """Tours with the rules that `awkward_instances` lack, and one with no rule at all."""
    tour = _awkward(_FORM_STOPS)
    return [_without_rules(tour), _with_vehicles(tour, 1), _with_working_day(tour)]


def other_fleets() -> list[Instance]:
    """No rule at all, windows alone, and every rule at once."""
    tour = _awkward(_FORM_STOPS)
    bare = (
        one.with_vehicles([attrs.evolve(one.fleet[0], id=id) for id in (1, 2, 3)])
        for one in (_without_rules(tour), tour)
    )
    return [*bare, _with_vehicles(_with_working_day(tour), 3)]


def _without_rules(tour: Instance) -> Instance:
    """A symmetric traveling salesman problem."""
    stops = [Stop(stop.id) for stop in tour.stops]
    cost = tour.cost + tour.cost.T
    return attrs.evolve(tour, stops=stops, shift=OPEN_SHIFT, travel=cost, cost=cost)


def _with_working_day(tour: Instance) -> Instance:
    """Two breaks, priorities, and a route that ends at its last stop."""
    closes = tour.shift[1]
    breaks = tuple(Stop(n, [(n * closes / 4, (n + 1) * closes / 4)], 10.0) for n in (1, 2))
    stops = [attrs.evolve(stop, priority=float(n % 3)) for n, stop in enumerate(tour.stops)]
    nodes = range(1, len(stops) + 1)
    travel, cost = (between_nodes(m, 0, nodes, None) for m in (tour.travel, tour.cost))
    return attrs.evolve(tour, stops=stops, end=None, travel=travel, cost=cost, breaks=breaks)


def _with_vehicles(tour: Instance, count: int) -> Instance:
    rng = np.random.default_rng(count)
    stops = [
        attrs.evolve(
            stop,
            delivery=tuple(rng.integers(0, 6, 2).tolist()),
            pickup=(0.0, rng.uniform(0, 5)),
            skills=("crane",) if rng.uniform() < 0.2 else (),
        )
        for stop in tour.stops
    ]
    first = attrs.evolve(tour.fleet[0], capacity=(25.0, 20.0), skills=("crane",), fixed_cost=60.0)
    other = attrs.evolve(
        first,
        driving=attrs.evolve(first.driving, slowness=1.25, per_cost=0.5),
        shift=(tour.shift[1] / 4, tour.shift[1]),
        skills=(),
        limits=Limits(stops=5, driving=120.0),
    )
    kinds = [first, other] if count % 2 else [first]
    vehicles = [attrs.evolve(kinds[n % len(kinds)], id=n + 1) for n in range(count)]
    return attrs.evolve(tour, stops=stops).with_vehicles(vehicles)


def _awkward(size: int) -> Instance:
    rng = np.random.default_rng(size)
    horizon = 30.0 * (size + 1)
    places = rng.integers(0, size + 1, size).tolist()
    stops = []
    for node, place in enumerate(places, 1):
        opens = rng.uniform(0, horizon, rng.integers(0, 4))
        windows = [(start, start + rng.uniform(0, horizon / 3)) for start in opens] or [ALWAYS]
        stops.append(Stop(node, windows, rng.uniform(0, 5), float(rng.integers(0, 3)), place))
    travel, cost = (
        between_nodes(m, 0, places, 0) for m in rng.uniform(1, 40, (2, size + 1, size + 1))
    )
    return Instance(Stop(0, place=0), stops, Stop(0, place=0), (0.0, horizon), travel, cost)
