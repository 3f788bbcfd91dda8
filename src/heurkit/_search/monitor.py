"""Records the progress of a run."""

import threading
import time
from collections.abc import Callable

import numpy as np

from heurkit._interfaces.progress import Progress
from heurkit._search.loop import TALLIES

_TRACE_POINTS = 2000


class RunMonitor:
    """The clock, counters and trace of a run, which its successive engines share."""

    def __init__(
        self,
        neighborhoods: int,
        cancel: threading.Event,
        on_step: Callable[[Progress], object] | None,
    ) -> None:
        self.cancel, self._on_step = cancel, on_step
        self.is_stop_requested = False
        self.started = time.perf_counter()
        self.progress = Progress()
        self.tallies = np.zeros((neighborhoods, len(TALLIES)), dtype=np.int64)
        self.trace: list[Progress] = []
        self._stride = 1

    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def record(self, progress: Progress) -> None:
        """Record the end of a step. A long trace is thinned evenly."""
        self.progress = progress
        if (progress.step - 1) % self._stride == 0:
            self.trace.append(progress)
        if len(self.trace) >= _TRACE_POINTS:
            self.trace, self._stride = self.trace[::2], 2 * self._stride
        if self._on_step and self._on_step(progress):
            self.is_stop_requested = True
