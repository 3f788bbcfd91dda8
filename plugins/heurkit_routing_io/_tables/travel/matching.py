"""Matches the labels of road times with the rows of the table."""

from collections.abc import Iterable

from heurkit import InputError
from heurkit_routing_io._tables.assembly.records import Record


class SizeError(InputError):
    def __init__(self, rows: int, places: int) -> None:
        super().__init__(
            f"the matrix has {rows} rows, but the table has {places} places with the depot; "
            "it needs a row and a column for each, in the table's order"
        )


def spellings(records: list[Record]) -> list[list[str]]:
    """The lists of labels that may name the records: ids and names, if each is at one place."""
    ids, names = [e.id.casefold() for e in records], [e.name_or_id.casefold() for e in records]
    points = [record.point for record in records]
    return [one for one in (ids, names) if len(set(zip(one, points, strict=True))) == len(set(one))]


def numberings(count: int) -> list[list[str]]:
    return [[str(first + index) for index in range(count)] for first in (0, 1)]


def is_json(text: str) -> bool:
    return text.lstrip().startswith(("{", "["))


def is_plain_number(cell: str) -> bool:
    return cell.isascii() and cell.replace(".", "", 1).isdigit()


def folded(labels: Iterable[str]) -> list[str]:
    return [label.casefold() for label in labels]
