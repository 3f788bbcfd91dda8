"""`heurkit compare`."""

import json
from argparse import Namespace
from collections import Counter
from pathlib import Path

from heurkit._base.errors import InputError
from heurkit._cli import messages
from heurkit._cli.common import overrides_of
from heurkit._cli.display import console, show, table
from heurkit._cli.terminal import watched_runner
from heurkit._compare.api import Comparison, conduct
from heurkit._compare.study import plan
from heurkit._compare.summary import OVERALL
from heurkit._compare.wording import CELLS, titles_for
from heurkit._config.document import read_document

_WIDE = 130
_TEST_TITLES = "Variant", "Gap %", "Moves", "Seconds", "A", "p", "Verdict"


def compare(arguments: Namespace) -> int:
    if len(arguments.out) > 1:
        raise InputError("--out: a comparison writes one folder")
    folder = arguments.out[0] if arguments.out else Path("results", arguments.config.stem)
    study = plan(read_document(arguments.config, overrides_of(arguments)))
    with watched_runner(arguments, folder) as runner:
        comparison = conduct(study, folder, runner)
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
