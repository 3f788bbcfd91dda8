"""The base classes of routing rules."""

import abc
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self, TypeAlias

import attrs

from heurkit import Constraint, InputError, setting, suggest
from heurkit_routing._graph.problem_data import ProblemData
from heurkit_routing._graph.requests import Requests
from heurkit_routing._model.attributes import Attribute
from heurkit_routing._model.entity import Fields, declare
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle

Label: TypeAlias = tuple[float, ...]
"""What a rule knows of a part of a route."""


def _completed(
    fields: Mapping[str, Attribute], model: type[Stop | Vehicle]
) -> dict[str, Attribute]:
    completed = {}
    for name, one in fields.items():
        if not (isinstance(one, Attribute) and name.isidentifier()):
            raise TypeError(f"the field {name!r} must be a Python name, with an Attribute")
        if model.attributes().get(name, one) != one or hasattr(model, name):
            raise TypeError(
                f"a {model.noun} already has an attribute {name!r}; choose another name"
            )
        completed[name] = attrs.evolve(
            one,
            name=name,
            json=one.json or name,
            titles=one.titles or (name.replace("_", " "),),
        )
    return completed


def _titled(declared: Attribute, title: str | None) -> Attribute:
    return attrs.evolve(declared, titles=(title,), likely_titles=()) if title else declared


@attrs.frozen(slots=False)
class Rule(Constraint):
    """A routing rule: fields that every reader fills in, and their effect on the requests."""

    encoding = "permutation"
    is_embedded = True
    stop_fields: ClassVar[Mapping[str, Attribute]] = {}
    """By name. Unless it says otherwise, a field's JSON key and column title are its name."""
    vehicle_fields: ClassVar[Mapping[str, Attribute]] = {}

    columns: dict[str, str] = setting(
        attrs.Factory(dict), "For each of its fields, the title of the column that holds it."
    )

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.stop_fields = _completed(cls.stop_fields, Stop)
        cls.vehicle_fields = _completed(cls.vehicle_fields, Vehicle)
        declare({"stop": cls.stop_fields, "vehicle": cls.vehicle_fields})

    def fields(self) -> Fields:
        """The declarations, with the titles that `columns` gives."""
        known = [*self.stop_fields, *self.vehicle_fields]
        for name in self.columns.keys() - known:
            raise InputError(f"columns: the rule has no field {name!r}; {suggest(name, known)}")
        return {
            noun: {name: _titled(one, self.columns.get(name)) for name, one in own.items()}
            for noun, own in (("stop", self.stop_fields), ("vehicle", self.vehicle_fields))
        }

    def shape(self, requests: Requests) -> None:
        """Pair or group stops, make them optional, delay them, or let vehicles reload."""

    def score(self, solution: Any) -> tuple[float, float]:
        """The rule's share of a solution's cost, which already includes it."""
        return solution.cost_of_rule(self), 0.0


@attrs.frozen(slots=False)
class RouteRule(Rule):
    """A rule that sums up any part of a route in a label, as in Vidal et al. (2014).

    A label is a tuple of one to eight numbers, always of one length. `join` must be associative.
    """

    is_per_trip: ClassVar[bool] = False
    """Whether each trip is priced by itself, from one depot to the next, and not each route."""
    is_order_free: ClassVar[bool] = False
    """Whether a label depends only on which nodes are visited. Such a rule is faster."""

    def split(self, data: ProblemData) -> Sequence[Self]:
        """The rules to enforce in its place: none if it cannot bind, or one for each resource."""
        return [self]

    def prepare(self, data: ProblemData) -> Any:
        """Make what the kernels read. It becomes `self.data`, and all chains share it."""

    @abc.abstractmethod
    def visit(self, vehicle: int, node: int) -> Any:
        """The label of one node: a stop, the route's start or end, or a reload."""

    @abc.abstractmethod
    def join(self, vehicle: int, a: Any, b: Any, last: int, first: int) -> Any:
        """The label of the part `a`, which ends at `last`, and then `b`, which begins at `first`."""

    @abc.abstractmethod
    def price(self, vehicle: int, label: Any) -> float:
        """The cost of a whole route or trip with this label: 0 or more. Infinity forbids it."""

    def explain(self, vehicle: int, label: Any) -> str:
        """What is wrong with a forbidden route, as a clause such as "acid is beside food"."""
        return f"the rule {self.kind!r} is broken"
