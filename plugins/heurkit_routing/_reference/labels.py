"""Feasibility and cost of a route under hard windows, by extending a label from node to node."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from heurkit_routing._reference.folds import Fold
from heurkit_routing._reference.schedule import Prefix, Scheduler


class Label(NamedTuple):
    """What is known of a route that is on time up to `node`."""

    scheduler: Scheduler
    openings: Mapping[int, float]
    """When the releases let each trip begin."""
    node: int
    clock: float
    """The earliest departure from `node`, if no break is taken."""
    prefix: Prefix | None
    """None where the schedule is trivial, so that `clock` is enough."""
    folds: tuple[Fold, ...]

    @classmethod
    def initial(cls, scheduler: Scheduler, route: Sequence[int] = ()) -> "Label":
        """The label at the start. If stops have releases, it needs the `route` that will follow."""
        graph, vehicle = scheduler.graph, scheduler.vehicle
        openings = graph.openings(vehicle, route)
        opens = max(vehicle.opens, openings.get(vehicle.start_node, -math.inf))
        prefix = None if scheduler.is_trivial else scheduler.initial_prefix(opens)
        folds = tuple(Fold.initial(rule, vehicle) for rule in graph.rules)
        return cls(scheduler, openings, vehicle.start_node, opens, prefix, folds)

    def extend(self, node: int) -> "Label | None":
        """The label at a next node, or None if it is late, or ends what a rule forbids."""
        scheduler, vehicle, before = self.scheduler, self.scheduler.vehicle, self.node
        travel, opening = vehicle.travel(before, node), self.openings.get(node, -math.inf)
        visit = scheduler.graph.visit(before, node, self.clock, "hard", travel, opening)
        if travel == math.inf or visit.penalty:
            return None
        folds = tuple(fold.extend(scheduler.graph, before, node) for fold in self.folds)
        if any(fold.breach for fold in folds):
            return None
        prefix = self.prefix and scheduler.extend(self.prefix, before, node, opening)
        label = Label(scheduler, self.openings, node, visit.departure, prefix, folds)
        if prefix is None:
            return label
        is_feasible = any(prefix) and (node != vehicle.end_node or label.time_cost() < math.inf)
        return label if is_feasible else None

    def is_forbidden(self) -> bool:
        """Whether some rule forbids the route as it stands, before its end."""
        return any(fold.open_price() == math.inf for fold in self.folds)

    def time_cost(self) -> float:
        """The cost of the finish and the duration, for a label at the end."""
        return 0.0 if self.prefix is None else self.scheduler.cost_of(self.prefix)


def final_label(scheduler: Scheduler, stops: Sequence[int]) -> Label | None:
    """The label at the end of a route, or None if the route is infeasible."""
    label: Label | None = Label.initial(scheduler, stops)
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
    prices = math.fsum(fold.cost for fold in label.folds)
    return scheduler.vehicle.fixed_cost + travel + label.time_cost() + prices


def feasible_subroute(scheduler: Scheduler, stops: Iterable[int]) -> list[int]:
    """The stops in order, without each that would make the route infeasible. None has a release."""
    labels = [Label.initial(scheduler)]
    for node in stops:
        if (extended := labels[-1].extend(node)) and not extended.is_forbidden():
            labels.append(extended)
    while labels[1:] and not labels[-1].extend(scheduler.vehicle.end_node):
        labels.pop()
    return [label.node for label in labels[1:]]
