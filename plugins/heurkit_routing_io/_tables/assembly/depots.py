"""Finds the depots: the places at which the routes start and end, and which are not served."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import attrs

from heurkit import InputError, suggest
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._common.text import normalized, words_in
from heurkit_routing_io._settings import VehicleOptions
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.cells.words import WORDS
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.loads import load_columns
from heurkit_routing_io._tables.questions import Answer, Question, stop_at

ANYWHERE = "anywhere"

_WORDS = {name: set(words) for name, words in WORDS["depot"].items()}


class RouteEnds(NamedTuple):
    """The depots of one vehicle. A start or an end of None means anywhere."""

    start: Record | None
    end: Record | None
    depot: Record
    """The one whose window gives the shift."""


@attrs.frozen
class Depots:
    routes: list[RouteEnds]
    """The ends of each vehicle."""
    common: Record | None
    """The depot whose hours and days hold for a vehicle that has none."""
    idle: list[Record]
    """Further depots, at which no route starts or ends."""

    @functools.cached_property
    def records(self) -> list[Record]:
        ends = (record for route in self.routes for record in route)
        return list(dict.fromkeys(filter(None, (*ends, self.common, *self.idle))))

    def replaced(self, row_of: Mapping[Record, Record]) -> "Depots":
        routes = [RouteEnds(a and row_of[a], b and row_of[b], row_of[c]) for a, b, c in self.routes]
        return Depots(
            routes, self.common and row_of[self.common], [row_of[one] for one in self.idle]
        )


class DepotFinder:
    """Finds depots by names, flags and the lack of work, before any cell is parsed.

    `outside` are the depots that a setting or another table gives, by each of their names.
    """

    def __init__(
        self, rows: list[Record], outside: dict[str, Record], context: TableContext
    ) -> None:
        self._rows, self._options, self._context = rows, context.options, context
        self._given, self._outside = list(dict.fromkeys(outside.values())), outside
        ids = [context.mapping.single.get("id"), *context.mapping.identifiers]
        names = [(one.id, one) for one in rows] + [(one.name, one) for one in rows]
        names += [(column.of(one.row), one) for one in rows for column in ids if column]
        self.places = {normalized(name): one for name, one in reversed(names) if name} | outside
        """Every place by each of its normalized names. The first row with a name has it."""

    def are_free(self) -> dict[str, bool]:
        """Whether the place of each name is without work."""
        columns = self._work_columns()
        return {name: not _first_with_work(columns, one) for name, one in self.places.items()}

    def find(
        self, vehicles: Sequence[VehicleOptions], bases: Iterable[str], own: list[Record]
    ) -> Depots:
        """The depots of these vehicles. Those of idle ones are among the `bases`, by name."""
        self.places |= {normalized(record.id): record for record in own}
        self._work, self._is_fleet = (
            self._work_columns(),
            bool(vehicles[1:] or self._context.companions.get("vehicle")),
        )
        sharing = [one for one in vehicles if one.start in (None, ANYWHERE)]
        start_at, end_at = self._options.start_at, self._options.end_at
        is_open = all(ANYWHERE in (one.start, start_at) and (one.end or end_at) for one in sharing)
        common = self._common_ends(is_open) if sharing else None
        routes = [self._ends_of(vehicle, common) for vehicle in vehicles]
        depot = common.depot if common else self._depot_for_hours(routes)
        named = (self.places.get(normalized(name)) for name in bases)
        idle = [one for one in named if one and not _first_with_work(self._work, one)]
        if self._is_fleet or self._given:
            idle += self._marked_rows()
        used = Depots(routes, depot, []).records
        names = {one.name_or_id for one in used}
        idle = [
            one
            for one in dict.fromkeys([*idle, *self._given])
            if one not in used and (one.source or one.name_or_id not in names)
        ]
        return Depots(routes, depot, idle)

    def rank(self, depot: Record) -> int:
        """The place of an outside depot in a matrix: those that are given, then vehicles' own."""
        return self._given.index(depot) if depot in self._given else len(self._given)

    def _ends_of(self, vehicle: VehicleOptions, common: RouteEnds | None) -> RouteEnds:
        """A vehicle with its own start returns there, and keeps that place's hours."""
        start = None if vehicle.start is None else self._called("vehicles, start", vehicle.start)
        route = RouteEnds(start, start, start) if start else common
        assert route
        route = route._replace(start=None) if vehicle.start == ANYWHERE else route
        if (end := self._options.end_at if vehicle.end is None else vehicle.end) is not None:
            route = route._replace(
                end=self._called("end_at" if vehicle.end is None else "vehicles, end", end)
            )
        return route

    def _common_ends(self, is_open: bool) -> RouteEnds:
        """The ends of the vehicles that have no start of their own."""
        options = self._options
        starts = self._flagged(_WORDS["words"] | _WORDS["start_flags"])
        called = [record for record in self._rows if "depot" in _names(record)]
        if self._given and (options.depot is not None or not (called or starts)):
            called, starts = self._given * (len(self._given) == 1), self._given
        start = None if options.start_at is None else self._called("start_at", options.start_at)
        if options.start_at is None and not called and len({one.label for one in starts}) > 1:
            self._ask_which(starts)
        depot = next(iter(called or filter(None, [start, *starts])), None) or self._guess(is_open)
        start = depot if options.start_at is None else start
        if options.end_at is not None:
            return RouteEnds(start, self._called("end_at", options.end_at), depot)
        finishes = self._flagged(_WORDS["end_flags"]) if depot in starts else []
        finishes = [record for record in finishes if record.name_or_id != depot.name_or_id]
        return RouteEnds(start, finishes[0] if len(finishes) == 1 else depot, depot)

    def _depot_for_hours(self, routes: list[RouteEnds]) -> Record | None:
        """The one depot of a table in which every vehicle has a start of its own."""
        called = [record for record in self._rows if "depot" in _names(record)]
        marked = {
            one.name_or_id: one for one in reversed(self._given or called or self._marked_rows())
        }
        if len(marked) == 1:
            return marked.popitem()[1]
        first, timed = self._rows[0], self._context.mapping.timed
        is_used = any(first in route for route in routes)
        if (
            marked
            or is_used
            or first not in self.rows_without_work()
            or not any(map(first.cells, timed))
        ):
            return None
        self._context.warn(
            f"Took the first row, {quoted(first.label)}, as the depot, since it has hours but no work."
        )
        return first

    def _called(self, key: str, name: object) -> Record | None:
        if found := self.places.get(normalized(str(name))):
            return found
        if name == ANYWHERE:
            return None
        places = [*self._given, *self._rows[:1000]]
        advice = suggest(
            str(name), {*(x for one in places for x in (one.id, one.name) if x), ANYWHERE}
        )[:200]
        table = self._context.companions.get("vehicle")
        if (
            table
            and key.startswith("vehicles")
            and (columns := table.mapping.attributes.get(key.split()[-1]))
        ):
            table.ask(
                columns[0],
                f"names {quoted(str(name))}, but no row is called that; {advice.rstrip('.')}. A table of depots goes in problem.depot",
            )
            stop_at(table.questions)
        raise InputError(f"problem.{key}: no row is called {quoted(str(name))}; {advice}")

    def _flagged(self, flags: set[str]) -> list[Record]:
        """The few rows that a column marks: by a word, or by a yes under a title like "Depot"."""
        context = self._context
        for column in (*context.unread(), *context.mapping.attributes.get("type", [])):
            words = set(column.title.words) - {"is"}
            marks = flags | set(WORDS["cells"]["yes"]) if words and words <= flags else flags
            marked = [one for one in self._rows if normalized(column.of(one.row)) in marks]
            if marked and len(marked) < max(2, len(self._rows) / 2):
                return marked
        return []

    def _marked_rows(self) -> list[Record]:
        """The rows that a flag marks as depots, and those without work that are named so."""
        free = self.rows_without_work()
        named = [
            one
            for one in self._rows
            if _is_plain_depot(one) or (one in free and _has_depot_word(one))
        ]
        return [
            one
            for one in (*self._flagged(_WORDS["words"]), *named)
            if not _first_with_work(self._work, one) or "depot" in _names(one)
        ]

    def rows_without_work(self) -> dict[Record, None]:
        """The rows with neither load nor service, if they are the exception."""
        free = dict.fromkeys(one for one in self._rows if not _first_with_work(self._work, one))
        return free if 2 * len(free) <= len(self._rows) else {}

    def _guess(self, is_open: bool) -> Record:
        """A row named like "Main Depot" if the other cells support that, else the first row."""
        context, first = self._context, self._rows[0]
        work = _first_with_work(self._work, first)
        named = [record for record in self._rows if _has_depot_word(record)]
        candidates = (
            [] if first in named and not work else [one for one in named if one is not first]
        )
        free = [one for one in candidates if not _first_with_work(self._work, one)]
        if len({record.name_or_id for record in candidates}) == 1:
            is_origin = _WORDS["origins"].intersection(words_in(first.name_or_id)) or first in named
            if (work and free) or (_is_plain_depot(candidates[0]) and not is_origin):
                context.note(f"Took {candidates[0].where} as the depot, by its name.")
                return candidates[0]
        is_service = work is context.mapping.single.get("service")
        if (
            work
            and (not is_service or (self._is_fleet and first not in named))
            and not _is_plain_depot(first)
        ):
            if is_open:
                return Record.given_by("the depot")
            self._ask_for_depot(work)
        text = f"Took the first row, {quoted(first.label)}, as the depot"
        if free:
            context.warn(f"{text}, not {quoted(free[0].label)}. To choose, set problem.start_at.")
        else:
            context.note(f"{text} (problem.start_at).")
        return first

    def _ask_for_depot(self, work: Column) -> None:
        first, single = self._rows[0], self._context.mapping.single
        axes = (
            ("lat", "lon")
            if self._context.mapping.is_geographic
            else ("x", "y")
            if "x" in single
            else ()
        )
        place = {axis: _example(single.get(axis), first) for axis in axes} or {"name": "Depot"}
        answers = [Answer("Give it, with its own position", {("depot",): place})]
        for record in [*self.rows_without_work()][:3] or [first]:
            answers.append(
                Answer(f"If {quoted(record.label)} is the depot", {("start_at",): record.id})
            )
        text = (
            f"no row is marked as the depot, and the first, {quoted(first.label)}, is an order: its "
            f"{quoted(work.label)} is {work.of(first.row)}. problem.depot may also name a table of depots."
        )
        stop_at([Question(text, answers)])

    def _ask_which(self, depots: list[Record]) -> None:
        names = some([quoted(record.label) for record in depots])
        answers = [
            Answer(f"For {quoted(one.label)}", {("start_at",): one.id}) for one in depots[:3]
        ]
        text = (
            f"{names} are all marked as depots. Give each vehicle a start, or choose one for all."
        )
        stop_at([Question(text, answers)])

    def _work_columns(self) -> list[Column]:
        service = self._context.mapping.single.get("service")
        return [*load_columns(self._context), *filter(None, [service])]

    def report(self, depots: Depots, served: list[Record]) -> None:
        """Account for each depot's row, and warn of work that is lost or of a stop that has none."""
        context = self._context
        for record in depots.records:
            is_idle = not any(record in route for route in depots.routes)
            if not record.source:
                context.fates[record.row.number] = Fate(
                    "depot", "no route starts or ends here" * is_idle
                )
            for column in (one for one in self._work if _first_with_work([one], record)):
                what = (
                    "service time"
                    if column is context.mapping.single.get("service")
                    else f"load ({column.label})"
                )
                context.warn(f"Ignored the {what} of {record.label}, which is no stop.")
            if record.closures:
                context.warn(
                    f"Ignored when {record.label} is closed. Give the vehicles shifts or breaks."
                )
        if depots.idle:
            context.note(
                f"No route starts or ends at these depots: {some([one.label for one in depots.idle])}."
            )
        free = self.rows_without_work() if self._given or not depots.common else {}
        doubted = [
            one
            for one in served
            if one in free or (self._is_fleet and "depot" in words_in(one.name_or_id)[:1])
        ]
        if doubted and (ids := context.mapping.single.get("id")):
            skipping = Answer(
                "If they are depots", {("skip", ids.label): [one.id for one in doubted[:10]]}
            )
            context.warn(
                f"Planned as stops, since no vehicle starts there: {some([one.label for one in doubted])}. {skipping}"
            )


