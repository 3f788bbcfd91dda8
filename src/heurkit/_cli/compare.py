"""`heurkit compare`."""

import json
import sys
from argparse import Namespace
from collections import Counter
from pathlib import Path

from rich import progress

from heurkit._base.errors import InputError
from heurkit._cli import messages
from heurkit._cli.common import overrides_of, warn_of_broken_plugins
from heurkit._cli.compiling import Compiling
from heurkit._cli.display import console, show, table
from heurkit._compare.api import Comparison, Listener, conduct
from heurkit._compare.folder import Record
from heurkit._compare.study import plan
from heurkit._compare.summary import OVERALL
from heurkit._compare.wording import CELLS, titles_for
from heurkit._config.document import read_document

_WIDE = 130
_TEST_TITLES = "Variant", "Gap %", "Moves", "Seconds", "A", "p", "Verdict"


class _Terminal(Listener):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder
        self.compiler = Compiling()
        self.bar = progress.Progress(
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            "runs,",
            progress.TimeRemainingColumn(),
            "remaining",
            console=console(stderr=True),
            transient=True,
            disable=not sys.stderr.isatty(),
        )

    def compiling(self, piece: str) -> None:
        self.compiler.announce(piece)

    def warn(self, message: str) -> None:
        messages.complain(message, "warning")

    def remark(self, message: str) -> None:
        super().remark(message)
        self.warn(message)

    def begin(self, stored: int, missing: int, set_aside: int) -> None:
        self.compiler.close()
        if set_aside:
            where = self.folder / "set-aside.jsonl"
            self.warn(
                f"{set_aside} stored runs no longer match the config, and are moved to {where}"
            )
        if stored:
            messages.complain(f"{stored} runs are stored already; {missing} to run", kind="")
        self.task = self.bar.add_task("", total=stored + missing, completed=stored)
        self.bar.start()

    def finished(self, record: Record) -> None:
        self.bar.advance(self.task)


def compare(arguments: Namespace) -> int:
    if len(arguments.out) > 1:
        raise InputError("--out: a comparison writes one folder")
    folder = arguments.out[0] if arguments.out else Path("results", arguments.config.stem)
    study = plan(read_document(arguments.config, overrides_of(arguments)))
    warn_of_broken_plugins()
    terminal = _Terminal(folder)
    try:
        comparison = conduct(study, folder, arguments.workers, arguments.scheduler, terminal)
    except KeyboardInterrupt:
        messages.complain(
            f"the finished runs are in {folder}; the same command runs the rest", kind=""
        )
        raise
    finally:
        terminal.compiler.close()
        if terminal.bar.live.is_started:
            terminal.bar.stop()
    errors = Counter((run["variant"], run["error"]) for run in comparison if run["error"])
    for (variant, error), count in errors.most_common(5):
        messages.complain(f"{count} runs of {variant!r} failed, and are retried next time: {error}")
    if arguments.json:
        print(
            json.dumps(
                {"summary": comparison.summary, "conclusions": comparison.conclusions}, indent=1
            )
        )
    else:
        _print(comparison, folder)
    return messages.FAILED if errors else messages.DONE


def _print(comparison: Comparison, folder: Path) -> None:
    """One table where there is room, and else the costs and the tests in two."""
    rows = comparison.summary
    if len({row["instance"] for row in rows}) == 2:  # one instance is its own overall
        rows = [row for row in rows if row["instance"] != OVERALL]
    titles = titles_for(rows)
    parts = [titles]
    if console().width < _WIDE:
        parts = [
            [t for t in titles if t not in _TEST_TITLES[1:]],
            [t for t in titles if t in _TEST_TITLES],
        ]
    names = [row["instance"] if row["variant"] == rows[0]["variant"] else "" for row in rows]
    tables = [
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
    show(*tables, "\n".join([*comparison.conclusions, f"The report is {folder / 'report.html'}"]))
