"""Executes runs on a Dask cluster, whose workers share no disk with the client."""

import asyncio
import contextlib
import copy
import signal
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import cloudpickle

from heurkit._base.errors import InputError
from heurkit._base.files import read_bytes
from heurkit._compare.folder import Record
from heurkit._compare.plugin_code import PluginCode
from heurkit._compare.study import Run
from heurkit._compare.tasks import WorkerSlot, execute_remote_run, files_of
from heurkit._compare.worker import WorkerError
from heurkit._config.config import Config
from heurkit._config.registry import installed
from heurkit._jit.kernel import Announce

try:
    import distributed
except ImportError:
    raise InputError(
        "--scheduler needs Dask, which is in the cluster extra: pip install 'heurkit[cluster]', "
        "or pip install '.[cluster]' in a checkout"
    ) from None

_CONNECT_SECONDS = 5
_WORKER_SECONDS = 30
_POLLS_PER_SECOND = 20
_LOST_WORKER = distributed.KilledWorker, WorkerError
_IDLE_SECONDS = 30
_idle: dict[WorkerSlot, threading.Timer] = {}
"""On a Dask worker: the slots that wait for another run, each with the timer that closes it."""


class DaskExecutor:
    """Executes runs as Dask tasks. Dask retries a task whose worker dies, so no run is lost.

    After a few deaths it gives up on every task that those workers had been handed, running or not.
    Each of these is run once more, alone, so that only the culprit fails.
    """

    def __init__(self, address: str, warn: Callable[[str], None]) -> None:
        self._address, self._warn = address, warn
        self._client: Any = None
        self._files: dict[Path, Any] = {}

    def compile(
        self, config: Config, code: PluginCode, announce: Announce
    ) -> dict[str, type[Warning]]:
        """Do nothing, since each worker has its own cache."""
        return {}

    def run(self, runs: list[Run], code: PluginCode) -> Iterator[tuple[Run, Record]]:
        self._client = self._client or _connect(self._address)
        _require_worker(self._client, self._address)
        _require_plugins(self._client, list({id(r.cell): r.cell.config for r in runs}.values()))
        suspects = []
        for run, outcome in self._outcomes(runs, code):
            if isinstance(outcome, _LOST_WORKER):
                suspects.append(run)
            else:
                yield run, _record(outcome, self._address)
        for suspect in suspects:
            self._files.clear()  # Dask may have given up on them too
            for run, outcome in self._outcomes([suspect], code):
                yield run, _record(outcome, self._address)

    def close(self) -> None:
        if self._client:
            self._client.close()

    def _outcomes(
        self, runs: list[Run], code: PluginCode
    ) -> Iterator[tuple[Run, Record | Exception]]:
        client, pending = self._client, {}
        sent = client.submit(copy.copy, code, pure=False)
        for run in runs:
            config, contents = run.cell.config, map(self._file, files_of(run.cell.config))
            task = _run_task, cloudpickle.dumps(config), run.seed, sent, *contents
            pending[client.submit(*task, pure=False)] = run
        finished = distributed.as_completed(list(pending), loop=client.loop)
        while pending:
            _await(finished, client, self._address, self._warn)
            if (outcome := _fetched(future := next(finished), self._address)) is None:
                finished.add(future)
            else:
                yield pending.pop(future), outcome

    def _file(self, path: Path) -> Any:
        """A future of a file's content. Dask can repeat a task, unlike scattered data."""
        if path not in self._files:
            self._files[path] = self._client.submit(bytes, read_bytes(path), pure=False)
        return self._files[path]


def _await(finished: Any, client: Any, address: str, warn: Callable[[str], None]) -> None:
    """Wait for the next run to end, but not for ever on a cluster with no workers."""
    while True:
        for _ in range(_POLLS_PER_SECOND):
            if finished.has_ready():
                return
            time.sleep(1 / _POLLS_PER_SECOND)
        try:
            if not client.nthreads():
                warn(f"the cluster lost its last worker; waiting {_WORKER_SECONDS} s for another")
                _require_worker(client, address)
        except OSError:
            raise _lost(address) from None


