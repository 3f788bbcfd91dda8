"""Requests: the units of work that a plan serves or leaves out. Each stop is one."""

import math

import numpy as np

from heurkit import State, Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._graph.graph import Graph
from heurkit_routing._model.objective import absence_penalties


class Requests(State):
    penalties: Values
    """By node: the penalty for leaving it out. Sums of these rank by priority, then by number."""

    def __init__(self, graph: Graph) -> None:
        self.penalties = np.zeros(len(graph.nodes))
        priorities = graph.instance.stops.column("priority").tolist()
        self.penalties[1 : graph.size + 1] = absence_penalties(priorities)

    @kernel(checked=False)
    def total_penalty(self, order: Permutation) -> float:
        """The penalty for all that the committed order leaves out."""
        penalty = 0.0
        for node in order.values[order.position[order.end] + 1 :]:
            penalty += self.penalties[node]
        return penalty

    @kernel(checked=False)
    def absence_price(self, order: Permutation, node: int) -> float:
        """The price of leaving a stop out, which is infinite where every stop must be served.

        It includes the stop's least detour. Otherwise, where the matrix includes service times,
        dropping a long service would pay.
        """
        if order.last != order.end:
            return math.inf
        return order.least_price(int(node)) + order.pressure * order.absence_weight(int(node))
