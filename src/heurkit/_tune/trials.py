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
    """The trial's number. 0 is the untuned variant, which has no `params`."""
    params: Params
    settings: dict[str, Any]
    runs: list[Record] = attrs.Factory(list)
    """The runs, seed by seed, in the same order for all trials."""
    is_dropped: bool = False


@attrs.define(eq=False)
class VariantTrials:
    space: Space
    trials: list[Trial] = attrs.Factory(list)
    """The trials that have ended."""
    best: Trial | None = None

    @property
    def name(self) -> str:
        return self.space.variant.name

    @property
    def settings(self) -> dict[str, Any]:
        """The best trial's settings. Empty if the untuned variant is the best."""
        return self.best.settings if self.best else {}

    def trial(self, number: int, params: Params) -> Trial:
        return Trial(number, params, self.space.settings(params))

    def variant(self, trial: Trial) -> Variant:
        return self.space.variant.changed(f"{self.name} #{trial.number}", trial.settings)

    def prune(self, candidates: list[Trial]) -> None:
        """Drop the candidates that are clearly behind each other or the best trial so far."""
        field = [*filter(None, [self.best]), *candidates]
        entries = [trial.runs[: len(candidates[0].runs)] for trial in field]
        front = entries[ranking.leader(entries)]
        for trial in candidates:
            trial.is_dropped = ranking.is_beaten(trial.runs, front) or bool(
                self.best and ranking.infeasible(trial.runs) > ranking.infeasible(self.best.runs)
            )

    def conclude(self, batch: list[Trial]) -> Trial:
        self.trials += batch
        finished = [trial for trial in self.trials if not trial.is_dropped]
        self.best = finished[ranking.leader([trial.runs for trial in finished])]
        return self.best

    def ranks(self) -> list[float]:
        """The mean rank of each trial, including the dropped ones, on one scale."""
        return [one.rank for one in ranking.scores([trial.runs for trial in self.trials])]

    def scored(self) -> Scored:
        pairs = zip(self.trials, self.ranks(), strict=True)
        return [(trial.params, rank) for trial, rank in pairs if trial.number]
