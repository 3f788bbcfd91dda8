"""Runs chains on threads."""

import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from heurkit._search.chain_runner import Walker


class Crew:
    """The calling thread, and `workers - 1` more once there are chains for them."""

    def __init__(self, workers: int, deadline: float, cancel: threading.Event) -> None:
        self.workers, self._deadline, self._cancel = workers, deadline, cancel
        self._pool = ThreadPoolExecutor(max(1, workers - 1))

    def advance(self, walkers: Sequence[Walker], quotas: Sequence[float], seconds: float) -> int:
        """Let each make its quota of moves, or use its share of `seconds`. Count the moves."""
        lanes = min(self.workers, len(walkers))
        began = time.perf_counter()

        def run_lane(lane: int) -> int:
            mine = range(lane, len(walkers), lanes)
            return sum(
                walkers[index].advance(
                    quotas[index],
                    min(self._deadline, began + seconds * turn / len(mine)),
                    self._cancel.is_set,
                )
                for turn, index in enumerate(mine, 1)
            )

        others = [self._pool.submit(run_lane, lane) for lane in range(1, lanes)]
        return run_lane(0) + sum(lane.result() for lane in others)

    def close(self) -> None:
        self._pool.shutdown()
