"""The prices of requests that may have two stops, several alternatives or a prize."""

import math

import numpy as np

from heurkit import Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.request_prices import RequestPrices

_FIRST_INFLATION, _INFLATED_SHARE = 1.5, 0.4
"""In prices, prizes count so many times at first, and in full from this share of the budget on.

A hot search would otherwise dissolve routes, which seldom form again.
"""


class CompoundPrices(RequestPrices):
    """A request is known by its lead, which is the first node of its first alternative.

    An alternative is known by its first node. In each array, node 0 stands for none.
    """

    legs: FleetLegs
    lead: Values
    """By stop: the lead of its request."""
    next_alternative: Values
    """By the first node of an alternative: that of the next one."""
    delivery: Values
    """By the first node of a pair: the second."""
    pickup: Values
    """By the second node of a pair: the first."""
    prizes: Values
    """By lead: the cost of skipping it. `penalties` is by lead too, and is 0 beside a prize."""
    all_prizes: float
    lost_prizes: float
    served_share: float
    """Of all stops, in the committed order."""
    left_out: Values
    left_out_count: int
    """`left_out[:left_out_count]` are the leads of the requests that are unserved at a penalty."""
    marks: Values
    mark: int
    """A node is marked if its entry in `marks` equals this, so a new mark clears all."""

    def __init__(self, legs: FleetLegs) -> None:
        self.legs, graph, by_stop = legs, legs.network.graph, legs.network.requests.penalties
        nodes = np.zeros((5, len(by_stop)), dtype=np.uint32)
        self.lead, self.next_alternative, self.delivery, self.pickup, self.left_out = nodes
        self.penalties, self.prizes = np.zeros((2, len(by_stop)))
        self.marks = np.zeros(len(by_stop), dtype=np.int64)
        for request in graph.request_set.requests:
            firsts = [alternative[0] for alternative in request.alternatives]
            self.lead[request.nodes], self.next_alternative[firsts[:-1]] = firsts[0], firsts[1:]
            if request.prize is None:
                self.penalties[firsts[0]] = by_stop[request.nodes].sum()
            else:
                self.prizes[firsts[0]] = request.prize
        for pickup, delivery in graph.request_set.delivery_of.items():
            self.delivery[pickup], self.pickup[delivery] = delivery, pickup
        self.all_prizes = self.prizes.sum()

    @kernel(checked=False)
    def clear_marks(self) -> None:
        self.mark += 1

    @kernel(checked=False)
    def is_new(self, node: int) -> bool:
        """Mark a node, and say if it was unmarked."""
        was_marked, self.marks[node] = self.marks[node] == self.mark, self.mark
        return not was_marked

    @kernel(checked=False)
    def is_optional(self, lead: int) -> bool:
        return bool(self.penalties[lead] == 0)

    @kernel(checked=False)
    def committed_alternative(self, order: Permutation, lead: int) -> int:
        """The alternative that the committed order serves, or 0."""
        first = unsigned(lead)
        while first and order.is_left_out(first):
            first = unsigned(self.next_alternative[first])
        return first

    @kernel(checked=False)
    def commit(self, order: Permutation) -> None:
        count, lost, absent = 0, 0.0, 0
        for node in order.values[order.position[order.end] + 1 :]:
            absent += int(self.legs.is_stop(node))
            if self.lead[node] == node and not self.committed_alternative(order, node):
                self.left_out[count] = node
                count, lost = count + int(self.penalties[node] > 0), lost + self.prizes[node]
        self.left_out_count, self.lost_prizes = count, lost
        self.served_share = 1.0 - absent / max(1, self.legs.stop_count)

    @kernel(checked=False)
    def unassigned(self, order: Permutation) -> Values:
        return self.left_out[: self.left_out_count]

    @kernel(checked=False)
    def total_cost(self) -> float:
        return self.lost_prizes

    @kernel(checked=False)
    def max_increase(self) -> float:
        return self.all_prizes - self.lost_prizes

    @kernel(checked=False)
    def absence_weight(self, order: Permutation, node: int) -> float:
        return float(order.urgency[self.lead[node]] * self.penalties[self.lead[node]])

    @kernel(checked=False)
    def absence_price(self, order: Permutation, node: int) -> float:
        prize = float(self.prizes[self.lead[node]]) * self.inflation(order)
        return prize + order.pressure * order.absence_weight(int(node))

    @kernel(checked=False)
    def price_edits(self, order: Permutation) -> tuple[float, float]:
        price = lost = 0.0
        self.clear_marks()
        for node in order.touched[: order.touched_count]:
            lead = unsigned(self.lead[node])
            if order.holds(node) == order.is_left_out(node) and lead and self.is_new(lead):
                served = self.count_served(order, lead)
                if served > 1:
                    return math.inf, 0.0
                dropped = int(self.committed_alternative(order, lead) != 0) - served
                order.new_penalty += dropped * self.penalties[lead]
                price += dropped * order.pressure * order.absence_weight(int(lead))
                lost += dropped * self.prizes[lead]
        return price + (self.inflation(order) - 1) * lost, lost

    @kernel(checked=False)
    def inflation(self, order: Permutation) -> float:
        return 1.0 + (_FIRST_INFLATION - 1.0) * max(0.0, 1.0 - order.spent / _INFLATED_SHARE)

    @kernel(checked=False)
    def count_served(self, order: Permutation, lead: int) -> int:
        """The alternatives that have a node in use. `is_whole` finds a pair that has only one."""
        count, first = 0, unsigned(lead)
        while first:
            second = self.delivery[first]
            count += int(order.holds(first) or (second != 0 and order.holds(second)))
            first = unsigned(self.next_alternative[first])
        return count

    @kernel(checked=False, inline=False)
    def is_whole(self, vehicle: int) -> bool:
        """Whether a route keeps its pairs, and has no trip without a purpose."""
        legs, has_stop = self.legs, False
        node, end = legs.start_of(vehicle), legs.end_of(vehicle)
        if legs.is_empty(vehicle):
            return True
        while node != end:
            before, node = node, unsigned(legs.following[node])
            has_stop |= legs.is_stop(node)
            if legs.is_idle_trip(before, node):
                return False
        return has_stop and self.keeps_pairs(vehicle)

    @kernel(checked=False, inline=False)
    def keeps_pairs(self, vehicle: int) -> bool:
        """Whether each pair on a route is in order, and on one trip."""
        legs, aboard = self.legs, 0
        node, end = legs.start_of(vehicle), legs.end_of(vehicle)
        self.clear_marks()
        while node != end:
            node = unsigned(legs.following[node])
            if self.delivery[node]:
                aboard += int(self.is_new(node))
            elif self.pickup[node]:
                if self.marks[self.pickup[node]] != self.mark:
                    return False
                aboard -= 1
            elif aboard and not legs.is_stop(node):
                return False
        return True

    @kernel(checked=False)
    def allows_tail(self, first: int) -> bool:
        aboard, node = 0, unsigned(first)
        while self.legs.is_stop(node):
            aboard += int(self.delivery[node] != 0) - int(self.pickup[node] != 0)
            node = unsigned(self.legs.following[node])
        return aboard == 0
