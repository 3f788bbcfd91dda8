"""VROOM's keys: which there are, and how the values that several objects share are read."""

import difflib
import math
from typing import Any

from heurkit import InputError
from heurkit_routing._model.faults import Faults, is_number, quoted
from heurkit_routing._model.limits import MAX_VALUE, require_few_windows
from heurkit_routing._model.stop import Window

NOT_MODELED = "is not modeled and could change the route; remove it to solve without it"

_TIMES = "setup", "service", "setup_per_type", "service_per_type", "time_windows"
_LOADS = "amount", "delivery", "pickup"
_ENDS = "start", "start_index", "end", "end_index"
_LIMITS = "capacity", "max_tasks", "max_travel_time", "max_distance", "max_duration"
KEYS = {
    "problem": {"jobs", "vehicles", "shipments", "matrices", "matrix", "options"},
    "job": {"id", "description", "location", "location_index", "skills", "priority"}
    | {*_TIMES, *_LOADS},
    "vehicle": {"id", "description", "profile", "type", "time_window", "speed_factor", "costs"}
    | {"skills", "breaks", "steps", *_ENDS, *_LIMITS},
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


def objects_of(table: dict[str, Any], key: str, is_optional: bool = False) -> list[dict[str, Any]]:
    items = table.get(key)
    if items is None and is_optional:
        return []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f"{key}: must be a list of objects, not {quoted(items)}")
    return items


def id_of(table: dict[str, Any], default: int | str) -> int | str:
    name = table.get("id")
    if isinstance(name, float) and name.is_integer():
        return int(name)
    return name if isinstance(name, int | str) and not isinstance(name, bool) else default


def amount_of(
    place: str, table: dict[str, Any], key: str, faults: Faults, default: float = 0.0
) -> float:
    """Where the default is no limit, so is any huge number."""
    value = table.get(key)
    if value is None or (default == math.inf and is_number(value) and value > MAX_VALUE):
        return default
    return faults.amount(f"{place}, {key}", value)


def windows_of(place: str, task: dict[str, Any], faults: Faults) -> list[Window]:
    pairs = task.get("time_windows")
    pairs = pairs if isinstance(pairs, list) else [] if pairs is None else [pairs]
    require_few_windows(place, len(pairs))
    return [faults.window(f"{place}, time_windows", pair) for pair in pairs]
