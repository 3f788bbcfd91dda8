"""The plan of a tuning, checked before anything runs."""

import random
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs

from heurkit._base.errors import suggest
from heurkit._compare.statistics import MIN_PAIRS
from heurkit._compare.study import Design, Study, plan, read_design
from heurkit._compare.variants import Variant
from heurkit._config.document import Document
from heurkit._tune.ranges import Domain, Range, TuneSettings, read_tune
from heurkit._tune.sampler import proposals
from heurkit._tune.space import Space

_MIN_INSTANCES_TO_SPLIT = 4
_WARNINGS = {
    "problem": "changes the problem, so the costs of trials may not be comparable",
    "constraints": "changes a constraint, so the costs of trials may not be comparable",
    "stop": "changes the budget, and time does not count against a trial",
}


@attrs.frozen
class Setup:
    design: Design
    settings: TuneSettings
    domains: dict[str, Domain]
    baseline: str
    holdout: list[str]

    @property
    def train_instances(self) -> list[str]:
        return [name for name in self.design.instances if name not in self.holdout]

    @property
    def test_instances(self) -> list[str]:
        return self.holdout or self.train_instances

    @property
    def has_variants(self) -> bool:
        return "variants" in self.design.document.tables

    def names(self, variant: str) -> tuple[str, str]:
        """The names of a variant's untuned and tuned versions in the final test."""
        return (variant, f"{variant}-tuned") if self.has_variants else ("given", "tuned")

    def with_document(self, document: Document) -> "Setup":
        return attrs.evolve(self, design=attrs.evolve(self.design, document=document))

    def given(self) -> Study:
        variants = [one.changed(one.name, {}) for one in self.design.variants]
        return plan(self._design(variants, self.train_instances, baseline=None))

    def test(self, found: Mapping[str, Mapping[str, Any]], instances: Sequence[str]) -> Study:
        """The final test: each variant untuned and with `found`, on seeds that no trial had."""
        pairs, sweeps = [], []
        for variant in self.design.variants:
            given, tuned = self.names(variant.name)
            pairs += [variant.changed(given, {}), variant.changed(tuned, found[variant.name])]
            if variant.sweep and instances == self.test_instances:
                sweeps.append(attrs.evolve(pairs[-1], name=f"{given}-swept", sweep=variant.sweep))
        baseline = self.names(self.baseline)[len(self.design.variants) > 1]
        seeds = self.settings.test_seeds
        design = self._design([*pairs, *sweeps], instances, baseline=baseline, seeds=seeds)
        return plan(attrs.evolve(design, skipped_seeds=self.design.settings.seeds))

    def spaces(self, given: Study) -> list[Space]:
        spaces = [Space(given.design, one, self.domains) for one in given.design.variants]
        for key in self.domains:
            if all(key in space.inapplicable for space in spaces):
                raise self.design.document.error("tune.ranges", str(spaces[0].inapplicable[key]))
        return spaces

    def _design(self, variants: list[Variant], names: Sequence[str], **changes: Any) -> Design:
        return attrs.evolve(
            self.design,
            variants=variants,
            instances={name: self.design.instances[name] for name in names},
            settings=attrs.evolve(self.design.settings, **changes),
        )


def read_setup(document: Document) -> Setup:
    settings, domains = read_tune(document)
    design = read_design(document)
    baseline = design.baseline_among({variant.name: variant for variant in design.variants})
    return Setup(design, settings, domains, baseline, _holdout(design, settings.hold_back))


def dry_run(setup: Setup, spaces: Sequence[Space]) -> None:
    """Plan the final test for a sample trial, so that errors in it show before the race."""
    found, error = {}, setup.design.document.error
    for space in spaces:
        if not (points := proposals(space, [], [], 1, 0)):
            lows = {k: own.low if isinstance(own, Range) else 0 for k, own in space.domains.items()}
            fault = space.fault(space.settings(lows))
            raise error("tune.ranges", f"these settings cannot stand together: {fault}")
        found[space.variant.name] = settings = space.settings(points[0])
        if key := space.ineffective_key(settings):
            raise error(f"tune.ranges.{key}", "has no effect, since another range overrides it")
    setup.test(found, setup.test_instances)


def setup_warnings(setup: Setup, spaces: Sequence[Space]) -> Iterator[str]:
    for key in setup.domains:
        if warning := _WARNINGS.get(key.partition(".")[0]):
            yield f"Tuning {key} {warning}."
    for space in spaces:
        for key, fault in space.inapplicable.items():
            cause = (fault.cause if fault.key == key else str(fault)).partition(";")[0]
            yield f"The range of {key} does not apply to {space.variant.name!r} ({cause})."
    if (count := setup.settings.test_seeds * len(setup.test_instances)) < MIN_PAIRS:
        yield f"No gain can show in {count} runs; raise tune.test_seeds."


def _holdout(design: Design, wanted: int | list[str] | None) -> list[str]:
    """The held-out instances. A count is drawn at random, since lists often repeat a pattern."""
    names = list(design.instances)
    if wanted is None:
        wanted = len(names) // 3 if len(names) >= _MIN_INSTANCES_TO_SPLIT else 0
    if isinstance(wanted, int):
        lots = random.Random(0)
        wanted = sorted(names, key=lambda _: lots.random())[:wanted]
    for name in wanted:
        if name not in names:
            cause = f"no instance {name!r}; {suggest(name, names)}"
            raise design.document.error("tune.hold_back", cause)
    if set(wanted) == set(names):
        raise design.document.error("tune.hold_back", "leaves no instance to tune on")
    return [name for name in names if name in wanted]
