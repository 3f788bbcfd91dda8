"""Proofs that no plan at all could serve a stop."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from heurkit import Values
from heurkit_routing._graph.graph import Graph
from heurkit_routing._graph.requests import Request
from heurkit_routing._graph.sites import LegCosts
from heurkit_routing._graph.vehicle import GraphVehicle
from heurkit_routing._model.faults import some
from heurkit_routing._model.limits import TOLERANCE, with_leeway
from heurkit_routing._model.load_units import LoadUnits
from heurkit_routing._model.matrices import factored
from heurkit_routing._model.timescale import MINUTES_PER_DAY, format_number
from heurkit_routing._reference.labels import final_label
from heurkit_routing._reference.schedule import Scheduler

_WEIGHTS = {"", "g", "kg", "t", "tons", "tonnes", "lb", "lbs", "weight"}
"""The units in which a load is called heavy. A sole dimension without one is taken as a weight."""


class Proofs:
    def __init__(self, graph: Graph) -> None:
        self._graph, self._units = graph, LoadUnits.of(graph.instance)
        self._types = list({one.vehicle_type: one for one in graph.vehicles[::-1]}.values())[::-1]
        self._paths = functools.cache(self._shortest_paths)

    def of_request(self, request: Request) -> dict[int, str]:
        """By node: why a request can never be served. It is empty if no proof is found."""
        found: dict[int, str] = {}
        for alternative in request.alternatives:
            if not (own := self._of_alternative(alternative)):
                return {}
            found |= own
        return found

    def _of_alternative(self, nodes: Sequence[int]) -> dict[int, str]:
        own = {node: reason for node in nodes if (reason := self.of(node))}
        if nodes[1:] and not own:
            return dict.fromkeys(nodes, reason) if (reason := self._of_pair(*nodes)) else {}
        for node in set(nodes).difference(own) if own else ():
            (other,) = own
            role = "pickup" if other == nodes[0] else "delivery"
            own[node] = f"its {role}, {self._graph.nodes[other].label}, cannot be served"
        return own

    def _of_pair(self, pickup: int, delivery: int) -> str | None:
        """The proof that no vehicle gets from a pickup to its delivery in time."""
        graph, earliest = self._graph, math.inf
        if any(final_label(Scheduler(graph, one), [pickup, delivery]) for one in self._types):
            return None
        for vehicle in self._types:
            arrival = vehicle.opens + self._path_bounds(vehicle, pickup, "time")[0]
            start = graph.visit(pickup, pickup, arrival, "hard", 0.0).start
            onward = self._paths(vehicle.leg_costs, pickup, True, "time").item(delivery)
            earliest = min(earliest, start + graph.nodes[pickup].service + onward)
        closes, moment = graph.windows[delivery][-1][1], graph.instance.timescale.moment
        if not closes + TOLERANCE < earliest < math.inf:
            return None
        return (
            f"the delivery closes at {moment(graph.origin + closes)}, and cannot be reached from "
            f"the pickup before {moment(graph.origin + earliest)}"
        )

    def of(self, node: int) -> str | None:
        """The reason why a stop can never be served, or None if none is found."""
        graph, stop = self._graph, self._graph.nodes[node]
        opens, closes = graph.windows[node][-1]
        if stop.is_closed:
            days = {vehicle.shift[0] // MINUTES_PER_DAY for vehicle in self._types}
            is_week = len(days) > 1 and graph.instance.timescale.style == "date"
            return f"it is closed on {'every' if is_week else 'the'} day that is planned"
        if opens > closes + TOLERANCE:
            return "its service is longer than each of its windows"
        skilled = [vehicle for vehicle in self._types if vehicle.is_skilled_for(stop)]
        if not skilled:
            what = "all the skills" if stop.skills[1:] else "the skill"
            return f"no vehicle has {what} that it needs ({some(stop.skills)})"
        able, which = skilled, " with its skills" if skilled != self._types else ""
        for name, load in (("load", stop.demand), ("pickup", stop.pickup)):
            if not (fitting := [vehicle for vehicle in able if vehicle.carries(load)]):
                return self._too_large(name, load, able, which)
            which = which if fitting == able else f"{which} that has room for its load"
            able = fitting
        return self._out_of_reach(node, able)

    def rules_out(self, vehicle: GraphVehicle, node: int) -> bool:
        """Whether no route of this vehicle could serve the stop."""
        stop = self._graph.nodes[node]
        fits = vehicle.carries(stop.demand) and vehicle.carries(stop.pickup)
        return not (fits and vehicle.is_skilled_for(stop)) or bool(
            self._out_of_reach(node, [vehicle])
        )

    def _too_large(
        self, name: str, load: Sequence[float], vehicles: Sequence[GraphVehicle], which: str
    ) -> str:
        """Name a dimension in which the load exceeds every capacity, if there is one."""
        units, capacities = self._units, [vehicle.capacity for vehicle in vehicles]
        for dimension, (amount, *limits) in enumerate(zip(load, *capacities, strict=True)):
            if amount > with_leeway(max(limits)):
                how = "heavy" if units.name(dimension).lower() in _WEIGHTS else "large"
                largest = "largest " if len(set(limits)) > 1 else ""
                return (
                    f"it is too {how} for any vehicle{which}: its {name} is "
                    f"{units.amount(dimension, amount)}, and the {largest}capacity is "
                    f"{units.amount(dimension, max(limits))}"
                )
        held = [f"({units.load(capacity)})" for capacity in dict.fromkeys(capacities)]
        return (
            f"it is too large for any vehicle{which}: its {name} is ({units.load(load)}), and the "
            f"capacities are {some(held, 3)}"
        )

    def _out_of_reach(self, node: int, vehicles: Sequence[GraphVehicle]) -> str | None:
        if any(final_label(Scheduler(self._graph, vehicle), [node]) for vehicle in vehicles):
            return None
        causes, is_all = [], vehicles == self._types
        vehicles = sorted(vehicles, key=lambda vehicle: self._time_apart(vehicle, node))
        for vehicle in vehicles:
            if not (cause := self._too_late(vehicle, node) or self._beyond_limits(vehicle, node)):
                return None
            causes.append(cause)
        if not self._graph.vehicles[1:]:
            return causes[0].removeprefix("it ")
        which = "every vehicle" if is_all else "each vehicle that could take it"
        whose = f"for vehicle {vehicles[0].label}, " if len(set(causes)) > 1 else ""
        return f"it is out of reach of {which}: {whose}{causes[0]}"

    def _time_apart(self, vehicle: GraphVehicle, node: int) -> float:
        """The time between the shift and the stop's windows. The nearest shift explains most."""
        opens, closes = vehicle.shift
        return min(max(0, a - closes, opens - b) for a, b in self._graph.given_windows[node])

    def _too_late(self, vehicle: GraphVehicle, node: int) -> str | None:
        graph = self._graph
        moment, origin = graph.instance.timescale.moment, graph.origin
        outbound, inbound = self._path_bounds(vehicle, node, "time")
        facilities = graph.request_set.reloads.get(vehicle.index, ())
        loads_elsewhere = any(one.place != vehicle.start for one in facilities)
        release = -math.inf if loads_elsewhere else graph.releases.get(node, -math.inf)
        earliest, closes = max(vehicle.opens, release) + outbound, graph.windows[node][-1][1]
        if outbound == math.inf:
            return "no road leads to it"
        if inbound == math.inf:
            return "no road leads from it to the end of the route"
        if earliest > closes + TOLERANCE:
            is_shortened = closes < graph.given_windows[node][-1][1] - origin - TOLERANCE
            verb = "must be started by" if is_shortened else "closes at"
            since = moment(vehicle.shift[0])
            why = "" if vehicle.has_shift_start else f", as no day starts before {since}"
            if release > vehicle.opens:
                why = f", as its goods are released at {moment(origin + release)}"
            return (
                f"it {verb} {moment(origin + closes)}, and cannot be reached before "
                f"{moment(origin + earliest)}{why}"
            )
        start = graph.visit(vehicle.start_node, node, earliest, "hard", 0.0).start
        finish = origin + start + graph.nodes[node].service + inbound
        if finish > vehicle.shift[1] + TOLERANCE:
            return (
                f"it cannot be started before {moment(origin + start)}, so the route could not "
                f"finish before {moment(finish)}; the shift ends at {moment(vehicle.shift[1])}"
            )
        least = outbound + graph.nodes[node].service + inbound
        if least > with_leeway(vehicle.max_duration):
            length = graph.instance.timescale.duration
            return (
                f"a route by way of it takes at least {length(least)}, and the limit is "
                f"{length(vehicle.max_duration)}"
            )
        alone = Scheduler(graph, vehicle, travel=lambda _, to: outbound if to == node else inbound)
        if vehicle.break_segments.count and not graph.nodes[node].setup:
            alone.max_duration = math.inf  # a longer path there might take the place of a wait
            if alone.time_cost([node]) == math.inf:
                return "a visit in any of its windows would leave no time for a break"
        return None

    def _beyond_limits(self, vehicle: GraphVehicle, node: int) -> str | None:
        length = self._graph.instance.timescale.duration
        if vehicle.max_stops < 1:
            return "the limit on stops is 0"
        for measure, most, words in (
            ("driving", vehicle.max_driving, length),
            ("distance", vehicle.max_distance, format_number),
        ):
            least = sum(self._path_bounds(vehicle, node, measure)) if most < math.inf else 0.0
            if least > with_leeway(most):
                return (
                    f"the {measure} there and back is at least {words(least)}, and the limit is "
                    f"{words(most)}"
                )
        return None

    def _path_bounds(self, vehicle: GraphVehicle, node: int, measure: str) -> tuple[float, float]:
        """Lower bounds on the paths there and back, by way of any other stops."""
        legs, (start, end) = vehicle.leg_costs, vehicle.sites
        there = self._paths(legs, start, True, measure)
        back = self._paths(legs, end, False, measure)
        return there.item(node), back.item(node)

    def _shortest_paths(self, legs: LegCosts, site: int, is_outward: bool, measure: str) -> Values:
        """Dijkstra's algorithm on a full matrix. A path leads through stops and reloads only."""
        matrix = legs.matrices.distance if measure == "distance" else legs.multiplied.travel
        assert matrix is not None
        matrix, factor = factored(matrix)
        graph, matrix = self._graph, matrix if is_outward else matrix.T
        reloads = sorted(set(graph.vehicles[0].visit_sites[graph.size + 1 :]))
        sites = np.array([*range(graph.size + 1), *reloads])
        services = graph.instance.stops.column("service") * (measure == "time" and is_outward)
        stays = np.pad(services, (1, len(reloads)))
        lengths = factor * matrix[site, sites]
        is_open = np.arange(len(lengths)) > 0
        while is_open.any():
            node = np.flatnonzero(is_open)[lengths[is_open].argmin()]
            is_open[node] = False
            via_node = lengths[node] + stays[node] + factor * matrix[sites[node], sites]
            np.minimum(lengths, via_node, out=lengths)
        return np.asarray(lengths)
