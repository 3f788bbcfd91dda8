"""Decides where each vehicle starts and ends. An order is never taken for a depot unasked."""

import difflib
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NoReturn

from heurkit import InputError, suggest
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._settings import ReloadOptions, VehicleOptions
from heurkit_routing_io._tables.assembly.depot_signs import (
    DepotSigns,
    has_depot_word,
    is_plain_depot,
    may_be_origin,
)
from heurkit_routing_io._tables.assembly.depots import ANYWHERE, Depots, RouteEnds
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.positions import center_of
from heurkit_routing_io._tables.questions import Answer, Question, refusal


def rows_by_name(rows: list[Record], context: TableContext) -> dict[str, Record]:
    """The first row with each normalized id, or else name, or else cell of an identifier.

    The end of a shipment, which may be called as a depot is, comes after all other rows.
    """
    names = [(one.id, one) for one in rows] + [(one.name, one) for one in rows]
    names += [(column.of(one.row), one) for one in rows for column in context.mapping.identifiers]
    names.sort(key=lambda pair: bool(pair[1].end))
    return {normalized(name): record for name, record in reversed(names) if name}


class DepotFinder:
    """`places` has every place by its normalized names. `given` are the depots that are no rows."""

    def __init__(
        self,
        places: Mapping[str, Record],
        given: list[Record],
        signs: DepotSigns,
        context: TableContext,
    ) -> None:
        self._places, self._given, self._signs = places, given, signs
        self._options, self._context = context.options, context

    def find(self, vehicles: Sequence[VehicleOptions], bases: Iterable[str]) -> Depots:
        """The depots of these vehicles. `bases` also names those of vehicles that do not run."""
        is_fleet = self._context.is_fleet(len(vehicles))
        sharing = [one for one in vehicles if one.start in (None, ANYWHERE)]
        common = self._common_ends(sharing, is_fleet) if sharing else None
        routes = [self._ends_of(vehicle, common) for vehicle in vehicles]
        depot = common.depot if common else self._depot_for_hours(routes)
        named = filter(None, (self._places.get(normalized(name)) for name in bases))
        idle = [record for record in named if not self._signs.work_of(record)]
        idle += [*self._signs.marked(), *self._given] if is_fleet or self._given else []
        reloads = [self._reload_places(vehicle) for vehicle in vehicles]
        used = Depots(routes, depot, [], reloads).records
        repeats = {record.name_or_id for record in used if not record.source}
        idle = [
            one for one in dict.fromkeys(idle) if one not in used and one.name_or_id not in repeats
        ]
        return Depots(routes, depot, idle, reloads)

    def _reload_places(self, vehicle: VehicleOptions) -> list[Record]:
        reload, places = vehicle.reload_with(self._options.reload), []
        is_own = isinstance(vehicle.reload, ReloadOptions) and vehicle.reload.at is not None
        key = "vehicles, reload.at" if is_own else "reload.at"
        for name in reload.places if reload else ():
            if not (place := self._called(key, name)):
                raise InputError(f"problem.{key}: name a row or a depot, not {ANYWHERE!r}")
            places.append(place)
        return places

    def _ends_of(self, vehicle: VehicleOptions, common: RouteEnds | None) -> RouteEnds:
        """A vehicle with its own start returns there, and keeps that place's hours."""
        start = None if vehicle.start is None else self._own_place("start", vehicle.start)
        route = RouteEnds(start, start, start) if start else common
        assert route
        route = route._replace(start=None) if vehicle.start == ANYWHERE else route
        if vehicle.end is not None:
            return route._replace(end=self._own_place("end", vehicle.end))
        end_at = self._options.end_at
        return route if end_at is None else route._replace(end=self._called("end_at", end_at))

    def _common_ends(self, vehicles: Sequence[VehicleOptions], is_fleet: bool) -> RouteEnds:
        """The ends of the vehicles that have no start of their own."""
        start_at, end_at, signs = self._options.start_at, self._options.end_at, self._signs
        called, starts = signs.called_depot(), signs.flagged_starts()
        if self._given and (self._options.depot is not None or not (called or starts)):
            called, starts = ([] if self._given[1:] else self._given), self._given
        start = None if start_at is None else self._called("start_at", start_at)
        if start_at is None and not called and len({one.name_or_id for one in starts}) > 1:
            self._ask_which(starts)
        depot = next(filter(None, (*called, start, *starts)), None)
        is_unused = all(
            ANYWHERE in (one.start, start_at) and (one.end or end_at) for one in vehicles
        )
        depot = depot or self._guess(is_fleet, is_unused)
        start = depot if start_at is None else start
        if end_at is not None:
            return RouteEnds(start, self._called("end_at", end_at), depot)
        finishes = signs.flagged_ends() if depot in starts else []
        finishes = [record for record in finishes if record.name_or_id != depot.name_or_id]
        return RouteEnds(start, finishes[0] if len(finishes) == 1 else depot, depot)

    def _guess(self, is_fleet: bool, is_unused: bool) -> Record:
        """A row named like "Main Depot" if the cells support that, else the first row.

        A first row with a load is an order. So is one with a service time, in a fleet. If no route
        starts or ends at the depot, `is_unused`, there need not be one.
        """
        context, (first, *others) = self._context, self._signs.rows
        work = self._signs.work_of(first)
        named = [] if has_depot_word(first) and not work else list(filter(has_depot_word, others))
        free = [record for record in named if not self._signs.work_of(record)]
        is_alone = len({record.name_or_id for record in named}) == 1
        if is_alone and (
            ((work or first.end) and free)
            or (is_plain_depot(named[0]) and not may_be_origin(first))
        ):
            context.note(f"Took {named[0].where} as the depot, by its name.")
            return named[0]
        is_order = self._signs.has_load(first) or (work and is_fleet and not may_be_origin(first))
        if is_order and not is_plain_depot(first):
            return Record.given_by("the depot") if is_unused else self._ask_for_depot(work)
        text = f"Took the first row, {quoted(first.label)}, as the depot"
        if free:
            context.warn(f"{text}, not {quoted(free[0].label)}. To choose, set problem.start_at.")
        elif "vehicle" in context.companions and not may_be_origin(first):
            confirming = Answer("If it is the depot", {("start_at",): first.id})
            context.warn(
                f"{text}, so it is not served. If it is an order, set problem.depot. {confirming}"
            )
        else:
            context.note(f"{text} (problem.start_at).")
        return first

    def _depot_for_hours(self, routes: list[RouteEnds]) -> Record | None:
        """The one depot, if there is one, of a table in which each vehicle has its own start."""
        signs = self._signs
        marked = self._given or signs.called_depot() or signs.marked()
        if marked:
            return marked[0] if len({record.name_or_id for record in marked}) == 1 else None
        first = signs.rows[0]
        has_hours = any(map(first.cells, self._context.mapping.timed))
        if not has_hours or first not in signs.without_work or any(first in one for one in routes):
            return None
        self._context.warn(
            f"Took the first row, {quoted(first.label)}, as the depot: it has no work."
        )
        return first

    def _own_place(self, key: str, name: int | str) -> Record | None:
        """A vehicle's start or end. One name for all, in a table, may stand for the only depot."""
        table = self._context.companions.get("vehicle")
        if not table or name == ANYWHERE or normalized(str(name)) in self._places:
            return self._called(f"vehicles, {key}", name)
        column = table.mapping.attributes[key][0]
        if len(self._given) == len(column.values) == 1:
            return self._given[0]
        answers = [] if column.values[1:] else [self._giving_a_depot(name=str(name))]
        depots = [one for one in self._places if not self._signs.work_of(self._places[one])][:1000]
        unknown = [cell for cell in column.values if normalized(cell) not in self._places]
        nearest = {cell: difflib.get_close_matches(normalized(cell), depots, 1) for cell in unknown}
        if all(nearest.values()):
            meant = {cell: self._places[found[0]].id for cell, found in nearest.items()}
            answers.insert(0, Answer("If these are meant", table.translating(column, meant)))
        doubt = f"names {quoted(str(name))}, but no row is called that; {self._nearest(name)}"
        table.ask(column, f"{doubt} (problem.depot may name a table of depots)", *answers)
        raise refusal(table.questions)

    def _called(self, key: str, name: int | str) -> Record | None:
        if (found := self._places.get(normalized(str(name)))) or name == ANYWHERE:
            return found
        raise InputError(
            f"problem.{key}: no row is called {quoted(str(name))}; {self._nearest(name)}"
        )

    def _nearest(self, name: int | str) -> str:
        places = [*self._given, *self._signs.rows[:1000]]
        names = {one for record in places for one in (record.id, record.name) if one}
        advice = suggest(str(name), {*names, ANYWHERE})
        return advice if len(advice) < 100 else f"choose from {some([one.id for one in places])}"

    def _ask_for_depot(self, work: list[Column]) -> NoReturn:
        first = self._signs.rows[0]
        sign = (
            f"its {quoted(work[0].label)} is {work[0].of(first.row)}"
            if work
            else f"it is a {first.type}"
        )
        rows = [*self._signs.without_work][:3] or [first] * (not first.end)
        text = (
            f"no row is marked as the depot, and the first, {quoted(first.label)}, is an order: "
            f"{sign}. Give the depot, or a table of them."
        )
        answers = (
            Answer(f"If {quoted(one.label)} is the depot", {("start_at",): one.id}) for one in rows
        )
        raise refusal([Question(text, [self._giving_a_depot(), *answers])])

    def _giving_a_depot(self, **known: str) -> Answer:
        center = center_of(self._context)
        position = {axis: round(center.get(axis, 0), 1) for axis in self._context.mapping.axes}
        depot: dict[str, object] = {**known, **position} or {"name": "Depot"}
        timed = [cell for column in self._context.mapping.timed for cell in column.cells]
        if "lat" in position and all(re.fullmatch(r"[^-/]*:.*", cell) for cell in timed):
            depot["window"] = "08:00-18:00"
        return Answer("Replace these values with the depot's", {("depot",): depot})

    def _ask_which(self, depots: list[Record]) -> NoReturn:
        names = some([quoted(record.label) for record in depots])
        text = f"{names} are all marked as depots, and some vehicle has no start of its own."
        answers = [
            Answer(f"To start at {quoted(one.label)}", {("start_at",): one.id})
            for one in depots[:3]
        ]
        raise refusal([Question(text, answers)])
