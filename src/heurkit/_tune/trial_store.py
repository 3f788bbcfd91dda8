"""The append-only store from which a tuning resumes, whatever changes in the config."""

import json
from collections.abc import Sequence

from heurkit._base.errors import InputError
from heurkit._base.files import read_text, write_atomically
from heurkit._compare.folder import KEY, Record, ResultFolder, cell_key_of, key_of
from heurkit._compare.readings import RESCORED
from heurkit._compare.study import Run, Study
from heurkit._tune.space import Params

_KEPT = "format", *KEY, "cost", "penalty", "feasible", "moves", "seconds", "error"


class TrialStore:
    """Saves each trial's settings before it runs, and each run as it ends.

    Only the runs of the `given` settings keep their solutions, by which a reading is checked.
    """

    def __init__(self, folder: ResultFolder, given: Study) -> None:
        self._given = {cell.key for cell in given.cells}
        self._folder, self._path = folder, folder.path / "proposals.json"
        self._runs = {key_of(record): record for record in folder.keep_all()}
        self._proposals: dict[str, list[Params]] = {}
        if self._path.exists():
            try:
                stored = json.loads(read_text(self._path))
                self._proposals = {key: [*map(dict, own)] for key, own in stored.items()}
            except (ValueError, TypeError, AttributeError, RecursionError):
                cause = "is damaged; delete it, and the stored runs still count"
                raise InputError(f"{self._path}: {cause}") from None

    def __len__(self) -> int:
        return len(self._runs)

    def proposals(self, key: str) -> list[Params]:
        return self._proposals.get(key, [])

    def propose(self, key: str, more: Sequence[Params]) -> None:
        self._proposals[key] = [*self.proposals(key), *more]
        write_atomically(self._path, json.dumps(self._proposals).encode())

    def lacks(self, run: Run) -> bool:
        return run.key not in self._runs

    def record(self, run: Run) -> Record:
        return self._runs[run.key]

    def add(self, record: Record) -> None:
        is_given = cell_key_of(record) in self._given
        keys = (*_KEPT, *RESCORED) if is_given else _KEPT
        self._runs[key_of(record)] = kept = {key: record[key] for key in keys if key in record}
        self._folder.add(kept)
