"""A route as gates, the nodes whose windows can bind, and window-free stretches between them."""

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.legs import Legs
from heurkit_routing._evaluation.network import unsigned

_SPACING = 64
"""Every so many nodes one is a gate in any case, which keeps the stretches short."""


class Stretches(State):
    """The duration of each stretch, kept up to date in constant time for each edit."""

    legs: Legs
    is_gate: Values
    service: Values
    gate_of: Values
    """By node in use: the last gate up to it."""
    time_part: Values
    """By node in use: its part of the stretch, which is its leg, and its service unless a gate."""
    length: Values
    """By gate: the time from leaving it to reaching the next, which is the sum of those parts."""
    next_gate: Values
    previous_gate: Values
    changed: Values
    changed_count: int
    is_changed: Values
    saved_times: Values
    saved_gates: Values
    """By index in `changed`: what the node had before the staged move."""

    def __init__(self, legs: Legs) -> None:
        self.legs, self.service, size = legs, legs.network.service, legs.end + 1
        self.is_gate = legs.network.can_bind | (np.arange(size) % _SPACING == 0)
        self.is_gate[-1] = True
        self.gate_of, self.next_gate, self.previous_gate, self.changed = np.zeros((4, size), "u4")
        self.gate_of[-1] = legs.end
        self.time_part, self.length = np.zeros((2, size))
        self.is_changed = np.zeros(size, dtype=bool)
        self.saved_times, self.saved_gates = np.zeros((size, 2)), np.zeros((size, 3), dtype="u4")

    @kernel(checked=False)
    def time_since_gate(self, node: int) -> float:
        """The time from leaving the last gate to leaving `node`."""
        time = 0.0
        while not self.is_gate[node]:
            before = self.legs.preceding[node]
            time, node = time + self.legs.time[before] + self.service[node], before
        return time

    @kernel(checked=False)
    def remove_time_part(self, node: int) -> None:
        gate = self.gate_of[node]
        self.save(node)
        self.save(gate)
        self.length[gate] -= self.time_part[node]
        self.time_part[node] = 0.0

    @kernel(checked=False)
    def follow(self, first: int, last: int) -> int:
        """Follow a change of the legs between two nodes. Return the last gate that it affects."""
        legs, node, gate, is_past = self.legs, unsigned(first), self.gate_of[first], False
        while True:
            self.remove_time_part(node)
            self.save(gate)
            time_part = legs.time[node] + (0.0 if node == gate else self.service[node])
            self.gate_of[node], self.time_part[node] = gate, time_part
            self.length[gate] += time_part
            node = legs.following[node]
            is_past |= node == last
            if self.is_gate[node]:
                self.save(node)
                self.next_gate[gate], self.previous_gate[node] = node, gate
                if is_past:
                    return int(gate)
                gate = node
            elif is_past and self.gate_of[node] == gate:
                return int(gate)

    @kernel(checked=False)
    def save(self, node: int) -> None:
        if not self.is_changed[node]:
            self.is_changed[node], index = True, unsigned(self.changed_count)
            self.changed[index], self.changed_count = node, index + 1
            times, gates = self.saved_times[index], self.saved_gates[index]
            times[0], times[1] = self.time_part[node], self.length[node]
            gates[0], gates[1] = self.gate_of[node], self.next_gate[node]
            gates[2] = self.previous_gate[node]

    @kernel(checked=False)
    def commit(self) -> None:
        for node in self.changed[: self.changed_count]:
            self.is_changed[node] = False
        self.changed_count = 0

    @kernel(checked=False)
    def undo(self) -> Values:
        """Undo the staged move, and return the nodes that it had changed."""
        changed = self.changed[: self.changed_count]
        for index, node in enumerate(changed):
            times, gates = self.saved_times[index], self.saved_gates[index]
            self.time_part[node], self.length[node] = times[0], times[1]
            self.gate_of[node], self.next_gate[node] = gates[0], gates[1]
            self.previous_gate[node] = gates[2]
        self.commit()
        return changed
