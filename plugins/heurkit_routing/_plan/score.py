"""The cost and the penalty of a whole plan, and the units in which a search measures them."""

import math

from heurkit import Values
from heurkit_routing._construction.encoding import decode
from heurkit_routing._construction.fleets import typical_leg
from heurkit_routing._evaluation.fleet_network import FleetNetwork
from heurkit_routing._evaluation.network import Network
from heurkit_routing._model.objective import Objective, WindowRule
from heurkit_routing._reference.labels import route_cost
from heurkit_routing._reference.requests import are_whole, unserved
from heurkit_routing._reference.schedule import Scheduler

_UNITS_FOR_A_ROUTE = 12
_UNLIKE_HEAT = 1.5
"""Which type of vehicle serves which area freezes at a higher temperature than the routes do."""
_SMALL_FLEET_STOPS, _LENGTH_POWER = 150, 1.5
_LENGTH_FOR_ELIMINATION = 10.0
_SPREAD_POWER, _MOST_SPREAD = 0.35, 2.5


def score(
    network: Network, values: Values, rule: WindowRule, weights: Objective
) -> tuple[float, float]:
    """The cost and the penalty by the reference evaluation. An infeasible plan's is infinite."""
    graph = network.graph
    nodes = decode(values, graph)
    routes = list(zip(graph.vehicles, nodes, strict=True))
    if rule != "hard":
        visits = graph.earliest_visits(*routes[0], rule, network.time)
        cost = float(network.cost[values[:-1], values[1:]][: len(routes[0][1]) + 1].sum())
        return cost, sum(visit.penalty for visit in visits)
    cost = math.fsum(route_cost(Scheduler(graph, one, weights), stops) for one, stops in routes)
    if cost == math.inf or not (graph.request_set.is_plain or are_whole(graph, nodes)):
        return sum(vehicle.legs_cost(stops) for vehicle, stops in routes), math.inf
    absent = unserved(graph, nodes)
    left_out = [node for request in absent if request.prize is None for node in request.nodes]
    prizes = math.fsum(request.prize or 0.0 for request in absent)
    return cost + prizes, float(network.requests.penalties[left_out].sum())


def units(network: Network, rule: WindowRule, weights: Objective) -> tuple[float, float]:
    """The units of temperature and pressure, both from the cost of a short leg.

    Under soft windows, a tenth of that leg's time late costs as much. In a fleet, a few units of
    pressure must outweigh a route that is driven for one stop.
    """
    time = (weights.finish + weights.duration) * network.time_unit
    if isinstance(network, FleetNetwork):
        unit = weights.travel * typical_leg(network) + time
        alone = network.fixed_cost.max().item() + 2 * weights.travel * network.max_leg_cost()
        heat = _UNLIKE_HEAT if network.vehicle_type.any() else 1.0
        return heat * unit, max(unit, alone / _UNITS_FOR_A_ROUTE)
    unit = weights.travel * network.cost_unit + time
    if rule != "hard":
        return unit, unit * 10 / network.time_unit
    # The stops with windows shape the day, and the fewer they are, the farther apart.
    return unit * min(_MOST_SPREAD, (network.binding_share or 1) ** -_SPREAD_POWER), unit


def relative_chain_length(network: Network) -> float:
    """A few long chains beat many short ones on a large fleet, and where routes are eliminated.

    The usual length grows with all stops. It is scaled to the share that a plan can serve, since
    only one of a request's alternatives needs a place.
    """
    graph = network.graph
    if len(graph.vehicles) == 1 or not graph.size:
        return 1.0
    servable = sum(len(request.alternatives[0]) for request in graph.request_set.requests)
    length = max(1.0, math.pow(servable / _SMALL_FLEET_STOPS, _LENGTH_POWER))
    if graph.request_set.delivery_of and any(one.fixed_cost for one in graph.vehicles):
        length = max(length, _LENGTH_FOR_ELIMINATION)
    return length * servable / graph.size
