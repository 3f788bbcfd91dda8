"""A proposed part of a route."""

import numpy as np

from heurkit import State, Values, kernel


class Splice(State):
    """Nodes that would replace all between two nodes of one route, which are its first and last."""

    buffer: Values
    count: int

    def __init__(self, node_count: int) -> None:
        self.buffer = np.zeros(node_count + 2, dtype=np.uint32)

    @kernel(checked=False)
    def start_at(self, node: int) -> None:
        self.buffer[0], self.count = node, 1

    @kernel(checked=False)
    def add(self, node: int) -> None:
        self.buffer[self.count] = node
        self.count += 1

    @kernel(checked=False)
    def nodes(self) -> Values:
        return self.buffer[: self.count]
