"""What the rules `soft` and `nearest` cannot plan with."""

import attrs

from heurkit import InputError
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.objective import TRAVEL, Objective, WindowRule
from heurkit_routing_io._common.fleets import as_plain_tour, restrictions


def without_hard_windows(instance: Instance, rule: WindowRule, objective: Objective) -> Instance:
    """The instance as a plain tour. A fixed cost cannot change a tour that visits every stop."""
    if instance.vehicles and (vehicle := instance.vehicles[0]).fixed_cost:
        warnings = [*instance.warnings, f"Under {rule} windows, the fixed cost is left out."]
        free = (attrs.evolve(vehicle, fixed_cost=0.0),)
        instance = as_plain_tour(attrs.evolve(instance, vehicles=free, warnings=warnings))
    if asked := needs_of(instance, objective):
        raise InputError(
            f"problem.windows: {rule!r} cannot plan with {' or '.join(asked)}; it minimizes "
            'travel with no breaks and no limits. Remove that, or use "hard"'
        )
    if closed := [stop.label for stop in instance.stops if stop.is_closed]:
        raise InputError(
            f"problem.windows: {rule!r} visits every stop, but {closed[0]!r} is closed on the day "
            'that is planned; delete its row, or let "hard" leave it out'
        )
    return instance


def needs_of(instance: Instance, objective: Objective) -> list[str]:
    """What only hard windows can plan with."""
    needs = {"problem.objective": objective != TRAVEL, "breaks": bool(instance.breaks)}
    return [name for name, is_needed in needs.items() if is_needed] + restrictions(instance)
