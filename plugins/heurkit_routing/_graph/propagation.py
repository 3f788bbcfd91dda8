"""Time propagation along one leg. Both evaluations go through this interface."""

from heurkit import State, kernel


class Propagation(State):
    """Travel times that do not depend on the time of day.

    `duration` is the leg's entry in the matrix, and `before` and `node` are its ends. A subclass
    may let the time vary, provided that leaving later never means arriving earlier.

    `GatedTimes` and the time segments add up durations in advance, and do not ask here. Nor do the
    estimates in `_construction`, which a label then verifies, or the bounds in `_plan/proofs.py`.
    """

    @kernel(checked=False)
    def arrival(self, before: int, node: int, duration: float, departure: float) -> float:
        """The arrival at `node`, given the departure from `before`."""
        return departure + duration

    @kernel(checked=False)
    def latest_departure(self, before: int, node: int, duration: float, arrival: float) -> float:
        """The latest departure from `before` that reaches `node` by `arrival`."""
        return arrival - duration
