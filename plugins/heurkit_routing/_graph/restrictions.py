"""Which of a vehicle's limits some route could break. With none, a tour needs no rules."""

import math

from heurkit_routing._graph.graph import Graph
from heurkit_routing._model.matrices import Matrix, factored


def binding_limits(graph: Graph) -> list[str]:
    """The limits of the first vehicle that can bind, in words."""
    vehicle, stops = graph.vehicles[0], graph.instance.stops
    travel, distance = vehicle.leg_costs.multiplied.travel, vehicle.leg_costs.matrices.distance
    found = {
        "a capacity": not vehicle.carries(stops.load_bound()),
        "skills": not all(map(vehicle.is_skilled_for, graph.nodes)),
        "a limit on stops": vehicle.max_stops < len(stops),
        "a limit on driving": _may_exceed(vehicle.max_driving, travel),
        "a limit on distance": _may_exceed(vehicle.max_distance, distance),
        "a limit on duration": vehicle.max_duration < math.inf,
        "a fixed cost": vehicle.fixed_cost > 0,
    }
    return [name for name, can_bind in found.items() if can_bind]


def _may_exceed(limit: float, lengths: Matrix | None) -> bool:
    if lengths is None or limit == math.inf:
        return False
    base, factor = factored(lengths)
    return bool(limit < factor * base.max(axis=1, where=base < math.inf, initial=0)[:-1].sum())
