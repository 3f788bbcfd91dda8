"""The ways to drive a tour up to each node, or from each node on, as lists of segments."""

import numpy as np

from heurkit import State, Values, kernel
from heurkit_mtwtsp._model.day import Ways
from heurkit_mtwtsp._model.segments import TOLERANCE
from heurkit_mtwtsp._pricing.legs import Legs
from heurkit_mtwtsp._pricing.lists import Range, Segment, follow, get, in_a_row, merge, put
from heurkit_mtwtsp._pricing.network import Network, unsigned

_MOST_SEGMENTS = 1 << 22
"""In one sweep. The memory of those that are never written is never taken."""


class Sweep(State):
    """A stack of rows, one for each node that the sweep has come to. It grows only when asked.

    A forward sweep goes from the departure until a node is left. A backward one goes from the
    return to that same moment, in mirrored time, so that the same code serves both. A row has a
    list of segments for each number of breaks that the sweep has passed.
    """

    legs: Legs
    network: Network
    is_forward: bool
    height: int
    """The rows below this are true. Those above are room for trying out other legs."""
    node_in: Values
    row_of: Values
    lists: int
    """In a row: one more than there are breaks."""
    bounds: Values
    """Where each list of each row begins in `store`. It ends where the next begins."""
    store: Values
    tasks: Values
    """Segments: the windows of each node, and then the ways to take some breaks in a row."""
    windows: Values
    """By node: the range of its tasks."""
    runs: Values
    """The same, by the numbers of breaks that are passed before a leg and after it."""
    due: Values
    """By list: the latest end that leaves time for the other breaks."""

    def __init__(self, legs: Legs, first_row: Ways, is_forward: bool) -> None:
        breaks, nodes = legs.network.timetable.breaks, legs.end + 1
        self.legs, self.network, self.is_forward = legs, legs.network, is_forward
        self.node_in, self.row_of = np.zeros((2, nodes), dtype=np.uint32)
        self.height, self.node_in[0], self.lists = 1, 0 if is_forward else legs.end, len(first_row)
        self.bounds = np.zeros((2 * nodes + 2) * self.lists, dtype=np.int64)
        self.bounds[1 : self.lists + 1] = np.cumsum([len(own) for own in first_row])
        longest = self.lists * (len(self.network.opens) + nodes * sum(map(len, breaks.tasks)))
        self.store = np.empty(3 * min(longest * len(self.bounds), _MOST_SEGMENTS))
        for index, segment in enumerate(one for own in first_row for one in own):
            put(self.store, index, segment)
        due = breaks.due if is_forward else [-ready for ready in reversed(breaks.ready)]
        self.due = np.array(due) + TOLERANCE
        self._lay_out_tasks(self.network)

    def _lay_out_tasks(self, network: Network) -> None:
        is_usable = np.isfinite(network.hard_closes)
        firsts = [0, *np.cumsum(is_usable)[network.first_window[1:] - 2]]
        windows = np.transpose([0 * is_usable, network.opens, network.closes])
        tasks, runs = [windows[is_usable]], np.zeros((self.lists, self.lists, 2), dtype=np.int64)
        count = firsts[-1]
        for numbers, own in network.timetable.breaks.runs.items():
            tasks.append(np.array(own))
            runs[numbers] = count, (count := count + len(own))
        table, ranges = np.concatenate(tasks), np.transpose([firsts[:-1], firsts[1:]])
        if not self.is_forward:
            table, ranges = table[::-1, [0, 2, 1]] * [1, -1, -1], count - ranges[:, ::-1]
            runs = count - runs[::-1, ::-1, ::-1].transpose(1, 0, 2)
        self.tasks, self.windows, self.runs = table.ravel(), ranges, runs

    @kernel(checked=False)
    def has_reached(self, node: int) -> bool:
        row = self.row_of[node]
        return bool(row < self.height and self.node_in[row] == node)

    @kernel(checked=False)
    def forget_beyond(self, node: int) -> None:
        if self.has_reached(node):
            self.height = self.row_of[node] + 1

    @kernel(checked=False, inline=False)
    def row(self, goal: int) -> int:
        """Go on until a node that is in use, and give its row."""
        if self.has_reached(goal):
            return int(self.row_of[goal])
        legs, row = self.legs, unsigned(self.height - 1)
        node = unsigned(self.node_in[row])
        while node != goal and node != (legs.end if self.is_forward else 0):
            source = node
            node = unsigned(legs.following[source] if self.is_forward else legs.preceding[source])
            before, after = (source, node) if self.is_forward else (node, source)
            if not self.extend_one(row, before, after):
                self.extend(row, row + 1, before, after, legs.time[before])
            row += 1
            self.node_in[row], self.row_of[node] = node, row
        self.height = row + 1
        return row

    @kernel(checked=False, inline=False)
    def try_leg(self, row: int, before: int, node: int, travel: float) -> int:
        """Go on from a row by a leg that is not in use. The new row lasts until the sweep grows."""
        target = max(row + 1, self.height)
        self.extend(row, target, before, node, travel)
        return target

    @kernel(checked=False)
    def ways(self, row: int, passed: int) -> Range:
        own = unsigned(row * self.lists + passed)
        return self.bounds[own], self.bounds[own + 1]

    @kernel(checked=False)
    def extend_one(self, top: int, before: int, node: int) -> bool:
        """The common case of `extend`, which is quicker: one segment that stays one."""
        index, store, tasks = self.bounds[top], self.store, self.tasks
        if self.lists > 1 or self.bounds[top + 1] != index + 1:
            return False
        way = _, earliest_end, latest_start = get(store, index)
        added, trail, lead = self.visit(self.legs.time[before], self.network.stay(before, node))
        for task in range(self.windows[node, 0], self.windows[node, 1]):
            _, opens, closes = get(tasks, task)
            if earliest_end <= closes + lead + TOLERANCE:
                length, end, start = in_a_row(way, (added, opens + trail, closes + lead))
                is_last = task + 1 == self.windows[node, 1]
                if not (start == latest_start or is_last) or 3 * (index + 1) == len(store):
                    return False
                put(store, index + 1, (max(length, end - start), end, start))
                self.bounds[top + 2] = index + 2
                return True
        return False

    @kernel(checked=False, inline=False)
    def extend(self, source: int, target: int, before: int, node: int, travel: float) -> None:
        """Fill the row `target` from `source`, by the leg from `before` and the visit to `node`."""
        node = unsigned(node)
        stay, windows = (
            self.network.stay(before, node),
            (self.windows[node, 0], self.windows[node, 1]),
        )
        shift = self.visit(travel, stay)
        for passed in range(self.lists):
            own, ways = unsigned(target * self.lists + passed), self.ways(source, passed)
            due, first = self.due[passed], self.bounds[own]
            found = follow(self.store, ways, self.tasks, windows, shift, due, first)
            for earlier in range(passed):
                ways = self.ways(source, earlier)
                if ways[0] < ways[1]:
                    runs = self.runs[earlier, passed, 0], self.runs[earlier, passed, 1]
                    found = self.with_breaks(found, ways, runs, windows, travel, stay, due)
            self.bounds[own + 1] = found[1]

    @kernel(checked=False)
    def visit(self, travel: float, stay: float) -> Segment:
        """What makes a window into a leg with no break and a visit."""
        lead, trail = (travel, stay) if self.is_forward else (stay, travel)
        return lead + trail, trail, -lead

    @kernel(checked=False, inline=False)
    def with_breaks(
        self,
        found: Range,
        ways: Range,
        runs: Range,
        windows: Range,
        travel: float,
        stay: float,
        due: float,
    ) -> Range:
        """Add to `found` the ways that take breaks on the leg. Driving fills any wait for one."""
        leg, visit = (runs, (travel, 0.0, 0.0)), (windows, self.visit(0.0, stay))
        stop = found[1]
        for tasks, shift in (leg, visit) if self.is_forward else (visit, leg):
            ways = _, stop = follow(self.store, ways, self.tasks, tasks, shift, due, stop)
        return merge(self.store, found, ways) if ways[0] < ways[1] else found
