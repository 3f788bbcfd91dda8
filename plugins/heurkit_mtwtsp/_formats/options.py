"""The problem's settings that say how to read an instance."""

from pathlib import Path
from typing import Literal

import attrs

from heurkit import InputError, Settings, setting

DEFAULT_KMH = 30.0
TimeUnit = Literal["seconds", "minutes", "hours"]


@attrs.frozen(slots=False)
class ReadOptions(Settings):
    speed: float | None = setting(
        None, "km/h for lat and lon (30 if unset); distance per time for x and y.", minimum=1e-6
    )
    matrix: Path | None = setting(None, "Road times for a table: a CSV or an OSRM table response.")
    matrix_unit: TimeUnit | None = setting(None, "The unit of a CSV matrix.")
    time_unit: TimeUnit | None = setting(None, "The unit of a table's bare numbers.")
    date_order: Literal["dmy", "mdy"] | None = setting(None, "How to read 03/04/2027.")
    decimal_mark: Literal[".", ","] | None = setting(None, "How to read 1,234 and 1.234.")
    start_at: str | int | None = setting(
        None, 'The row that a table\'s route starts from, or "anywhere". The depot if unset.'
    )
    end_at: str | int | None = setting(
        None, 'The row that a table\'s route ends at, or "anywhere". The depot if unset.'
    )
    sheet: str | int | None = setting(None, "The sheet of a workbook, by name.")
    charset: str | None = setting(None, "The text encoding, such as cp1250; detected if unset.")

    def require_only(self, what: str, *usable: str) -> None:
        """Refuse a setting that would have no effect."""
        for field in attrs.fields(ReadOptions):
            if field.name not in usable and getattr(self, field.name) is not None:
                raise InputError(f"problem.{field.name} does not apply to {what}; remove it")
