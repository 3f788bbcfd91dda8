"""What a rule may read of an instance, by node and by vehicle."""

import functools
import math
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np

from heurkit import Values
from heurkit_routing._graph.graph import Graph
from heurkit_routing._model.attributes import Attribute, Kind
from heurkit_routing._model.limits import MAX_VALUE, with_leeway
from heurkit_routing._model.load_units import LoadUnits
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle

_NUMBERS = Kind.NUMBER, Kind.COUNT, Kind.DURATION, Kind.TIME


class LegKernels(Protocol):
    def travel(self, vehicle: int, before: int, node: int) -> float: ...

    def distance(self, vehicle: int, before: int, node: int) -> float: ...

    def cost(self, vehicle: int, before: int, node: int) -> float: ...


class ProblemData:
    """An instance as a rule's kernels number it. Vehicles count from 0.

    The nodes are the stops, each vehicle's start and end, and the reloads. Index arrays by node,
    and rely on no order among them but that stop k of the instance is node k, counting from 1.
    """

    def __init__(self, graph: Graph, legs: LegKernels) -> None:
        self.instance, self._units = graph.instance, LoadUnits.of(graph.instance)
        self.nodes: Sequence[Stop] = graph.nodes
        self.vehicles: Sequence[Vehicle] = graph.instance.vehicles
        self.legs = legs
        """A state whose kernels give the `travel` time, the `distance` and the `cost` of a leg."""
        numbers = np.arange(len(graph.nodes))
        self.is_stop: Values = (numbers > 0) & (numbers <= graph.size)
        self.is_reload: Values = (numbers > graph.size) & (numbers <= graph.visit_count)
        self.pairs: Sequence[tuple[int, int]] = list(graph.request_set.delivery_of.items())
        """The nodes of each pickup and its delivery."""
        allowed = [graph.request_set.reloads.get(one.index, {}) for one in graph.vehicles]
        nodes_at = functools.cache(graph.reload_nodes)
        self.reload_nodes: Sequence[tuple[int, ...]] = [nodes_at(*own) for own in allowed]
        """By vehicle: the reloads that it may use."""
        self.max_reloads: Values = np.array([max(own.values(), default=0.0) for own in allowed])
        """By vehicle: how many of them in all."""

    def by_node(self, name: str) -> Values:
        """An attribute or a field of each node. One that is no stop has the default.

        Numbers are floats, with NaN for None. A load has a column for each dimension.
        """
        declared, stops = Stop.declaration(name), self.instance.stops.column(name)
        others = [declared.default] * (len(self.nodes) - len(stops) - 1)
        return self._array(declared, [declared.default, *stops, *others])

    def by_vehicle(self, name: str) -> Values:
        """An attribute or a field of each vehicle. A capacity that is not given is infinite."""
        return self._array(Vehicle.declaration(name), [getattr(one, name) for one in self.vehicles])

    def limits(self, name: str) -> Values:
        """`by_vehicle`, raised so that a sum that meets a limit exactly passes despite rounding."""
        limits = self.by_vehicle(name)
        return np.where(limits < MAX_VALUE, with_leeway(limits), math.inf)

    def format_load(self, dimension: int, amount: float) -> str:
        """An amount in one dimension, with its unit."""
        return self._units.amount(dimension, amount)

    def format_duration(self, length: float) -> str:
        """A length of time, as the plan shows it."""
        return self.instance.timescale.duration(length)

    def _array(self, declared: Attribute, values: list[Any]) -> Values:
        if declared.kind in (Kind.LOAD, Kind.CAPACITY):
            rows = [() if row is None else row for row in values]
            width = max(len(self._units), *map(len, rows))
            table = np.full((len(rows), width), 0.0 if declared.kind is Kind.LOAD else math.inf)
            for index, row in enumerate(rows):
                table[index, : len(row)] = row
            return table
        dtype = (
            float if declared.kind in _NUMBERS else bool if declared.kind is Kind.FLAG else object
        )
        return np.fromiter(values, object, len(values)).astype(dtype)
