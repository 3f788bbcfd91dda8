"""What an instance's times mean, so that they can be shown as the input wrote them."""

import datetime
import math
from typing import Literal, TypeAlias

import attrs

TimeUnit: TypeAlias = Literal["seconds", "minutes", "hours"]
TimeStyle: TypeAlias = Literal["number", "clock", "date"]

SECONDS_IN = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0}
MINUTES_PER_DAY = 1440.0


@attrs.frozen
class Timescale:
    style: TimeStyle = "number"
    """Clock times and dates are held as minutes since the first day's midnight."""
    unit: str = ""
    first_day: datetime.date | None = None

    def moment(self, time: float, round_down: bool = False) -> str:
        """A point in time. Deadlines are rounded down, so that keeping to them is safe."""
        if not math.isfinite(time):
            return ""
        if self.style == "number":
            return format_number(math.floor(time * 100 + 1e-6) / 100 if round_down else time)
        day, minute = divmod(math.floor(time + (1e-6 if round_down else 0.5)), int(MINUTES_PER_DAY))
        clock = f"{minute // 60:02}:{minute % 60:02}"
        if self.first_day is not None and abs(day) < 500_000:
            return f"{self.first_day + datetime.timedelta(days=day)} {clock}"
        return f"{clock} ({day:+}d)" if day else clock

    def day_of(self, time: float) -> datetime.date | None:
        """The date that `moment` shows, if it shows one."""
        shown, _, clock = self.moment(time).partition(" ")
        return datetime.date.fromisoformat(shown) if ":" in clock else None

    def duration(self, length: float) -> str:
        if self.style == "number":
            return f"{format_number(length)} {self.unit}".strip()
        hours, minutes = divmod(round(length), 60)
        if 0 < length < 0.5:
            return "<1 min"
        return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"

    def window(self, opens: float, closes: float) -> str:
        first, last = self.moment(opens), self.moment(closes)
        if not (first and last):
            return f"from {first}" if first else f"until {last}" if last else "always"
        if self.style == "date" and first[:10] == last[:10]:
            last = last[11:]
        return f"{first} to {last}"


def is_unix_time(seconds: float) -> bool:
    """Whether a number of seconds would be a timestamp from 1985 to 2128."""
    return 5e8 < seconds < 5e9


def format_number(number: float) -> str:
    """A number with at most two decimals, and no exponent."""
    return f"{number + 0.0:.2f}".rstrip("0").removesuffix(".")
