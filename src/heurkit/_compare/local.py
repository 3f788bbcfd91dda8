"""Runs on this machine's cores, each in a process that can crash without harming the others."""

import contextlib
from collections.abc import Iterator
from multiprocessing.connection import wait
from typing import Any

from heurkit._base.errors import InputError
from heurkit._compare.folder import Record
from heurkit._compare.plugin_code import PluginCode
from heurkit._compare.slot import WorkerSlot
from heurkit._compare.study import Run
from heurkit._compare.tasks import execute_run, precompile
from heurkit._compare.worker import Worker, WorkerError, report_progress
from heurkit._config.config import Config
from heurkit._jit.kernel import Announce


class LocalExecutor:
    def __init__(self, count: int) -> None:
        self._slots = [WorkerSlot() for _ in range(count)]

    def compile(
        self, config: Config, code: PluginCode, announce: Announce
    ) -> dict[str, type[Warning]]:
        """In a worker, since it runs plugins' code. A crash is left for the runs to report."""
        worker, warnings = self._slots[0].worker_for(code), {}
        worker.submit(precompile, config, code, report_progress)
        with contextlib.suppress(WorkerError):
            warnings = worker.answer(announce)
        return warnings

    def run(self, runs: list[Run], code: PluginCode) -> Iterator[tuple[Run, Record]]:
        waiting, slots = runs[::-1], self._slots[: len(runs)]
        active: dict[Any, tuple[WorkerSlot, Worker, Run]] = {}

        def submit(slot: WorkerSlot) -> None:
            if waiting:
                run, worker = waiting.pop(), slot.worker_for(code)
                worker.submit(execute_run, run.cell.config, run.seed, code)
                active[worker.connection] = slot, worker, run

        for slot in slots:  # all start at once, since a large call waits for its worker to read it
            slot.worker_for(code)
        for slot in slots:
            submit(slot)
        while active:
            for connection in wait(active):
                slot, worker, run = active.pop(connection)
                yield run, _outcome(worker)
                submit(slot)

    def close(self) -> None:
        for slot in self._slots:
            slot.close()


def _outcome(worker: Worker) -> Record:
    try:
        outcome: Record | None = worker.answer()
    except WorkerError as error:
        return {"error": str(error)}
    if outcome is None:
        raise InputError("a plugin's code changed while the comparison ran; run it again")
    return outcome
