"""VROOM's keys: which are read, which are harmless, and which constraints must be refused."""

import difflib
from typing import Any

from heurkit import Values
from heurkit_mtwtsp._formats.faults import Faults, is_number, quoted

_TIMES = "setup", "service", "setup_per_type", "service_per_type", "time_windows"
_LOADS = "amount", "delivery", "pickup"
_ENDS = "start", "start_index", "end", "end_index"
_LIMITS = "capacity", "breaks", "max_tasks", "max_travel_time", "max_distance", "steps"
KEYS = {
    "problem": {"jobs", "vehicles", "shipments", "matrices", "matrix", "options"},
    "job": {"id", "description", "location", "location_index", "skills", "priority"}
    | {*_TIMES, *_LOADS},
    "vehicle": {"id", "description", "profile", "type", "time_window", "speed_factor", "costs"}
    | {"skills", *_ENDS, *_LIMITS},
    "break": {"id", "description", "time_windows", "service", "max_load"},
    "matrices": {"durations", "distances", "costs"},
    "costs": {"fixed", "per_hour", "per_task_hour", "per_km"},
}


def check_keys(kind: str, place: str, table: dict[str, Any], faults: Faults) -> list[str]:
    """Refuse each near miss of a known key, and return a warning for each other unknown one."""
    warnings = []
    for key in sorted(table.keys() - KEYS[kind]):
        if nearest := difflib.get_close_matches(key.lower()[:40], KEYS[kind], n=1, cutoff=0.75):
            faults.add(place, f"unknown key {quoted(key)}; did you mean {nearest[0]!r}?")
        else:
            warnings.append(f"Ignored the unknown {kind} key {quoted(key)}.")
    return warnings


def refuse_binding_limits(
    document: dict[str, Any], travel: Values, distances: Values | None, faults: Faults
) -> None:
    """Note each constraint that is not modeled, unless no route could break it."""
    (vehicle,), jobs = document["vehicles"], document.get("jobs") or []
    worst = {
        "max_tasks": len(jobs),
        "max_travel_time": _longest_route(travel),
        "max_distance": None if distances is None else _longest_route(distances),
    }
    binding = [
        key
        for key, most in worst.items()
        if (limit := vehicle.get(key)) is not None
        and not (most is not None and is_number(limit) and most <= limit)
    ]
    binding += ["steps"] if vehicle.get("steps") else []
    if not all(_all_fits(one.get("max_load"), jobs) for one in vehicle.get("breaks") or []):
        binding.append("a break's max_load")
    if not _all_fits(vehicle.get("capacity"), jobs):
        binding.append("capacity")
    advice = "is not modeled and could change the route; remove it to solve without it"
    for key in binding:
        faults.add("vehicle", f"{key} {advice}")
    if document.get("shipments"):
        faults.add("shipments", f"pickup and delivery {advice}")
    skills = vehicle.get("skills") if isinstance(vehicle.get("skills"), list) else []
    for job in jobs:
        needed = job.get("skills") or []
        if not isinstance(needed, list) or any(skill not in skills for skill in needed):
            faults.add(
                f"job {quoted(job.get('id'))}", "the vehicle lacks its skills; remove either"
            )


def _longest_route(matrix: Values) -> float:
    return float(matrix.max(axis=1, where=matrix < float("inf"), initial=0)[:-1].sum())


def _all_fits(capacity: Any, jobs: list[dict[str, Any]]) -> bool:
    """Whether the vehicle could carry the larger of each job's delivery and pickup at once."""
    if not capacity:
        return True
    try:
        loads = [[job.get(key) or [0] * len(capacity) for key in _LOADS] for job in jobs]
        return all(
            sum(max(load[part] for load in own) for own in loads) <= limit
            for part, limit in enumerate(capacity)
        )
    except (TypeError, LookupError, OverflowError):
        return False
