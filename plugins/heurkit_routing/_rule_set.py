"""The rules of an instance: the built-in ones that it uses, and those that a config lists."""

import itertools
from collections.abc import Iterator, Sequence
from typing import TypeVar

import attrs

from heurkit import InputError
from heurkit_routing._evaluation.fleet_network import FleetNetwork, VehicleLegs
from heurkit_routing._graph.graph import Graph
from heurkit_routing._graph.problem_data import ProblemData
from heurkit_routing._graph.requests import Requests
from heurkit_routing._graph.restrictions import binding_limits
from heurkit_routing._graph.rule import ListedRule, RouteRule, Rule, RuleFamily
from heurkit_routing._graph.sum_rule import SumRule
from heurkit_routing._graph.vehicle_pool import VehiclePool
from heurkit_routing._model.entity import build_in
from heurkit_routing._model.instance import Instance
from heurkit_routing._reference.folds import blaming
from heurkit_routing._reference.joins import require_associative
from heurkit_routing._rules.alternatives import Alternatives
from heurkit_routing._rules.backhauls import Backhauls
from heurkit_routing._rules.capacity import PeakLoad, TotalLoad
from heurkit_routing._rules.limits import LengthLimit, StopLimit
from heurkit_routing._rules.order import StopOrder
from heurkit_routing._rules.prizes import Prizes
from heurkit_routing._rules.reloads import Reloads
from heurkit_routing._rules.shipments import Shipments
from heurkit_routing._rules.skills import Skills

_Rule = TypeVar("_Rule", bound=RouteRule)
_WITH_FIELDS = Shipments(), Prizes(), Alternatives(), Reloads(), StopOrder(), Backhauls()
"""Each is in effect for an instance that has one of its fields."""
_SUMS: Sequence[SumRule] = TotalLoad(), StopLimit(), Skills(), Reloads()
_TIERS: tuple[Sequence[RouteRule], ...] = (PeakLoad(), LengthLimit()), (StopOrder(), Backhauls())
"""The other route rules. A loop has each tier up to the last that binds, or all for requests.

With just the rules that bind it would be a little faster, but each combination of them would need
its own machine code.
"""

for _rule in _WITH_FIELDS:
    build_in(_rule.fields())


class RuleSet:
    """Makes the graph of an instance under its rules, and a network that enforces them."""

    def __init__(self, instance: Instance, listed: Sequence[Rule], service_within: bool) -> None:
        _require_agreement(listed)
        given = instance.given_fields()
        if warnings := list(_field_warnings(given, listed)):
            instance = attrs.evolve(instance, warnings=[*instance.warnings, *warnings])
        used = [one for one in _WITH_FIELDS if given & _field_names(one)]
        pool = VehiclePool(instance, keeps_all=bool(listed))
        self._rules, requests = [*used, *listed], Requests(pool.instance)
        self._plugins = [rule for rule in listed if isinstance(rule, RouteRule)]
        for rule in (*_WITH_FIELDS, *listed):
            with blaming(rule):
                rule.shape(requests)
        self.graph = Graph(pool, service_within, requests.outcome(), bool(self._plugins))

    def restrictions(self) -> list[str]:
        """In words, all that keeps the first vehicle's route from being a plain tour."""
        return [*binding_limits(self.graph), *(f"the rule {one.kind!r}" for one in self._rules)]

    def fleet_network(self) -> FleetNetwork:
        network = FleetNetwork(self.graph)
        data = ProblemData(network.graph, VehicleLegs(network=network))
        listed = [ListedRule(rule, own) for rule in self._plugins if (own := _parts(rule, data))]
        plugins = [part for one in listed for part in one.parts]
        for part in plugins:
            require_associative(part, network.graph)
        sums = [part for rule in _SUMS for part in _parts(rule, data)]
        families: list[RuleFamily] = []
        for tier in reversed(_TIERS):
            members = [_parts(rule, data) for rule in tier]
            if families or any(members) or not self.graph.request_set.is_plain:
                examples = (rule.prepared_for(data) for rule in tier)
                families[:0] = map(RuleFamily, examples, members)
        for part in plugins:
            if isinstance(part, SumRule) and not (part.is_per_trip and self.graph.facilities):
                sums.append(part)
            else:
                families.append(RuleFamily(part, [part]))
        network.enforce(sums, families, listed)
        return network


def _field_names(rule: Rule) -> set[str]:
    return {one.name for one in (*rule.stop_fields, *rule.vehicle_fields)}


def _require_agreement(listed: Sequence[Rule]) -> None:
    """Rules may share a field, but only if they declare it alike."""
    for one, other in itertools.combinations(listed, 2):
        for noun, own in one.fields().items():
            for name, declared in other.fields()[noun].items():
                if own.get(name, declared) != declared:
                    raise InputError(
                        f"the rules {one.kind!r} and {other.kind!r} both have a {noun}'s field "
                        f"{name!r}, but declare it differently or give it different columns"
                    )


def _field_warnings(given: set[str], listed: Sequence[Rule]) -> Iterator[str]:
    """Warnings of rules without data, and of data without a rule."""
    for rule in listed:
        by_noun = (own.keys() for own in rule.fields().values())
        names = {name for own in by_noun if not own & given for name in own}
        if names := names | (rule.columns.keys() - given):
            yield (
                f"Nothing in the instance has a value for the rule {rule.kind!r} in "
                f"{' and '.join(map(repr, sorted(names)))}. Its setting `columns` names a table's "
                "column for a field."
            )
    for name in sorted(given.difference(*map(_field_names, (*_WITH_FIELDS, *listed)))):
        yield f"The field {name!r} has no effect, since its rule is not among the constraints."


def _parts(rule: _Rule, data: ProblemData) -> list[_Rule]:
    with blaming(rule):
        return [part.prepared_for(data) for part in rule.split(data)]
