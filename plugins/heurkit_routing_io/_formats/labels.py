"""Ids and words, as arrays and JSON hold them."""

from typing import Any

from heurkit_routing._model.faults import as_python


def plain_label(value: Any) -> Any:
    """None for NaN and for empty text, and an int for a whole float, so that 7.0 and 7 are one."""
    value = as_python(value)
    if isinstance(value, float):
        return int(value) if value.is_integer() else value if value == value else None
    return None if isinstance(value, str) and not value else value
