"""The fields of rules in VROOM's JSON, where users' own keys may have the same names."""

import re
from typing import Any

from heurkit_routing._model.attributes import Attribute, Kind
from heurkit_routing._model.entity import ExtensibleEntity
from heurkit_routing._model.faults import is_number


def fields_of(model: type[ExtensibleEntity]) -> dict[str, Attribute]:
    """The fields by their JSON keys. `shipment` is none, since `shipments` pairs the stops."""
    own = {*model.own_attributes(), "shipment"}
    return {one.json: one for name, one in model.attributes().items() if name not in own}


def states_rule(model: type[ExtensibleEntity], field: Attribute, value: Any) -> bool:
    """Whether a value is meant for a field. An order number is not, but a negative prize is.

    Any value is meant for the field of a rule that the config lists.
    """
    if value is None or field.name in model.plugin_fields():
        return True
    match field.kind:
        case Kind.TEXT if field.choices:
            return value in field.choices
        case Kind.NUMBER:
            return is_number(value)
        case Kind.TIME:
            return is_number(value) and value >= 0
        case Kind.FLAG:
            return isinstance(value, bool)
        case Kind.RELOAD:
            return value is True or isinstance(value, dict)
    return True


def expected_form(field: Attribute, value: Any) -> str | None:
    """How to write a value that does not state its rule, if it looks like an attempt to."""
    text = value.strip().lower() if isinstance(value, str) else ""
    match field.kind:
        case Kind.TEXT if text.startswith(field.choices):
            return " or ".join(map(repr, field.choices))
        case Kind.NUMBER if re.match(r"[-+$€£]?\d", text):
            return "a number"
        case Kind.TIME if re.match(r"\d", text):
            return "a number of seconds"
        case Kind.FLAG if value:
            return "true or false"
        case Kind.RELOAD if value:
            return "true, or an object with service, max and at"
    return None