def without_depot_repeats(
    records: list[Record], depots: Depots, context: TableContext
) -> list[Record]:
    """Drop a row that only repeats a depot, as the last row of a round trip often does."""
    taken = set(depots.records)
    by_name = {
        one.name_or_id.casefold(): one
        for one in (*depots.idle, *(route.depot for route in depots.routes), depots.common)
        if one
    }

    def is_repeat(record: Record) -> bool:
        if record in taken or not (depot := by_name.get(record.name_or_id.casefold())):
            return False
        rules = [[hours.rules for hours in one.hours] for one in (record, depot)]
        is_alike = record.point in (None, depot.point) and rules[0] in ([], rules[1])
        has_depots_service = record.service == depot.service and "depot" in _names(record)
        has_load = _first_with_work(load_columns(context), record)
        return is_alike and not has_load and (not record.service[0] or has_depots_service)

    repeats = [record for record in records if is_repeat(record)]
    if repeats:
        rows = some([record.row.number for record in repeats])
        context.note(f"The depot stands again in row {rows}, which was merged with it.")
        context.fates |= {one.row.number: Fate("merged", "the depot again") for one in repeats}
    return [record for record in records if record not in repeats]


def _first_with_work(columns: Iterable[Column], record: Record) -> Column | None:
    """The first of the columns in which a record has an amount other than 0."""
    return next((one for one in columns if any(c in "123456789" for c in one.of(record.row))), None)


def _has_depot_word(record: Record) -> bool:
    return not _WORDS["words"].isdisjoint(words_in(record.name_or_id))


def _is_plain_depot(record: Record) -> bool:
    words = set(words_in(record.name_or_id))
    return "depot" in words and words - {"depot"} <= _WORDS["qualifiers"]


def _example(column: Column | None, record: Record) -> float:
    try:
        return round(float(column.of(record.row).replace(",", ".")), 1) if column else 0.0
    except ValueError:
        return 0.0


def _names(record: Record) -> set[str]:
    return {record.id.casefold(), record.name.casefold()} - {""}
