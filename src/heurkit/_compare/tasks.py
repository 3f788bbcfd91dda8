"""The tasks that a worker process runs for a comparison, and the slot that keeps it alive."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs
import cloudpickle
import numpy as np

from heurkit._base.errors import InputError, PluginError
from heurkit._compare.folder import KEY, Record
from heurkit._compare.plugin_code import PluginCode
from heurkit._compare.study import Run
from heurkit._compare.worker import Worker
from heurkit._config.config import Config
from heurkit._interfaces.result import FORMAT
from heurkit._interfaces.settings import map_paths, paths_in
from heurkit._jit.kernel import Announce
from heurkit._search.job import Job

TRACE_COLUMNS = (
    "moves",
    "seconds",
    "temperature",
    "pressure",
    "cost",
    "penalty",
    "best_cost",
    "best_penalty",
)
_TRACE_POINTS = 50


def execute_run(config: Config, seed: int, code: PluginCode) -> Record | None:
    """Run on one core, to keep times comparable. Return a result with a short trace, or an error.

    A worker whose plugin code differs from the comparison's runs nothing, and returns None.
    """
    if not code.is_loaded():
        return None
    try:
        result = Job(attrs.evolve(config, seed=seed)).search(workers=1)
    except (InputError, PluginError) as error:
        return {"error": str(error)}
    except Exception as error:  # one plugin's fault must not end the study
        return {"error": f"{type(error).__name__}: {error}"}
    if result.stopped == "interrupted":
        return {"error": "interrupted"}
    return result.to_dict() | {"trace": thin(result.trace, _TRACE_POINTS)}


def precompile(config: Config, code: PluginCode, announce: Announce) -> dict[str, type[Warning]]:
    """Fill the cache once for all workers. An error is left for the runs to report."""
    try:
        return Job(config).compile(announce) if code.is_loaded() else {}
    except Exception:
        return {}


def record_of(run: Run, outcome: Record) -> Record:
    config = attrs.evolve(run.cell.config, seed=run.seed).tables()  # with the client's own paths
    return {"format": FORMAT, **dict(zip(KEY, run.key, strict=True)), **outcome, "config": config}


def thin(trace: list[dict[str, Any]], points: int) -> dict[str, list[float]]:
    """Downsample a trace to columns of evenly spaced rows, with seven digits."""
    rows = np.unique(np.linspace(0, len(trace) - 1, min(points, len(trace))).round().astype(int))
    return {name: [float(f"{trace[row][name]:.7g}") for row in rows] for name in TRACE_COLUMNS}


def files_of(config: Config) -> list[Path]:
    return [path for component in config.all_components() for _, path in paths_in(component)]


def execute_remote_run(
    pickled_config: bytes, seed: int, code: PluginCode, contents: Sequence[bytes], folder: str
) -> Record | None:
    """Write the input files to `folder`, in the order of `files_of`, and run on those."""
    remaining = enumerate(contents)

    def localized(path: Path) -> Path:
        number, content = next(remaining)
        copy = Path(folder, str(number), path.name)
        copy.parent.mkdir()
        copy.write_bytes(content)
        return copy

    config = cloudpickle.loads(pickled_config)
    return execute_run(config.mapped(lambda component: map_paths(component, localized)), seed, code)


class WorkerSlot:
    """Holds one worker, which starts when it is first needed, and stays for the next run."""

    def __init__(self) -> None:
        self._worker: Worker | None = None
        self._code = PluginCode()

    def worker_for(self, code: PluginCode) -> Worker:
        """The worker. It is replaced if it has died, or has loaded other plugin code."""
        if not (self._worker and self._worker.is_alive() and code == self._code):
            self.close()
            self._worker, self._code = Worker(), code
        return self._worker

    def close(self) -> None:
        if self._worker:
            self._worker.close()
