"""The ways to drive a tour up to each node, or from each node on, as lists of segments."""

import math
from typing import TypeAlias

import numpy as np

from heurkit import State, Values, kernel
from heurkit_mtwtsp._model.breaks import Breaks
from heurkit_mtwtsp._model.day import Ways
from heurkit_mtwtsp._model.segments import TOLERANCE
from heurkit_mtwtsp._pricing.legs import Legs
from heurkit_mtwtsp._pricing.network import Network, unsigned

Segment: TypeAlias = tuple[float, float, float]
"""The length, the earliest end and the latest start, as in the model's `Segment`."""

_NOTHING = 0.0, -math.inf, math.inf
_MOST_SEGMENTS = 1 << 22
"""In one sweep. The memory of those that are never written is never taken."""


@kernel(checked=False)
def in_a_row(first: Segment, second: Segment) -> Segment:
    """The latest start is -∞ if the second cannot be reached on time."""
    length, earliest_end, latest_start = first
    next_length, next_end, next_start = second
    is_on_time = earliest_end <= next_start + TOLERANCE
    return (
        length + next_length,
        max(earliest_end + next_length, next_end),
        min(latest_start, next_start - length) if is_on_time else -math.inf,
    )


@kernel(checked=False)
def mirrored(segment: Segment) -> Segment:
    """The same stretch, with time running backward."""
    length, earliest_end, latest_start = segment
    return length, -latest_start, -earliest_end


