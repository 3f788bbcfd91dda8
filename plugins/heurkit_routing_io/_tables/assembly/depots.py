"""The depots of a table: the places at which routes start and end, and which are not served."""

import functools
from collections.abc import Mapping
from typing import NamedTuple

import attrs

from heurkit_routing._model.faults import some
from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._tables.assembly.depot_signs import (
    DepotSigns,
    has_depot_word,
    is_called_depot,
)
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.questions import Answer

ANYWHERE = "anywhere"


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
    reloads: list[list[Record]]
    """The places that the settings name for each vehicle's reloads."""
    calendar: Record | None = None
    """The days to plan, as its hours, if the orders give them and not the common depot."""

    @functools.cached_property
    def records(self) -> list[Record]:
        ends = (record for places in (*self.routes, *self.reloads) for record in places)
        return list(dict.fromkeys(filter(None, (*ends, self.common, *self.idle))))

    def replaced(self, row_of: Mapping[Record, Record]) -> "Depots":
        routes = [RouteEnds(a and row_of[a], b and row_of[b], row_of[c]) for a, b, c in self.routes]
        idle = [row_of[record] for record in self.idle]
        reloads = [[row_of[record] for record in places] for places in self.reloads]
        return Depots(routes, self.common and row_of[self.common], idle, reloads)


def without_depot_repeats(
    records: list[Record], depots: Depots, signs: DepotSigns, context: TableContext
) -> list[Record]:
    """Drop a row that only repeats a depot, as the last row of a round trip often does."""
    taken, by_name = set(depots.records), {one.name_or_id.casefold(): one for one in depots.records}

    def is_repeat(record: Record) -> bool:
        if (
            record in taken
            or record.end
            or not (depot := by_name.get(record.name_or_id.casefold()))
        ):
            return False
        rules = [[hours.rules for hours in one.hours] for one in (record, depot)]
        is_alike = record.point in (None, depot.point) and rules[0] in ([], rules[1])
        has_depots_service = record.service == depot.service and is_called_depot(record)
        return is_alike and (not signs.work_of(record) or has_depots_service)

    repeats = [record for record in records if is_repeat(record)]
    if repeats:
        rows = some([record.row.number for record in repeats])
        context.note(f"The depot stands again in row {rows}, which was merged with it.")
        context.fates |= {one.row.number: Fate("merged", "the depot again") for one in repeats}
    return [record for record in records if record not in repeats]


def report_depots(
    depots: Depots, served: list[Record], signs: DepotSigns, context: TableContext
) -> None:
    """Account for each depot's row, and warn of work that is lost, or of a stop that has none."""
    ends = {record for route in depots.routes for record in route[:2]}
    reloads = dict.fromkeys(one for places in depots.reloads for one in places if one not in ends)
    hours_of = {depots.common, *(route.depot for route in depots.routes)}
    if timed := [record.label for record in reloads if record.hours and record not in hours_of]:
        context.warn(f"Ignored the hours of {some(timed)}: a reload need only fit in the shift.")
    for record in (one for one in depots.records if not one.source):
        remark = "for reloads" if record in reloads else "no route uses it"
        context.fates[record.row.number] = Fate("depot", "" if record in ends else remark)
        for column in signs.work_of(record):
            is_service = column is context.mapping.single.get("service")
            what = "service time" if is_service else f"load ({column.label})"
            context.warn(f"Ignored the {what} of {record.label}, which is no stop.")
        if record.closures:
            context.warn(
                f"Ignored when {record.label} is closed. Give the vehicles shifts instead."
            )
    if depots.idle:
        context.note(f"No route uses these depots: {some([one.label for one in depots.idle])}.")
    is_fleet = context.is_fleet(len(depots.routes))
    free = (one for one in signs.without_work if has_depot_word(one) or one is signs.rows[0])
    named = (one for one in served if not one.end and one.name_or_id.lower().startswith("depot"))
    doubted = [one for one in (*free, *named) if is_fleet and one not in depots.records]
    if doubted and (ids := context.mapping.single.get("id")):
        names = list(dict.fromkeys(record.id for record in doubted))
        skipping = Answer("If they are depots", {("skip", ids.label): names[:10]})
        context.warn(f"Planned as stops, since no vehicle starts there: {some(names)}. {skipping}")
