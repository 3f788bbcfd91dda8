"""A comparison's folder. Every run is saved as it ends, and none is ever deleted."""

import contextlib
import json
import operator
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeAlias

import filelock

from heurkit._base.errors import InputError
from heurkit._base.files import write_atomically
from heurkit._compare.study import Run
from heurkit._interfaces.result import FORMAT

Record: TypeAlias = dict[str, Any]
"""A line of `runs.jsonl`: a result or an `error`, with `variant`, `instance` and `fingerprint`."""

RUNS, SET_ASIDE = "runs.jsonl", "set-aside.jsonl"
READ_DIFFERENTLY = "read-differently.jsonl"
"""The runs on an earlier reading of an instance. New runs take their keys, so they never return."""
KEY = "variant", "instance", "fingerprint", "seed"
key_of = operator.itemgetter(*KEY)
cell_key_of = operator.itemgetter("instance", "fingerprint")
"""The `Cell.key` of a record."""


class ResultFolder:
    """The stored runs: the current design's in `runs.jsonl`, and others in `set-aside.jsonl`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.records: list[Record] = []

    @contextlib.contextmanager
    def opened(self) -> Iterator["ResultFolder"]:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            lock = filelock.FileLock(self.path / ".lock").acquire(timeout=0)
        except filelock.Timeout:
            raise InputError(f"{self.path}: another comparison is running in this folder") from None
        except OSError as error:
            raise InputError(f"{self.path}: cannot be used as a folder: {error.strerror}") from None
        with lock:
            yield self

    def fingerprints(self) -> set[str]:
        return {record["fingerprint"] for record in read_records(self.path / RUNS)}

    def stored(self) -> list[Record]:
        """All runs that could be resumed, with those that are set aside."""
        return [*read_records(self.path / RUNS), *read_records(self.path / SET_ASIDE)]

    def retire(self, is_outdated: Callable[[Record], bool]) -> int:
        """Move the runs on an earlier reading to a file of their own. Return their number."""
        count = 0
        for name in (SET_ASIDE, RUNS):
            records = read_records(self.path / name)
            if outdated := [record for record in records if is_outdated(record)]:
                # First, so that a crash between the two writes loses nothing.
                earlier = read_records(self.path / READ_DIFFERENTLY)
                self._write(READ_DIFFERENTLY, [*earlier, *outdated])
                self._write(name, (record for record in records if not is_outdated(record)))
                count += len(outdated)
        return count

    def migrate(self, runs: list[Run]) -> int:
        """Update the first release's fingerprints to the current ones. Return their number."""
        current = {run.cell.fingerprint for run in runs}
        renamed = {one.former: one.value for one in current if one.former != one.value}
        count = 0
        for name in (RUNS, SET_ASIDE) if renamed else ():
            records = read_records(self.path / name)
            if old := [record for record in records if record["fingerprint"] in renamed]:
                for record in old:
                    record["fingerprint"] = renamed[record["fingerprint"]]
                self._write(name, records)
                count += len(old)
        return count

    def resume(self, runs: list[Run]) -> tuple[list[Run], int]:
        """Keep the stored runs that are valid. Return the missing runs, and a count set aside."""
        current, aside = (
            {
                key_of(record): record
                for record in read_records(self.path / name)
                if "error" not in record
            }
            for name in (RUNS, SET_ASIDE)
        )
        stored, wanted = aside | current, {run.key for run in runs}
        self.records = [stored[run.key] for run in runs if run.key in stored]
        outdated = {key: record for key, record in current.items() if key not in wanted}
        if outdated:  # first, so that a crash between the two writes loses nothing
            self._write(SET_ASIDE, (aside | outdated).values())
        self._write(RUNS, self.records)
        return [run for run in runs if run.key not in stored], len(outdated)

    def keep_all(self) -> list[Record]:
        """Load all runs but the failed ones. For callers that cannot list their runs ahead."""
        self.records = [run for run in read_records(self.path / RUNS) if "error" not in run]
        self._write(RUNS, self.records)
        return self.records

    def add(self, record: Record) -> None:
        with (self.path / RUNS).open("ab") as file:
            file.write(_line(record))
            file.flush()
            os.fsync(file.fileno())
        self.records.append(record)

    def _write(self, name: str, records: Iterable[Record]) -> None:
        write_atomically(self.path / name, b"".join(map(_line, records)))


def read_records(path: Path) -> list[Record]:
    """The runs in a file. A last line that a crash cut off is dropped; other damage is an error."""
    lines = path.read_bytes().split(b"\n") if path.exists() else []
    lines = [line for line in lines if line.strip()]
    records = []
    for number, line in enumerate(lines, 1):
        try:
            record = json.loads(line)
            hash(key_of(record))
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            if number == len(lines) and isinstance(error, ValueError):
                break
            cause = "is not a run of a comparison; mend or delete it, or use another folder"
            raise InputError(f"{path}: line {number} {cause}") from None
        if record.get("format") != FORMAT:
            raise InputError(
                f"{path}: line {number} has format {record.get('format')}; upgrade heurkit"
            )
        records.append(record)
    return records


def _line(record: Record) -> bytes:
    return json.dumps(record, separators=(",", ":")).encode() + b"\n"
