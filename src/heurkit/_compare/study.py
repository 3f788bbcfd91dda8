"""Turns a comparison's config into the list of its runs."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from heurkit._base.errors import InputError, suggest
from heurkit._compare.fingerprint import Fingerprint, fingerprints
from heurkit._compare.instances import read_best, read_instances
from heurkit._compare.plugin_code import PluginCode
from heurkit._compare.variants import Variant, read_variants
from heurkit._config.building import OverriddenTable, read_table
from heurkit._config.config import Config
from heurkit._config.document import STUDY_TABLES, Document, merge_overrides
from heurkit._config.resolving import resolve
from heurkit._interfaces.component import Component
from heurkit._interfaces.settings import Settings, setting
from heurkit._search.job import Job

_MAX_RUNS = 1_000_000


@attrs.frozen
class CompareSettings(Settings):
    instances: list[Any] | None = setting(
        None, "Globs, or tables of problem settings with an optional name; else [problem]'s own."
    )
    seeds: int = setting(
        10, "Runs of a variant on an instance, with seeds from seed on.", minimum=1
    )
    baseline: str | None = setting(None, "The variant to test against; the first if unset.")
    best: Path | None = setting(None, "A CSV of best known costs, with the columns file and best.")
    target_gap: float | None = setting(
        None, "The report's target, in percent above the best; the median run if unset.", minimum=0
    )


@attrs.frozen
class Cell:
    variant: str
    instance: str
    config: Config
    fingerprint: Fingerprint

    @property
    def key(self) -> tuple[str, str]:
        """What its runs share with those of any variant that differs only in name."""
        return self.instance, self.fingerprint.value


@attrs.frozen
class Run:
    cell: Cell
    seed: int

    @property
    def key(self) -> tuple[str, str, str, int]:
        return self.cell.variant, self.cell.instance, self.cell.fingerprint.value, self.seed


class InstanceChecker:
    """Reads instances, to refuse a faulty one or a config that does not fit it.

    Outcomes are remembered, since a tuning plans a study on the same instances for each batch.
    """

    def __init__(self) -> None:
        self._checked: dict[str, list[tuple[object, list[str]]]] = defaultdict(list)

    def check(self, instance: str, config: Config) -> list[str]:
        tables = config.tables()
        kinds = [table["kind"] for table in tables["neighborhoods"]]
        key = tables["problem"], tables.get("constraints"), kinds
        for known, warnings in self._checked[instance]:
            if known == key:
                return warnings
        warnings = Job(config).problem.warnings()
        self._checked[instance].append((key, warnings))
        return warnings


@attrs.frozen
class Design:
    document: Document
    settings: CompareSettings
    variants: list[Variant]
    instances: dict[str, Any]
    """Each instance's changes to the problem table, by its name."""
    best: dict[str, float]
    """The best known costs, by instance."""
    skipped_seeds: int = 0
    checker: InstanceChecker = attrs.field(factory=InstanceChecker, eq=False)

    def baseline_among(self, variants: Mapping[str, Variant]) -> str:
        baseline = self.settings.baseline or next(iter(variants))
        if baseline in variants:
            return baseline
        cause = f"no variant {baseline!r}; {suggest(baseline, variants)}"
        if own := [name for name, one in variants.items() if one.curve == baseline]:
            cause = f"{baseline!r} is a sweep, so name one of its values, such as {own[0]!r}"
        raise self.document.error("compare.baseline", cause)

    def config(self, variant: Variant, instance: str) -> Config:
        document, changes = self.document, self.instances[instance]
        tables = {k: v for k, v in document.tables.items() if k not in STUDY_TABLES}
        tables |= variant.tables
        if isinstance(changes, Component):
            tables["problem"] = changes
        elif changes:
            changes = {key: value for key, value in changes.items() if key != "name"}
            tables["problem"] = OverriddenTable(tables.get("problem", {}), changes)
        prefixes = tuple(f"{table}." for table in STUDY_TABLES)
        shared = {k: v for k, v in document.overrides.items() if not k.startswith(prefixes)}
        overrides = merge_overrides(shared, variant.changes)
        document = attrs.evolve(document, tables=tables, overrides=overrides, varied=variant.varied)
        return resolve(document)


