"""Finds the depot, and the rows at which the route starts and ends."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

from heurkit import InputError, suggest
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.remarks import Remarks
from heurkit_routing_io._common.text import normal, words_in
from heurkit_routing_io._settings import ReadOptions, VehicleOptions
from heurkit_routing_io._tables.assembly.records import Entry
from heurkit_routing_io._tables.cells.words import WORDS
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.mapping import Layout

ANYWHERE = "anywhere"

_WORDS = {name: set(words) for name, words in WORDS["depot"].items()}


class Ends(NamedTuple):
    """The rows that are no stops. None means anywhere."""

    start: Entry | None
    end: Entry | None
    depot: Entry
    """Its window is the shift."""


class DepotFinder:
    """Goes by names and flags alone, so that it can run before rows are set aside or merged."""

    def __init__(
        self, layout: Layout, columns: list[Column], options: ReadOptions, remarks: Remarks
    ) -> None:
        self.layout, self.options, self.remarks = layout, options, remarks
        self._unread = [c for c in columns if c not in layout.roles() and c not in layout.named]

    def ends(self, entries: list[Entry]) -> Ends:
        called = [entry for entry in entries if "depot" in _names(entry)]
        starts = self._flagged(entries, _WORDS["words"] | _WORDS["start_flags"])
        depot = called[0] if called else None
        if self.options.start_at is not None:
            start = self._row_called("start_at", self.options.start_at, entries)
            depot = depot or start or (starts[0] if starts else self._unnamed(entries))
        else:
            if len({entry.called for entry in starts}) > 1 and not called:
                names = some([quoted(entry.label) for entry in starts])
                raise InputError(f"{names} are all marked as depots; choose with problem.start_at")
            start = depot = depot or (starts[0] if starts else self._unnamed(entries))
        if self.options.end_at is not None:
            return Ends(start, self._row_called("end_at", self.options.end_at, entries), depot)
        finishes = self._flagged(entries, _WORDS["end_flags"]) if depot in starts else []
        finishes = [entry for entry in finishes if entry.called != depot.called]
        return Ends(start, finishes[0] if len(finishes) == 1 else depot, depot)

    def ends_of(self, vehicles: Sequence[VehicleOptions], entries: list[Entry]) -> list[Ends]:
        """A vehicle that has a start of its own returns there, and works within its hours."""
        needs_depot = any(one.start in (None, ANYWHERE) for one in vehicles)
        common = self.ends(entries) if needs_depot else None
        row_called = functools.cache(lambda key, name: self._row_called(key, name, entries))
        found = []
        for one in vehicles:
            start = None if one.start is None else row_called("vehicles, start", one.start)
            own = Ends(start, start, start) if start else common
            assert own
            own = own._replace(start=None) if one.start == ANYWHERE else own
            if (end := self.options.end_at if one.end is None else one.end) is not None:
                key = "end_at" if one.end is None else "vehicles, end"
                own = own._replace(end=row_called(key, end))
            found.append(own)
        return found

    def _row_called(self, key: str, name: object, entries: list[Entry]) -> Entry | None:
        wanted = str(name)
        ids = [self.layout.single.get("id"), *self.layout.identifiers]
        for found in (
            [entry for entry in entries if entry.id.casefold() == wanted.casefold()],
            [entry for entry in entries if entry.name.casefold() == wanted.casefold()],
            [entry for entry in entries if any(c and c.of(entry.row) == wanted for c in ids)],
        ):
            if found:
                return found[0]
        if wanted == ANYWHERE:
            return None
        names = {name for entry in entries[:1000] for name in (entry.id, entry.name) if name}
        advice = suggest(wanted, {*names, ANYWHERE})[:200]
        raise InputError(f"problem.{key}: no row is called {quoted(wanted)}; {advice}")

    def _flagged(self, entries: list[Entry], flags: set[str]) -> list[Entry]:
        """The few rows that a column marks: by a word, or by a yes under a title like "Depot"."""
        for column in self._unread:
            words = set(column.title.words) - {"is"}
            marks = flags | _WORDS["yes"] if words and words <= flags else flags
            marked = [entry for entry in entries if normal(column.of(entry.row)) in marks]
            if marked and len(marked) < max(2, len(entries) / 2):
                return marked
        return []

    def _unnamed(self, entries: list[Entry]) -> Entry:
        """A row such as "Main Depot" if the table bears that out, and else the first."""
        first = entries[0]
        words = {entry: set(words_in(entry.called)) for entry in entries}
        if words[first] & _WORDS["words"]:
            rivals = []
        else:
            rivals = [entry for entry in entries if words[entry] & _WORDS["words"]]
        if len({entry.called for entry in rivals}) == 1:
            rival = rivals[0]
            is_plain = "depot" in words[rival] and words[rival] - {"depot"} <= _WORDS["qualifiers"]
            is_idle = self._has_service(first) and not self._has_service(rival)
            if is_idle or (is_plain and not words[first] & _WORDS["origins"]):
                self.remarks.notes.append(f"Took {rival.place} as the depot, by its name.")
                return rival
        text = f"Took the first row, {quoted(first.label)}, as the depot"
        if doubted := [entry for entry in rivals if not self._has_service(entry)]:
            self.remarks.warnings.append(
                f"{text}, not {quoted(doubted[0].label)}. To choose, set problem.start_at."
            )
        else:
            self.remarks.notes.append(f"{text} (problem.start_at).")
        return first

    def _has_service(self, entry: Entry) -> bool:
        column = self.layout.single.get("service")
        return column is not None and any(digit in "123456789" for digit in column.of(entry.row))


def homes_of(ends: Sequence[Ends]) -> set[Entry]:
    """The rows that are no stops."""
    return {entry for own in ends for entry in own if entry}


def without_twins(entries: list[Entry], ends: Sequence[Ends], remarks: Remarks) -> list[Entry]:
    """Drop a row that only repeats a depot, as the last row of a round trip often does."""
    homes, depots = homes_of(ends), {own.depot.called.casefold(): own.depot for own in ends}

    def is_twin(entry: Entry) -> bool:
        if entry in homes or not (depot := depots.get(entry.called.casefold())):
            return False
        rules = [[hours.rules for hours in one.hours] for one in (entry, depot)]
        return (
            entry.point in (None, depot.point)
            and rules[0] in ([], rules[1])
            and (
                not entry.service[0]
                or (entry.service == depot.service and "depot" in _names(entry))
            )
        )

    twins = [entry for entry in entries if is_twin(entry)]
    if twins:
        rows = some([entry.row.number for entry in twins])
        remarks.notes.append(f"The depot stands again in row {rows}, which was merged with it.")
    return [entry for entry in entries if entry not in twins]


def _names(entry: Entry) -> set[str]:
    return {entry.id.casefold(), entry.name.casefold()} - {""}
