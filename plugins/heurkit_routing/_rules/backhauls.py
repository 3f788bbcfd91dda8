"""Backhauls: pickups that wait until all deliveries are made, as in the VRPB."""

import math
from collections.abc import Sequence
from typing import Self, TypeAlias

from heurkit import State, Values, kernel
from heurkit_routing import Kind, ProblemData, Requests, RouteRule, field

_Label: TypeAlias = tuple[bool, bool, bool]
"""Whether a part has a delivery, whether it has a pickup, and whether a delivery follows one."""


class _Directions(State):
    delivers: Values
    picks_up: Values
    """By node. The ends of a shipment do neither."""
    applies: Values
    """By vehicle."""


class Backhauls(RouteRule):
    """Each trip with a pickup begins with a delivery, and no delivery follows a pickup."""

    kind = "backhauls"
    is_per_trip = True
    vehicle_fields = (
        field(
            "backhauls",
            Kind.FLAG,
            "Each trip makes all its deliveries, and at least one, before any pickup.",
            False,
            titles="backhauls, deliveries first",
        ),
    )

    def shape(self, requests: Requests) -> None:
        if all(vehicle.backhauls for vehicle in requests.instance.vehicles):
            stops = enumerate(requests.instance.stops, 1)
            requests.hint_cluster(n for n, stop in stops if stop.type == "job" and any(stop.pickup))

    def split(self, data: ProblemData) -> Sequence[Self]:
        return [self] if data.by_vehicle("backhauls").any() else []

    def prepare(self, data: ProblemData) -> _Directions:
        is_job = data.by_node("type") == "job"
        return _Directions(
            delivers=is_job & data.by_node("demand").any(axis=1),
            picks_up=is_job & data.by_node("pickup").any(axis=1),
            applies=data.by_vehicle("backhauls"),
        )

    @kernel(checked=False)
    def visit(self, vehicle: int, node: int) -> _Label:
        return self.data.delivers[node], self.data.picks_up[node], False

    @kernel(checked=False)
    def join(self, vehicle: int, a: _Label, b: _Label, last: int, first: int) -> _Label:
        return max(a[0], b[0]), max(a[1], b[1]), max(a[2], b[2], min(a[1], b[0]))

    @kernel(checked=False)
    def price(self, vehicle: int, label: _Label) -> float:
        delivers, picks_up, is_mixed = label
        return math.inf if self.data.applies[vehicle] and (is_mixed or picks_up > delivers) else 0.0

    def explain(self, vehicle: int, label: _Label) -> str:
        return "a delivery follows a pickup" if label[2] else "a trip begins with a pickup"