@attrs.frozen
class Study:
    design: Design
    variants: dict[str, Variant]
    """The variants by name, with one for each value of a sweep."""
    baseline: str
    cells: list[Cell]
    code: PluginCode
    warnings: list[str]
    """Warnings on the instances, and on runs that can never be resumed."""

    def runs(self) -> list[Run]:
        """All runs, seed by seed, so that an interrupted study is still balanced."""
        first = self.design.skipped_seeds
        numbers = range(first, first + self.design.settings.seeds)
        return [Run(cell, cell.config.seed + number) for number in numbers for cell in self.cells]


def read_design(document: Document) -> Design:
    settings = read_table(CompareSettings, "compare", document)
    variants, instances = read_variants(document), read_instances(settings.instances, document)
    best = read_best(settings.best, list(instances)) if settings.best else {}
    return Design(document, settings, variants, instances, best)


def plan(design: Design) -> Study:
    """Check the whole design, and read every instance, before anything runs."""
    document, variants = design.document, _expand_sweeps(design)
    if (count := design.settings.seeds * len(variants) * len(design.instances)) > _MAX_RUNS:
        raise document.error("compare.seeds", f"{count:,} runs are over the limit of {_MAX_RUNS:,}")
    baseline = design.baseline_among(variants)
    configs = {
        (name, instance): _config(design, variant, instance)
        for instance in design.instances
        for name, variant in variants.items()
    }
    digests, code = fingerprints(list(configs.values()))
    cells = [Cell(*key, configs[key], one) for key, one in zip(configs, digests, strict=True)]
    warnings = [*_instance_warnings(cells, design.checker), *_missing_best_warnings(design)]
    return Study(design, variants, baseline, cells, code, list(dict.fromkeys(warnings)))


def with_original_recipes(study: Study, stored: set[str]) -> Study:
    """The study under the recipe version, current or former, that best matches `stored`."""

    def matches(one: Study) -> int:
        own = (cell.fingerprint for cell in one.cells)
        return sum(digest.value in stored or digest.former in stored for digest in own)

    if not stored or matches(study) == len(study.cells):
        return study
    studies, oldest = [study], max(len(c.config.problem.former_recipes()) for c in study.cells)
    for age in range(1, oldest + 1):
        with contextlib.suppress(InputError):  # a setting may name what only today's recipe has
            document = attrs.evolve(study.design.document, recipe_age=age)
            studies.append(plan(attrs.evolve(study.design, document=document)))
    return max(studies, key=matches)


def _instance_warnings(cells: list[Cell], checker: InstanceChecker) -> Iterator[str]:
    if any(cell.config.constraints != cells[0].config.constraints for cell in cells):
        yield "The variants differ in their constraints, so their costs may not be comparable."
    for cell in cells:
        try:
            warnings = checker.check(cell.instance, cell.config)
        except InputError as error:
            place = f"in variant {cell.variant!r}, on {cell.instance}"
            raise InputError(f"{error}\n  {place}") from None
        yield from (f"{cell.instance}: {text}" for text in warnings)
        if reason := cell.fingerprint.unstable_reason:
            yield f"The code of {cell.variant!r} counts as changed each time, since {reason}."


def _missing_best_warnings(design: Design) -> Iterator[str]:
    lacking = [name for name in design.instances if not design.best.get(name)]
    if design.settings.best and lacking:
        some = ", ".join(lacking[:5]) + f" and {len(lacking) - 5} more" * (len(lacking) > 5)
        yield f"{design.settings.best} has no cost for {some}, which no gap covers."


def _expand_sweeps(design: Design) -> dict[str, Variant]:
    found: dict[str, Variant] = {}
    for variant in (point for one in design.variants for point in one.points()):
        if found.setdefault(variant.name, variant) is not variant:
            raise design.document.error("variants", f"two would be named {variant.name!r}")
    return found


def _config(design: Design, variant: Variant, instance: str) -> Config:
    try:
        return design.config(variant, instance)
    except InputError as error:
        raise InputError(f"{error}\n  in variant {variant.name!r}") from None
