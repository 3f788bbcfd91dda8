"""Lists of time segments for kernels, each a range of one flat array.

A list is sorted by earliest end, and so by latest start too, which makes each operation linear. No
segment of it dominates another, and each length includes the forced waiting.
"""

from typing import TypeAlias

from heurkit import Values, kernel
from heurkit_routing._evaluation.network import unsigned
from heurkit_routing._graph.segments import SAME_LENGTH
from heurkit_routing._model.limits import TOLERANCE

Segment: TypeAlias = tuple[float, float, float]
"""The length, the earliest end and the latest start, as in the reference's `Segment`."""
Range: TypeAlias = tuple[int, int]
"""The index of a list's first segment, and the index after its last."""


@kernel(checked=False)
def get(store: Values, index: int) -> Segment:
    index = unsigned(3 * index)
    return store[index], store[index + 1], store[index + 2]


@kernel(checked=False)
def put(store: Values, index: int, segment: Segment) -> None:
    index = unsigned(3 * index)
    store[index], store[index + 1], store[index + 2] = segment


@kernel(checked=False)
def mirrored(segment: Segment) -> Segment:
    """The segment with time running backward."""
    length, earliest_end, latest_start = segment
    return length, -latest_start, -earliest_end


@kernel(checked=False)
def concatenate(first: Segment, second: Segment) -> Segment:
    """Two segments in a row, where the second can be reached on time."""
    length, earliest_end, latest_start = first
    next_length, next_end, next_start = second
    return (
        length + next_length,
        max(earliest_end + next_length, next_end),
        min(latest_start, next_start - length),
    )


@kernel(checked=False)
def extend_list(
    store: Values,
    labels: Range,
    table: Values,
    tasks: Range,
    shift: Segment,
    due: float,
    first: int,
) -> Range:
    """Write, from `first` on, each concatenation of a label and a task that ends by `due`.

    `shift` is added to the three numbers of each task.
    """
    stop, reachable = first, tasks[0]
    for index in range(labels[0], labels[1]):
        label = _, earliest_end, latest_start = get(store, index)
        while (
            reachable < tasks[1] and get(table, reachable)[2] + shift[2] + TOLERANCE < earliest_end
        ):
            reachable += 1
        for task in range(reachable, tasks[1]):
            length, end, start = get(table, task)
            onward = concatenate(label, (length + shift[0], end + shift[1], start + shift[2]))
            if onward[1] > due:
                break
            stop = _add(store, onward, first, stop)
            if onward[2] == latest_start:
                break  # this task serves every start, and the others come later
    return first, stop


@kernel(checked=False, inline=False)
def merge(store: Values, own: Range, other: Range) -> Range:
    """Merge `other`, which lies after `own`, into it. The store after `other` is overwritten."""
    one, two, stop = own[0], other[0], other[1]
    while one < own[1] or two < other[1]:
        if two == other[1] or (one < own[1] and get(store, one)[1] <= get(store, two)[1]):
            segment, one = get(store, one), one + 1
        else:
            segment, two = get(store, two), two + 1
        stop = _add(store, segment, other[1], stop)
    for offset in range(stop - other[1]):
        put(store, own[0] + offset, get(store, other[1] + offset))
    return own[0], own[0] + stop - other[1]


@kernel(checked=False)
def _add(store: Values, segment: Segment, first: int, stop: int) -> int:
    """Add a segment that sorts near the end of a list, and return the new `stop`."""
    length, end, start = segment
    length, kept = max(length, end - start), stop
    while kept > first and (get(store, kept - 1)[1] >= end or get(store, kept - 1)[2] >= start):
        kept -= 1
    for index in range(kept, stop):
        other = other_length, other_end, other_start = get(store, index)
        if other_end <= end and other_start >= start and other_length <= length:
            return stop  # a dominated segment dominates no other, so nothing was dropped
        if other_end < end or other_start > start or other_length < length:
            put(store, kept, other)
            kept += 1
    if kept > first:
        last_length, last_end, last_start = get(store, kept - 1)
        if abs(length - last_length) <= SAME_LENGTH and last_end <= end <= last_start + length:
            put(store, kept - 1, (last_length, last_end, max(start, last_start)))
            return kept  # adjacent segments are merged
    if 3 * kept == len(store):
        raise ValueError("the windows allow too many departures to compare; shorten the shift")
    place = kept
    while place > first and get(store, place - 1)[1] > end:
        put(store, place, get(store, place - 1))
        place -= 1
    put(store, place, (length, end, start))
    return kept + 1