class Sweep(State):
    """A stack of rows, one for each node that the sweep has come to. It grows only when asked.

    A forward sweep goes from the departure until a node is left. A backward one goes from the
    return to that same moment, in mirrored time, so that the same code serves both. A row has a
    list of segments for each number of breaks that the sweep has passed. No segment of a list
    matches another in all three numbers, and each length holds the forced waiting.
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
    """Where each list of each row begins in `segments`. It ends where the next begins."""
    segments: Values
    opens: Values
    closes: Values
    first_window: Values
    """As in the network, or mirrored."""
    runs: Values
    """The segments of the breaks that one leg can hold, with the empty run too."""
    first_run: Values
    run_follows: Values
    """The runs are sorted by the list that they lead to. This is the one that each goes on from."""
    due: Values
    """By list: the latest end that leaves time for the other breaks."""

    def __init__(self, legs: Legs, first_row: Ways, is_forward: bool) -> None:
        breaks, nodes = legs.network.timetable.breaks, legs.end + 1
        self.legs, self.network, self.is_forward = legs, legs.network, is_forward
        self.node_in, self.row_of = np.zeros((2, nodes), dtype=np.uint32)
        self.height, self.node_in[0], self.lists = 1, 0 if is_forward else legs.end, len(first_row)
        self.bounds = np.zeros((2 * nodes + 1) * self.lists + 1, dtype=np.uint32)
        self.bounds[1 : self.lists + 1] = np.cumsum([len(own) for own in first_row])
        longest = self.lists * (len(self.network.opens) + nodes * sum(map(len, breaks.tasks)))
        self.segments = np.empty(3 * min(longest * len(self.bounds), _MOST_SEGMENTS))
        for index, segment in enumerate(one for own in first_row for one in own):
            _put(self.segments, index, segment)
        self._lay_out_windows(self.network)
        self._lay_out_breaks(breaks)

    def _lay_out_windows(self, network: Network) -> None:
        opens, closes, first = network.opens, network.hard_closes, network.first_window
        if not self.is_forward:
            is_useless = (closes == -math.inf) & (opens > -math.inf)
            opens, closes = -network.closes[::-1], np.where(is_useless, -math.inf, -opens)[::-1]
            first = len(opens) + 2 - first[1:]
        self.opens, self.closes, self.first_window = opens, closes, first.astype(np.uint32)

    def _lay_out_breaks(self, breaks: Breaks) -> None:
        runs = sorted(
            (until, taken, *run)
            if self.is_forward
            else (breaks.count - taken, breaks.count - until, *mirrored(run))
            for (taken, until), own in breaks.runs.items()
            for run in own
        )
        leads_to, self.run_follows = np.array([run[:2] for run in runs], dtype=np.uint32).T
        self.first_run = np.searchsorted(leads_to, range(self.lists + 1)).astype(np.uint32)
        self.runs = np.array([run[2:] for run in runs])
        due = breaks.due if self.is_forward else [-ready for ready in reversed(breaks.ready)]
        self.due = np.array(due) + TOLERANCE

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
    def indexes(self, row: int, passed: int) -> range:
        """Those of one list."""
        own = unsigned(row * self.lists + passed)
        return range(self.bounds[own], self.bounds[own + 1])

    @kernel(checked=False)
    def segment(self, index: int) -> Segment:
        return _get(self.segments, index)

    @kernel(checked=False)
    def extend(self, source: int, target: int, before: int, node: int, travel: float) -> None:
        """Fill the row `target` from `source`, by the leg from `before` and the visit to `node`."""
        stay, own = self.network.stay(before, node), unsigned(target * self.lists)
        if self.lists == 1:
            self.bounds[own + 1] = self.bounds[own]
            self.carry(
                self.indexes(source, 0),
                own,
                (travel, -math.inf, math.inf),
                node,
                stay,
                math.inf,
                True,
            )
            return
        for passed in range(self.lists):
            self.bounds[own + passed + 1] = self.bounds[own + passed]
            for run in range(self.first_run[passed], self.first_run[passed + 1]):
                leg = self.runs[run, 0] + travel, self.runs[run, 1], self.runs[run, 2]
                sources = self.indexes(source, self.run_follows[run])
                self.carry(sources, own + passed, leg, node, stay, self.due[passed], False)

    @kernel(checked=False)
    def carry(
        self,
        sources: range,
        own: int,
        leg: Segment,
        node: int,
        stay: float,
        due: float,
        is_sorted: bool,
    ) -> None:
        """Add to the list `own` each way to go on from some segments by one leg and one visit.

        With no breaks, every list comes out sorted by time. A window that one segment misses is
        then missed by the rest, and only the last segment of a list can match a new one.
        """
        segments, opens, closes, own = self.segments, self.opens, self.closes, unsigned(own)
        first, stop = unsigned(self.bounds[own]), unsigned(self.bounds[own + 1])
        lead, trail, shift = (leg, _NOTHING, 0.0) if self.is_forward else (_NOTHING, leg, stay)
        reachable = unsigned(self.first_window[node])
        for index in sources:
            so_far = _, arrival, latest_start = in_a_row(_get(segments, index), lead)
            reachable = reachable if is_sorted else unsigned(self.first_window[node])
            while arrival > closes[reachable] - shift + TOLERANCE:
                reachable += 1
            window = reachable
            while opens[window] < math.inf:
                visit = stay, opens[window] + (stay - shift), closes[window] - shift
                way = _, end, start = in_a_row(in_a_row(so_far, visit), trail)
                if end <= due and start > -math.inf:
                    stop = _add(segments, way, max(first, stop - 1) if is_sorted else first, stop)
                    if start == latest_start:
                        break  # this window serves every start, and the others come later
                window += 1
        self.bounds[own + 1] = stop


@kernel(checked=False)
def _get(segments: Values, index: int) -> Segment:
    index = unsigned(3 * index)
    return segments[index], segments[index + 1], segments[index + 2]


@kernel(checked=False)
def _put(segments: Values, index: int, segment: Segment) -> None:
    index = unsigned(3 * index)
    segments[index], segments[index + 1], segments[index + 2] = segment


@kernel(checked=False)
def _add(segments: Values, segment: Segment, first: int, stop: int) -> int:
    """Add to the list from `first` to `stop`, and drop what is beaten. Give the new `stop`."""
    length, earliest_end, latest_start = segment
    length, kept = max(length, earliest_end - latest_start), first
    while first < stop:
        other = other_length, other_end, other_start = _get(segments, first)
        if other_end <= earliest_end and other_start >= latest_start and other_length <= length:
            return stop  # it has then beaten none, so the list is as it was
        if other_end < earliest_end or other_start > latest_start or other_length < length:
            _put(segments, kept, other)
            kept += 1
        first += 1
    if 3 * kept == len(segments):
        raise ValueError("the windows allow too many departures to compare; shorten the shift")
    _put(segments, kept, (length, earliest_end, latest_start))
    return kept + 1
