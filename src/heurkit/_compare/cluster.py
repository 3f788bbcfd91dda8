"""Runs on a Dask cluster, whose workers share no disk with the client."""

import tempfile
from collections.abc import Generator
from pathlib import Path
from typing import Any

import attrs

from heurkit._compare.folder import Record
from heurkit._compare.study import Run
from heurkit._compare.work import perform
from heurkit._components import Component
from heurkit._config import Config
from heurkit._errors import InputError
from heurkit._files import read_bytes
from heurkit._registry import installed
from heurkit._settings import paths_in

try:
    import distributed
except ImportError:
    raise InputError(
        "--scheduler needs Dask, which is in the cluster extra: pip install 'heurkit[cluster]', "
        "or pip install '.[cluster]' in a checkout"
    ) from None

_CONNECT_SECONDS = 5
_WORKER_SECONDS = 30


def run_on_cluster(runs: list[Run], address: str) -> Generator[tuple[Run, Record], None, None]:
    """Dask runs a task again when its worker dies, so a lost worker loses no run."""
    configs = list({id(run.cell): run.cell.config for run in runs}.values())
    with _connect(address) as client:
        _require_plugins(client, configs)
        # Each file travels once, as a task that Dask can repeat, unlike scattered data.
        paths = {path for config in configs for path in _paths(config)}
        files = {path: client.submit(bytes, read_bytes(path), pure=False) for path in paths}
        pending = {}
        for run in runs:
            contents = [files[path] for path in _paths(run.cell.config)]
            pending[client.submit(_perform, run.cell.config, run.seed, *contents, pure=False)] = run
        for future in distributed.as_completed(list(pending), loop=client.loop):
            run = pending.pop(future)
            if future.status == "cancelled":
                raise InputError(
                    f"--scheduler {address}: the connection was lost; run again to resume"
                )
            error = future.exception()
            yield run, {"error": f"{type(error).__name__}: {error}"} if error else future.result()


def _connect(address: str) -> Any:
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there ({error}); "
            "start one with 'dask scheduler'"
        ) from None
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        client.close()
        raise InputError(
            f"--scheduler {address}: it has no workers; start one with 'dask worker {address}'"
        ) from None
    return client


def _require_plugins(client: Any, configs: list[Config]) -> None:
    """Each worker must have the client's version of every installed component that is used."""
    entries = (installed().entry_of(part) for config in configs for part in config.components())
    needed = {(e.component.kind, e.distribution, e.version) for e in entries if e}

    def inventory() -> list[
        list[str]
    ]:  # nested, so that it is sent whole to a worker without heurkit
        try:
            from heurkit._registry import installed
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
    return [path for component in config.components() for _, path in paths_in(component)]


def _perform(config: Config, seed: int, *contents: bytes) -> Record:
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

        return perform(config.mapped(localized), seed)
