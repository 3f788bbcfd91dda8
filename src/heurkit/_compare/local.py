"""Runs on this machine's cores, each in a process that can crash without harming the others."""

from collections.abc import Iterator
from multiprocessing.connection import wait
from typing import Any

from heurkit._base.errors import InputError
from heurkit._compare.code import Code
from heurkit._compare.folder import Record
from heurkit._compare.study import Run
from heurkit._compare.work import perform
from heurkit._compare.worker import Worker, WorkerError


class Cores:
    """Workers start when they are first needed, and stay for the next runs."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._pool: list[Worker] = []
        self._code = Code()

    def run(self, runs: list[Run], code: Code) -> Iterator[tuple[Run, Record]]:
        if code != self._code:  # only a fresh worker can be held to it
            self.close()
            self._pool, self._code = [], code
        waiting, pool = runs[::-1], self._pool
        while len(pool) < min(self._count, len(runs)):
            pool.append(Worker())
        active: dict[Any, tuple[int, Run]] = {}

        def submit(slot: int) -> None:
            if waiting:
                run = waiting.pop()
                pool[slot].submit(perform, run.cell.config, run.seed, code)
                active[pool[slot].connection] = slot, run

        for slot in range(len(pool)):
            submit(slot)
        while active:
            for connection in wait(active):
                slot, run = active.pop(connection)
                yield run, self._outcome(slot)
                submit(slot)

    def close(self) -> None:
        for worker in self._pool:
            worker.close()

    def _outcome(self, slot: int) -> Record:
        try:
            outcome: Record | None = self._pool[slot].answer()
        except WorkerError as error:
            self._pool[slot].close()
            self._pool[slot] = Worker()
            return {"error": f"the worker process was lost: {error}"}
        if outcome is None:
            raise InputError("a plugin's code changed while the comparison ran; run it again")
        return outcome
