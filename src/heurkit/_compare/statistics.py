"""Significance tests and effect sizes for paired runs."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import stats

Outcome: TypeAlias = tuple[float, float]
"""Penalty, then cost."""
Block: TypeAlias = Sequence[tuple[Outcome, Outcome]]
"""One instance's runs, as pairs of the variant's and the baseline's with the same seed."""

ALPHA = 0.05
MIN_PAIRS = 6
"""The fewest pairs with which a p below `ALPHA` is possible."""
_MOST_EXACT_PAIRS = 300
_EFFECT_SIZES = (0.71, "large"), (0.64, "medium"), (0.56, "small"), (0.0, "negligible")


class Test(NamedTuple):
    p: float
    effect: float
    """Vargha and Delaney's A: the chance that a run beats one of the baseline's, ties halved."""
    is_ahead: bool
    """The direction of the test: whether the variant has the better signed-rank sum."""


def paired_test(blocks: Sequence[Block]) -> Test:
    """Wilcoxon's signed-rank test on pairs of runs, after ranking each instance's runs together.

    Ranks let penalty come before cost, and put instances of any scale on one footing.
    """
    differences: list[float] = []
    effects = []
    for pairs in blocks:
        count = len(pairs)
        places = ranks([outcome for pair in pairs for outcome in pair]).reshape(count, 2)
        differences.extend((places[:, 1] - places[:, 0]) / count)
        effects.append((places[:, 1].sum() - count * (count + 1) / 2) / count**2)
    changed = np.array([difference for difference in differences if difference])
    if not len(changed):
        return Test(1.0, float(np.mean(effects)), False)
    signed_ranks = np.sign(changed) * stats.rankdata(np.abs(changed))
    return Test(_two_sided(signed_ranks), float(np.mean(effects)), bool(signed_ranks.sum() > 0))


def _two_sided(signed_ranks: np.ndarray[tuple[int], np.dtype[np.float64]]) -> float:
    """The two-sided p-value of a signed-rank sum, exact for all but large samples.

    Computed here, because SciPy's choice of method for ties changes between its versions.
    """
    if len(signed_ranks) > _MOST_EXACT_PAIRS:
        return math.erfc(abs(signed_ranks.sum()) / math.sqrt(2 * (signed_ranks**2).sum()))
    doubled = (2 * signed_ranks).round().astype(int)  # mid-ranks are halves
    smaller_side = min(doubled[doubled > 0].sum(), -doubled[doubled < 0].sum())
    chances = np.zeros(smaller_side + 1)  # of each sum of the ranks on one side
    chances[0] = 1
    for rank in np.abs(doubled):
        chances[rank:] += chances[:-rank].copy()
        chances /= 2
    return min(1.0, 2 * math.fsum(chances))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction for a family of tests."""
    order = np.argsort(p_values, kind="stable")
    scaled = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(scaled).clip(max=1)
    return [float(p) for p in adjusted]


def verdict(test: Test, adjusted_p: float) -> str:
    if adjusted_p >= ALPHA:
        return "no clear difference"
    strength = test.effect if test.is_ahead else 1 - test.effect
    size = next(name for least, name in _EFFECT_SIZES if strength >= least)
    return f"{'better' if test.is_ahead else 'worse'} ({size} effect)"


def ranks(outcomes: Sequence[Outcome]) -> np.ndarray[tuple[int], np.dtype[np.float64]]:
    """Mid-ranks. Outcomes that differ by rounding alone are tied."""
    rounded = [(round(penalty, 6), float(f"{cost:.11g}")) for penalty, cost in outcomes]
    places = {outcome: place for place, outcome in enumerate(sorted(set(rounded)))}
    return np.asarray(stats.rankdata([places[outcome] for outcome in rounded]), dtype=np.float64)
