"""`compare`: plan, resume, run what is missing, and report."""

import contextlib
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from heurkit._api import overrides
from heurkit._base.files import write_whole
from heurkit._compare.folder import SET_ASIDE, Folder
from heurkit._compare.report import report
from heurkit._compare.runner import Listener, Runner
from heurkit._compare.study import Study, as_begun, plan
from heurkit._compare.summary import Row, read_best, summarize, to_csv
from heurkit._compare.wording import conclusions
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
_MIGRATED = (
    "{} runs were kept from an earlier release, which did not record a plugin's helpers and "
    "constants. If those were edited since, use a new folder."
)


@attrs.frozen
class Comparison:
    """Both lists hold flat rows, which go straight into a data frame. Iterating gives `runs`."""

    runs: list[dict[str, Any]] = attrs.field(repr=False)
    """A row a run. `error` is None unless the run failed."""
    summary: list[Row] = attrs.field(repr=False)
    """The rows of `summary.csv`."""
    conclusions: list[str]
    warnings: list[str] = attrs.Factory(list)
    """What looks wrong in the instances, or casts doubt on stored runs."""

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
    study = plan(read_document(config, overrides(settings, time=time, moves=moves, seed=seed)))
    with contextlib.ExitStack() as stack:
        path = Path(stack.enter_context(tempfile.TemporaryDirectory()) if out is None else out)
        runner = stack.enter_context(contextlib.closing(Runner(workers, scheduler, Listener())))
        return conduct(study, path, runner, with_report=out is not None)


def conduct(study: Study, path: Path, runner: Runner, with_report: bool = True) -> Comparison:
    variants = list(dict.fromkeys(cell.variant for cell in study.cells))
    instances = list(dict.fromkeys(cell.instance for cell in study.cells))
    best = read_best(study.settings.best, instances) if study.settings.best else {}
    listener, folder = runner.listener, Folder(path)
    with folder.opened():
        study = as_begun(study, folder.fingerprints())
        runs = study.runs()
        if study.document.recipe_age:
            listener.remark(_FORMER_RECIPE)
        for warning in study.warnings:
            listener.remark(warning)
        if migrated := folder.migrate(runs):
            listener.remark(_MIGRATED.format(migrated))
        missing, set_aside = folder.resume(runs)
        if missing or set_aside:  # they would describe other runs than those in the folder
            for name in ("summary.csv", "report.html"):
                (path / name).unlink(missing_ok=True)
        if set_aside:
            listener.remark(_SET_ASIDE.format(set_aside, path / SET_ASIDE))
        if folder.records:
            listener.tell(f"{len(folder.records)} runs are stored already; {len(missing)} to run")
        runner.compile(missing)
        listener.begin("runs", len(runs), len(folder.records))
        for record in runner.run(missing, study.code):
            folder.add(record)
            listener.advance()
        records = sorted(
            folder.records,
            key=lambda r: (instances.index(r["instance"]), variants.index(r["variant"]), r["seed"]),
        )
        rows = summarize(records, variants, instances, study.baseline, best)
        if with_report:
            write_whole(path / "summary.csv", to_csv(rows))
            write_whole(path / "report.html", report(study, records, rows))
    flat = [{column: record.get(column) for column in _RUN_COLUMNS} for record in records]
    return Comparison(flat, rows, conclusions(rows, study.baseline), listener.remarks)
