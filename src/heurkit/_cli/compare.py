"""`heurkit compare`, and the progress display that it shares with `heurkit tune`."""

import contextlib
import json
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from rich import progress
from rich.table import Table

from heurkit._base.errors import InputError
from heurkit._cli import messages
from heurkit._cli.common import overrides_of, warn_of_broken_plugins
from heurkit._cli.compile import CompileProgress
from heurkit._cli.display import console, show, table
from heurkit._compare.api import run_study
from heurkit._compare.folder import ResultFolder
from heurkit._compare.formatting import CELLS, titles_for
from heurkit._compare.report import write_report
from heurkit._compare.results import StudyResults
from heurkit._compare.runner import Listener, Runner
from heurkit._compare.study import plan, read_design
from heurkit._compare.summary import OVERALL, Row
from heurkit._config.document import read_document

_WIDE = 160
_TEST_TITLES = "Change %", "Moves", "Seconds", "A", "p", "Verdict"
_SHOWN_ERRORS = 5


def compare(arguments: Namespace) -> int:
    path = folder_of(arguments, arguments.config.stem)
    study = plan(read_design(read_document(arguments.config, overrides_of(arguments))))
    with watched_runner(arguments, path) as runner, ResultFolder(path).opened() as folder:
        results = run_study(study, folder, runner)
        write_report(results, path)
    code, conclusions = exit_code(results), results.conclusions()
    if arguments.json:
        print(json.dumps({"summary": results.rows, "conclusions": conclusions}, indent=1))
    else:
        show(*tables(results), "\n".join([*conclusions, f"The report is {path / 'report.html'}"]))
    return code


def folder_of(arguments: Namespace, default: str) -> Path:
    if len(arguments.out) > 1:
        raise InputError("--out: a comparison writes one folder")
    return Path(arguments.out[0]) if arguments.out else Path("results", default)


def exit_code(*results: StudyResults) -> int:
    """Report the failed runs, and return the exit code."""
    records = (record for one in results for record in one.runs.records)
    errors = Counter((run["variant"], run["error"]) for run in records if "error" in run)
    for (variant, error), count in errors.most_common(_SHOWN_ERRORS):
        messages.emit(f"{count} runs of {variant!r} failed, and are retried next time: {error}")
    if (rest := len(errors) - _SHOWN_ERRORS) > 0:
        messages.emit(f"and {rest} more; the report has the cause of each failure")
    return messages.FAILED if errors else messages.DONE


def tables(results: StudyResults, by_instance: bool = True) -> list[Table]:
    """The summary tables. Rows by instance are omitted for a sweep, and for a single instance."""
    each = [row for row in results.rows if row["instance"] != OVERALL]
    if len(results.instances) == 1:
        return _tables(each, is_pooled=False)
    overall = _tables(results.rows_of(), is_pooled=True)
    if not by_instance or any(variant.point for variant in results.study.variants.values()):
        return overall
    return [*_tables(each, is_pooled=False), *overall]


def _tables(rows: Sequence[Row], is_pooled: bool) -> list[Table]:
    """One table on a wide terminal, or else separate ones for costs and tests."""
    titles = titles_for(rows, is_pooled)
    parts = [titles]
    if console().width < _WIDE:
        tests = [title for title in titles if title in _TEST_TITLES]
        parts = [[title for title in titles if title not in tests], ["Variant", *tests]]
    names = [row["instance"] if row["variant"] == rows[0]["variant"] else "" for row in rows]
    return [
        table(
            ["Instance", *part],
            (
                [name, *(CELLS[title](row) for title in part)]
                for name, row in zip(names, rows, strict=True)
            ),
            texts=[0, 1, *([len(part)] if "Verdict" in part else [])],
        )
        for part in parts
    ]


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
            messages.emit(message, "warning")

    def warning(self, message: str) -> None:
        super().warning(message)
        self.warn_uncompiled(message)

    def info(self, message: str) -> None:
        messages.emit(message, kind="")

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
