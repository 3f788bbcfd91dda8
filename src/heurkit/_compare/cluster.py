"""Runs on a Dask cluster, whose workers share no disk with the client."""

import copy
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import attrs

from heurkit._base.errors import InputError
from heurkit._base.files import read_bytes
from heurkit._compare.code import Code
from heurkit._compare.folder import Record
from heurkit._compare.study import Run
from heurkit._compare.work import perform
from heurkit._config.config import Config
from heurkit._config.registry import installed
from heurkit._interfaces.component import Component
from heurkit._interfaces.settings import paths_in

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


class Cluster:
    """Dask runs a task again when its worker dies, so a lost worker loses no run."""

    def __init__(self, address: str, warn: Callable[[str], None]) -> None:
        self._address, self._warn = address, warn
        self._client: Any = None
        self._files: dict[Path, Any] = {}

    def run(self, runs: list[Run], code: Code) -> Iterator[tuple[Run, Record]]:
        client = self._client = self._client or _connect(self._address)
        configs = list({id(run.cell): run.cell.config for run in runs}.values())
        _require_worker(client, self._address)
        _require_plugins(client, configs)
        sent = client.submit(copy.copy, code, pure=False)
        pending = {}
        for run in runs:
            config = run.cell.config
            contents = map(self._file, _paths(config))
            pending[client.submit(_perform, config, run.seed, sent, *contents, pure=False)] = run
        finished = distributed.as_completed(list(pending), loop=client.loop)
        while pending:
            _await(finished, client, self._address, self._warn)
            future = next(finished)
            yield pending.pop(future), _outcome(future, self._address)

    def close(self) -> None:
        if self._client:
            self._client.close()

    def _file(self, path: Path) -> Any:
        """Each travels once, as a task that Dask can repeat, unlike scattered data."""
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


def _outcome(future: Any, address: str) -> Record:
    if future.status == "cancelled":
        raise _lost(address)
    if isinstance(error := future.exception(), InputError):
        raise InputError(f"--scheduler {address}: {error}")
    record: Record = {"error": f"{type(error).__name__}: {error}"} if error else future.result()
    return record


def _lost(address: str) -> InputError:
    return InputError(f"--scheduler {address}: the connection was lost; run again to resume")


def _connect(address: str) -> Any:
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there ({error}); "
            "start one with 'dask scheduler'"
        ) from None
    return client


def _require_worker(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        raise InputError(
            f"--scheduler {address}: it has no workers; start one with 'dask worker {address}', "
            "and run again. The runs that have ended are kept"
        ) from None


def _require_plugins(client: Any, configs: list[Config]) -> None:
    """Each worker must have the client's version of every installed component that is used."""
    entries = (installed().entry_of(part) for config in configs for part in config.families())
    needed = {(e.component.kind, e.distribution, e.version) for e in entries if e}

    def inventory() -> list[list[str]]:
        """Nested, so that it is sent whole to a worker without heurkit."""
        try:
            from heurkit._config.registry import installed
        except ImportError:
            return []
        return [[e.component.kind, e.distribution, e.version] for e in installed().entries]

    for worker, present in sorted(client.run(inventory).items()):
        for kind, distribution, version in sorted(needed - set(map(tuple, present))):
            raise InputError(
                f"worker {worker} lacks {kind!r} of {distribution} {version}; "
                "install that version there, and restart the worker"
            )


def _paths(config: Config) -> list[Path]:
    return [path for component in config.families() for _, path in paths_in(component)]


def _perform(config: Config, seed: int, code: Code, *contents: bytes) -> Record:
    """Lay the files out in a temporary folder, in the order of `_paths`, and run there."""
    with tempfile.TemporaryDirectory(prefix="heurkit-") as folder:
        remaining = enumerate(contents)

        def localized(component: Component) -> Component:
            paths = {}
            for (key, path), (number, content) in zip(paths_in(component), remaining, strict=False):
                paths[key] = Path(folder, str(number), path.name)
                paths[key].parent.mkdir()
                paths[key].write_bytes(content)
            return attrs.evolve(component, **paths) if paths else component  # type: ignore[misc]

        outcome = perform(config.mapped(localized), seed, code)
    if outcome is None:
        raise InputError(
            f"worker {distributed.get_worker().address} has other plugin code than this machine; "
            "install the same there, and restart the worker"
        )
    return outcome
