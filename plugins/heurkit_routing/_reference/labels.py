"""Feasibility and cost of a route under hard windows, by extending a label from node to node."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from heurkit_routing._model.attributes import Load
from heurkit_routing._model.limits import with_leeway
from heurkit_routing._reference.schedule import Prefix, Scheduler


class Label(NamedTuple):
    """The resources that a feasible route has used up to `node`."""

    scheduler: Scheduler
    node: int
    clock: float
    """The earliest departure from `node`, if no break is taken."""
    prefix: Prefix | None
    """None where the schedule is trivial, so that `clock` is enough."""
    stops: int = 0
    driving: float = 0.0
    distance: float = 0.0
    peak_load: Load = ()
    """The most that was on board, counting all deliveries so far as loaded at the start."""
    picked_up: Load = ()

    @classmethod
    def initial(cls, scheduler: Scheduler) -> "Label":
        prefix = None if scheduler.is_trivial else scheduler.initial_prefix()
        return cls(scheduler, scheduler.vehicle.start_node, scheduler.vehicle.opens, prefix)

    def extend(self, node: int) -> "Label | None":
        """The label at a next stop or at the end, or None if that breaks a rule."""
        scheduler, vehicle, before = self.scheduler, self.scheduler.vehicle, self.node
        stop, travel = scheduler.graph.nodes[node], vehicle.travel(before, node)
        stops, driving = self.stops + (node != vehicle.end_node), self.driving + travel
        distance = self.distance + vehicle.distance(before, node)
        peak, picked_up = self.peak_load, self.picked_up
        if stop.demand or stop.pickup:
            peak, picked_up = total_load([peak, stop.demand]), total_load([picked_up, stop.pickup])
            peak = tuple(map(max, itertools.zip_longest(peak, picked_up, fillvalue=0.0)))
        visit = scheduler.graph.visit(before, node, self.clock, "hard", travel)
        if not (
            travel < math.inf
            and not visit.penalty
            and stops <= vehicle.max_stops
            and driving <= with_leeway(vehicle.max_driving)
            and distance <= with_leeway(vehicle.max_distance)
            and vehicle.carries(peak)
            and vehicle.is_skilled_for(stop)
        ):
            return None
        prefix = self.prefix and scheduler.extend(self.prefix, before, node)
        resources = stops, driving, distance, peak, picked_up
        label = Label(scheduler, node, visit.departure, prefix, *resources)
        if prefix is None:
            return label
        is_feasible = any(prefix) and (node != vehicle.end_node or label.time_cost() < math.inf)
        return label if is_feasible else None

    def time_cost(self) -> float:
        """The cost of the finish and the duration, for a label at the end."""
        return 0.0 if self.prefix is None else self.scheduler.cost_of(self.prefix)


def final_label(scheduler: Scheduler, stops: Sequence[int]) -> Label | None:
    """The label at the end of a route, or None if the route is infeasible."""
    label: Label | None = Label.initial(scheduler)
    for node in (*stops, scheduler.vehicle.end_node):
        label = label and label.extend(node)
    return label


def route_cost(scheduler: Scheduler, stops: Sequence[int]) -> float:
    """The cost of a route: infinite if it is infeasible, and 0 if it is empty."""
    if not stops:
        return 0.0
    if (label := final_label(scheduler, stops)) is None:
        return math.inf
    travel = scheduler.objective.travel * scheduler.vehicle.legs_cost(stops)
    return scheduler.vehicle.fixed_cost + travel + label.time_cost()


def feasible_subroute(scheduler: Scheduler, stops: Iterable[int]) -> list[int]:
    """The stops in order, without each that would make the route infeasible."""
    labels = [Label.initial(scheduler)]
    for node in stops:
        if extended := labels[-1].extend(node):
            labels.append(extended)
    while labels[1:] and not labels[-1].extend(scheduler.vehicle.end_node):
        labels.pop()
    return [label.node for label in labels[1:]]


def total_load(loads: Iterable[Sequence[float]]) -> Load:
    return tuple(map(sum, itertools.zip_longest(*loads, fillvalue=0.0)))
