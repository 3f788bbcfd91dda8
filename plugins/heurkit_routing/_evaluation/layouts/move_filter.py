"""Quick tests that reject most positional moves in a fleet before they are priced."""

import math

from heurkit import State, Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.fleet_legs import FleetLegs
from heurkit_routing._evaluation.legs import node_at
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.rules.route_rules import RouteRules
from heurkit_routing._evaluation.splice import Splice
from heurkit_routing._evaluation.times.fleet import FleetTimes


class MoveFilter(State):
    legs: FleetLegs
    times: FleetTimes
    rules: RouteRules
    path: Splice

    @kernel(checked=False)
    def delta_bound(self, order: Permutation) -> float:
        """A lower bound, in constant time, on the legs' delta of turning A B C into C B A.

        It is infinite if a new leg is infeasible, and minus infinity if there is no bound.
        """
        if order.stop > order.position[order.end]:
            return -math.inf
        legs, network, change = self.legs, self.legs.network, 0.0
        moved = order.first + order.stop
        last_old = last_new = 0
        for old, new in (
            (order.first, order.first),
            (order.second, moved - order.third),
            (order.third, moved - order.second),
            (order.stop, order.stop),
        ):
            if old > last_old:
                change -= legs.cost[order.values[unsigned(old - 1)]]
            if new > last_new:
                before = node_at(order, new - 1) if last_new else unsigned(order.values[new - 1])
                node = node_at(order, new)
                if legs.is_end(before) != legs.is_start(node):
                    return math.inf
                if network.earliest_departure[before] > network.due[node]:
                    return math.inf
                is_emptied = legs.is_start(before) and legs.is_end(node)
                change += -math.inf if is_emptied else legs.cost_from(0, before, node)
            last_old, last_new = old, new
        is_turned = (order.reverse_first or order.reverse_last) and not network.is_symmetric
        return change if legs.has_one_profile and not is_turned else -math.inf

    @kernel(checked=False, inline=False)
    def may_exchange(self, order: Permutation) -> bool:
        """False if A and C lie on two routes, and one of them cannot take the other's place."""
        legs, values = self.legs, order.values
        one, other = unsigned(values[order.first - 1]), unsigned(values[order.third - 1])
        if order.stop > order.position[order.end] or order.second == order.third:
            return True
        mine, theirs = legs.vehicle(one), legs.vehicle(other)
        if mine != legs.vehicle(values[order.second]) or theirs != legs.vehicle(values[order.stop]):
            return True
        given, taken = values[order.first : order.second], values[order.third : order.stop]
        return mine == theirs or (
            self.can_pass(one, taken, order.reverse_last, values[order.second])
            and self.can_pass(other, given, order.reverse_first, values[order.stop])
        )

    @kernel(checked=False, inline=False)
    def can_pass(self, before: int, nodes: Values, backward: bool, after: int) -> bool:
        """Whether a route is feasible with `nodes` in place of all between two of its own."""
        path = self.path
        path.start_at(before)
        for index in range(len(nodes)):
            path.add(nodes[len(nodes) - 1 - index if backward else index])
        path.add(after)
        if path.count == 2 and self.legs.is_depot(before) and self.legs.is_depot(after):
            return True
        return self.times.allows_path(path.nodes()) and self.rules.allows_path(path.nodes())

    @kernel(checked=False)
    def keeps_depots(self, order: Permutation) -> bool:
        """Whether the draft keeps the depots in order, with no stop between two routes."""
        legs, old = self.legs, order.first
        for position in range(order.first, min(order.stop + 1, len(order.values))):
            before, node = order.draft[position - 1], order.draft[position]
            if legs.is_end(before) and before != order.end and node != before + 1:
                return False
            if legs.is_depot(node):
                while not legs.is_depot(order.values[old]):
                    old += 1
                if order.values[old] != node:
                    return False
                old += 1
        return True
