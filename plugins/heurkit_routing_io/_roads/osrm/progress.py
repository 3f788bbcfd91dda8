"""Logs the progress of a download, at growing intervals."""

import logging
import time

LOG = logging.getLogger("heurkit")
_FIRST_PAUSE, _LONGEST_PAUSE = 2.0, 60.0


class Progress:
    def __init__(self, task: str, total: int) -> None:
        """Nothing is logged before `begin`, so that a run from the cache is silent."""
        self._task, self._total, self._done = task, total, 0
        self._started: float | None = None
        self._due = _FIRST_PAUSE

    def skip(self, amount: int) -> None:
        """Take work that the cache has saved out of the total."""
        self._total -= amount

    def begin(self) -> None:
        if self._started is None:
            self._started = time.monotonic()
            LOG.info("%s", self._task)

    def advance(self, amount: int) -> None:
        self._done += amount
        seconds, share = time.monotonic() - (self._started or 0), self._done / self._total
        if seconds >= self._due and 0 < share < 1:
            self._due = seconds + min(max(_FIRST_PAUSE, seconds / 3), _LONGEST_PAUSE)
            left = seconds * (1 - share) / share
            length = f"{left:.0f} s" if left < 100 else f"{left / 60:.0f} min"
            LOG.info("%s: %d%%, about %s to go", self._task, 100 * share, length)
