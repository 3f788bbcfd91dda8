"""Runs on this machine's cores, each in a process that can crash without harming the others."""

from collections.abc import Generator
from multiprocessing.connection import wait
from typing import Any

from heurkit._base.errors import InputError
from heurkit._compare.code import Code
from heurkit._compare.folder import Record
from heurkit._compare.study import Run
from heurkit._compare.work import perform
from heurkit._compare.worker import Worker, WorkerError


def run_locally(
    runs: list[Run], code: Code, workers: int
) -> Generator[tuple[Run, Record], None, None]:
    waiting = runs[::-1]
    pool = [Worker() for _ in range(min(workers, len(runs)))]
    active: dict[Any, tuple[int, Run]] = {}

    def submit(slot: int) -> None:
        if waiting:
            run = waiting.pop()
            pool[slot].submit(perform, run.cell.config, run.seed, code)
            active[pool[slot].connection] = slot, run

    try:
        for slot in range(len(pool)):
            submit(slot)
        while active:
            for connection in wait(active):
                slot, run = active.pop(connection)
                try:
                    outcome = pool[slot].answer()
                except WorkerError as error:
                    outcome = {"error": f"the worker process was lost: {error}"}
                    pool[slot].close()
                    pool[slot] = Worker()
                if outcome is None:
                    raise InputError(
                        "a plugin's code changed while the comparison ran; run it again"
                    )
                yield run, outcome
                submit(slot)
    finally:
        for worker in pool:
            worker.close()
