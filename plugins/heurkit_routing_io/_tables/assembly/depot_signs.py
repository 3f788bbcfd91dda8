"""The signs that a row of the stops is a depot: its name, a flag, or that it has no work."""

import functools

from heurkit_routing_io._common.text import normalized, words_in
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.cells.values import is_nonzero
from heurkit_routing_io._tables.cells.words import WORDS
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.loads import load_columns

_WORDS = {name: set(words) for name, words in WORDS["depot"].items()}


class DepotSigns:
    """Reads the signs from the cells as text, so it can run before any of them is parsed."""

    def __init__(self, rows: list[Record], context: TableContext) -> None:
        self.rows, self._context = rows, context
        self._loads, service = load_columns(context), context.mapping.single.get("service")
        self._work = [*self._loads, service] if service else self._loads

    def work_of(self, record: Record) -> list[Column]:
        """The columns in which a record has a load, and last, a service time."""
        return [column for column in self._work if is_nonzero(column.of(record.row))]

    @functools.cached_property
    def without_work(self) -> dict[Record, None]:
        """The rows with neither load nor service, if they are the exception."""
        free = dict.fromkeys(one for one in self.rows if not (one.end or self.work_of(one)))
        return free if 2 * len(free) <= len(self.rows) else {}

    def called_depot(self) -> list[Record]:
        return list(filter(is_called_depot, self.rows))

    def has_load(self, record: Record) -> bool:
        return bool(record.end) or any(column in self._loads for column in self.work_of(record))

    def flagged_starts(self) -> list[Record]:
        """A flag does not make a depot of an order, whose site may be a warehouse."""
        flagged = self._flagged(_WORDS["words"] | _WORDS["start_flags"])
        return [record for record in flagged if not self.has_load(record)]

    def flagged_ends(self) -> list[Record]:
        return self._flagged(_WORDS["end_flags"])

    def marked(self) -> list[Record]:
        """The rows that are surely depots: by the very word, and with no work."""
        marked = dict.fromkeys((*self._flagged({"depot"}), *filter(is_plain_depot, self.rows)))
        return [one for one in marked if is_called_depot(one) or not self.work_of(one)]

    def _flagged(self, flags: set[str]) -> list[Record]:
        """The few rows that a column marks: by a word, or by a yes under a title like "Depot"."""
        context = self._context
        for column in (*context.unread(), *context.mapping.attributes.get("type", [])):
            words = set(column.title.words) - {"is"}
            marks = flags | set(WORDS["cells"]["yes"]) if words and words <= flags else flags
            marked = [one for one in self.rows if normalized(column.of(one.row)) in marks]
            if marked and len(marked) < max(2, len(self.rows) / 2):
                return marked
        return []


def is_called_depot(record: Record) -> bool:
    return not record.end and "depot" in (record.id.casefold(), record.name.casefold())


def is_plain_depot(record: Record) -> bool:
    """True of "Main Depot", but not of "Home Depot"."""
    words = set(words_in(record.name_or_id))
    return not record.end and "depot" in words and words - {"depot"} <= _WORDS["qualifiers"]


def has_depot_word(record: Record) -> bool:
    return not record.end and not _WORDS["words"].isdisjoint(words_in(record.name_or_id))


def may_be_origin(record: Record) -> bool:
    return has_depot_word(record) or not _WORDS["origins"].isdisjoint(words_in(record.name_or_id))
