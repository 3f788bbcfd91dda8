"""The result of a run, and its storage."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Protocol, TypeVar, runtime_checkable

import attrs

from heurkit._base.errors import InputError
from heurkit._base.files import read_text, write_atomically
from heurkit._base.page_folder import replace_pages
from heurkit._interfaces.progress import Progress

FORMAT = 1
MOVE_COUNTS = "proposed", "accepted", "improving"
"""The tallies that a result gives for each neighborhood."""

Writer = TypeVar("Writer")


class Writes(Protocol):
    def writers(self) -> Mapping[str, Callable[[Result], bytes]]: ...


@runtime_checkable
class PagedWriter(Protocol):
    """A writer whose file comes with a folder of HTML pages, one for each of its `audience`."""

    audience: str

    def with_pages(self, result: Result, folder: str) -> tuple[bytes, Mapping[str, bytes]]:
        """The file, which may link into the `folder` beside it, and the pages by file name."""


@attrs.frozen(kw_only=True, getstate_setstate=False)
class Result:
    """The best solution of a run, scored from scratch, and all that is needed to repeat it."""

    format: int = FORMAT
    cost: float
    penalty: float
    feasible: bool
    complete: bool = True
    """False if part of the job was left undone, such as stops left out."""
    seed: int
    moves: int
    steps: int = 0
    seconds: float
    """Search time, without reading and compiling."""
    stopped: str
    """The stop criterion that ended the run, or "interrupted"."""
    solution: dict[str, Any] = attrs.field(repr=False)
    start: dict[str, Any] | None = attrs.field(default=None, repr=False)
    """The given start's `cost`, `penalty` and `feasible`, and if feasible the cost `saved`."""
    neighborhoods: list[dict[str, Any]] = attrs.field(factory=list, repr=False)
    constraints: list[dict[str, Any]] = attrs.field(factory=list, repr=False)
    """Each constraint's `kind`, and its part of `cost` and of `penalty`."""
    notes: list[str] = attrs.field(factory=list, repr=False)
    warnings: list[str] = attrs.field(factory=list, repr=False)
    config: dict[str, Any] = attrs.field(repr=False)
    versions: dict[str, str] = attrs.field(repr=False)
    trace: list[dict[str, float]] = attrs.field(factory=list, repr=False)
    """The progress after each step, thinned to at most 2,000 rows. Not part of the JSON."""
    _problem: Writes | None = attrs.field(default=None, repr=False, eq=False)

    def to_dict(self) -> dict[str, Any]:
        """The fields of the JSON result. A run with no constraints has no field for them."""
        omitted = {"trace"} if self.constraints else {"trace", "constraints"}
        return {name: getattr(self, name) for name in _stored_fields() if name not in omitted}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=1) + "\n"

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the result, whole or not at all, in the format that the suffix names."""
        save(self, self._problem, Path(path))

    def write_trace(self, path: str | os.PathLike[str]) -> None:
        """Save the trace as `.csv`, or its plots as `.html`, `.png` or `.svg`."""
        from heurkit._report.trace import TRACE_WRITERS, RunTrace

        columns = [field.name for field in attrs.fields(Progress)]
        trace = RunTrace(
            self.cost, self.penalty, self.seed, self.config, self.versions, columns, self.trace
        )
        write_atomically(Path(path), pick_writer(Path(path), TRACE_WRITERS)(trace))

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Result:
        """Open a result that this or an earlier release saved as JSON."""
        text = read_text(Path(path))
        try:
            return from_dict(json.loads(text))
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            raise InputError(f"{path}: not a result that heurkit can read: {error}") from None

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _stored_fields()}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        for name, value in {"constraints": [], **fields, "_problem": None}.items():
            object.__setattr__(self, name, value)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C arrived during a search. `result` is the best so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def from_dict(stored: Mapping[str, Any]) -> Result:
    if stored["format"] != FORMAT:
        raise ValueError(f"its format is {stored['format']}; upgrade heurkit")
    return Result(**{name: stored[name] for name in _stored_fields() if name in stored})


def save(result: Result, problem: Writes | None, path: Path) -> str:
    """Write a result to `path`. Returns a note on the pages that were written beside it, or ""."""
    writer = writer_for(path, problem)
    if not isinstance(writer, PagedWriter):
        write_atomically(path, writer(result))
        return ""
    folder = path.with_name(f"{path.stem}-{writer.audience}s")
    content, pages = writer.with_pages(result, folder.name)
    replace_pages(folder, pages)
    write_atomically(path, content)
    return f"a page for each {writer.audience} is in {folder}/" if pages else ""


def writer_for(path: Path, problem: Writes | None) -> Callable[[Result], bytes]:
    json_writer = {".json": lambda result: result.to_json().encode()}
    return pick_writer(path, {**json_writer, **(problem.writers() if problem else {})})


def pick_writer(path: Path, writers: Mapping[str, Writer]) -> Writer:
    if path.suffix.lower() not in writers:
        raise InputError(f"{path}: the suffix picks the format; use one of {', '.join(writers)}")
    return writers[path.suffix.lower()]


def _stored_fields() -> list[str]:
    return [field.name for field in attrs.fields(Result) if not field.name.startswith("_")]
