"""The prices of requests, where each is one stop that must be served."""

import math

import numpy as np

from heurkit import State, Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._graph.graph import Graph
from heurkit_routing._model.objective import absence_penalties


class RequestPrices(State):
    """The interface, with the answers for such plain requests. All chains can share it."""

    penalties: Values
    """By node: the penalty for leaving it out. Sums of these rank by priority, then by number."""

    def __init__(self, graph: Graph) -> None:
        self.penalties = np.zeros(len(graph.nodes))
        priorities = graph.instance.stops.column("priority").tolist()
        self.penalties[1 : graph.size + 1] = absence_penalties(priorities)

    @kernel(checked=False)
    def commit(self, order: Permutation) -> None:
        """Accept the staged move."""

    @kernel(checked=False)
    def unassigned(self, order: Permutation) -> Values:
        """A node of each request that the committed order leaves out."""
        return order.values[order.position[order.end] + 1 :]

    @kernel(checked=False)
    def total_penalty(self, order: Permutation) -> float:
        """The penalty for all that the committed order leaves out."""
        penalty = 0.0
        for node in self.unassigned(order):
            penalty += self.penalties[node]
        return penalty

    @kernel(checked=False)
    def total_cost(self) -> float:
        """The prizes that the committed order loses."""
        return 0.0

    @kernel(checked=False)
    def max_increase(self) -> float:
        """An upper bound on the prizes that a move can lose."""
        return 0.0

    @kernel(checked=False)
    def absence_weight(self, order: Permutation, node: int) -> float:
        return float(order.urgency[node] * self.penalties[node])

    @kernel(checked=False)
    def price_edits(self, order: Permutation) -> tuple[float, float]:
        """The price of what the edits leave out, and the prizes that they lose.

        It adds to `new_penalty`. The price is infinite if a request is served in part, or twice.
        """
        price = 0.0
        for node in order.touched[: order.touched_count]:
            dropped = int(order.position[node] < order.position[order.end]) - int(order.holds(node))
            if dropped:
                order.new_penalty += dropped * self.penalties[node]
                price += dropped * self.absence_price(order, node)
        return price, 0.0

    @kernel(checked=False)
    def allows_tail(self, first: int) -> bool:
        """Whether the nodes from `first` to their route's end can move without the earlier ones."""
        return True

    @kernel(checked=False)
    def absence_price(self, order: Permutation, node: int) -> float:
        """The price of leaving a stop out, which is infinite where every stop must be served.

        It includes the stop's least detour. Otherwise, where the matrix includes service times,
        dropping a long service would pay.
        """
        if order.last != order.end:
            return math.inf
        return order.least_price(int(node)) + order.pressure * order.absence_weight(int(node))
