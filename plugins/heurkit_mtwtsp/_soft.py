"""What the rules `soft` and `nearest` cannot plan with."""

import attrs

from heurkit_routing._graph.graph import Graph
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.objective import TRAVEL, Objective, WindowRule


def without_fixed_cost(instance: Instance, rule: WindowRule) -> Instance:
    """A fixed cost cannot change a tour that visits every stop, so it is dropped."""
    if not (vehicle := instance.vehicles[0]).fixed_cost:
        return instance
    warnings = [*instance.warnings, f"Under {rule} windows, the fixed cost is left out."]
    return attrs.evolve(instance, vehicles=[attrs.evolve(vehicle, fixed_cost=0)], warnings=warnings)


def obstacle(graph: Graph, objective: Objective, limits: list[str]) -> str | None:
    """Why only hard windows can plan a tour, if that is so."""
    needs = {"problem.objective": objective != TRAVEL, "breaks": bool(graph.vehicles[0].breaks)}
    if needed := [name for name, is_needed in needs.items() if is_needed] + limits:
        return (
            f"cannot plan with {' or '.join(needed)}; it minimizes travel with no breaks and no "
            'limits. Remove that, or use "hard"'
        )
    if closed := [stop.label for stop in graph.nodes if stop.is_closed]:
        return (
            f"visits every stop, but {closed[0]!r} is closed on the day that is planned; delete "
            'its row, or let "hard" leave it out'
        )
    return None
