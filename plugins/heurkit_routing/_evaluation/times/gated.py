"""Hard windows on an instance in which few windows can bind."""

import math

from heurkit import Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.legs import Legs
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._evaluation.times.hard import HardTimes
from heurkit_routing._evaluation.times.stretches import Stretches
from heurkit_routing._model.limits import TOLERANCE

# A kernel cannot call super().
_can_insert = HardTimes.can_insert
_check_removal = HardTimes.check_removal
_draft_price = HardTimes.draft_price


class GatedTimes(HardTimes):
    """Keeps times only at gates, which are the stops whose windows can bind, and only on demand.

    A gate's `departure` or `latest` is NaN while it is unknown. The known departures are those of a
    prefix of the gates, and the known latest times those of a suffix. So a run of edits in one part
    of the route computes few of them.
    """

    stretches: Stretches
    can_be_late: bool

    def __init__(self, legs: Legs) -> None:
        super().__init__(legs)
        self.stretches, self.can_be_late = Stretches(legs), legs.network.can_be_late

    def track_every_stop(self) -> None:
        self.stretches.is_gate[:] = True

    @kernel(checked=False)
    def departure_at(self, node: int) -> float:
        gate = unsigned(self.stretches.gate_of[node])
        return self.gate_departure(gate) + self.stretches.time_since_gate(node)

    @kernel(checked=False)
    def latest_at(self, node: int) -> float:
        gate = unsigned(self.stretches.gate_of[node])
        return self.gate_latest(gate) + self.stretches.time_since_gate(node)

    @kernel(checked=False)
    def gate_departure(self, gate: int) -> float:
        if math.isnan(self.departure[gate]):
            self.propagate_forward(gate)
        return float(self.departure[gate])

    @kernel(checked=False)
    def gate_latest(self, gate: int) -> float:
        if math.isnan(self.latest[gate]):
            self.propagate_backward(gate)
        return float(self.latest[gate])

    @kernel(checked=False, inline=False)
    def propagate_forward(self, goal: int) -> None:
        stretches, gate = self.stretches, unsigned(goal)
        while math.isnan(self.departure[gate]):
            gate = stretches.previous_gate[gate]
        clock = self.departure[gate]
        while gate != goal:
            arrival, gate = clock + stretches.length[gate], stretches.next_gate[gate]
            clock = self.departure_after(self.legs.preceding[gate], gate, arrival)
            self.departure[gate] = clock

    @kernel(checked=False, inline=False)
    def propagate_backward(self, goal: int) -> None:
        stretches, gate = self.stretches, unsigned(goal)
        while math.isnan(self.latest[gate]):
            gate = stretches.next_gate[gate]
        while gate != goal:
            arrival = self.latest_arrival(self.legs.preceding[gate], gate)
            gate = stretches.previous_gate[gate]
            self.latest[gate] = arrival - stretches.length[gate]

    # When the order changes.

    @kernel(checked=False)
    def before_removal(self, first: int, last: int) -> None:
        node, after = unsigned(first), self.legs.following[last]
        while node != after:
            self.stretches.remove_time_part(node)
            node = self.legs.following[node]

    @kernel(checked=False, inline=False)
    def propagate(self, first: int, last: int) -> float:
        gate, final = unsigned(self.stretches.gate_of[first]), self.stretches.follow(first, last)
        self.invalidate_around(gate)
        while gate != final:
            gate = self.stretches.next_gate[gate]
            self.departure[gate] = self.latest[gate] = math.nan
            self.invalidate_around(gate)
        return 0.0

    @kernel(checked=False)
    def invalidate_around(self, gate: int) -> None:
        """Drop the times that depend on the stretch from this gate to the next."""
        stretches, end = self.stretches, self.legs.end
        later = earlier = unsigned(gate)
        while later != end and not math.isnan(self.departure[stretches.next_gate[later]]):
            later = stretches.next_gate[later]
            self.departure[later] = math.nan
        self.latest[earlier] = math.nan
        while earlier != 0 and not math.isnan(self.latest[stretches.previous_gate[earlier]]):
            earlier = stretches.previous_gate[earlier]
            self.latest[earlier] = math.nan

    @kernel(checked=False)
    def commit(self, order: Permutation, nodes: Values) -> None:
        for node in order.values[order.position[order.end] + 1 :]:
            if self.stretches.time_part[node]:
                self.invalidate_if_served(self.stretches.gate_of[node])
                self.stretches.remove_time_part(node)
        self.stretches.commit()

    @kernel(checked=False)
    def invalidate_if_served(self, gate: int) -> None:
        if self.legs.following[gate] != 0:
            self.invalidate_around(gate)

    @kernel(checked=False)
    def undo(self, nodes: Values) -> None:
        changed = self.stretches.undo()
        for node in changed:
            if self.stretches.is_gate[node]:
                self.departure[node] = self.departure[node] if node == 0 else math.nan
                self.invalidate_if_served(node)

    # Prices.

    @kernel(checked=False)
    def draft_price(self, order: Permutation, cost_change: float) -> tuple[float, float]:
        if self.can_be_late or order.stop > order.position[order.end]:
            return _draft_price(self, order, cost_change)
        return cost_change, order.penalty

    @kernel(checked=False)
    def check_removal(self, first: int, last: int) -> float:
        legs = self.legs
        before, after = legs.preceding[first], legs.following[last]
        direct, node = legs.time_from(0, before, after), unsigned(before)
        while node != after and direct > 0:
            direct -= legs.time[node] + self.network.service[node] * (node != before)
            node = legs.following[node]
        return 0.0 if direct <= 0 or not self.can_be_late else _check_removal(self, first, last)

    @kernel(checked=False)
    def can_insert(self, node: int, after: int) -> bool:
        if not self.can_be_late:
            return True
        if self.stretches.is_gate[node]:
            return _can_insert(self, node, after)
        gate = unsigned(self.stretches.gate_of[after])
        delay = self.legs.added_driving(node, after) + self.network.service[node]
        return bool(self.gate_departure(gate) + delay <= self.gate_latest(gate))

    @kernel(checked=False, inline=False)
    def places(self, order: Permutation, node: int) -> Values:
        """Every position in each stretch that can be passed while a window of `node` is open."""
        network, stretches, count, gate = self.network, self.stretches, 0, 0
        window = network.first_window[node]
        self.gate_latest(0)
        while gate != order.end:
            leaves, following = self.gate_departure(gate), stretches.next_gate[gate]
            while network.hard_closes[window] + TOLERANCE < leaves:
                window += 1
            if network.opens[window] <= self.latest[gate] + stretches.length[gate]:
                while gate != following:
                    order.place_list[count] = gate
                    count, gate = count + 1, order.following[gate]
            gate = following
        return order.place_list[:count]
