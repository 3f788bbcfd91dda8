"""A tuning from beginning to end: race the trials, test the best, and write the folder."""

import re
from pathlib import Path
from typing import Any

import attrs

from heurkit._base.files import require_writable, write_atomically
from heurkit._compare.api import resumed, retire, run_study
from heurkit._compare.folder import ResultFolder, cell_key_of
from heurkit._compare.readings import reread_cells
from heurkit._compare.report import delete_report, write_report
from heurkit._compare.results import StudyResults
from heurkit._compare.runner import Listener, Runner
from heurkit._compare.study import Study
from heurkit._compare.summary import to_csv
from heurkit._interfaces.settings import hides_credentials
from heurkit._report.panels import Table
from heurkit._tune import views
from heurkit._tune.best import as_toml
from heurkit._tune.race import Race
from heurkit._tune.sampler import importances
from heurkit._tune.setup import Setup, dry_run, setup_warnings
from heurkit._tune.trial_store import TrialStore
from heurkit._tune.trials import VariantTrials
from heurkit._tune.validation import Validation

BEST = "best.toml"
_TRIALS, _TRAINING = "trials", "tuned-on"
_MASKED = "The credentials in an address are left out of {}; give the address with --set to run it."
_UNCHECKED = (
    "An earlier release stored the trials on {} without solutions, so a change in the reading "
    "would not show. If this release reads the instances differently, use a new folder."
)


@attrs.frozen
class Tuning:
    validation: Validation
    importances: views.Importances
    settings: Table


def tune(setup: Setup, path: Path, runner: Runner) -> Tuning:
    listener, given = runner.listener, setup.given()
    dry_run(setup, spaces := setup.spaces(given))
    for warning in (warnings := list(setup_warnings(setup, spaces))):
        listener.warning(warning)
    with (
        ResultFolder(path).opened() as folder,
        ResultFolder(path / _TRIALS).opened() as trials,
    ):
        for name in (BEST, *_files(setup).values()):
            require_writable(path / name, filter(None, [setup.design.document.path]))
        given = resumed(given, trials, listener)
        if given.design.document.recipe_age:  # the folder was begun with a former recipe
            setup, spaces = setup.with_document(given.design.document), setup.spaces(given)
        searches = [VariantTrials(space) for space in spaces]
        _check_readings(given, [trials, ResultFolder(path / _TRAINING), folder], listener)
        if stored := len(store := TrialStore(trials, given)):
            listener.info(f"{stored} runs of trials are stored already")
        Race(given, setup.settings, store, runner).run(searches)
        write_atomically(path / "trials.csv", to_csv(views.trial_rows(setup, searches)))

        listener.info("testing the best trial against the given settings")
        found = {search.name: search.settings for search in searches}
        test = run_study(setup.test(found, setup.test_instances), folder, runner)
        training = _training_results(setup, found, path, runner)
        validation = Validation(setup, searches, test, training)
        _write_configs(validation, path, runner)
        shares = {one.name: importances(one.space, one.scored()) for one in searches}
        table = views.settings_table(setup, given, searches, shares)
        section = views.section(setup, searches, table)
        write_report(test, path, validation.conclusions(), [section], warnings)
    return Tuning(validation, shares, table)


def _check_readings(given: Study, folders: list[ResultFolder], listener: Listener) -> None:
    """Retire all runs on an instance that is read differently now, the trials' first.

    The trials of earlier releases have no solutions, so those of the final test speak for them.
    """
    records = [run for folder in folders for run in folder.stored() if "error" not in run]
    reread = reread_cells(given.cells, records)
    names = {cell.instance for cell in reread}
    for folder in folders if reread else ():
        retire(folder, reread, lambda run: run["instance"] in names, listener)
    keys = {cell.key for cell in given.cells}
    own = [run for run in records if cell_key_of(run) in keys]
    checked = {run["instance"] for run in own if "solution" in run}
    if unchecked := {run["instance"] for run in own} - checked:
        listener.warning(_UNCHECKED.format(", ".join(sorted(unchecked))))


def _training_results(
    setup: Setup, found: dict[str, Any], path: Path, runner: Runner
) -> StudyResults | None:
    """Test on the training instances too, to tell overfitting from no gain at all."""
    if not setup.holdout:
        delete_report(path / _TRAINING)
        return None
    with ResultFolder(path / _TRAINING).opened() as folder:
        results = run_study(setup.test(found, setup.train_instances), folder, runner)
        write_report(results, folder.path)
    return results


def _files(setup: Setup) -> dict[str, str]:
    """The file name of each variant's tuned config, if the config has variants."""
    names = [variant.name for variant in setup.design.variants if setup.has_variants]
    stems = [re.sub(r"[^\w.-]+", "-", name)[:50] for name in names]
    if len({stem.casefold() for stem in stems}) < len(stems):
        stems = [f"{number}-{stem}" for number, stem in enumerate(stems, 1)]
    return {name: f"best-{stem}.toml" for name, stem in zip(names, stems, strict=True)}


def _write_configs(validation: Validation, path: Path, runner: Runner) -> None:
    setup, winner, files = validation.setup, validation.winner(), _files(validation.setup)
    for search in validation.searches:
        kept = validation.kept(search)
        variant = search.space.variant.changed(search.name, kept)
        config = setup.design.config(variant, next(iter(setup.design.instances)))
        title = f"The variant {search.name}" if setup.has_variants else "The config"
        content = as_toml(config, title, kept)
        for name in filter(None, [files.get(search.name), BEST * (search is winner)]):
            write_atomically(path / name, content)
        if any(hides_credentials(component) for component in config.all_components()):
            runner.listener.warning(_MASKED.format(path / BEST))
