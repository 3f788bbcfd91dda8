"""Keeps a worker from one run to the next."""

from heurkit._compare.plugin_code import PluginCode
from heurkit._compare.worker import Worker


class WorkerSlot:
    """Holds one worker, which starts when it is first needed, and stays for the next run."""

    def __init__(self) -> None:
        self._worker: Worker | None = None
        self._code = PluginCode()

    def worker_for(self, code: PluginCode) -> Worker:
        """A new one if the last has died, or had other code: only a fresh one can be held to it."""
        if not (self._worker and self._worker.is_alive() and code == self._code):
            self.close()
            self._worker, self._code = Worker(), code
        return self._worker

    def close(self) -> None:
        if self._worker:
            self._worker.close()
