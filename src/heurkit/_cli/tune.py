"""`heurkit tune`."""

import json
from argparse import Namespace

from heurkit._base.credentials import without_credentials
from heurkit._cli.common import overrides_of
from heurkit._cli.compare import exit_code, folder_of, tables, watched_runner
from heurkit._cli.display import show, table
from heurkit._config.document import read_document
from heurkit._tune import api
from heurkit._tune.setup import read_setup


def tune(arguments: Namespace) -> int:
    path = folder_of(arguments, f"{arguments.config.stem}-tuned")
    setup = read_setup(read_document(arguments.config, overrides_of(arguments)))
    with watched_runner(arguments, path) as runner:
        tuning = api.tune(setup, path, runner)
    validation, settings = tuning.validation, tuning.settings
    code = exit_code(*filter(None, [validation.test, validation.training]))
    if arguments.json:
        found = {
            "settings": {search.name: validation.kept(search) for search in validation.searches},
            "importances": tuning.importances,
            "summary": validation.test.rows,
            "conclusions": validation.conclusions(),
            "warnings": runner.listener.warnings,
        }
        print(without_credentials(json.dumps(found, indent=1, default=str)))
        return code
    suffix = f", which is {validation.winner().name}'s" * (len(validation.searches) > 1)
    files = f"The config to run is {path / api.BEST}{suffix}. The report is {path / 'report.html'}"
    show(
        table(settings.columns, settings.rows, settings.texts),
        settings.note,
        *tables(validation.test, by_instance=False),
        "\n".join([*validation.conclusions(), files]),
    )
    return code
