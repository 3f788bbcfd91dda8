"""Runs chains on threads."""

import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from heurkit._search.chain_runner import ChainRunner


class ThreadPool:
    """The calling thread, and `workers - 1` more once there are chains for them."""

    def __init__(self, workers: int, deadline: float, cancel: threading.Event) -> None:
        self.workers, self._deadline, self._cancel = workers, deadline, cancel
        self._pool = ThreadPoolExecutor(max(1, workers - 1))

    def advance(
        self, runners: Sequence[ChainRunner], quotas: Sequence[float], seconds: float
    ) -> int:
        """Run each chain for its quota or its share of `seconds`. Return the moves made."""
        threads = min(self.workers, len(runners))
        began = time.perf_counter()

        def run_thread(thread: int) -> int:
            assigned = range(thread, len(runners), threads)
            return sum(
                runners[index].advance(
                    quotas[index],
                    min(self._deadline, began + seconds * turn / len(assigned)),
                    self._cancel.is_set,
                )
                for turn, index in enumerate(assigned, 1)
            )

        others = [self._pool.submit(run_thread, thread) for thread in range(1, threads)]
        return run_thread(0) + sum(thread.result() for thread in others)

    def close(self) -> None:
        self._pool.shutdown()
