"""Runs on this machine's cores, each in a process that can crash without harming the others."""

import os
import signal
import threading
import time
from collections.abc import Generator
from concurrent import futures
from typing import Any

import loky

from heurkit._compare.folder import Record
from heurkit._compare.study import Run
from heurkit._compare.work import perform


def run_locally(runs: list[Run], workers: int) -> Generator[tuple[Run, Record], None, None]:
    """A pool of one for each worker, since one crash fails all that its pool is running."""
    waiting = runs[::-1]
    pools = [_pool() for _ in range(min(workers, len(runs)))]
    active: dict[futures.Future[Record], tuple[int, Run]] = {}

    def submit(slot: int) -> None:
        if waiting:
            run = waiting.pop()
            active[pools[slot].submit(perform, run.cell.config, run.seed)] = slot, run

    try:
        for slot in range(len(pools)):
            submit(slot)
        while active:
            for future in futures.wait(active, return_when=futures.FIRST_COMPLETED).done:
                slot, run = active.pop(future)
                if error := future.exception():
                    pools[slot].shutdown(kill_workers=True)
                    pools[slot] = _pool()
                    cause = " ".join(str(error).split())
                    yield run, {"error": f"the worker process was lost: {cause}"}
                else:
                    yield run, future.result()
                submit(slot)
    finally:
        for pool in pools:
            pool.shutdown(kill_workers=True)


def _pool() -> Any:
    return loky.ProcessPoolExecutor(1, initializer=_serve, initargs=(os.getpid(),))


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, even by `kill -9`."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
