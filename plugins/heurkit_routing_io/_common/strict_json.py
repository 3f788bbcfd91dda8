"""Strict JSON, and the matrices in it."""

import json
import math
from typing import Any

import numpy as np

from heurkit import InputError, Values
from heurkit_routing._model.faults import Faults, amount_fault, quoted
from heurkit_routing._model.limits import require_size

_MOST_SHARED = 1 << 18


class _Integers(dict[str, int]):
    """Interns parsed integers, which cuts the memory of a large matrix to a fifth."""

    def __missing__(self, digits: str) -> int:
        number = int(digits)
        if len(self) < _MOST_SHARED:
            self[digits] = number
        return number


def read_json(text: str) -> Any:
    try:
        return json.loads(
            text, object_pairs_hook=_without_repeats, parse_int=_Integers().__getitem__
        )
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        near = quoted(text[max(0, error.pos - 15) : error.pos + 15])
        raise InputError(f"{where}: not valid JSON: {error.msg}, near {near}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("the JSON holds a number with thousands of digits") from None


def read_matrix(where: str, rows: Any) -> Values:
    """A matrix from a square list of lists, in which null means no road."""
    if not isinstance(rows, list) or not rows:
        raise InputError(f"{where}: must be a list of rows, not {quoted(rows)}")
    require_size(len(rows) - 2)
    with Faults() as faults:
        for index, row in enumerate(rows):
            if not isinstance(row, list) or len(row) != len(rows):
                found = f"has {len(row)} entries" if isinstance(row, list) else "is not a list"
                faults.add(f"{where}, row {index}", f"{found}, but there are {len(rows)} rows")
        faults.check()
        matrix = np.zeros((len(rows), len(rows)))
        for index, row in enumerate(rows):
            if set(map(type, row)) <= {int, float} and not any(map(amount_fault, _extremes(row))):
                matrix[index] = row
                continue
            for column, time in enumerate(row):
                if column != index:
                    cell = f"{where}, row {index}, column {column}"
                    matrix[index, column] = math.inf if time is None else faults.amount(cell, time)
        faults.matrix(where, matrix)
    return matrix


def _extremes(row: list[float]) -> tuple[float, float]:
    return min(row), max(row)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InputError(f"the key {quoted(key)} stands twice in one object; keep one")
        result[key] = value
    return result
