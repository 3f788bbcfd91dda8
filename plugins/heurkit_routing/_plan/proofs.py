"""Why no plan at all could serve a stop."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from heurkit import Values
from heurkit_routing._model.faults import some
from heurkit_routing._model.limits import TOLERANCE, with_leeway
from heurkit_routing._model.matrices import factored
from heurkit_routing._model.timescale import MINUTES_PER_DAY, plain
from heurkit_routing._model.vehicle import Driving, format_load
from heurkit_routing._reference.duty import Duty
from heurkit_routing._reference.route_state import driven
from heurkit_routing._reference.schedule import Day
from heurkit_routing._reference.timetable import Timetable


class Proofs:
    def __init__(self, timetable: Timetable) -> None:
        self._timetable = timetable
        self._kinds = list({duty.vehicle: duty for duty in timetable.duties[::-1]}.values())[::-1]
        self._matrices = functools.cache(Driving.matrices)
        self._least = functools.cache(self._least_ways)

    def of(self, node: int) -> str | None:
        timetable, stop = self._timetable, self._timetable.nodes[node]
        opens, closes = timetable.windows[node][-1]
        if stop.is_closed:
            days = {duty.vehicle.shift[0] // MINUTES_PER_DAY for duty in self._kinds}
            is_week = len(days) > 1 and timetable.instance.timescale.style == "date"
            return f"it is closed on {'every' if is_week else 'the'} day that is planned"
        if opens > closes + TOLERANCE:
            return "its service is longer than each of its windows"
        skilled = [duty for duty in self._kinds if duty.vehicle.is_skilled_for(stop)]
        if not skilled:
            what = "all the skills" if stop.skills[1:] else "the skill"
            return f"no vehicle has {what} that it needs ({some(stop.skills)})"
        able, which = skilled, " with its skills" if skilled != self._kinds else ""
        for load in (stop.delivery, stop.pickup):
            if not (able := [duty for duty in able if duty.vehicle.carries(load)]):
                held = list(dict.fromkeys(format_load(duty.vehicle.capacity) for duty in skilled))
                return (
                    f"it is too heavy for any vehicle{which}: its load is {format_load(load)}, "
                    f"and the {'capacities are' if held[1:] else 'capacity is'} {some(held, 3)}"
                )
        return self._out_of_reach(node, able)

    def _out_of_reach(self, node: int, duties: Sequence[Duty]) -> str | None:
        if any(driven(Day(self._timetable, duty), [node]) for duty in duties):
            return None
        causes, is_all = [], duties == self._kinds
        duties = sorted(duties, key=lambda duty: self._time_apart(duty, node))
        for duty in duties:
            if not (cause := self._too_late(duty, node) or self._beyond_limits(duty, node)):
                return None
            causes.append(cause)
        if not self._timetable.duties[1:]:
            return causes[0].removeprefix("it ")
        which = "every vehicle" if is_all else "each vehicle that could take it"
        whose = f"for vehicle {duties[0].vehicle.label}, " if len(set(causes)) > 1 else ""
        return f"it is out of reach of {which}: {whose}{causes[0]}"

    def _time_apart(self, duty: Duty, node: int) -> float:
        """How far the shift lies from the stop's windows. The nearest explains the most."""
        opens, closes = duty.vehicle.shift
        return min(max(0, a - closes, opens - b) for a, b in self._timetable.given[node])

    def _too_late(self, duty: Duty, node: int) -> str | None:
        timetable, vehicle = self._timetable, duty.vehicle
        moment, origin = timetable.instance.timescale.moment, timetable.origin
        way_there, way_home = self._ways(duty, node, "time")
        earliest, closes = duty.opens + way_there, timetable.windows[node][-1][1]
        if way_there == math.inf:
            return "no road leads to it"
        if way_home == math.inf:
            return "no road leads from it to the end of the route"
        if earliest > closes + TOLERANCE:
            is_shortened = closes < timetable.given[node][-1][1] - origin - TOLERANCE
            verb = "must be started by" if is_shortened else "closes at"
            since = moment(vehicle.shift[0])
            why = "" if vehicle.has_shift_start else f", as no day starts before {since}"
            return (
                f"it {verb} {moment(origin + closes)}, and cannot be reached before "
                f"{moment(origin + earliest)}{why}"
            )
        start = timetable.visit(duty.start, node, earliest, "hard", 0.0).start
        finish = origin + start + timetable.nodes[node].service + way_home
        if finish > vehicle.shift[1] + TOLERANCE:
            return (
                f"it cannot be started before {moment(origin + start)}, so the route could not "
                f"finish before {moment(finish)}; the shift ends at {moment(vehicle.shift[1])}"
            )
        least = way_there + timetable.nodes[node].service + way_home
        if least > with_leeway(vehicle.limits.duration):
            length = timetable.instance.timescale.duration
            return (
                f"a route by way of it takes at least {length(least)}, and the limit is "
                f"{length(vehicle.limits.duration)}"
            )
        alone = Day(timetable, duty, travel=lambda _, to: way_there if to == node else way_home)
        if duty.breaks.count and not timetable.nodes[node].setup:
            alone.longest = math.inf  # a longer way there might take the place of a wait
            if alone.time_cost([node]) == math.inf:
                return "a visit in any of its windows would leave no time for a break"
        return None

    def _beyond_limits(self, duty: Duty, node: int) -> str | None:
        limits, length = duty.vehicle.limits, self._timetable.instance.timescale.duration
        if limits.stops < 1:
            return "the limit on stops is 0"
        for measure, most, words in (
            ("driving", limits.driving, length),
            ("distance", limits.distance, plain),
        ):
            least = sum(self._ways(duty, node, measure)) if most < math.inf else 0.0
            if least > with_leeway(most):
                return (
                    f"the {measure} there and back is at least {words(least)}, and the limit is "
                    f"{words(most)}"
                )
        return None

    def _ways(self, duty: Duty, node: int, measure: str) -> tuple[float, float]:
        """Lower bounds on the ways there and back, by way of any other stops."""
        driving, (start, end) = duty.vehicle.driving, duty.vehicle.sites
        there, back = (self._least(driving, *way, measure) for way in ((start, True), (end, False)))
        return there.item(node), back.item(node)

    def _least_ways(self, driving: Driving, site: int, is_outward: bool, measure: str) -> Values:
        """Dijkstra on a full matrix. No way leads through a depot."""
        matrix = driving.roads.distance if measure == "distance" else self._matrices(driving)[0]
        assert matrix is not None
        matrix, factor = factored(matrix)
        stops, matrix = self._timetable.instance.stops, matrix if is_outward else matrix.T
        stays = [0.0, *(stop.service * (measure == "time" and is_outward) for stop in stops)]
        ways = factor * matrix[site, : len(stays)]
        is_open = np.arange(len(ways)) > 0
        while is_open.any():
            node = np.flatnonzero(is_open)[ways[is_open].argmin()]
            is_open[node] = False
            np.minimum(
                ways, ways[node] + stays[node] + factor * matrix[node, : len(ways)], out=ways
            )
        return np.asarray(ways)
