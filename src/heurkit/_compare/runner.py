"""Executes runs on local processes or on a cluster, and reports progress."""

import contextlib
from collections.abc import Iterator
from multiprocessing.connection import wait
from typing import TYPE_CHECKING, Any

from heurkit._base import locks
from heurkit._base.errors import InputError, PlainPythonWarning
from heurkit._compare.folder import Record
from heurkit._compare.plugin_code import PluginCode
from heurkit._compare.study import Run
from heurkit._compare.tasks import WorkerSlot, execute_run, precompile, record_of
from heurkit._compare.worker import Worker, WorkerError, report_progress
from heurkit._config.config import Config
from heurkit._jit.kernel import Announce
from heurkit._search.job import count_workers

if TYPE_CHECKING:
    from heurkit._compare.cluster import DaskExecutor


class Listener:
    """Receives a comparison's progress. This base class shows only compilation warnings."""

    def __init__(self) -> None:
        self.warnings: list[str] = []

    def compiling(self, piece: str) -> None: ...

    def warn_uncompiled(self, message: str) -> None:
        locks.warn(message, PlainPythonWarning, stacklevel=5)

    def warning(self, message: str) -> None:
        self.warnings.append(message)

    def info(self, message: str) -> None:
        """Receive a message that is not a warning."""

    def begin(self, unit: str, total: int, done: int) -> None:
        """Start a phase of `total` items of work, which are called `unit`."""

    def advance(self) -> None: ...


class Runner:
    def __init__(self, workers: int | None, scheduler: str | None, listener: Listener) -> None:
        self.listener = listener
        self._executor: LocalExecutor | DaskExecutor = LocalExecutor(count_workers(workers))
        if scheduler:
            from heurkit._compare import cluster

            self._executor = cluster.DaskExecutor(scheduler, listener.warning)

    def compile(self, runs: list[Run], code: PluginCode) -> None:
        """Compile each variant once, so that the workers find it in the cache."""
        configs = {run.cell.variant: run.cell.config for run in runs}.values()
        warnings: dict[str, type[Warning]] = {}
        for config in configs:
            warnings |= self._executor.compile(config, code, self.listener.compiling)
        for message, category in warnings.items():
            if category is PlainPythonWarning:
                self.listener.warn_uncompiled(message)
            else:
                self.listener.warning(message)

    def run(self, runs: list[Run], code: PluginCode) -> Iterator[Record]:
        for run, outcome in self._executor.run(runs, code) if runs else ():
            yield record_of(run, outcome)

    def close(self) -> None:
        self._executor.close()


class LocalExecutor:
    def __init__(self, count: int) -> None:
        self._slots = [WorkerSlot() for _ in range(count)]

    def compile(
        self, config: Config, code: PluginCode, announce: Announce
    ) -> dict[str, type[Warning]]:
        """Compile in a worker, since that runs plugin code. The runs will report a crash."""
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
