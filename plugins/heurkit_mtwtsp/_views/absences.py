"""Why a stop was left out: by a proof where there is one."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from heurkit import Values
from heurkit_mtwtsp._formats.faults import some
from heurkit_mtwtsp._model.day import Day
from heurkit_mtwtsp._model.segments import TOLERANCE
from heurkit_mtwtsp._model.timetable import Timetable, Visit
from heurkit_mtwtsp._pricing.tour import Tour

_MOST_GAPS = 100
_UNKNOWN = "no place was found for it; a longer search might find one"


def reasons(
    timetable: Timetable, visits: list[Visit], loaded: Callable[[list[int]], Tour]
) -> dict[int, tuple[str, bool]]:
    """For each stop that has no visit: why, and whether that is proved.

    `loaded` makes a tour of those of some stops that it reaches on time.
    """
    left_out = sorted(set(range(1, timetable.end)) - {visit.node for visit in visits})
    if not left_out:
        return {}
    travel = timetable.instance.travel
    earliest = _earliest_arrivals(travel, timetable)
    way_home = _shortest_from(travel.T, timetable.end)
    proofs = {
        node: _proof(timetable, node, float(earliest[node]), float(way_home[node]))
        for node in left_out
    }
    doubtful = [node for node in left_out if not proofs[node]]
    displaced = _displacements(timetable, visits, doubtful, loaded)
    return {
        node: (proof or displaced.get(node, _UNKNOWN), bool(proof))
        for node, proof in proofs.items()
    }


def _displacements(
    timetable: Timetable,
    visits: list[Visit],
    left_out: list[int],
    loaded: Callable[[list[int]], Tour],
) -> dict[int, str]:
    """The stops that would fit where the tour has more important ones, which are named.

    Lesser stops may have filled the rest of such a gap, so a second look does without them too.
    """
    priority = [node.priority for node in timetable.nodes]
    tour, found = {visit.node: visit for visit in visits}, dict[int, str]()
    for level in {priority[node] for node in left_out}:
        greater = {node for node in tour if priority[node] > level}
        lesser = {node for node in tour if priority[node] < level}
        for removed in (
            dict.fromkeys(map(frozenset, (greater, greater | lesser))) if greater else ()
        ):
            rest = loaded([node for node in tour if node not in removed])
            gaps = _gaps(tour, rest, greater)
            for node in (
                node for node in left_out if priority[node] == level and node not in found
            ):
                fitting = (a for a in gaps if rest.insertion_price(node, a, math.inf) < math.inf)
                if (after := next(fitting, None)) is not None:
                    found[node] = _displaced(timetable, node, [tour[n] for n in gaps[after]])
    return found


def _displaced(timetable: Timetable, node: int, rivals: list[Visit]) -> str:
    """It names the visits that lie in the stop's time, or else the nearest."""

    def distance(visit: Visit) -> float:
        service, windows = timetable.nodes[node].service, timetable.windows[node]
        return max(0, min(max(a - visit.departure, visit.start - b - service) for a, b in windows))

    least = min(map(distance, rivals))
    names = [timetable.nodes[visit.node].label for visit in rivals if distance(visit) == least]
    what = "stops" if names[1:] else "a stop"
    return f"it was displaced by {what} of higher priority: {some(names, 3)}"


def _gaps(tour: Iterable[int], rest: Tour, greater: set[int]) -> dict[int, list[int]]:
    """The `greater` stops that `tour` has behind each node of `rest`, the fewest first."""
    gaps, after = dict[int, list[int]](), 0
    for node in tour:
        if rest.holds(node):
            after = node
        elif node in greater:
            gaps.setdefault(after, []).append(node)
    return dict(sorted(gaps.items(), key=lambda gap: len(gap[1]))[:_MOST_GAPS])


def _proof(timetable: Timetable, node: int, earliest: float, way_home: float) -> str | None:
    """Why no tour at all can serve `node`, given bounds on the ways there and back."""
    moment, origin = timetable.instance.timescale.moment, timetable.origin
    opens, closes = timetable.windows[node][-1]
    if timetable.nodes[node].is_closed:
        return "it is closed on the day that is planned"
    if earliest == math.inf:
        return "no road leads to it"
    if way_home == math.inf:
        return "no road leads from it to the end of the route"
    if opens > closes + TOLERANCE:
        return "its service is longer than each of its windows"
    if earliest > closes + TOLERANCE:
        is_shortened = closes < timetable.given[node][-1][1] - origin - TOLERANCE
        return (
            f"{'must be started by' if is_shortened else 'closes at'} {moment(origin + closes)}, "
            f"and cannot be reached before {moment(origin + earliest)}"
            + f", as no day starts before {moment(origin)}"
            * (not timetable.instance.has_shift_start)
        )
    start = timetable.visit(0, node, earliest, "hard", 0.0).start
    finish = origin + start + timetable.nodes[node].service + way_home
    if finish > timetable.instance.shift[1] + TOLERANCE:
        return (
            f"cannot be started before {moment(origin + start)}, so the route could not finish "
            f"before {moment(finish)}; the shift ends at {moment(timetable.instance.shift[1])}"
        )
    alone = Day(timetable, lambda before, _: way_home if before else earliest)
    if (
        timetable.breaks.count
        and not timetable.nodes[node].setup
        and alone.time_cost([node]) == math.inf
    ):
        return "a visit in any of its windows would leave no time for a break"
    return None


def _earliest_arrivals(travel: Values, timetable: Timetable) -> Values:
    """A lower bound on each arrival, by way of any other stops."""
    return _shortest_from(travel, 0, np.array([node.service for node in timetable.nodes]))


def _shortest_from(travel: Values, source: int, service: Values | None = None) -> Values:
    """Dijkstra on a full matrix. No way leads through the start or the end."""
    times = travel[source].copy()
    is_open = np.ones(len(times), dtype=bool)
    is_open[[0, -1]] = False
    while is_open.any():
        node = np.flatnonzero(is_open)[times[is_open].argmin()]
        is_open[node] = False
        stay = 0.0 if service is None else service[node]
        np.minimum(times, times[node] + stay + travel[node], out=times)
    return np.asarray(times)
