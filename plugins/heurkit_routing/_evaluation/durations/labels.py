"""Prefix or suffix labels of each route, as lists of time segments."""

import itertools
from collections.abc import Sequence

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._evaluation.durations.segment_lists import (
    Range,
    Segment,
    concatenate,
    extend_list,
    get,
    merge,
    put,
)
from heurkit_routing._evaluation.legs import Legs
from heurkit_routing._evaluation.network import Network, unsigned
from heurkit_routing._graph.vehicle import GraphVehicle
from heurkit_routing._model.limits import TOLERANCE
from heurkit_routing._reference.schedule import Prefix

_MOST_SEGMENTS = 1 << 22
"""The store grows no further than this."""
_LEAST_MARGIN, _MOST_MARGIN = 1 << 11, 1 << 19
_ROWS_IN_MARGIN = 4
"""The margin has room for a new row and for the lists that are built on the way to it."""
_SWITCHES_PER_VEHICLE = 32


class SegmentLabels(State):
    """The labels of one direction, extended lazily along each route.

    A forward label covers the route from the departure until a node is left. A backward label
    covers the rest, in mirrored time, so that the same code serves both. A node's label is a row of
    `bounds`, with a list of segments for each number of breaks taken.

    The store of segments is a cache, since a kernel cannot enlarge it. When it is full, rows are
    evicted, and are computed again if they are asked for. That changes no result.
    """

    legs: Legs
    network: Network
    is_forward: bool
    valid_length: Values
    """By vehicle: how many nodes of its route have valid labels."""
    node_at: Values
    """By vehicle and depth: those nodes, in the direction of the labels."""
    depth_of: Values
    lists: Values
    """By vehicle: the number of lists in a row, which is its breaks plus one."""
    bounds: Values
    """By row: where each list begins in `store`, and the last ends. Two more rows are spare."""
    store: Values
    is_stored: Values
    """By valid row: whether it has been written since the last eviction."""
    last_start: int
    """No row begins above this in `store`. The rest is a margin for the longest row."""
    evictions: int
    """The most evictions that one call has needed since the store last grew."""
    floor: int
    """The initial rows, which only `delay` changes, lie below this in `store`."""
    undelayed: Values
    """Those rows as they were at first."""
    top: int
    last_vehicle: int
    written_from: int
    """All rows from here to `top` are those of the vehicle `last_vehicle`, in order."""
    switches_left: int
    """The changes of `last_vehicle` until all rows are dropped, since each strands dead rows."""
    tasks: Values
    """The segments of each node's windows, and then those of each run of breaks."""
    windows: Values
    """By node: its range in `tasks`."""
    runs: Values
    """By vehicle, and by the breaks taken before and after a leg: the range in `tasks`."""
    due: Values
    """By vehicle and list: the latest end that leaves time for the other breaks."""

    def __init__(self, legs: Legs, first_rows: Sequence[Prefix], is_forward: bool) -> None:
        vehicles, nodes = legs.network.graph.vehicles, legs.end + 1
        self.legs, self.network, self.is_forward = legs, legs.network, is_forward
        self.valid_length, self.lists = (
            np.ones(len(vehicles), int),
            np.array(list(map(len, first_rows))),
        )
        self.node_at = np.zeros((len(vehicles), vehicles[0].end_node + 1), dtype=np.uint32)
        self.depth_of = np.zeros(nodes, dtype=np.uint32)
        self.bounds = np.zeros((nodes + 2, self.lists.max() + 1), dtype=np.int64)
        self.due = np.zeros((len(vehicles), self.lists.max()))
        break_windows = max(sum(map(len, vehicle.break_segments.single)) for vehicle in vehicles)
        longest = self.lists.max().item() * (len(self.network.opens) + nodes * break_windows)
        margin = min(max(_ROWS_IN_MARGIN * longest, _LEAST_MARGIN), _MOST_MARGIN)
        self.last_start = sum(len(labels) for row in first_rows for labels in row) + margin
        self.store = np.empty(3 * (self.last_start + margin))
        self.is_stored = np.ones(nodes + 2, dtype=bool)
        for vehicle, first_row in zip(vehicles, first_rows, strict=True):
            self._begin(vehicle, first_row)
        self.written_from = self.floor = self.top
        self.undelayed = self.store[: 3 * self.floor].copy()
        self._lay_out_tasks(self.network)

    def _begin(self, vehicle: GraphVehicle, first_row: Prefix) -> None:
        node = vehicle.start_node if self.is_forward else vehicle.end_node
        self.node_at[vehicle.index, 0], breaks = node, vehicle.break_segments
        self.bounds[node, : len(first_row) + 1] = np.cumsum([self.top, *map(len, first_row)])
        for segment in itertools.chain(*first_row):
            put(self.store, self.top, segment)
            self.top += 1
        due = breaks.due if self.is_forward else [-time for time in breaks.ready[::-1]]
        self.due[vehicle.index, : len(due)] = np.array(due) + TOLERANCE

    def _lay_out_tasks(self, network: Network) -> None:
        is_usable, vehicles = np.isfinite(network.hard_closes), network.graph.vehicles
        firsts = [0, *np.cumsum(is_usable)[network.first_window[1:] - 2]]
        tasks = [np.transpose([0 * is_usable, network.opens, network.closes])[is_usable]]
        count, width = firsts[-1], self.due.shape[1]
        runs = {one.break_segments: np.zeros((width, width, 2), dtype=np.int64) for one in vehicles}
        for breaks, own_runs in runs.items():
            for (taken, until), own in breaks.runs.items():
                tasks.append(np.array(own))
                mirrored = breaks.count - until, breaks.count - taken
                own_runs[(taken, until) if self.is_forward else mirrored] = count, count + len(own)
                count += len(own)
        table, ranges = np.concatenate(tasks), np.transpose([firsts[:-1], firsts[1:]])
        by_vehicle = np.array([runs[vehicle.break_segments].reshape(-1, 2) for vehicle in vehicles])
        if not self.is_forward:
            table, ranges = table[::-1, [0, 2, 1]] * [1, -1, -1], count - ranges[:, ::-1]
            by_vehicle = count - by_vehicle[:, :, ::-1]
        self.tasks, self.windows, self.runs = table.ravel(), ranges, by_vehicle

    def grow(self) -> None:
        """Make room for the rows that had to be evicted."""
        if self.evictions and self.last_start < _MOST_SEGMENTS:
            added = min(self.evictions * self.last_start, _MOST_SEGMENTS - self.last_start)
            store = np.empty(len(self.store) + 3 * added)
            store[: 3 * self.top] = self.store[: 3 * self.top]
            self.store, self.last_start, self.evictions = store, self.last_start + added, 0

    @kernel(checked=False)
    def delay(self, vehicle: int, node: int, opening: float) -> None:
        """Let a route's start or reload begin no earlier than `opening`."""
        if not self.legs.is_depot(node):
            task = self.windows[node, 0]
            length, end, start = get(self.tasks, task)
            opens = max(opening, self.network.opens[self.network.first_window[node]])
            put(
                self.tasks,
                task,
                (length, opens, start) if self.is_forward else (length, end, -opens),
            )
        elif self.is_forward:
            for index in range(self.bounds[node, 0], self.bounds[node, self.lists[vehicle]]):
                length, end, start = get(self.undelayed, index)
                put(self.store, index, (length, max(end, opening), max(start, opening)))

    @kernel(checked=False)
    def has_reached(self, node: int) -> bool:
        node = unsigned(node)
        vehicle, depth = self.legs.vehicle(node), self.depth_of[node]
        return bool(depth < self.valid_length[vehicle] and self.node_at[vehicle, depth] == node)

    @kernel(checked=False)
    def frontier(self, vehicle: int) -> int:
        """The last node of a route that has a valid label."""
        return unsigned(self.node_at[vehicle, unsigned(self.valid_length[vehicle] - 1)])

    @kernel(checked=False)
    def invalidate_beyond(self, node: int) -> None:
        if self.has_reached(node):
            self.valid_length[self.legs.vehicle(node)] = self.depth_of[node] + 1

    @kernel(checked=False)
    def row(self, goal: int) -> int:
        """The row of a node in use, which is computed if need be."""
        is_reached = self.has_reached(goal)
        if is_reached and self.is_stored[unsigned(goal)]:
            return goal
        return self.advance(goal, is_reached)

    @kernel(checked=False, inline=False)
    def advance(self, goal: int, is_reached: bool) -> int:
        """Extend the labels as far as `goal`, or recompute its evicted row. Return the row."""
        legs, vehicle = self.legs, self.legs.vehicle(goal)
        if vehicle != self.last_vehicle and not is_reached:
            self.switch_to(vehicle)
        last = legs.end_of(vehicle) if self.is_forward else legs.start_of(vehicle)
        node, depth = self.frontier(vehicle), unsigned(self.valid_length[vehicle])
        lists, is_repeat = unsigned(self.lists[vehicle]), is_reached or not self.is_stored[node]
        if is_repeat:
            node = self.last_stored(vehicle, unsigned(goal) if is_reached else node)
            depth, self.written_from = unsigned(self.depth_of[node] + 1), self.top
        first, stop = self.bounds[node, 0], self.bounds[node, lists]
        top, evictions = max(self.written_from, stop), 0
        while node != goal and node != last:
            source = node
            if top > self.last_start:
                evictions += 1
                top = self.evict_all_but(source, lists, evictions)
                first, stop = self.bounds[source, 0], self.bounds[source, lists]
            node = unsigned(legs.following[source] if self.is_forward else legs.preceding[source])
            before, after = (source, node) if self.is_forward else (node, source)
            self.bounds[node, 0] = top
            if lists == 1 and stop == first + 1 and self.extend_one(first, top, before, after):
                stop = self.bounds[node, 1] = top + 1
            else:
                stop = self.extend(vehicle, source, node, before, after, legs.time[before])
            first, top = top, stop
            self.node_at[vehicle, depth], self.depth_of[node] = node, depth
            self.is_stored[node] = True
            depth += 1
        self.valid_length[vehicle], self.top = max(self.valid_length[vehicle], depth), top
        if is_repeat:
            self.written_from = top
        return node

    @kernel(checked=False)
    def last_stored(self, vehicle: int, node: int) -> int:
        """The last node on the way to `node` whose row is in the store."""
        while not self.is_stored[node]:
            node = unsigned(self.node_at[vehicle, unsigned(self.depth_of[node] - 1)])
        return node

    @kernel(checked=False, inline=False)
    def evict_all_but(self, row: int, lists: int, evictions: int) -> int:
        """Evict all but the initial rows and `row`, which moves down. Return the new `top`."""
        self.is_stored.fill(False)
        for vehicle in range(len(self.valid_length)):
            self.is_stored[self.node_at[vehicle, 0]] = True
        first, stop = self.bounds[row, 0], self.bounds[row, lists]
        drop = max(0, first - self.floor)
        self.store[3 * (first - drop) : 3 * (stop - drop)] = self.store[3 * first : 3 * stop]
        for passed in range(lists + 1):
            self.bounds[row, passed] -= drop
        self.is_stored[row], self.evictions = True, max(self.evictions, evictions)
        self.written_from = self.top = max(self.floor, self.bounds[row, lists])
        return self.top

    @kernel(checked=False)
    def switch_to(self, vehicle: int) -> None:
        self.switches_left -= 1
        if self.switches_left < 0:
            self.valid_length.fill(1)
            self.top, self.switches_left = (
                self.floor,
                _SWITCHES_PER_VEHICLE * len(self.valid_length),
            )
        self.last_vehicle, self.written_from = vehicle, self.top

    @kernel(checked=False)
    def try_leg(self, vehicle: int, row: int, before: int, node: int) -> int:
        """Extend a row by a leg that is not in use, into a spare row that lasts until `advance`."""
        row = unsigned(row)
        target = unsigned(len(self.bounds) - 1 - (row == len(self.bounds) - 1))
        lists = unsigned(self.lists[vehicle])
        top = max(self.top, self.bounds[row, lists])
        if top > self.last_start:
            top = self.evict_all_but(row, lists, 1)
        self.bounds[target, 0] = top
        self.extend(vehicle, row, target, before, node, self.legs.time_from(vehicle, before, node))
        return target

    @kernel(checked=False)
    def labels(self, row: int, passed: int) -> Range:
        row, passed = unsigned(row), unsigned(passed)
        return self.bounds[row, passed], self.bounds[row, passed + 1]

    @kernel(checked=False)
    def extend_one(self, index: int, top: int, before: int, node: int) -> bool:
        """The fast path of `extend`: one segment that stays one, written at `top`."""
        label = _, earliest_end, latest_start = get(self.store, index)
        added, trail, lead = self.visit_shift(
            self.legs.time[before], self.network.stay(before, node)
        )
        for task in range(self.windows[node, 0], self.windows[node, 1]):
            _, opens, closes = get(self.tasks, task)
            if earliest_end <= closes + lead + TOLERANCE:
                length, end, start = concatenate(label, (added, opens + trail, closes + lead))
                is_last = task + 1 == self.windows[node, 1]
                if not (start == latest_start or is_last) or 3 * top == len(self.store):
                    return False
                put(self.store, top, (max(length, end - start), end, start))
                return True
        return False

    @kernel(checked=False, inline=False)
    def extend(
        self, vehicle: int, source: int, target: int, before: int, node: int, travel: float
    ) -> int:
        """Fill the row `target` from `source`, by the leg from `before` and the visit to `node`.

        The caller has set where the row begins. Return where it ends.
        """
        vehicle, target, node = unsigned(vehicle), unsigned(target), unsigned(node)
        stay, top = self.network.stay(before, node), self.bounds[target, 0]
        windows = (self.windows[node, 0], self.windows[node, 1])
        shift = self.visit_shift(travel, stay)
        for passed in range(self.lists[vehicle]):
            due, labels = self.due[vehicle, passed], self.labels(source, passed)
            found = extend_list(self.store, labels, self.tasks, windows, shift, due, top)
            for earlier in range(passed):
                labels, pair = self.labels(source, earlier), earlier * self.due.shape[1] + passed
                if labels[0] < labels[1]:
                    runs = self.runs[vehicle, pair, 0], self.runs[vehicle, pair, 1]
                    found = self.with_breaks(found, labels, runs, windows, travel, stay, due)
            top = self.bounds[target, passed + 1] = found[1]
        return int(top)

    @kernel(checked=False)
    def visit_shift(self, travel: float, stay: float) -> Segment:
        """What to add to a window's segment to get that of a leg without breaks and a visit."""
        lead, trail = (travel, stay) if self.is_forward else (stay, travel)
        return lead + trail, trail, -lead

    @kernel(checked=False, inline=False)
    def with_breaks(
        self,
        found: Range,
        labels: Range,
        runs: Range,
        windows: Range,
        travel: float,
        stay: float,
        due: float,
    ) -> Range:
        """Merge into `found` the segments that take breaks on the leg. Driving fills any wait."""
        leg, visit_shift = (runs, (travel, 0.0, 0.0)), (windows, self.visit_shift(0.0, stay))
        stop = found[1]
        for tasks, shift in (leg, visit_shift) if self.is_forward else (visit_shift, leg):
            labels = _, stop = extend_list(self.store, labels, self.tasks, tasks, shift, due, stop)
        return merge(self.store, found, labels) if labels[0] < labels[1] else found
