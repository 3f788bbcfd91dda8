"""Finds the depots: the rows at which each vehicle's route starts and ends."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

from heurkit import InputError, suggest
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.text import normalized, words_in
from heurkit_routing_io._settings import VehicleOptions
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.cells.words import WORDS
from heurkit_routing_io._tables.columns.context import TableContext

ANYWHERE = "anywhere"

_WORDS = {name: set(words) for name, words in WORDS["depot"].items()}


class RouteEnds(NamedTuple):
    """The depot rows of one vehicle. A start or an end of None means anywhere."""

    start: Record | None
    end: Record | None
    depot: Record
    """The row whose window gives the shift."""


class DepotFinder:
    """Finds depots by names and flags alone, so it can run before rows are dropped or merged."""

    def __init__(self, context: TableContext) -> None:
        self.mapping, self.options, self.context = context.mapping, context.options, context
        taken = {*self.mapping.roles(), *self.mapping.named}
        self._unread = [column for column in context.columns if column not in taken]

    def ends(self, records: list[Record]) -> RouteEnds:
        called = [record for record in records if "depot" in _names(record)]
        starts = self._flagged(records, _WORDS["words"] | _WORDS["start_flags"])
        depot = called[0] if called else None
        if self.options.start_at is not None:
            start = self._row_called("start_at", self.options.start_at, records)
            depot = depot or start or (starts[0] if starts else self._guess_depot(records))
        else:
            if len({record.name_or_id for record in starts}) > 1 and not called:
                names = some([quoted(record.label) for record in starts])
                raise InputError(f"{names} are all marked as depots; choose with problem.start_at")
            start = depot = depot or (starts[0] if starts else self._guess_depot(records))
        if self.options.end_at is not None:
            return RouteEnds(start, self._row_called("end_at", self.options.end_at, records), depot)
        finishes = self._flagged(records, _WORDS["end_flags"]) if depot in starts else []
        finishes = [record for record in finishes if record.name_or_id != depot.name_or_id]
        return RouteEnds(start, finishes[0] if len(finishes) == 1 else depot, depot)

    def ends_of(self, vehicles: Sequence[VehicleOptions], records: list[Record]) -> list[RouteEnds]:
        """Each vehicle's ends. One with its own start returns there, and keeps its hours."""
        needs_depot = any(vehicle.start in (None, ANYWHERE) for vehicle in vehicles)
        common = self.ends(records) if needs_depot else None
        row_called = functools.cache(lambda key, name: self._row_called(key, name, records))
        found = []
        for vehicle in vehicles:
            start = None if vehicle.start is None else row_called("vehicles, start", vehicle.start)
            route = RouteEnds(start, start, start) if start else common
            assert route
            route = route._replace(start=None) if vehicle.start == ANYWHERE else route
            if (end := self.options.end_at if vehicle.end is None else vehicle.end) is not None:
                key = "end_at" if vehicle.end is None else "vehicles, end"
                route = route._replace(end=row_called(key, end))
            found.append(route)
        return found

    def _row_called(self, key: str, name: object, records: list[Record]) -> Record | None:
        wanted = str(name)
        ids = [self.mapping.single.get("id"), *self.mapping.identifiers]
        for found in (
            [record for record in records if record.id.casefold() == wanted.casefold()],
            [record for record in records if record.name.casefold() == wanted.casefold()],
            [record for record in records if any(c and c.of(record.row) == wanted for c in ids)],
        ):
            if found:
                return found[0]
        if wanted == ANYWHERE:
            return None
        names = {name for record in records[:1000] for name in (record.id, record.name) if name}
        advice = suggest(wanted, {*names, ANYWHERE})[:200]
        raise InputError(f"problem.{key}: no row is called {quoted(wanted)}; {advice}")

    def _flagged(self, records: list[Record], flags: set[str]) -> list[Record]:
        """The few rows that a column marks: by a word, or by a yes under a title like "Depot"."""
        for column in self._unread:
            words = set(column.title.words) - {"is"}
            marks = flags | _WORDS["yes"] if words and words <= flags else flags
            marked = [record for record in records if normalized(column.of(record.row)) in marks]
            if marked and len(marked) < max(2, len(records) / 2):
                return marked
        return []

    def _guess_depot(self, records: list[Record]) -> Record:
        """A row named like "Main Depot" if the other cells support that, else the first row."""
        first = records[0]
        words = {record: set(words_in(record.name_or_id)) for record in records}
        named = [record for record in records if words[record] & _WORDS["words"]]
        candidates = [] if first in named else named
        if len({record.name_or_id for record in candidates}) == 1:
            candidate = candidates[0]
            qualifiers = words[candidate] - {"depot"}
            is_plain = "depot" in words[candidate] and qualifiers <= _WORDS["qualifiers"]
            is_idle = self._has_service(first) and not self._has_service(candidate)
            if is_idle or (is_plain and not words[first] & _WORDS["origins"]):
                self.context.note(f"Took {candidate.where} as the depot, by its name.")
                return candidate
        text = f"Took the first row, {quoted(first.label)}, as the depot"
        if plausible := [record for record in candidates if not self._has_service(record)]:
            other = quoted(plausible[0].label)
            self.context.warn(f"{text}, not {other}. To choose, set problem.start_at.")
        else:
            self.context.note(f"{text} (problem.start_at).")
        return first

    def _has_service(self, record: Record) -> bool:
        column = self.mapping.single.get("service")
        return column is not None and any(digit in "123456789" for digit in column.of(record.row))


def depots_of(ends: Sequence[RouteEnds]) -> set[Record]:
    """Every record that is some vehicle's start, end or depot, and so is not served."""
    return {record for route in ends for record in route if record}


def without_depot_repeats(
    records: list[Record], ends: Sequence[RouteEnds], context: TableContext
) -> list[Record]:
    """Drop a row that only repeats a depot, as the last row of a round trip often does."""
    end_records = depots_of(ends)
    depots = {route.depot.name_or_id.casefold(): route.depot for route in ends}

    def is_repeat(record: Record) -> bool:
        if record in end_records or not (depot := depots.get(record.name_or_id.casefold())):
            return False
        rules = [[hours.rules for hours in one.hours] for one in (record, depot)]
        is_alike = record.point in (None, depot.point) and rules[0] in ([], rules[1])
        has_depots_service = record.service == depot.service and "depot" in _names(record)
        return is_alike and (not record.service[0] or has_depots_service)

    repeats = [record for record in records if is_repeat(record)]
    if repeats:
        rows = some([record.row.number for record in repeats])
        context.note(f"The depot stands again in row {rows}, which was merged with it.")
    return [record for record in records if record not in repeats]


def _names(record: Record) -> set[str]:
    return {record.id.casefold(), record.name.casefold()} - {""}
