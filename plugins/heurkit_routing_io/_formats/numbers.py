"""Long runs of numbers set apart by white space, as the benchmark formats have them."""

from collections.abc import Iterable

import numpy as np

from heurkit import Values
from heurkit_routing._model.faults import Faults, quoted


def read_numbers(lines: Iterable[tuple[int, str]]) -> Values:
    """All the numbers on numbered lines."""
    rows = [np.empty(0)]
    with Faults() as faults:
        for number, line in lines:
            words = line.replace("−", "-").split()
            try:
                rows.append(np.array(words, dtype=np.float64))
            except ValueError:
                word = next((word for word in words if not _is_float(word)), line)
                faults.add(f"line {number}", f"{quoted(word)} is not a number")
    return np.concatenate(rows)


def _is_float(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True
