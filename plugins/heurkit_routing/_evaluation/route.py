"""The public, read-only view of a tour."""

import difflib
from collections import Counter
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from heurkit import InputError, State, Values, kernel
from heurkit_permutation import Permutation
from heurkit_routing._evaluation.final_schedule import FinalSchedule
from heurkit_routing._evaluation.legs import Legs
from heurkit_routing._evaluation.network import Network
from heurkit_routing._evaluation.times.base import Times
from heurkit_routing._model.faults import some

Id: TypeAlias = int | str


class Route(State):
    """One route as plugins see it. Node 0 is the start, 1 to `size` the stops, `end` the end.

    Times and costs are in the units of the result. Where edits are staged, every method except
    `stops` includes them.
    """

    size: int
    end: int
    vehicle: int
    """The index of the route's vehicle, from 0."""
    _network: Network
    _legs: Legs
    _times: Times
    _schedule: FinalSchedule
    _values: Values
    _position: Values

    def __init__(self, order: Permutation, schedule: FinalSchedule) -> None:
        self.size, self.end = order.size, order.end
        self._network, self._legs, self._times = schedule.network, schedule.legs, schedule.times
        self._schedule = schedule
        self._values, self._position = order.values, order.position

    # The instance.

    @kernel
    def cost(self, before: int, node: int) -> float:
        """The cost of a leg. That of a missing road is high, but finite."""
        before, node = self._node_in_order(before), self._node_in_order(node)
        return self._legs.cost_from(self._vehicle_on(before, node), before, node)

    @kernel
    def travel(self, before: int, node: int) -> float:
        """The duration of a leg."""
        before, node = self._node_in_order(before), self._node_in_order(node)
        return self._legs.time_from(self._vehicle_on(before, node), before, node)

    @kernel
    def service(self, node: int) -> float:
        """How long the service takes, without any setup."""
        return float(self._network.service[node])

    @kernel
    def windows(self, node: int) -> Values:
        """A row for each window, in order: the first and the last time at which service starts."""
        first_window, node = self._network.first_window, self._node_in_order(node)
        return self._network.windows[first_window[node] : first_window[node + 1] - 2]

    @kernel
    def ends(self) -> tuple[int, int]:
        """The nodes of the start and the end, for reading an array that is indexed by node."""
        return int(self._node_in_order(0)), int(self._node_in_order(self.end))

    @kernel
    def is_reload(self, node: int) -> bool:
        """Whether a node is a reload. Those that a route makes are among its `stops`."""
        node = self._node_in_order(node)
        return not (self._legs.is_stop(node) or self._legs.is_depot(node))

    # The tour as it stands.

    @kernel
    def stops(self) -> Values:
        """The stops that are served, in order."""
        return self._values[1 : self._position[self.end]]

    @kernel
    def serves(self, node: int) -> bool:
        """Whether the route comes to `node`, as it always does to the start and the end."""
        if self._legs.following[0] == 0:
            raise ValueError("in prepare, the route has no order and no times yet")
        return bool(self._legs.following[node] != 0 or node == self.end)

    @kernel
    def precedes(self, one: int, other: int) -> bool:
        """Whether both are served, and `one` earlier."""
        if one == other or not (self.serves(one) and self.serves(other)):
            return False
        times, left = self._times, self._times.departure_at(other)
        while times.departure_at(one) == left and one != other and one != self.end:
            one = self._legs.following[one]  # visits that take no time tie
        return bool(one == other or times.departure_at(one) < left)

    @kernel
    def arrival(self, node: int) -> float:
        return self._network.origin + self._visit(node)[0]

    @kernel
    def start(self, node: int) -> float:
        """When service begins, after any wait or break."""
        return self._network.origin + self._visit(node)[1]

    @kernel
    def departure(self, node: int) -> float:
        return self._network.origin + self._visit(node)[2]

    @kernel
    def _visit(self, node: int) -> tuple[float, float, float]:
        if node < 0 or not self.serves(node):
            raise ValueError("a stop that is not served has no times; ask route.serves first")
        return self._schedule.visit(self._node_in_order(node))

    @kernel
    def _node_in_order(self, node: int) -> int:
        """The node as the order numbers it."""
        if not -self.end - 1 <= node <= self.end:
            raise IndexError("index is out of bounds: nodes run from 0 to route.end")
        return node + (self.end + 1) * (node < 0)

    @kernel
    def _vehicle_on(self, before: int, node: int) -> int:
        return 0

    # For `prepare`, which runs in Python.

    @property
    def ids(self) -> list[Id]:
        """What the input calls each node."""
        return [node.id for node in self._network.graph.nodes]

    @property
    def vehicle_ids(self) -> list[Id]:
        return [vehicle.id for vehicle in self._network.graph.vehicles]

    def node(self, id: Id) -> int:
        """The stop that the input calls `id`, or else the only one of that name."""
        nodes, stops = self._network.graph.nodes, range(1, self._network.graph.size + 1)
        for key in (lambda stop: str(stop.id), lambda stop: stop.name or None):
            found = [node for node in stops if key(nodes[node]) == str(id)]
            if len(found) == 1:
                return found[0]
        if (count := sum(str(nodes[node].id) == str(id) for node in stops)) > 1:
            raise InputError(
                f"{count} stops have the id {id!r}, as a shipment's ends may; give the one that "
                "you mean an id or a name of its own"
            )
        if str(id) in (str(depot.id) for depot in (nodes[0], *nodes[stops.stop :])):
            raise InputError(f"{id!r} is the start or the end of the route, and not a stop")
        if found:
            raise InputError(f"{len(found)} stops are called {id!r}; give the id of one")
        raise InputError(f"there is no stop {id!r}; {_advice(id, self.ids[1 : stops.stop])}")

    def column(self, title: str) -> list[str]:
        """The text of a column of the table, by node."""
        return [str(cell) for cell in self._cells(title)]

    def _cells(self, title: str) -> list[str]:
        extras = [node.extra for node in self._network.graph.nodes]
        titles = Counter[str]()
        for own in {tuple(title for title, _ in extra) for extra in extras}:
            titles |= Counter(own)
        if not titles:
            raise InputError(f"it needs a column {title!r}, but the instance is not a table")
        alike = [one for one in titles if one.lower() == title.lower()]
        if not (found := [title] if title in titles else alike):
            raise InputError(f"there is no column {title!r}; {_advice(title, sorted(titles))}")
        if (count := sum(titles[one] for one in found)) > 1:
            raise InputError(f"{count} columns are called {title!r}; rename one")
        return [dict(extra).get(found[0], "") for extra in extras]

    def numbers(self, title: str, blank: float = 0.0) -> Values:
        """The numbers in a column, by node. An empty cell gives `blank`."""
        parse, numbers = self._network.graph.instance.parse_number, np.empty(self.end + 1)
        for node, (id, cell) in enumerate(zip(self.ids, self._cells(title), strict=True)):
            try:
                numbers[node] = parse(cell) if cell else blank
            except ValueError as error:
                raise InputError(f"the column {title!r}, at {id!r}: {error}") from None
        return numbers


def _advice(word: Id, known: Sequence[Id]) -> str:
    """Suggest the closest known name, or list a few."""
    spelled = {str(name).lower(): name for name in known}
    for nearest in difflib.get_close_matches(str(word).lower()[:80], spelled, n=1):
        return f"did you mean {spelled[nearest]!r}?"
    return f"choose from {some(known, 12)}" if known else "there are none"
