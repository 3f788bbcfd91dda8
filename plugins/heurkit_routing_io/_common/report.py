"""How a table was read, as plain values. The table reader fills it in, and `inspect` shows it."""

from typing import Literal, NamedTuple


class Fate(NamedTuple):
    """What became of one row."""

    kind: Literal["stop", "depot", "vehicle", "merged", "skipped"]
    remark: str = ""


class ColumnReport(NamedTuple):
    title: str
    role: str
    unit: str
    example: str


class RowReport(NamedTuple):
    number: int
    label: str
    fate: Fate | None
    """None if the reading stopped before it came to this row."""


class TableReport(NamedTuple):
    heading: str
    columns: list[ColumnReport]
    rows: list[RowReport]
