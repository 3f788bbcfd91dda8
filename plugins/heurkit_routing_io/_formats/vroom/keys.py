"""The keys of VROOM's JSON, and the parsing of values that jobs, vehicles and breaks share."""

from typing import Any

from heurkit import InputError
from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.entity import Entity
from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing._model.limits import require_few_windows
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Break, Reload, Vehicle
from heurkit_routing_io._formats.labels import plain_label

ENDS = "pickup", "delivery"
_FALSE_MEANS_NONE = Kind.TEXT, Kind.LABELS, Kind.WINDOW
NOT_MODELED = "is not modeled and could change the route; remove it to solve without it"


def _keys_of(model: type[Entity]) -> set[str]:
    return {declared.json for declared in model.own_attributes().values() if declared.json}


_OF_A_JOB = _keys_of(Stop) | {"location", "amount", "setup_per_type", "service_per_type"}
_OF_A_SHIPMENT = {*ENDS, "amount", "skills", "priority"}
KEYS = {
    "problem": {"jobs", "vehicles", "shipments", "matrices", "matrix", "options"},
    "job": _OF_A_JOB,
    "shipment": _OF_A_SHIPMENT,
    "shipment step": _OF_A_JOB - _OF_A_SHIPMENT,
    "vehicle": _keys_of(Vehicle)
    | {"start", "start_index", "end", "end_index", "breaks", "steps"}
    | {"profile", "type", "speed_factor", "costs"},
    "break": _keys_of(Break) | {"max_load"},
    "reload": _keys_of(Reload) | {"at"},
    "matrices": {"durations", "distances", "costs"},
    "costs": {"fixed", "per_hour", "per_task_hour", "per_km"},
}
"""The model's own attributes, and the keys that the reader translates. Rules add their fields."""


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


def read_attributes(
    model: type[Entity], where: str, table: dict[str, Any], faults: Faults
) -> dict[str, Any]:
    """The value of each attribute of `model` that `table` gives, except the id and the location."""
    values = {}
    for name, declared in model.attributes().items():
        value, at_key = table.get(declared.json), f"{where}, {declared.json}"
        is_blank = value is None or (not value and declared.kind in _FALSE_MEANS_NONE)
        if not declared.json or is_blank or name in ("id", "location"):
            continue
        if declared.kind is Kind.ID:
            value = plain_label(value)
        elif declared.kind is Kind.WINDOWS:
            require_few_windows(where, len(pairs := value if isinstance(value, list) else [value]))
            value = [faults.window(at_key, pair) for pair in pairs]
        elif declared.kind is Kind.TEXT:
            value = str(value)
        values[name] = declared.checked(at_key, value, faults)
    return values
