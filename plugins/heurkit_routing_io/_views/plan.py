"""A whole result as rows and sentences, which every view shares."""

import functools
import math
from collections.abc import Iterator

import attrs

from heurkit import Result
from heurkit_routing._model.faults import some
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._model.load_units import LoadUnits
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.timescale import Timescale, format_number
from heurkit_routing_io._views.cells import Cells, Clock, counted, printable
from heurkit_routing_io._views.columns import (
    STOP,
    SUMMARY,
    Detail,
    ItineraryRow,
    OutputColumn,
    Totals,
    filled,
)
from heurkit_routing_io._views.field_columns import field_columns
from heurkit_routing_io._views.itinerary import Itinerary, sum_of
from heurkit_routing_io._views.own_columns import OwnColumns
from heurkit_routing_io._views.unserved import Listing, Unserved
from heurkit_routing_io._views.visits import StopIndex, full_label

_MOST_UNUSED = 20
"""The unused vehicles that a sentence names."""


class Plan:
    """A result as an `Itinerary` for each route, and the stops that are not served."""

    def __init__(self, instance: Instance, result: Result) -> None:
        self.instance, self.result, self.solution = instance, result, result.solution
        stops, fleet = StopIndex(instance), instance.vehicles
        self.is_fleet, roads = len(fleet) > 1, instance.roads_of(fleet[0])
        self.is_by_road = bool(roads and roads.street_map)
        vehicles = {vehicle.id: vehicle for vehicle in fleet}
        units = LoadUnits.of(instance) if any(instance.stops.load_bound()) else LoadUnits()
        self.cells = Cells(instance.timescale, units, self.solution.get("distance_unit") or "")
        self.routes = [
            Itinerary(instance, vehicles[route.get("vehicle", fleet[0].id)], route, stops, units)
            for route in (self.solution["routes"] if self.is_fleet else [self.solution])
        ]
        used = {route.vehicle.id for route in self.routes}
        self.unused = [vehicle for vehicle in fleet if vehicle.id not in used]
        self.unserved = Unserved(self.solution, stops, units)
        self.left_out: list[tuple[Stop, str]] = [
            (stops.find(data), data["reason"]) for data in self.solution["left_out"]
        ]
        self.fields = field_columns(instance)
        self._constraints = [one for one in result.constraints if not one.get("embedded")]
        """Without the route rules, which are never broken and are part of the routes' cost."""

    @functools.cached_property
    def own_columns(self) -> OwnColumns:
        return OwnColumns(self.instance)

    @functools.cached_property
    def clock_cells(self) -> Cells:
        """As `cells`, but with clock times wherever bare numbers are known to stand for them."""
        departure = max((route.data["departure"] for route in self.routes), default=0.0)
        return attrs.evolve(
            self.cells, scale=Clock.of(self.instance, departure) or self.cells.scale
        )

    def measures(self) -> list[OutputColumn]:
        """Our columns that follow a row's schedule, in a view that also has the user's own."""
        return [*self.own_columns.measures(), *self.fields]

    def listed(self, listing: Listing) -> tuple[list[OutputColumn], list[list[str]]]:
        """The columns of a list of unserved stops, and their text for each stop."""
        groups = [one for one in self.fields if one.key in ("shipment", "one_of")]
        name = attrs.evolve(STOP, title=listing.title, value=lambda row: full_label(row.place))
        columns = filled([name, *groups, listing.column], listing.rows)
        return columns, [[self.cells.text(one, row) for one in columns] for row in listing.rows]

    def vehicle_summaries(self) -> tuple[list[OutputColumn], list[list[str]]]:
        """The columns of a fleet's summary, and their text for each route."""
        totals, rows = [route.totals for route in self.routes], []
        columns = filled(SUMMARY, totals, Detail.PAGE)
        for own in totals:
            cells = {column.key: self.cells.text(column, own) for column in columns}
            if self.cells.scale.style == "date":
                cells["finish"] = cells["finish"].removeprefix(cells["departure"][:11])
            rows.append(list(cells.values()))
        return columns, rows

    def grand_totals(self) -> Totals:
        """The sums over all routes."""
        totals = [route.totals for route in self.routes]
        distances = [own.distance for own in totals if own.distance is not None]
        return Totals(
            "Total",
            sum(own.stops for own in totals),
            travel=self.solution["totals"]["travel"],
            wait=self.solution["totals"]["wait"],
            distance=math.fsum(distances) if totals and len(distances) == len(totals) else None,
            delivery=sum_of(own.delivery for own in totals),
            pickup=sum_of(own.pickup for own in totals),
            cost=math.fsum(own.cost or 0.0 for own in totals) if self.is_fleet else None,
            trips=sum(own.trips or 1 for own in totals) if any(t.trips for t in totals) else None,
            shipments=sum(own.shipments or 0 for own in totals) or None,
            shipped=sum_of(own.shipped for own in totals),
        )

    def workload(self, totals: Totals) -> str:
        """The trips, the distance, the loads and the skills of some routes, in words."""
        return printable("; ".join(self._workload(totals)))

    def _workload(self, totals: Totals) -> Iterator[str]:
        if totals.trips:
            yield counted(totals.trips, "trip")
        if totals.distance is not None:
            yield f"distance {self.cells.distance(totals.distance)}"
        for verb, load in (("delivers", totals.delivery), ("picks up", totals.pickup)):
            if load:
                yield f"{verb} {self.cells.load_units.load(load)}"
        if totals.shipments:
            amount = f"{self.cells.load_units.load(totals.shipped)} in " if totals.shipped else ""
            yield f"carries {amount}{counted(totals.shipments, 'shipment')}"
        if totals.skills:
            yield f"needs {totals.skills}"

    def headline(self) -> str:
        """The stops served, their lateness, and the cost."""
        count, breach = len(self.instance.stops), sum(one["penalty"] for one in self._constraints)
        cost = self._cost() + ("; a constraint is broken" if breach > TOLERANCE else "")
        served = f"{sum(len(route.stops) for route in self.routes):,} of {count:,} stops served"
        if self.result.complete and (missed := self.result.penalty - breach) > TOLERANCE:
            return f"{served}, windows missed by {self._duration(missed)}; cost {cost}"
        fleet = f" by {len(self.routes):,} of {len(self.instance.vehicles):,} vehicles"
        counts = [f"{served} on time{fleet if self.is_fleet else ''}", *self.unserved.counts()]
        return f"{', '.join(counts)}; cost {cost}"

    def _cost(self) -> str:
        """The routes' cost, and what lost prizes and constraints add to it."""
        added, lost = sum(one["cost"] for one in self._constraints), self.unserved.lost_prizes
        of_rules = sum(one["cost"] for one in self.result.constraints if one.get("embedded"))
        own = format_number(max(0.0, self.result.cost - added - lost))
        parts = [f"{own} {self.solution['cost_unit'] or ''}".strip()]
        parts += [f"of which {format_number(of_rules)} from rules"] if of_rules else []
        parts += [f"plus {format_number(lost)} in lost prizes"] if lost else []
        parts += [f"plus {format_number(added)} from constraints"] if added else []
        return ", ".join(parts)

    def summary(self) -> list[str]:
        totals, scale = self.solution["totals"], self.instance.timescale
        listed = {name: time for name, time in totals.items() if time or name != "breaks"}
        spent = ", ".join(f"{name} {self._duration(time)}" for name, time in listed.items())
        lines = [f"{self.headline()}."]
        if self.routes:
            finish = max(route.data["finish"] for route in self.routes)
            last = "the last finish is" if self.is_fleet else "finish"
            lines.append(f"{spent.capitalize()}; {last} at {scale.moment(finish)}.")
        return [*lines, *self.fleet_usage()]

    def fleet_usage(self) -> list[str]:
        """Sentences on the workload of the whole plan, and on the vehicles that stay in."""
        workload = self.workload(self.grand_totals())
        lines = [f"In all: {workload}."] if workload else []
        if self.unused:
            names = some([vehicle.label for vehicle in self.unused], _MOST_UNUSED)
            subject, verb = ("Vehicles", "stay") if self.unused[1:] else ("Vehicle", "stays")
            lines.append(printable(f"{subject} {names} {verb} in."))
        return lines

    def notes_on(self, route: Itinerary, scale: Timescale) -> list[str]:
        caveat = "; constraints were not checked for that" if self._constraints else ""
        return [f"{latest}{caveat}."] if (latest := route.latest_departure(scale)) else []

    def left_out_by_reason(self) -> list[tuple[str, list[ItineraryRow]]]:
        """A sentence for each reason, with the stops that share it."""
        groups: dict[str | None, list[ItineraryRow]] = {}
        for row in self.unserved.left_out.rows:
            groups.setdefault(row.reason, []).append(row)
        return [(_left_out(rows), rows) for rows in groups.values()]

    def causes(self) -> list[str]:
        """What the day is short of, and whether constraints may be to blame."""
        texts = (printable(one["text"]) for one in self.solution.get("shortages", []))
        lines = list(dict.fromkeys(texts))
        if self.may_blame_constraints:
            kinds = ", ".join(dict.fromkeys(share["kind"] for share in self._constraints))
            lines.append(f"The constraints ({kinds}) and the windows together may leave no place.")
        return lines

    @property
    def may_blame_constraints(self) -> bool:
        is_proved = all(stop["proved"] for stop in self.solution["left_out"])
        return bool(self._constraints) and not is_proved

    def shortfall(self) -> list[str]:
        return [*(sentence for sentence, _ in self.left_out_by_reason()), *self.causes()]

    def _duration(self, time: float) -> str:
        return self.instance.timescale.duration(time)


def _left_out(rows: list[ItineraryRow]) -> str:
    names, reason = ", ".join(full_label(row.place) for row in rows if row.place), rows[0].reason
    if rows[1:]:
        return printable(f"Left out {len(rows):,} stops ({names}), for the same reason: {reason}.")
    return printable(f"Left out {names}: {reason}.")
