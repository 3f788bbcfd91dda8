"""Turns a comparison's config into the list of its runs."""

import contextlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from heurkit._base.errors import InputError, suggest
from heurkit._compare.code import Code
from heurkit._compare.fingerprint import Fingerprint, fingerprints
from heurkit._compare.instances import read_instances
from heurkit._config.building import Changed
from heurkit._config.config import Config
from heurkit._config.document import Document
from heurkit._config.resolving import resolve
from heurkit._interfaces.component import Component
from heurkit._interfaces.settings import SettingError, Settings, build, setting
from heurkit._search.job import Job

_MAX_RUNS = 1_000_000


@attrs.frozen
class CompareSettings(Settings):
    """What a comparison runs."""

    instances: list[Any] | None = setting(
        None, "Globs, or tables of problem settings with an optional name; else [problem]'s own."
    )
    seeds: int = setting(
        10, "Runs of a variant on an instance, with seeds from seed on.", minimum=1
    )
    baseline: str | None = setting(None, "The variant to test against; the first if unset.")
    best: Path | None = setting(None, "A CSV of best known costs, with the columns file and best.")


@attrs.frozen
class Cell:
    """One variant on one instance."""

    variant: str
    instance: str
    config: Config
    fingerprint: Fingerprint


@attrs.frozen
class Run:
    cell: Cell
    seed: int

    @property
    def key(self) -> tuple[str, str, str, int]:
        return self.cell.variant, self.cell.instance, self.cell.fingerprint.value, self.seed


@attrs.frozen
class Study:
    document: Document
    settings: CompareSettings
    baseline: str
    cells: list[Cell]
    code: Code
    warnings: list[str]
    """What looks wrong in the instances, and which runs can never be resumed."""

    def runs(self) -> list[Run]:
        """Seed by seed, so that a study that is cut short is still balanced."""
        numbers = range(self.settings.seeds)
        return [Run(cell, cell.config.seed + number) for number in numbers for cell in self.cells]


def plan(document: Document) -> Study:
    """Check the whole design, and read every instance, before anything runs."""
    tables = dict(document.tables)
    variants = tables.pop("variants", {"default": {}})
    settings = _settings(tables.pop("compare", {}), document)
    if not (isinstance(variants, Mapping) and variants):
        raise document.error("variants", "needs a table for each variant, such as [variants.ca]")
    baseline = settings.baseline or next(iter(variants))
    if baseline not in variants:
        raise document.error(
            "compare.baseline", f"no variant {baseline!r}; {suggest(baseline, variants)}"
        )
    instances = read_instances(settings.instances, document)
    if (count := settings.seeds * len(variants) * len(instances)) > _MAX_RUNS:
        raise document.error("compare.seeds", f"{count:,} runs are over the limit of {_MAX_RUNS:,}")
    for key in document.overrides:
        if key.startswith("variants") and not any(
            key.startswith(f"variants.{name}.") for name in variants
        ):
            raise document.error(
                key, f"write variants.NAME.table.key, with one of {', '.join(variants)}"
            )
    configs = {
        (variant, instance): _config(tables, variant, own, changes, document)
        for instance, changes in instances.items()
        for variant, own in variants.items()
    }
    marks, code = fingerprints(list(configs.values()))
    cells = [Cell(*names, configs[names], mark) for names, mark in zip(configs, marks, strict=True)]
    return Study(document, settings, baseline, cells, code, list(dict.fromkeys(_remarks(cells))))


def as_begun(study: Study, stored: set[str]) -> Study:
    """The study by the recipes under which most of the `stored` fingerprints are its own."""

    def matches(one: Study) -> int:
        marks = (cell.fingerprint for cell in one.cells)
        return sum(mark.value in stored or mark.former in stored for mark in marks)

    if not stored or matches(study) == len(study.cells):
        return study
    studies, oldest = [study], max(len(c.config.problem.former_recipes()) for c in study.cells)
    for age in range(1, oldest + 1):
        with contextlib.suppress(InputError):  # a setting may name what only today's recipe has
            studies.append(plan(attrs.evolve(study.document, recipe_age=age)))
    return max(studies, key=matches)


def _remarks(cells: list[Cell]) -> Iterator[str]:
    """Read each instance, so that a faulty one, or what does not fit it, is refused here."""
    read: dict[str, list[Any]] = {}
    if any(cell.config.constraints != cells[0].config.constraints for cell in cells):
        yield "The variants differ in their constraints, so their costs may not be comparable."
    for cell in cells:
        tables = cell.config.tables()
        kinds = [table["kind"] for table in tables["neighborhoods"]]
        design = tables["problem"], tables.get("constraints"), kinds
        if design not in read.setdefault(cell.instance, []):
            read[cell.instance].append(design)
            yield from (f"{cell.instance}: {text}" for text in _job(cell).problem.warnings())
        if doubt := cell.fingerprint.doubt:
            yield f"The code of {cell.variant!r} counts as changed each time, since {doubt}."


def _job(cell: Cell) -> Job:
    try:
        return Job(cell.config)
    except InputError as error:
        raise InputError(f"{error}\n  in variant {cell.variant!r}, on {cell.instance}") from None


def _settings(table: Any, document: Document) -> CompareSettings:
    if not isinstance(table, Mapping):
        raise document.error("compare", "must be a table")
    if isinstance(table.get("best"), str):
        table = {**table, "best": document.folder / table["best"]}
    try:
        return build(CompareSettings, {**table, **document.under("compare")})
    except SettingError as error:
        raise document.error(f"compare.{error.key}", error.cause) from None


def _config(
    tables: dict[str, Any], variant: str, own: Any, instance: Any, document: Document
) -> Config:
    if not isinstance(own, Mapping) or "seed" in own:
        cause = "must be a table of tables, without seed: every variant gets the same seeds"
        raise document.error(f"variants.{variant}", cause)
    shared = {
        k: v for k, v in document.overrides.items() if not k.startswith(("compare.", "variants."))
    }
    overrides = shared | document.under(f"variants.{variant}")
    merged = {**tables, **own}
    if isinstance(instance, Component):
        merged["problem"] = instance
    elif instance:
        changes = {key: value for key, value in instance.items() if key != "name"}
        merged["problem"] = Changed(merged.get("problem", {}), changes)
    try:
        return resolve(attrs.evolve(document, tables=merged, overrides=overrides))
    except InputError as error:
        raise InputError(f"{error}\n  in variant {variant!r}") from None
