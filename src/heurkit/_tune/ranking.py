"""Ranks trials by their runs."""

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from heurkit._compare.folder import Record
from heurkit._compare.statistics import Outcome, paired_test, ranks

Runs: TypeAlias = Sequence[Record]

_PRUNING_P = 0.1
"""The one-sided p at which a trial is pruned. An error loses only one near the leader."""


class Score(NamedTuple):
    """A trial's score, compared field by field. Less is better."""

    failed: float
    infeasible: float
    rank: float
    """The runs' mean percentile rank on their instance, by penalty and then cost."""


def scores(entries: Sequence[Runs]) -> list[Score]:
    pools = defaultdict(list)
    for number, runs in enumerate(entries):
        for run in runs:
            pools[run["instance"]].append((number, _outcome(run)))
    places: list[list[float]] = [[] for _ in entries]
    for pool in pools.values():
        for (number, _), rank in zip(pool, ranks([outcome for _, outcome in pool]), strict=True):
            places[number].append(100 * (rank - 0.5) / len(pool))
    return [
        Score(
            sum("error" in run for run in runs) / len(runs),
            infeasible(runs) / len(runs),
            round(statistics.fmean(own), 9),
        )
        for runs, own in zip(entries, places, strict=True)
    ]


def leader(entries: Sequence[Runs]) -> int:
    """The index of the best entry, and of the first among equals."""
    found = scores(entries)
    return found.index(min(found))


def infeasible(runs: Runs) -> int:
    return sum(not run.get("feasible") for run in runs)


def is_beaten(runs: Runs, reference: Runs) -> bool:
    """Whether `reference` is significantly better on the same instances and seeds."""
    blocks = defaultdict(list)
    for own, other in zip(runs, reference, strict=True):
        blocks[own["instance"]].append((_outcome(own), _outcome(other)))
    test = paired_test(list(blocks.values()))
    return not test.is_ahead and test.p / 2 < _PRUNING_P


def _outcome(run: Record) -> Outcome:
    return (math.inf, math.inf) if "error" in run else (run["penalty"], run["cost"])
