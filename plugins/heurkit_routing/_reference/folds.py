"""A route rule's price of a route, by folding `join` over it from the left."""

import contextlib
import math
import reprlib
import traceback
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from heurkit import InputError, PluginError
from heurkit_routing._graph.graph import Graph
from heurkit_routing._graph.rule import MAX_LABEL_WIDTH, RouteRule, Rule, RuleLabel
from heurkit_routing._graph.sum_rule import SumRule
from heurkit_routing._graph.vehicle import GraphVehicle

_NUMBERS = int, float, np.number, np.bool_


@contextlib.contextmanager
def blaming(rule: Rule) -> Iterator[None]:
    """Report what goes wrong in a rule's own code under its name."""
    try:
        yield
    except PluginError:
        raise
    except InputError as error:
        if type(rule).__module__.startswith("heurkit_routing."):
            raise
        raise InputError(f"constraint {rule.kind!r}: {error}") from None
    except Exception as error:
        place = _last_line_in(rule, error)
        raise PluginError(f"constraint {rule.kind!r} failed: {error!r}{place}") from error


def _last_line_in(rule: Rule, error: Exception) -> str:
    """Where an error last passed through a rule's own code, as a further line of a message."""
    modules = {one.__module__ for one in type(rule).__mro__} - {Rule.__module__, SumRule.__module__}
    lines = [
        f"\n  {frame.f_code.co_filename}, line {line}, in {frame.f_code.co_name}"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__") in modules
    ]
    return lines[-1] if lines else ""


def as_label(rule: RouteRule, given: Any, like: RuleLabel = ()) -> RuleLabel:
    """What `visit` or `join` has returned, as floats. It must be as long as `like`, if given."""
    is_tuple = isinstance(given, tuple) and 0 < len(given) <= MAX_LABEL_WIDTH
    is_as_long = is_tuple and len(given) == len(like or given)
    if is_as_long and all(isinstance(one, _NUMBERS) and one == one for one in given):
        return tuple(map(float, given))
    raise PluginError(
        f"constraint {rule.kind!r} failed: a label is a tuple of 1 to {MAX_LABEL_WIDTH} numbers, "
        f"always of one length and never NaN, but it gave {reprlib.repr(given)}"
        + (f" and {like}" if is_tuple and not is_as_long else "")
    )


class Fold(NamedTuple):
    """What one rule knows of a route up to some node."""

    rule: RouteRule
    vehicle: int
    label: RuleLabel
    """Of the route so far, or of its last trip if the rule is per trip."""
    cost: float = 0.0
    """The price of the trips that have ended."""
    breach: RuleLabel | None = None
    """The label of the first trip that is forbidden."""

    @classmethod
    def initial(cls, rule: RouteRule, vehicle: GraphVehicle) -> "Fold":
        with blaming(rule):
            label = as_label(rule, rule.visit(vehicle.index, vehicle.start_node))
        return cls(rule, vehicle.index, label)

    def extend(self, graph: Graph, before: int, node: int) -> "Fold":
        rule, vehicle = self.rule, self.vehicle
        with blaming(rule):
            visit = as_label(rule, rule.visit(vehicle, node), self.label)
            label = as_label(rule, rule.join(vehicle, self.label, visit, before, node), visit)
        fold = self._replace(label=label)
        if node <= (graph.size if rule.is_per_trip else graph.visit_count):
            return fold
        price = fold.open_price()
        breach = self.breach or (label if price == math.inf else None)
        return Fold(rule, vehicle, visit, self.cost + price, breach)

    def open_price(self) -> float:
        """The price of `label`, as if the route or the trip ended here."""
        with blaming(self.rule):
            price = self.rule.price(self.vehicle, self.label)
        if not (isinstance(price, _NUMBERS) and price >= 0) or isinstance(price, bool | np.bool_):
            raise PluginError(
                f"constraint {self.rule.kind!r} failed: a price is 0 or more, and infinity "
                f"forbids, but that of the label {self.label} is {reprlib.repr(price)}"
            )
        return float(price)

    def explanation(self) -> str | None:
        """Why the rule forbids the route, if it does."""
        with blaming(self.rule):
            return str(self.rule.explain(self.vehicle, self.breach)) if self.breach else None


def fold_route(rule: RouteRule, graph: Graph, vehicle: GraphVehicle, route: Sequence[int]) -> Fold:
    """The fold over a whole route. An empty one costs nothing."""
    fold = Fold.initial(rule, vehicle)
    for before, node in vehicle.legs(route) if len(route) else ():
        fold = fold.extend(graph, before, node)
    return fold
