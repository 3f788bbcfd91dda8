"""The rules of an instance: the built-in ones that it uses, and those that a config lists."""

from collections.abc import Sequence

from heurkit_routing._evaluation.fleet_network import FleetNetwork, VehicleLegs
from heurkit_routing._graph.graph import Graph
from heurkit_routing._graph.problem_data import ProblemData
from heurkit_routing._graph.requests import Requests
from heurkit_routing._graph.restrictions import binding_limits
from heurkit_routing._graph.rule import RouteRule, Rule, RuleFamily
from heurkit_routing._model.entity import build_in
from heurkit_routing._model.instance import Instance
from heurkit_routing._reference.folds import blaming
from heurkit_routing._rules.alternatives import Alternatives
from heurkit_routing._rules.backhauls import Backhauls
from heurkit_routing._rules.capacity import PeakLoad, TotalLoad
from heurkit_routing._rules.limits import LengthLimit, StopLimit
from heurkit_routing._rules.order import StopOrder
from heurkit_routing._rules.prizes import Prizes
from heurkit_routing._rules.reloads import Reloads
from heurkit_routing._rules.shipments import Shipments
from heurkit_routing._rules.skills import Skills

_WITH_FIELDS = Shipments(), Prizes(), Alternatives(), Reloads(), StopOrder(), Backhauls()
"""Each is in effect for an instance that has one of its fields."""
_TIERS: tuple[Sequence[RouteRule], ...] = (
    [TotalLoad(), Skills(), StopLimit(), PeakLoad(), LengthLimit()],
    [rule for rule in _WITH_FIELDS if isinstance(rule, RouteRule)],
)
"""The route rules, of which a loop has the tiers up to the last that binds.

A loop for just the rules that bind would be a little faster, but each combination of rules would
have to be compiled.
"""

for _rule in _WITH_FIELDS:
    build_in(_rule.fields())


class RuleSet:
    """Makes the graph of an instance under its rules, and a network that enforces them."""

    def __init__(self, instance: Instance, listed: Sequence[Rule], service_within: bool) -> None:
        given = instance.given_fields()
        used = [one for one in _WITH_FIELDS if any(given & {*own} for own in one.fields().values())]
        self._rules, requests = [*used, *listed], Requests(instance)
        self._plugins = [rule for rule in listed if isinstance(rule, RouteRule)]
        for rule in (*_WITH_FIELDS, *listed):
            with blaming(rule):
                rule.shape(requests)
        self.graph = Graph(instance, service_within, requests.outcome(), bool(self._plugins))

    def restrictions(self) -> list[str]:
        """In words, all that keeps the first vehicle's route from being a plain tour."""
        return [*binding_limits(self.graph), *(f"the rule {one.kind!r}" for one in self._rules)]

    def fleet_network(self) -> FleetNetwork:
        network = FleetNetwork(self.graph)
        data = ProblemData(network.graph, VehicleLegs(network=network))
        tiers = [[_family(rule, data) for rule in tier] for tier in _TIERS]
        example, loads = tiers[0][0]
        tiers[0][0] = RuleFamily(example, loads[1:])
        while tiers and not any(family.members for family in tiers[-1]):
            tiers.pop()
        first = RuleFamily(loads[0] if loads else example, loads[:1])
        parts = (part for rule in self._plugins for part in _family(rule, data).members)
        plugins = [RuleFamily(part, [part]) for part in parts]  # their types may differ
        families = [first, *(family for tier in tiers for family in tier), *plugins]
        network.enforce(families, {rule.kind for rule in self._plugins})
        return network


def _family(rule: RouteRule, data: ProblemData) -> RuleFamily:
    with blaming(rule):
        members = [part.prepared_for(data) for part in rule.split(data)]
        return RuleFamily(members[0] if members else rule.prepared_for(data), members)
