"""Why a stop was left out: by a proof where there is one."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from heurkit import Values
from heurkit_mtwtsp._formats.faults import some
from heurkit_mtwtsp._model.day import Day
from heurkit_mtwtsp._model.segments import TOLERANCE
from heurkit_mtwtsp._model.timetable import Timetable
from heurkit_mtwtsp._pricing.tour import Tour

_MOST_PLACES = 100
_UNKNOWN = "no place was found for it; a longer search might find one"


def reasons(
    timetable: Timetable, tour: list[int], loaded: Callable[[list[int]], Tour]
) -> dict[int, tuple[str, bool]]:
    """For each node that `tour` leaves out: why, and whether that is proved.

    `loaded` makes a tour of those of some stops that it reaches on time.
    """
    left_out = sorted(set(range(1, timetable.end)) - set(tour))
    if not left_out:
        return {}
    travel = timetable.instance.travel
    earliest, way_home = (
        _earliest_arrivals(travel, timetable),
        _shortest_from(travel.T, timetable.end),
    )
    proofs = {
        node: _proof(timetable, node, float(earliest[node]), float(way_home[node]))
        for node in left_out
    }
    doubtful = [node for node in left_out if not proofs[node]]
    displaced = _displacements(timetable, tour, doubtful, loaded)
    return {
        node: (proof or displaced.get(node, _UNKNOWN), bool(proof))
        for node, proof in proofs.items()
    }


def _displacements(
    timetable: Timetable, tour: list[int], left_out: list[int], loaded: Callable[[list[int]], Tour]
) -> dict[int, str]:
    """The stops that would fit where the tour has more important ones, which are named."""
    priority = [node.priority for node in timetable.nodes]
    position = {node: place for place, node in enumerate([0, *tour, timetable.end])}
    found = {}
    for level, nodes in itertools.groupby(
        sorted(left_out, key=priority.__getitem__), priority.__getitem__
    ):
        lesser = [node for node in tour if priority[node] <= level]
        if len(lesser) == len(tour):
            break
        rest = loaded(lesser)
        gaps = {
            after: [
                n
                for n in tour[position[after] : position[rest.following[after]] - 1]
                if priority[n] > level
            ]
            for after in (0, *rest.route.stops().tolist())
        }
        places = sorted(filter(gaps.get, gaps), key=lambda after: len(gaps[after]))[:_MOST_PLACES]
        for node in nodes:
            fitting = (a for a in places if rest.insertion_price(node, a, math.inf) < math.inf)
            if (after := next(fitting, None)) is not None:
                names = some([timetable.nodes[other].label for other in gaps[after]], 3)
                found[node] = f"it was displaced by what has a higher priority: {names}"
    return found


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
