"""Checks of input values. Faults are collected, so that one message can report them all."""

import contextlib
import math
import reprlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeGuard

import numpy as np

from heurkit import InputError, Values
from heurkit_routing._model.limits import MAX_COORDINATE, MAX_VALUE
from heurkit_routing._model.windows import Window

_MOST_SHOWN = 20


@contextlib.contextmanager
def blamed_on(where: object) -> Iterator[None]:
    """Put `where` in front of the message of an `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


class Faults:
    """Collects what is wrong with one input. Leaving its `with` block raises them together."""

    def __init__(self) -> None:
        self._faults: list[str] = []

    def __enter__(self) -> "Faults":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is None:
            self.check()

    def add(self, where: str, cause: str) -> None:
        if f"{where}: {cause}" not in self._faults:
            self._faults.append(f"{where}: {cause}")
        if len(self._faults) >= _MOST_SHOWN:
            self.check()

    def check(self) -> None:
        if len(self._faults) == 1:
            raise InputError(self._faults[0])
        if self._faults:
            count = f"{'at least ' * (len(self._faults) >= _MOST_SHOWN)}{len(self._faults)} faults"
            raise InputError("\n  ".join([count, *self._faults]))

    def amount(self, where: str, value: Any, minimum: float = 0.0) -> float:
        """`value` as a time or a cost, or 0 after noting why it is not one."""
        if cause := amount_fault(value, minimum):
            self.add(where, cause)
            return 0.0
        return float(value)

    def window(self, where: str, pair: Any, earliest: float = 0.0) -> Window:
        """`pair` as a window, or a stand-in after noting why it is not one."""
        if not isinstance(pair, list | tuple | np.ndarray) or len(pair) != 2:
            self.add(where, f"a window is a pair [opens, closes], not {quoted(pair)}")
            return 0.0, math.inf
        opens = self.amount(where, pair[0], earliest)
        if is_number(pair[1]) and pair[1] > MAX_VALUE:
            return opens, math.inf
        closes = self.amount(where, pair[1], earliest)
        if closes < opens and not amount_fault(pair[1], earliest):
            self.add(where, f"the window closes at {closes:.15g}, before it opens at {opens:.15g}")
        return opens, max(opens, closes)

    def point(self, where: str, pair: Any, is_geographic: bool) -> tuple[float, float]:
        """`pair` as x and y, or as longitude and latitude."""
        planar = dict.fromkeys("xy", MAX_COORDINATE)
        names = {"longitude": 180.0, "latitude": 90.0} if is_geographic else planar
        if not isinstance(pair, list | tuple | np.ndarray) or len(pair) != 2:
            self.add(where, f"a location is a pair [{', '.join(names)}], not {quoted(pair)}")
            return 0.0, 0.0
        for value, (name, limit) in zip(pair, names.items(), strict=True):
            if not (is_number(value) and abs(value) <= limit):
                self.add(
                    where, f"{name} must lie from {-limit:g} to {limit:g}, not {quoted(value)}"
                )
                return 0.0, 0.0
        return float(pair[0]), float(pair[1])

    def matrix(self, where: str, matrix: Values, first_row: int = 0) -> None:
        """Note the entries off the diagonal that are no amounts. Infinity means no road."""
        is_wrong = ~((matrix >= 0) & ((matrix <= MAX_VALUE) | np.isinf(matrix)))
        np.fill_diagonal(is_wrong, False)
        for row in np.flatnonzero(is_wrong.any(axis=1)):
            for column in np.flatnonzero(is_wrong[row]):
                where = f"{where}, row {row + first_row}, column {column + first_row}"
                self.amount(where, float(matrix[row, column]))


def is_number(value: Any) -> TypeGuard[float]:
    """NumPy's timedelta is an integer, but would lose its unit."""
    is_numeric = isinstance(value, int | float | np.integer | np.floating)
    return is_numeric and not isinstance(value, bool | np.timedelta64)


def as_floats(where: str, values: Any, copy: bool | None = True) -> Values:
    """An array of plain numbers. NumPy would drop the unit of a time, or a mask, in silence."""
    if hasattr(values, "filled") and np.ma.is_masked(values):
        raise InputError(f"{where}: has masked entries; fill them first")
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "mM":
            return np.array(array, dtype=np.float64, copy=copy)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{where}: must be numbers, in rows of one length") from None
    raise InputError(f"{where}: must be plain numbers in the instance's unit, not {array.dtype}")


def amount_fault(value: Any, minimum: float = 0.0) -> str | None:
    if not is_number(value) or value != value:
        return f"{quoted(value)} is not a number"
    if value < minimum:
        return f"{quoted(value)} is negative"
    return f"{quoted(value)} is above the limit of {MAX_VALUE:g}" if value > MAX_VALUE else None


_SHORT = reprlib.Repr()
_SHORT.maxstring = 80


def as_python(value: Any) -> Any:
    """Python's own value for a scalar of NumPy, unless that is a time, which has a unit."""
    is_scalar = isinstance(value, np.generic | np.ndarray) and not value.ndim
    return value.item() if is_scalar and value.dtype.kind not in "mM" else value


def quoted(value: Any) -> str:
    """Offending input, short enough for a message."""
    return _SHORT.repr(as_python(value))


def some(items: Sequence[object], most: int = 5) -> str:
    """The first few of a list, for a message."""
    shown = ", ".join(str(item)[:80] for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def repeated(names: Iterable[object]) -> list[str]:
    """The names that are written alike more than once, quoted."""
    return [quoted(name) for name, count in Counter(map(str, names)).items() if count > 1]
