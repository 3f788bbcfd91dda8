"""Racing: runs trials in batches, seed by seed, and prunes those that fall behind.

What is tried and dropped depends on results alone, never on which worker ends first.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import attrs

from heurkit._base.errors import PluginError
from heurkit._compare.runner import Runner
from heurkit._compare.study import Study, plan
from heurkit._config.document import assignments
from heurkit._jit.digest import digest
from heurkit._tune.ranges import TuneSettings
from heurkit._tune.sampler import proposals
from heurkit._tune.trial_store import TrialStore
from heurkit._tune.trials import Trial, VariantTrials

_MIN_RUNS = 4


@attrs.frozen
class Race:
    given: Study
    """The untuned variants, on the training instances and seeds."""
    settings: TuneSettings
    store: TrialStore
    runner: Runner

    def run(self, searches: Sequence[VariantTrials]) -> None:
        count, listener = self.settings.trials, self.runner.listener
        missing = [run for run in self.given.runs() if self.store.lacks(run)]
        self.runner.compile(missing, self.given.code)
        listener.begin("trials", len(searches) * (count + 1), 0)
        for last in (*range(self.settings.batch, count, self.settings.batch), count):
            batches = {one: batch for one in searches if (batch := self._batch(one, last))}
            if not batches:
                break
            self._race(batches)
            for search, batch in batches.items():
                self._conclude(search, batch)
        for search in searches:
            self._report_failures(search)

    def _batch(self, search: VariantTrials, last: int) -> list[Trial]:
        """The next trials, up to number `last`. The first batch includes the untuned variant."""
        cells = [cell for cell in self.given.cells if cell.variant == search.name]
        space, seed = search.space, cells[0].config.seed
        marks = [cell.fingerprint.value for cell in cells]
        key = digest(search.name, repr(space.domains), seed, marks)
        taken = self.store.proposals(key)
        if space.domains and len(taken) < last:
            count, seed = last - len(taken), 100_000 * seed + 2 * len(taken)
            self.store.propose(key, proposals(space, search.scored(), taken, count, seed))
        points = list(enumerate([{}, *self.store.proposals(key)]))
        return [search.trial(*point) for point in points[len(search.trials) : last + 1]]

    def _race(self, batches: dict[VariantTrials, list[Trial]]) -> None:
        variants = {trial: own.variant(trial) for own, batch in batches.items() for trial in batch}
        study = plan(attrs.evolve(self.given.design, variants=list(variants.values())))
        running = {variant.name: trial for trial, variant in variants.items()}
        runs, width, done = study.runs(), len(study.cells), 0
        for seeds in self._rounds():
            due = [run for run in runs[done * width : seeds * width] if run.cell.variant in running]
            missing, done = [run for run in due if self.store.lacks(run)], seeds
            for record in self.runner.run(missing, study.code):
                self.store.add(record)
            for run in due:
                running[run.cell.variant].runs.append(self.store.record(run))
            is_last = seeds == study.design.settings.seeds
            for search, batch in batches.items():
                candidates = [trial for trial in batch if not trial.is_dropped]
                if candidates and not is_last:
                    search.prune(candidates)
            for name in [name for name, trial in running.items() if is_last or trial.is_dropped]:
                del running[name]
                self.runner.listener.advance()

    def _rounds(self) -> Iterator[int]:
        """The number of seeds at each pruning point, and at the end."""
        design = self.given.design
        seeds = math.ceil(_MIN_RUNS / len(design.instances))
        while seeds < design.settings.seeds:
            yield seeds
            seeds *= 2
        yield design.settings.seeds

    def _conclude(self, search: VariantTrials, batch: list[Trial]) -> None:
        before, best = search.best, search.conclude(batch)
        suffix = self._suffix(search)
        if all("error" in run for run in best.runs):
            raise PluginError(f"every trial{suffix} failed: {best.runs[0]['error']}")
        if best is not before and best.number:
            settings = assignments(best.settings)
            self.runner.listener.info(f"trial {best.number}{suffix} leads: {settings}")

    def _report_failures(self, search: VariantTrials) -> None:
        listener, suffix = self.runner.listener, self._suffix(search)
        runs = (run for trial in search.trials for run in trial.runs)
        for error, count in Counter(run["error"] for run in runs if "error" in run).most_common(3):
            listener.warning(
                f"{count} runs{suffix} failed, and count against their trials: {error}"
            )
        if 0 < (count := len(search.trials) - 1) < self.settings.trials:
            listener.info(f"the ranges hold no more than {count} trials{suffix}")

    def _suffix(self, search: VariantTrials) -> str:
        return f" of {search.name}" if len(self.given.variants) > 1 else ""
