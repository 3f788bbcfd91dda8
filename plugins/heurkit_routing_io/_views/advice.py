"""What a day was planned for, and the settings that would make it a better one."""

from collections.abc import Iterator
from typing import Any

from heurkit_routing._model.instance import Instance
from heurkit_routing._model.objective import TRAVEL, Objective, WindowRule
from heurkit_routing._model.roads import DEFAULT_KMH
from heurkit_routing._model.windows import ALWAYS
from heurkit_routing_io._views.plausibility import (
    HOW_TO_START,
    has_shift_starts,
    midnight,
    starts_at_midnight,
)

_MUCH_WAITING = 0.2
"""As a share of the day."""


def planning_notes(instance: Instance, objective: Objective, rule: WindowRule) -> Iterator[str]:
    if instance.roads is None and instance.is_geographic and instance.speed is None:
        yield f"Travel is great-circle km, at an assumed {DEFAULT_KMH:g} km/h (Instance.speed)."
    if objective != TRAVEL:
        terms = (f"{w:g} × {name}" if w != 1 else name for name, w in objective.terms.items())
        unit = f", with times in {instance.timescale.unit}" * bool(instance.timescale.unit)
        yield f"Cost is {' + '.join(terms)}{unit}."
    is_rated = any(vehicle.distance_rate or vehicle.rate != 1 for vehicle in instance.vehicles)
    if is_rated and not objective.travel:
        yield "The vehicles' rates have no effect, since they price travel and that has no weight."
    if len(set(instance.stops.column("priority"))) > 1:
        yield (
            "If not all stops fit, those of higher priority come first."
            if rule == "hard"
            else f"Priorities have no effect, since {rule} windows visit every stop."
        )


def advice(
    instance: Instance, solution: dict[str, Any], rule: WindowRule, objective: Objective
) -> Iterator[str]:
    scale, routes = instance.timescale, solution["routes"]
    wait, day = solution["totals"]["wait"], sum(one["finish"] - one["departure"] for one in routes)
    if rule == "hard" and not objective.duration and wait > _MUCH_WAITING * day:
        other = "" if objective.finish else ", or =finish for the earliest return"
        yield (
            f"Waiting takes {scale.duration(wait)} of {scale.duration(day)}. For the shortest "
            f"day, use --set problem.objective=duration{other}."
        )
    has_windows = any(windows != (ALWAYS,) for windows in instance.stops.column("windows"))
    is_open = not (has_shift_starts(instance) or starts_at_midnight(instance))
    if has_windows and is_open and instance.vehicles[1:]:
        yield f"A vehicle whose shift has no start leaves just in time. {HOW_TO_START}"
    elif has_windows and is_open and solution["stops"]:
        departure = solution["departure"]
        when = (
            f"just in time, at {scale.moment(departure)}"
            if departure
            else f"at {midnight(instance)}"
        )
        yield f"The shift has no start, so the route leaves {when}. {HOW_TO_START}"
