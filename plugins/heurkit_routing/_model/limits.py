"""The limits on the size of an instance, and the tolerance of its numbers."""

from typing import TypeVar

from heurkit import InputError, Values

MAX_STOPS = 10_000
MAX_PLACES = MAX_STOPS + 2
"""The stops, with a start and an end."""
MAX_VEHICLES = 100_000
"""Each shift counts as one vehicle."""
MAX_VEHICLE_KINDS = 2_000
MAX_DIMENSIONS = 32
MAX_WINDOWS = 1_000
"""The limit for one stop."""
MAX_BREAKS = 32
MAX_VALUE = 1e13
"""The limit on a time or a cost. A window that closes later than this never closes."""
MAX_COORDINATE = 1e12
TOLERANCE = 1e-6
"""An arrival this much past a close is on time, so that rounding cannot make it late."""
_ROUNDING = 1e-12
_Limit = TypeVar("_Limit", float, Values)


class LimitError(InputError):
    """Input past a limit on its size."""

    @classmethod
    def of(cls, subject: str, limit: str) -> "LimitError":
        return cls(f"{subject} more than the limit of {limit}")


def require_size(stops: int) -> None:
    if stops > MAX_STOPS:
        raise LimitError.of(f"{stops:,} stops are", f"{MAX_STOPS:,}")


def require_few_windows(where: str, windows: int) -> None:
    if windows > MAX_WINDOWS:
        raise LimitError.of(f"{where}: {windows:,} windows are", f"{MAX_WINDOWS:,}")


def require_few_breaks(where: str, breaks: int) -> None:
    if breaks > MAX_BREAKS:
        raise LimitError.of(f"{where}: {breaks:,} breaks are", str(MAX_BREAKS))


def require_fleet_size(where: str, count: int) -> None:
    if count == 0:
        raise InputError(f"{where}: there is no vehicle; give at least one")
    if count > MAX_VEHICLES:
        raise LimitError.of(f"{where}: {count:,} vehicles are", f"{MAX_VEHICLES:,}")


def with_leeway(limit: _Limit) -> _Limit:
    """A limit raised so that a sum that meets it exactly passes, in whatever order it is added."""
    return limit * (1 + _ROUNDING) + TOLERANCE
