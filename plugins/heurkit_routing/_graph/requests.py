"""Requests: the units of work that a plan serves or leaves out as a whole."""

import functools
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import attrs

from heurkit import InputError
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.stop import Stop

_RELOADS_PER_REQUEST, _LEAST_RELOADS = 4, 32
"""The size of the pool of reloads over all facilities, and the least share of each."""


class Request(NamedTuple):
    """A plan serves one of the alternatives, or else skips the request or leaves it out."""

    alternatives: tuple[tuple[int, ...], ...]
    """Each is one node, or two that one vehicle serves in that order and on one trip."""
    prize: float | None
    """The cost of skipping it, or None if it must be served."""

    @property
    def nodes(self) -> list[int]:
        return [node for alternative in self.alternatives for node in alternative]


class Facility(NamedTuple):
    """A way to reload: at a depot, which takes some time."""

    place: Stop
    service: float


class Requests:
    """What a rule may say about the work to be done. At first, each stop is a request of its own.

    A node is the number of a stop, from 1 in the order of `instance.stops`. The calls of several
    rules may come in any order.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._delivery_of: dict[int, int] = {}
        self._pickup_of: dict[int, int] = {}
        self._groups: list[list[int]] = []
        self._prizes: dict[int, float] = {}
        self._releases: dict[int, float] = {}
        self._reloads: dict[int, dict[Facility, float]] = {}
        self._clusters: dict[int, int] = {}

    def having(self, field: str) -> Iterator[tuple[int, Stop]]:
        """The node and the stop, for each stop that has a value for an attribute or a field."""
        default = Stop.declaration(field).default
        for index, value in enumerate(self.instance.stops.column(field)):
            if value != default:
                yield index + 1, self.instance.stops[index]

    def pair(self, pickup: int, delivery: int) -> None:
        """Serve two stops in this order and on one trip, or neither.

        The vehicle carries the `pickup` of the first, which must be the `demand` of the second.
        """
        for node in self._checked([pickup, delivery]):
            if node in self._delivery_of or node in self._pickup_of or pickup == delivery:
                raise InputError(f"{self.instance.stops[node - 1].title}: it is paired twice")
        first, second = (self.instance.stops[node - 1] for node in (pickup, delivery))
        is_same = first.pickup == second.demand or not any((*first.pickup, *second.demand))
        if not is_same:
            raise InputError(
                f"{first.title} and {second.title}: what is picked up must be what is delivered"
            )
        self._delivery_of[pickup], self._pickup_of[delivery] = delivery, pickup

    def choose_one(self, nodes: Iterable[int]) -> None:
        """Serve exactly one of some stops. A paired stop stands for its pair."""
        self._groups.append(self._checked(nodes))

    def make_optional(self, node: int, prize: float) -> None:
        """Let a plan skip the request of a stop, at the largest prize of any of its stops."""
        if not 0 <= prize < math.inf:
            raise ValueError(f"a prize must be finite and 0 or more, not {prize}")
        self._checked([node])
        self._prizes[node] = max(float(prize), self._prizes.get(node, 0.0))

    def release(self, node: int, time: float) -> None:
        """Begin no trip that serves a stop before this time."""
        self._checked([node])
        self._releases[node] = max(float(time), self._releases.get(node, -math.inf))

    def allow_reloads(self, vehicle: int, place: Stop, service: float, most: float) -> None:
        """Let a vehicle, counted from 0, reload at one of the depots, up to `most` times in all."""
        if place not in self.instance.depots:
            raise ValueError(f"a vehicle can reload only at one of instance.depots, not {place}")
        self._reloads.setdefault(vehicle, {})[Facility(place, float(service))] = most

    def hint_cluster(self, nodes: Iterable[int]) -> None:
        """Tell the search that some stops mostly follow each other, and seldom mix with the rest.

        This binds no plan. To the search's heuristics, the other stops seem farther away.
        """
        cluster = 1 + max(self._clusters.values(), default=0)
        self._clusters |= dict.fromkeys(self._checked(nodes), cluster)

    def outcome(self) -> "RequestSet":
        """All that the rules have said, for the framework."""
        return RequestSet(
            requests=list(self._requests()),
            delivery_of=self._delivery_of,
            prizes=self._prizes,
            releases=self._releases,
            clusters=self._clusters,
            reloads=self._reloads,
        )

    def _checked(self, nodes: Iterable[int]) -> list[int]:
        listed = [int(node) for node in nodes]
        if wrong := [node for node in listed if not 1 <= node <= len(self.instance.stops)]:
            raise IndexError(f"stops are the nodes 1 to {len(self.instance.stops)}, not {wrong[0]}")
        return listed

    def _requests(self) -> Iterator[Request]:
        nodes = range(1, len(self.instance.stops) + 1)
        group_of = {node: [node] for node in nodes if node not in self._pickup_of}
        for group in self._groups:
            firsts = (self._pickup_of.get(node, node) for node in group)
            merged = sorted({member for first in firsts for member in group_of[first]})
            group_of |= dict.fromkeys(merged, merged)
        for node, group in group_of.items():
            if node == group[0]:
                alternatives = tuple(map(self._alternative, group))
                prizes = (self._prizes.get(one) for own in alternatives for one in own)
                yield Request(alternatives, max((p for p in prizes if p is not None), default=None))

    def _alternative(self, first: int) -> tuple[int, ...]:
        return (first, self._delivery_of[first]) if first in self._delivery_of else (first,)


@attrs.frozen(slots=False, eq=False)
class RequestSet:
    """The requests of an instance, and the trips on which they may be served."""

    requests: list[Request]
    delivery_of: dict[int, int]
    """By the first node of each pair: the second."""
    prizes: dict[int, float]
    """By node. A request's prize is the largest of its nodes'."""
    releases: dict[int, float]
    """By node, in the input's time."""
    clusters: dict[int, int]
    """By node: the last cluster that it was said to be in, from 1."""
    reloads: dict[int, dict[Facility, float]]
    """By vehicle: where it may reload, and how often."""

    def reload_pool(self) -> list[Facility]:
        """The facility of each node for a reload. A plan uses as many of those as it needs."""
        wanted = Counter[Facility]()
        for own in self.reloads.values():
            for facility, most in own.items():
                wanted[facility] += int(min(most, len(self.requests)))
        share = _RELOADS_PER_REQUEST * len(self.requests) // max(1, len(wanted))
        most = min(len(self.requests), max(share, _LEAST_RELOADS))
        return [facility for facility, count in wanted.items() for _ in range(min(count, most))]

    @functools.cached_property
    def is_plain(self) -> bool:
        """Whether each request is one stop that must be served, and each route is one trip."""
        is_compound = any(one.prize is not None or one.nodes[1:] for one in self.requests)
        return not (is_compound or self.releases or self.reloads)
