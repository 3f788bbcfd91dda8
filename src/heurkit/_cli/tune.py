"""`heurkit tune`."""

import json
from argparse import Namespace

from heurkit._base.credentials import without_credentials
from heurkit._cli.common import overrides_of
from heurkit._cli.compare import exit_code, folder_of, tables
from heurkit._cli.display import show, table
from heurkit._cli.terminal import watched_runner
from heurkit._config.document import read_document
from heurkit._tune import api
from heurkit._tune.setup import read_setup


def tune(arguments: Namespace) -> int:
    path = folder_of(arguments, f"{arguments.config.stem}-tuned")
    setup = read_setup(read_document(arguments.config, overrides_of(arguments)))
    with watched_runner(arguments, path) as runner:
        tuning = api.tune(setup, path, runner)
    verdict, settings = tuning.verdict, tuning.settings
    code = exit_code(*filter(None, [verdict.closing, verdict.familiar]))
    if arguments.json:
        found = {
            "settings": {contest.name: verdict.kept(contest) for contest in verdict.contests},
            "importances": tuning.importances,
            "summary": verdict.closing.rows,
            "conclusions": verdict.conclusions(),
            "warnings": runner.listener.remarks,
        }
        print(without_credentials(json.dumps(found, indent=1, default=str)))
        return code
    whose = f", which is {verdict.winner().name}'s" * (len(verdict.contests) > 1)
    files = f"The config to run is {path / api.BEST}{whose}. The report is {path / 'report.html'}"
    show(
        table(settings.columns, settings.rows, settings.texts),
        settings.note,
        *tables(verdict.closing, by_instance=False),
        "\n".join([*verdict.conclusions(), files]),
    )
    return code
