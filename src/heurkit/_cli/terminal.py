"""What a terminal shows while a comparison or a tuning runs."""

import contextlib
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from rich import progress

from heurkit._cli import messages
from heurkit._cli.common import warn_of_broken_plugins
from heurkit._cli.compile import CompileProgress
from heurkit._cli.display import console
from heurkit._compare.runner import Listener, Runner


@contextlib.contextmanager
def watched_runner(arguments: Namespace, folder: Path) -> Iterator[Runner]:
    warn_of_broken_plugins()
    with (
        contextlib.closing(_Terminal()) as terminal,
        contextlib.closing(Runner(arguments.workers, arguments.scheduler, terminal)) as runner,
    ):
        try:
            yield runner
        except KeyboardInterrupt:
            terminal.info(f"the finished runs are in {folder}; the same command runs the rest")
            raise


class _Terminal(Listener):
    def __init__(self) -> None:
        super().__init__()
        self._warned: set[str] = set()
        self._compiler = CompileProgress()
        self._bar = progress.Progress(
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            "{task.description},",
            progress.TimeRemainingColumn(),
            "remaining",
            console=console(stderr=True),
            transient=True,
            disable=not sys.stderr.isatty(),
        )

    def compiling(self, piece: str) -> None:
        if not self._bar.tasks:  # two live displays would garble each other
            self._compiler.announce(piece)

    def warn_uncompiled(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            messages.print_message(message, "warning")

    def warning(self, message: str) -> None:
        super().warning(message)
        self.warn_uncompiled(message)

    def info(self, message: str) -> None:
        messages.print_message(message, kind="")

    def begin(self, unit: str, total: int, done: int) -> None:
        self._compiler.close()
        for task in self._bar.task_ids:
            self._bar.remove_task(task)
        self._bar.add_task(unit, total=total, completed=done)
        self._bar.start()

    def advance(self) -> None:
        self._bar.advance(self._bar.task_ids[0])

    def close(self) -> None:
        self._compiler.close()
        if self._bar.live.is_started:
            self._bar.stop()
