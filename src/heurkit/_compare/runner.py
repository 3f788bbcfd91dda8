"""Has runs done, on this machine or on a cluster, and tells how it goes."""

from collections.abc import Iterator
from typing import Protocol

from heurkit._base import locks
from heurkit._base.errors import PlainPythonWarning
from heurkit._compare.folder import Record
from heurkit._compare.local import Cores
from heurkit._compare.plugin_code import Code
from heurkit._compare.study import Run
from heurkit._compare.tasks import record_of
from heurkit._config.config import Config
from heurkit._jit.kernel import Announce
from heurkit._search.job import count_workers


class Listener:
    """Hears how a comparison goes. This one is silent, but for components that do not compile."""

    def __init__(self) -> None:
        self.remarks: list[str] = []

    def compiling(self, piece: str) -> None: ...

    def warn(self, message: str) -> None:
        locks.warn(message, PlainPythonWarning, stacklevel=5)

    def remark(self, message: str) -> None:
        self.remarks.append(message)

    def tell(self, message: str) -> None:
        """News that is no warning."""

    def begin(self, unit: str, total: int, done: int) -> None:
        """A stretch of work begins, which is counted in `unit`."""

    def advance(self) -> None: ...


class _Machines(Protocol):
    def compile(
        self, config: Config, code: Code, announce: Announce
    ) -> dict[str, type[Warning]]: ...

    def run(self, runs: list[Run], code: Code) -> Iterator[tuple[Run, Record]]: ...

    def close(self) -> None: ...


class Runner:
    def __init__(self, workers: int | None, scheduler: str | None, listener: Listener) -> None:
        self.listener = listener
        self._machines: _Machines = Cores(count_workers(workers))
        if scheduler:
            from heurkit._compare.cluster import Cluster

            self._machines = Cluster(scheduler, listener.remark)

    def compile(self, runs: list[Run], code: Code) -> None:
        """Once, rather than in each worker."""
        configs = {run.cell.variant: run.cell.config for run in runs}.values()
        outcomes = (
            self._machines.compile(config, code, self.listener.compiling) for config in configs
        )
        for message, category in dict(item for one in outcomes for item in one.items()).items():
            (self.listener.warn if category is PlainPythonWarning else self.listener.remark)(
                message
            )

    def run(self, runs: list[Run], code: Code) -> Iterator[Record]:
        """Each run's record, as it ends."""
        for run, outcome in self._machines.run(runs, code) if runs else ():
            yield record_of(run, outcome)

    def close(self) -> None:
        self._machines.close()
