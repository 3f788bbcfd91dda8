import contextlib
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import attrs

from heurkit._api import overrides
from heurkit._compare.folder import READ_DIFFERENTLY, SET_ASIDE, Record, ResultFolder, cell_key_of
from heurkit._compare.readings import reread_cells
from heurkit._compare.report import delete_report, write_report
from heurkit._compare.results import StudyResults
from heurkit._compare.runner import Listener, Runner
from heurkit._compare.study import Cell, Study, plan, read_design, with_original_recipes
from heurkit._compare.summary import Row, RunTable
from heurkit._config.document import Source, read_document

_RUN_COLUMNS = (
    "variant",
    "instance",
    "seed",
    "cost",
    "penalty",
    "feasible",
    "moves",
    "seconds",
    "stopped",
    "error",
)
_FORMER_RECIPE = (
    "This folder was begun with an earlier release's recipe, and goes on with that. "
    "For the present recipe, use a new folder."
)
_SET_ASIDE = "{} stored runs no longer match the config, and are moved to {}"
_READ_DIFFERENTLY = (
    "{}: a stored solution no longer has its stored figures, so the instance is read differently "
    "now, as may happen after an upgrade. {} stored runs do not count, and are moved to {}"
)
_MIGRATED = (
    "{} runs were kept from an earlier release, which did not record a plugin's helpers and "
    "constants. If those were edited since, use a new folder."
)


@attrs.frozen
class Comparison:
    """The outcome of `compare`, as flat rows that suit a data frame. Iterating gives `runs`."""

    runs: list[dict[str, Any]] = attrs.field(repr=False)
    """One row for each run. `error` is None unless the run failed."""
    summary: list[Row] = attrs.field(repr=False)
    """The rows of `summary.csv`."""
    conclusions: list[str]
    warnings: list[str] = attrs.Factory(list)
    """Warnings on the instances and on stored runs."""

    def __iter__(self) -> Any:
        return iter(self.runs)

    def __len__(self) -> int:
        return len(self.runs)


def compare(
    config: Source,
    out: str | os.PathLike[str] | None = None,
    *,
    time: float | None = None,
    moves: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Comparison:
    """Run every variant on every instance and seed. With `out`, save, resume and report there."""
    document = read_document(config, overrides(settings, time=time, moves=moves, seed=seed))
    study = plan(read_design(document))
    with contextlib.ExitStack() as stack:
        path = Path(stack.enter_context(tempfile.TemporaryDirectory()) if out is None else out)
        runner = stack.enter_context(contextlib.closing(Runner(workers, scheduler, Listener())))
        with ResultFolder(path).opened() as folder:
            results = run_study(study, folder, runner)
            if out is not None:
                write_report(results, path)
    records = results.runs.records
    runs = [{column: record.get(column) for column in _RUN_COLUMNS} for record in records]
    return Comparison(runs, results.rows, results.conclusions(), runner.listener.warnings)


def run_study(study: Study, folder: ResultFolder, runner: Runner) -> StudyResults:
    """Execute the runs that the folder lacks, and return the results of all."""
    listener = runner.listener
    study = resumed(study, folder, listener)
    runs = study.runs()
    if migrated := folder.migrate(runs):
        listener.warning(_MIGRATED.format(migrated))
    if reread := reread_cells(study.cells, folder.stored()):
        keys = {cell.key for cell in reread}
        retire(folder, reread, lambda run: cell_key_of(run) in keys, listener)
    missing, set_aside = folder.resume(runs)
    if missing or set_aside:  # it would describe other runs than those in the folder
        delete_report(folder.path)
    if set_aside:
        listener.warning(_SET_ASIDE.format(set_aside, folder.path / SET_ASIDE))
    if folder.records:
        listener.info(f"{len(folder.records)} runs are stored already; {len(missing)} to run")
    runner.compile(missing, study.code)
    listener.begin("runs", len(runs), len(folder.records))
    for record in runner.run(missing, study.code):
        folder.add(record)
        listener.advance()
    places = {(cell.variant, cell.instance): place for place, cell in enumerate(study.cells)}
    records = sorted(folder.records, key=lambda r: (places[r["variant"], r["instance"]], r["seed"]))
    return StudyResults(study, RunTable(records, study.design.best))


def retire(
    folder: ResultFolder,
    reread: Iterable[Cell],
    is_outdated: Callable[[Record], bool],
    listener: Listener,
) -> None:
    """Take the runs on an earlier reading out of a folder, with the report that counts them."""
    if count := folder.retire(is_outdated):
        delete_report(folder.path)
        names = ", ".join(dict.fromkeys(cell.instance for cell in reread))
        listener.warning(_READ_DIFFERENTLY.format(names, count, folder.path / READ_DIFFERENTLY))


def resumed(study: Study, folder: ResultFolder, listener: Listener) -> Study:
    """The study under the recipes that the folder began with. Its warnings go to `listener`."""
    study = with_original_recipes(study, folder.fingerprints())
    if study.design.document.recipe_age:
        listener.warning(_FORMER_RECIPE)
    for warning in study.warnings:
        listener.warning(warning)
    return study
