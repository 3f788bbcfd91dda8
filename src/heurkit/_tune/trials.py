"""The trials of one variant."""

from typing import Any

import attrs

from heurkit._compare.folder import Record
from heurkit._compare.variants import Variant
from heurkit._tune import ranking
from heurkit._tune.sampler import Scored
from heurkit._tune.space import Params, Space


@attrs.define(eq=False)
class Trial:
    number: int
    """0 is the variant as it was given, which has no `params`."""
    params: Params
    settings: dict[str, Any]
    runs: list[Record] = attrs.Factory(list)
    """Seed by seed, in the same order for all trials."""
    is_dropped: bool = False


@attrs.define(eq=False)
class VariantTrials:
    space: Space
    trials: list[Trial] = attrs.Factory(list)
    """Those that have ended."""
    best: Trial | None = None

    @property
    def name(self) -> str:
        return self.space.variant.name

    @property
    def settings(self) -> dict[str, Any]:
        """Those of the best trial. There are none if the given ones are the best."""
        return self.best.settings if self.best else {}

    def trial(self, number: int, params: Params) -> Trial:
        return Trial(number, params, self.space.settings(params))

    def variant(self, trial: Trial) -> Variant:
        return self.space.variant.changed(f"{self.name} #{trial.number}", trial.settings)

    def prune(self, candidates: list[Trial]) -> None:
        """Among trials that have made the same runs, with the best so far beside them."""
        field = [*filter(None, [self.best]), *candidates]
        entries = [trial.runs[: len(candidates[0].runs)] for trial in field]
        front = entries[ranking.leader(entries)]
        for trial in candidates:
            trial.is_dropped = ranking.is_beaten(trial.runs, front) or bool(
                self.best and ranking.infeasible(trial.runs) > ranking.infeasible(self.best.runs)
            )

    def conclude(self, batch: list[Trial]) -> Trial:
        """Take in a batch that has ended, and give the best so far."""
        self.trials += batch
        finished = [trial for trial in self.trials if not trial.is_dropped]
        self.best = finished[ranking.leader([trial.runs for trial in finished])]
        return self.best

    def ranks(self) -> list[float]:
        """For each trial, dropped or not, on one scale."""
        return [one.rank for one in ranking.scores([trial.runs for trial in self.trials])]

    def scored(self) -> Scored:
        pairs = zip(self.trials, self.ranks(), strict=True)
        return [(trial.params, rank) for trial, rank in pairs if trial.number]
