"""Notes on how a plan was made, warnings about implausible input, and advice on settings."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from heurkit import Values
from heurkit_routing._model.distances import arcs, on_sphere
from heurkit_routing._model.faults import some
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.objective import TRAVEL, Objective, WindowRule
from heurkit_routing._model.roads import DEFAULT_KMH
from heurkit_routing._model.timescale import MINUTES_PER_DAY, is_unix_time
from heurkit_routing._model.windows import ALWAYS, CLOSED
from heurkit_routing_io._views.visits import full_label

_MUCH_WAITING = 0.2
"""The share of the routes' duration above which waiting prompts advice."""
HOW_TO_START = (
    "To set the shift, give the depot a window such as 08:00-17:00, a listed vehicle a shift, or "
    "in VROOM JSON the vehicle a time_window."
)
_NEAR_KM = 25.0
_GAP_ON_EARTH, _GAP_ON_A_PLANE = 5, 50


def planning_notes(instance: Instance, objective: Objective, rule: WindowRule) -> Iterator[str]:
    if instance.roads is None and instance.is_geographic and instance.speed is None:
        yield f"Travel is great-circle km, at an assumed {DEFAULT_KMH:g} km/h (Instance.speed)."
    if objective != TRAVEL:
        terms = (f"{w:g} × {name}" if w != 1 else name for name, w in objective.terms.items())
        unit = f", with times in {instance.timescale.unit}" if instance.timescale.unit else ""
        yield f"Cost is {' + '.join(terms)}{unit}."
    is_rated = any(vehicle.distance_rate or vehicle.rate != 1 for vehicle in instance.vehicles)
    if is_rated and not objective.travel:
        yield "The vehicles' rates have no effect, since they price travel and that has no weight."
    priorities = instance.stops.column("priority")
    has_prize = np.array([prize is not None for prize in instance.stops.column("prize")], bool)
    if has_prize.any():
        yield "Skipping a stop with a prize adds the prize to the cost, so give it in that unit."
    if priorities[has_prize].any():
        yield "The priority of a stop with a prize has no effect, since only the prize counts."
    if len(set(priorities[~has_prize])) > 1:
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
        has_prizes = "prize" in instance.stops.given_fields()
        caveat = " The prizes are then weighed against that time." if has_prizes else ""
        yield (
            f"Waiting takes {scale.duration(wait)} of {scale.duration(day)}. For the shortest "
            f"day, use --set problem.objective=duration{other}.{caveat}"
        )
    has_windows = any(windows != (ALWAYS,) for windows in instance.stops.column("windows"))
    is_open = not (has_shift_starts(instance) or starts_at_midnight(instance))
    is_timed = has_windows or _has_releases(instance)
    if is_timed and is_open and instance.vehicles[1:]:
        yield f"A vehicle whose shift has no start leaves just in time. {HOW_TO_START}"
    elif is_timed and is_open and solution["stops"]:
        departure = solution["departure"]
        when = (
            f"just in time, at {scale.moment(departure)}"
            if departure
            else f"at {midnight(instance)}"
        )
        yield f"The shift has no start, so the route leaves {when}. {HOW_TO_START}"


def plausibility_warnings(instance: Instance) -> Iterator[str]:
    stops, vehicles = list(instance.stops), instance.vehicles
    if any(instance.stops.load_bound()) and not any(vehicle.capacity for vehicle in vehicles):
        yield "The stops have loads, but no vehicle has a capacity (problem.capacity)."
    opens, closes = max((one.shift for one in vehicles), key=lambda shift: shift[1] - shift[0])
    if long := [stop for stop in stops if stop.service + stop.setup > closes - opens]:
        length = instance.timescale.duration
        yield (
            f"The service is longer than the shift of {length(closes - opens)} at "
            f"{some(list(map(full_label, long)))} ({length(long[0].service + long[0].setup)}). "
            "Is it in another unit?"
        )
    times = [opens, *(end for stop in stops for window in stop.windows for end in window)]
    if any(is_unix_time(time / 1000) for time in times):
        yield (
            "The windows look like timestamps in milliseconds, but are taken as "
            f"{instance.timescale.unit or 'the unit of travel and service'}. "
            "Divide them by 1,000 to get seconds."
        )
    if starts_at_midnight(instance):
        yield (
            f"The day starts at {midnight(instance)} unless the route would then wait, since the "
            f"shift has no start and no stop needs a later one. {HOW_TO_START}"
        )
    nodes = *instance.depots[:1], *stops, *instance.depots[1:]
    placed = list({(stop.id, stop.point): stop for stop in nodes if stop.point}.values())
    if len(placed) >= (3 if instance.is_geographic else 6):
        far, distance = _outliers(np.array([stop.point for stop in placed]), instance.is_geographic)
        if far:
            unit = " km" if instance.is_geographic else ""
            names = some([full_label(placed[index]) for index in far])
            yield (
                f"Far from all other stops, by {distance:,.0f}{unit} or "
                f"more: {names}. Check the coordinates."
            )


def starts_at_midnight(instance: Instance) -> bool:
    """Whether times matter, but the shift has no start and every stop is open at a midnight."""
    day = _day_length(instance)
    stops = [windows for windows in instance.stops.column("windows") if windows != (CLOSED,)]
    is_open = all(any(a <= 0 or a % day == 0 for a, _ in ranges) for ranges in stops)
    ends = [instance.vehicles[0].shift[1], *(closes for ranges in stops for _, closes in ranges)]
    matters = day < math.inf or instance.vehicles[0].breaks or min(ends) < math.inf
    return not (has_shift_starts(instance) or _has_releases(instance)) and is_open and bool(matters)


def _has_releases(instance: Instance) -> bool:
    """Whether some goods are released later than at a midnight."""
    day = _day_length(instance)
    return any(time and time > 0 and time % day for time in instance.stops.column("release"))


def has_shift_starts(instance: Instance) -> bool:
    """Whether each shift has a start. One that leaves just in time has, unless at a midnight."""
    day = _day_length(instance)
    return all(one.has_shift_start or one.shift[0] % day for one in instance.vehicles)


def _day_length(instance: Instance) -> float:
    return math.inf if instance.timescale.style == "number" else MINUTES_PER_DAY


def midnight(instance: Instance) -> str:
    return "time 0 (midnight)" if instance.timescale.style == "number" else "midnight"


def _outliers(points: Values, is_geographic: bool) -> tuple[list[int], float]:
    """The points beyond a wide gap around the greater half, and the width of the gap."""
    points = on_sphere(points) if is_geographic else points
    center = np.median(points, axis=0)
    reach = arcs(center, points) if is_geographic else np.linalg.norm(points - center, axis=1)
    order = reach.argsort()
    for rank in range(len(order) // 2 + 1, len(order)):
        inner, outer = reach[order[rank - 1]], reach[order[rank]]
        if is_geographic:
            is_gap = outer > max(_GAP_ON_EARTH * inner, _NEAR_KM)
        else:
            is_gap = outer > _GAP_ON_A_PLANE * inner > 0
        if is_gap:
            return sorted(order[rank:].tolist()), outer - inner
    return [], 0.0
