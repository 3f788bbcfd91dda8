"""The base classes of routing rules."""

import abc
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias

import attrs

from heurkit import Constraint, InputError, setting, suggest
from heurkit_routing._graph.problem_data import ProblemData
from heurkit_routing._graph.requests import Requests
from heurkit_routing._model.attributes import Attribute, Kind
from heurkit_routing._model.entity import Fields, declare
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle

RuleLabel: TypeAlias = tuple[float, ...]
"""What a rule knows of a part of a route."""
MAX_LABEL_WIDTH = 8


def field(name: str, kind: Kind, help: str, default: Any = None, **details: Any) -> Attribute:
    """Declare a field that a rule reads from stops or from vehicles.

    Its key in JSON and the title of its column are its name, unless `json` or `titles` give others.
    """
    if not (isinstance(name, str) and name.isidentifier() and isinstance(kind, Kind)):
        raise TypeError(f"a field has a Python name and then a Kind, not {name!r} and {kind!r}")
    details = {"json": name, "titles": (name.replace("_", " "),)} | details
    return Attribute(kind, help, default, name=name, **details)


def _titled(declared: Attribute, title: str | None) -> Attribute:
    return attrs.evolve(declared, titles=(title,), likely_titles=()) if title else declared


@attrs.frozen(slots=False)
class Rule(Constraint):
    """A routing rule: fields that every reader fills in, and their effect on the requests."""

    encoding = "permutation"
    is_embedded = True
    stop_fields: ClassVar[Sequence[Attribute]] = ()
    """Each is made by `field`."""
    vehicle_fields: ClassVar[Sequence[Attribute]] = ()

    columns: dict[str, str] = setting(
        attrs.Factory(dict), "For each of its fields, the title of the column that holds it."
    )

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for model, own in ((Stop, cls.stop_fields), (Vehicle, cls.vehicle_fields)):
            if not (isinstance(own, tuple | list) and all(type(one) is Attribute for one in own)):
                raise TypeError(f"{cls.__name__}.{model.noun}_fields must be a tuple of field(...)")
            for one in own:
                if model.attributes().get(one.name, one) != one or hasattr(model, one.name):
                    raise TypeError(f"a {model.noun} has a {one.name!r} already; use another name")
            declare({model.noun: {one.name: one for one in own}})

    def fields(self) -> Fields:
        """The declarations, with the titles that `columns` gives."""
        known = [one.name for one in (*self.stop_fields, *self.vehicle_fields)]
        for name in self.columns.keys() - known:
            raise InputError(f"columns: the rule has no field {name!r}; {suggest(name, known)}")
        return {
            noun: {one.name: _titled(one, self.columns.get(one.name)) for one in own}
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
        """The label of `a`, which ends at `last`, and then `b`, which begins at `first`."""

    @abc.abstractmethod
    def price(self, vehicle: int, label: Any) -> float:
        """The cost of a whole route or trip with this label: 0 or more. Infinity forbids it."""

    def explain(self, vehicle: int, label: Any) -> str:
        """What is wrong with a forbidden route, as a clause such as "acid is beside food"."""
        return f"the rule {self.kind!r} is broken"


class ListedRule(NamedTuple):
    """A rule of a config, and the prepared rules that are enforced in its place."""

    rule: RouteRule
    parts: Sequence[RouteRule]


class RuleFamily(NamedTuple):
    """Prepared rules of one class, which share their compiled code."""

    example: RouteRule
    """One for the compiler to see, even if there are no members."""
    members: Sequence[RouteRule]
