"""A whole result as text, which every view shares."""

from typing import NamedTuple

from heurkit import Result
from heurkit_routing._model.attributes import format_load
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.timescale import format_number
from heurkit_routing_io._views.itinerary import Itinerary, printable


class VehicleSummary(NamedTuple):
    """One row of the summary by vehicle."""

    vehicle: str
    stops: str
    departure: str
    finish: str
    travel: str
    wait: str
    load: str
    distance: str
    cost: str


_SUMMARY_TITLES = VehicleSummary(
    "Vehicle", "Stops", "Departure", "Finish", "Travel", "Wait", "Peak load", "Distance", "Cost"
)


class Plan:
    """A result as an `Itinerary` for each route, and the stops that are left out."""

    def __init__(self, instance: Instance, result: Result) -> None:
        self.instance, self.result, self.solution = instance, result, result.solution
        stops, fleet = {stop.id: stop for stop in instance.stops}, instance.vehicles
        self.is_fleet, roads = len(fleet) > 1, instance.roads_of(fleet[0])
        self.is_by_road = bool(roads and roads.street_map)
        vehicles = {vehicle.id: vehicle for vehicle in fleet}
        self.routes = [
            Itinerary(instance, vehicles[route.get("vehicle", fleet[0].id)], route, stops)
            for route in (self.solution["routes"] if self.is_fleet else [self.solution])
        ]
        self.left_out: list[tuple[Stop, str]] = [
            (stops[data["id"]], data["reason"]) for data in self.solution["left_out"]
        ]

    def vehicle_summaries(self) -> list[list[str]]:
        """A fleet's summary, titles first, without the columns that are empty."""
        rows = [self._summary_of(route) for route in self.routes]
        filled = [index for index, cells in enumerate(zip(*rows, strict=True)) if any(cells)]
        return [[row[i] for i in filled] for row in (_SUMMARY_TITLES, *rows)] if rows else []

    def _summary_of(self, route: Itinerary) -> VehicleSummary:
        data, moment, load = route.data, route.scale.moment, route.data.get("load")
        finish, day = moment(data["finish"]), moment(data["departure"])[:11]
        return VehicleSummary(
            route.name,
            f"{len(route.visits):,}",
            moment(data["departure"]),
            finish.removeprefix(day) if route.scale.style == "date" else finish,
            route.length(data["totals"]["travel"]) or "0",
            route.length(data["totals"]["wait"]),
            f"{format_load(load['peak'])} of {format_load(route.vehicle.capacity)}" if load else "",
            format_number(data["distance"]) if "distance" in data else "",
            format_number(data["cost"]),
        )

    def headline(self) -> str:
        """The stops served, the routes' cost and lateness, and what the constraints add."""
        shares = self.result.constraints
        added, breach = (sum(share[key] for share in shares) for key in ("cost", "penalty"))
        unit = self.solution["cost_unit"] or ""
        cost = f"{format_number(self.result.cost - added)} {unit}".strip()
        cost += f", plus {format_number(added)} from constraints" if added else ""
        cost += "; a constraint is broken" if breach > TOLERANCE else ""
        count = len(self.instance.stops)
        served = f"{count - len(self.left_out):,} of {count:,} stops served"
        if self.result.complete and (missed := self.result.penalty - breach) > TOLERANCE:
            return f"{served}, windows missed by {self._duration(missed)}; cost {cost}"
        fleet = f" by {len(self.routes):,} of {len(self.instance.vehicles):,} vehicles"
        return f"{served} on time{fleet if self.is_fleet else ''}; cost {cost}"

    def summary(self) -> list[str]:
        totals, scale = self.solution["totals"], self.instance.timescale
        listed = {name: time for name, time in totals.items() if time or name != "breaks"}
        spent = ", ".join(f"{name} {self._duration(time)}" for name, time in listed.items())
        lines = [f"{self.headline()}."]
        if self.routes:
            finish = max(route.data["finish"] for route in self.routes)
            last = "the last finish is" if self.is_fleet else "finish"
            lines.append(f"{spent.capitalize()}; {last} at {scale.moment(finish)}.")
        return lines if self.is_fleet else [*lines, *self.notes_on(self.routes[0])]

    def notes_on(self, route: Itinerary) -> list[str]:
        caveat = "; constraints were not checked for that" if self.result.constraints else ""
        return [f"{latest}{caveat}."] if (latest := route.latest_departure()) else []

    def left_out_by_reason(self) -> list[tuple[str, list[Stop]]]:
        """A sentence for each reason, with the stops that share it."""
        groups: dict[str, list[Stop]] = {}
        for stop, reason in self.left_out:
            groups.setdefault(reason, []).append(stop)
        return [(_left_out(stops, reason), stops) for reason, stops in groups.items()]

    def causes(self) -> list[str]:
        """What the day is short of, and whether constraints may be to blame."""
        lines = [printable(one["text"]) for one in self.solution.get("shortages", [])]
        if self.may_blame_constraints:
            kinds = ", ".join(dict.fromkeys(share["kind"] for share in self.result.constraints))
            lines.append(f"The constraints ({kinds}) and the windows together may leave no place.")
        return lines

    @property
    def may_blame_constraints(self) -> bool:
        is_proved = all(stop["proved"] for stop in self.solution["left_out"])
        return bool(self.result.constraints) and not is_proved

    def shortfall(self) -> list[str]:
        return [*(sentence for sentence, _ in self.left_out_by_reason()), *self.causes()]

    def _duration(self, time: float) -> str:
        return self.instance.timescale.duration(time)


def _left_out(stops: list[Stop], reason: str) -> str:
    names = ", ".join(stop.label for stop in stops)
    if stops[1:]:
        return printable(f"Left out {len(stops):,} stops ({names}). Each: {reason}.")
    return printable(f"Left out {names}: {reason}.")