def _fetched(future: Any, address: str) -> Record | Exception | None:
    """A future's outcome, or None if it was lost with its worker and is being recomputed."""
    try:
        record: Record = future.result(timeout=_WORKER_SECONDS)
    except (Exception, asyncio.CancelledError) as error:
        if future.status == "error" and isinstance(error, Exception):
            return error
        if isinstance(error, TimeoutError):
            return None
        raise _lost(address) from None
    return record


def _record(outcome: Record | Exception, address: str) -> Record:
    match outcome:
        case InputError():
            raise InputError(f"--scheduler {address}: {outcome}")
        case distributed.KilledWorker():
            last = outcome.last_worker.address
            return {"error": f"each Dask worker that ran it died; see the log of the last, {last}"}
        case WorkerError():
            return {"error": str(outcome)}
        case Exception():
            return {"error": f"{type(outcome).__name__}: {outcome}"}
    return outcome


def _lost(address: str) -> InputError:
    return InputError(f"--scheduler {address}: the connection was lost; run again to resume")


def _connect(address: str) -> Any:
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there ({error}); "
            "start one with 'dask scheduler'"
        ) from None


def _require_worker(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        raise InputError(
            f"--scheduler {address}: it has no workers; start one with 'dask worker {address}', "
            "and run again. The runs that have ended are kept"
        ) from None


def _require_plugins(client: Any, configs: list[Config]) -> None:
    """Require each worker to have the client's version of every installed component in use."""
    entries = (installed().entry_of(part) for config in configs for part in config.all_components())
    needed = {(e.component.kind, e.distribution, e.version) for e in entries if e}

    def inventory() -> list[list[str]]:
        """List a worker's components. Being nested, it is pickled by value, without heurkit."""
        try:
            from heurkit._config.registry import installed
        except ImportError:
            return []
        return [[e.component.kind, e.distribution, e.version] for e in installed().entries]

    for worker, present in sorted(client.run(inventory, on_error="return").items()):
        if isinstance(present, OSError):  # it has just died
            continue
        if isinstance(present, Exception):
            raise InputError(f"worker {worker} cannot list its plugins: {present!r}")
        for kind, distribution, version in sorted(needed - set(map(tuple, present))):
            raise InputError(
                f"worker {worker} lacks {kind!r} of {distribution} {version}; "
                "install that version there, and restart the worker"
            )


def _run_task(pickled_config: bytes, seed: int, code: PluginCode, *contents: bytes) -> Record:
    """The Dask task. The run is in a child process, so that a crash affects no other task."""
    with _borrowed_slot() as slot, tempfile.TemporaryDirectory(prefix="heurkit-") as folder:
        worker = slot.worker_for(code)
        worker.submit(execute_remote_run, pickled_config, seed, code, contents, folder)
        try:
            outcome: Record | None = worker.answer()
        except WorkerError as error:
            if error.exit_code == -signal.SIGTERM:  # as a batch system ends a job's processes
                raise
            return {"error": str(error)}
        if outcome is None:
            slot.close()
            raise InputError(
                f"worker {distributed.get_worker().address} has other plugin code than this "
                "machine; install the same there, and run again"
            )
    return outcome


@contextlib.contextmanager
def _borrowed_slot() -> Iterator[WorkerSlot]:
    """Lend a worker slot. Its process stays warm for the next run, and closes when idle."""
    try:
        slot, timer = _idle.popitem()
        timer.cancel()
    except KeyError:
        slot = WorkerSlot()
    try:
        yield slot
    finally:
        _idle[slot] = timer = threading.Timer(_IDLE_SECONDS, _close_if_idle, [slot])
        timer.daemon = True
        timer.start()


def _close_if_idle(slot: WorkerSlot) -> None:
    if _idle.pop(slot, None):
        slot.close()
