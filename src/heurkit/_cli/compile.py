"""`heurkit compile`, and the progress display for compilation."""

import contextlib
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from heurkit._base.cache import writable_folder
from heurkit._base.errors import InputError
from heurkit._cli import messages
from heurkit._cli.common import warn_of_broken_plugins
from heurkit._config.document import Document, parse_assignments, read_document
from heurkit._config.registry import installed
from heurkit._config.resolving import resolve
from heurkit._search.job import Job


class CompileProgress(contextlib.ExitStack):
    """Shows compilation progress: a spinner on a terminal, or one line in a log."""

    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._spinner: Callable[[str], None] | None = None

    def announce(self, piece: str) -> None:
        if not self.pieces:
            messages.emit("compiling for this machine; later runs start at once", kind="")
            if sys.stderr.isatty():
                self._spinner = self.enter_context(_spinner())
        self.pieces.append(piece)
        if self._spinner:
            self._spinner(f"piece {len(self.pieces)}: {piece}")


@contextlib.contextmanager
def _spinner() -> Iterator[Callable[[str], None]]:
    from rich import progress

    from heurkit._cli.display import console

    text = progress.TextColumn("{task.description}", markup=False)
    columns = progress.SpinnerColumn(), progress.TimeElapsedColumn(), text
    screen = console(stderr=True)
    with progress.Progress(*columns, console=screen, transient=True, redirect_stdout=False) as line:
        task = line.add_task("")
        yield lambda text: line.update(task, description=messages.printable(text), refresh=True)


def compile_ahead(arguments: Namespace) -> int:
    settings = parse_assignments(arguments.set)
    jobs = _jobs(arguments.config, settings) if arguments.config else _forms(settings)
    warn_of_broken_plugins()
    with CompileProgress() as compiling:
        warnings = [job.compile(compiling.announce) for job in jobs]
    for warning in dict.fromkeys(text for own in warnings for text in own):
        messages.emit(warning, "warning")
    if not (folder := writable_folder()):
        messages.emit("no cache folder can be written; set HEURKIT_CACHE to a private one")
        return messages.FAILED
    count = len(compiling.pieces)
    done = f"Compiled {count} piece{'s' * (count > 1)} into" if count else "All is compiled, in"
    print(messages.printable(f"{done} {folder}"))
    return messages.DONE


def _jobs(path: Path, settings: dict[str, Any]) -> Iterable[Job]:
    """The jobs of a config. A comparison's are made lazily, since each holds its instance."""
    if (document := read_document(path, settings)).is_comparison:
        from heurkit._compare.study import plan, read_design

        return (Job(cell.config) for cell in plan(read_design(document)).cells)
    return [Job(resolve(document))]


def _forms(settings: dict[str, Any]) -> list[Job]:
    """A job for each form of each problem, except the forms that the settings do not fit."""
    jobs, refusals = [], []
    for kind in installed().kinds("problem").values():
        for problem in (one for one in kind.forms() if "neighborhoods" in one.recipe()):
            try:
                jobs.append(Job(resolve(Document({"problem": problem}, overrides=settings))))
            except InputError as error:
                refusals.append(error)
    if refusals and not (settings and jobs):
        raise refusals[0]
    return jobs
