"""Runs on this machine's cores, each in a process that can crash without harming the others."""

import contextlib
from collections.abc import Iterator
from multiprocessing.connection import wait
from typing import Any

from heurkit._base.errors import InputError
from heurkit._compare.code import Code
from heurkit._compare.folder import Record
from heurkit._compare.study import Run
from heurkit._compare.work import perform, precompile
from heurkit._compare.worker import Worker, WorkerError, report_progress
from heurkit._config.config import Config
from heurkit._jit.kernel import Announce


class Core:
    """The place of one worker, which starts when it is first needed, and stays for the next run."""

    def __init__(self) -> None:
        self._worker: Worker | None = None
        self._code = Code()

    def worker_for(self, code: Code) -> Worker:
        """A new one if the last has died, or had other code: only a fresh one can be held to it."""
        if not (self._worker and self._worker.is_alive() and code == self._code):
            self.close()
            self._worker, self._code = Worker(), code
        return self._worker

    def close(self) -> None:
        if self._worker:
            self._worker.close()


class Cores:
    def __init__(self, count: int) -> None:
        self._cores = [Core() for _ in range(count)]

    def compile(self, config: Config, code: Code, announce: Announce) -> dict[str, type[Warning]]:
        """In a worker, since it runs plugins' code. A crash is left for the runs to report."""
        worker, warnings = self._cores[0].worker_for(code), {}
        worker.submit(precompile, config, code, report_progress)
        with contextlib.suppress(WorkerError):
            warnings = worker.answer(announce)
        return warnings

    def run(self, runs: list[Run], code: Code) -> Iterator[tuple[Run, Record]]:
        waiting, cores = runs[::-1], self._cores[: len(runs)]
        active: dict[Any, tuple[Core, Worker, Run]] = {}

        def submit(core: Core) -> None:
            if waiting:
                run, worker = waiting.pop(), core.worker_for(code)
                worker.submit(perform, run.cell.config, run.seed, code)
                active[worker.connection] = core, worker, run

        for core in cores:  # all start at once, since a large call waits for its worker to read it
            core.worker_for(code)
        for core in cores:
            submit(core)
        while active:
            for connection in wait(active):
                core, worker, run = active.pop(connection)
                yield run, _outcome(worker)
                submit(core)

    def close(self) -> None:
        for core in self._cores:
            core.close()


def _outcome(worker: Worker) -> Record:
    try:
        outcome: Record | None = worker.answer()
    except WorkerError as error:
        return {"error": str(error)}
    if outcome is None:
        raise InputError("a plugin's code changed while the comparison ran; run it again")
    return outcome
