"""What a tuning keeps to resume from. It only grows, whatever changes in the config."""

import json
from collections.abc import Sequence

from heurkit._base.errors import InputError
from heurkit._base.files import read_text, write_whole
from heurkit._compare.folder import Folder, Record, key_of
from heurkit._compare.study import Run
from heurkit._tune.space import Params

_KEPT = (
    *("format", "variant", "instance", "fingerprint", "seed"),
    *("cost", "penalty", "feasible", "moves", "seconds", "error"),
)


class Logbook:
    """Each trial's settings are saved before it runs, and each run as it ends."""

    def __init__(self, folder: Folder) -> None:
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

    def proposals(self, search: str) -> list[Params]:
        return self._proposals.get(search, [])

    def propose(self, search: str, more: Sequence[Params]) -> None:
        self._proposals[search] = [*self.proposals(search), *more]
        write_whole(self._path, json.dumps(self._proposals).encode())

    def lacks(self, run: Run) -> bool:
        return run.key not in self._runs

    def record(self, run: Run) -> Record:
        return self._runs[run.key]

    def add(self, record: Record) -> None:
        self._runs[key_of(record)] = kept = {key: record[key] for key in _KEPT if key in record}
        self._folder.add(kept)
