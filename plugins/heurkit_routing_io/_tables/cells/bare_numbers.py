"""Decides whether a table's bare numbers are times of day, such as 0930, or count some unit."""

import re
from collections.abc import Sequence
from typing import Literal

from heurkit import InputError
from heurkit_routing._model.timescale import MINUTES_PER_DAY
from heurkit_routing_io._tables.cells.moments import Moment, digits_as_clock

_EARLIEST = 400
"""The least three-digit number that is more likely a time of day than a count."""
_AS_CLOCK = (
    "write clock times such as 09:00, or set problem.clock to 12 if all are by day, or to 24 if "
    "all are as written"
)


class BareNumbers:
    """The numbers without a colon or a unit in a table's time columns."""

    def __init__(self, numbers: Sequence[tuple[str, Moment]]) -> None:
        self.where = numbers[0][0] if numbers else ""
        self._values = {moment.digits: moment.number or 0.0 for _, moment in numbers}
        self.likelihood = clock_likelihood(list(self._values))

    def are_clock_times(self, unit: str | None, is_clock_set: bool, is_real_day: bool) -> bool:
        """Whether they are times of day. `is_real_day`: the table has latitudes or clock times."""
        if is_clock_set:
            return bool(self._values) and (bool(self.likelihood) or not unit)
        is_likely = self.likelihood and is_real_day and unit != "seconds"
        if not (self.likelihood == "sure" or is_likely):
            return False
        if unit:
            raise InputError(
                f"{self.where}: these look like times of day, but problem.time_unit would "
                f"make them {unit}. Remove it"
            )
        return True

    def unit_needed(self) -> InputError:
        """The error for a missing unit, which offers only the readings that these numbers allow."""
        values = self._values.values()
        has_fractions = any(value % 1 for value in values)
        if has_fractions and all(value <= 1 or 30_000 < value < 70_000 for value in values):
            cause = "these look like a spreadsheet's times that lost their format; write 09:00"
        elif self.likelihood:
            cause = f"these look like times of day; {_AS_CLOCK}"
        elif not all(map(digits_as_clock, self._values)):
            cause = (
                "bare numbers have no unit; write clock times such as 09:00, or set "
                'problem.time_unit to the one that they count: "hours", "minutes" or "seconds"'
            )
        else:
            cause = (
                f"bare numbers may be times of day or counts. For times of day, {_AS_CLOCK}. "
                "If they count hours or minutes from 0, set problem.time_unit"
            )
        return InputError(f"{self.where}: {cause}")


def clock_likelihood(numbers: Sequence[str]) -> Literal["sure", "likely"] | None:
    """How likely some numbers, as written, are times of day such as 0930, 930 or 9.30."""
    clocks = [digits for digits in numbers if digits_as_clock(digits)]
    if 2 * len(clocks) > len(numbers) and any(re.fullmatch(r"0\d{3}", n) for n in clocks):
        return "sure"
    if not clocks or len(clocks) < len(numbers):
        return None
    compact = [int(digits) for digits in clocks if digits.isdigit() and len(digits) > 2]
    if compact:
        is_quartered = all(n % 100 % 15 == 0 for n in compact) and any(n % 60 for n in compact)
        is_beyond_a_day = max(compact) > MINUTES_PER_DAY
        return "likely" if min(compact) >= _EARLIEST and (is_quartered or is_beyond_a_day) else None
    fractions = {re.split("[.,]", digits)[1] for digits in clocks if not digits.isdigit()}
    is_in_fives = all(part in ("0", "3") or part[1:] in ("0", "5") for part in fractions)
    is_decimal = fractions <= {"0", "00", "25", "50"}
    return "likely" if is_in_fives and not is_decimal else None
