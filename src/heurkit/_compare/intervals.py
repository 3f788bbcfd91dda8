"""95% confidence intervals. The instances are fixed, and the seeds are the sample."""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from scipy import stats

_UPPER = 0.975


class Estimate(NamedTuple):
    value: float | None = None
    low: float | None = None
    """The lower bound, or None if there are too few runs."""
    high: float | None = None


def mean_of(groups: Sequence[Sequence[float]], weights: Sequence[float] | None = None) -> Estimate:
    """The mean of the groups' means: Student's t, with Satterthwaite's degrees of freedom."""
    if not groups:
        return Estimate()
    weights = weights or [1] * len(groups)
    mean = statistics.fmean(map(statistics.fmean, groups), weights)
    if min(map(len, groups)) < 2:
        return Estimate(mean)
    parts = [
        (weight / sum(weights)) ** 2 * statistics.variance(group) / len(group)
        for group, weight in zip(groups, weights, strict=True)
    ]
    if not (variance := sum(parts)):
        return Estimate(mean, mean, mean)
    shares = (
        (part / variance) ** 2 / (len(one) - 1) for part, one in zip(parts, groups, strict=True)
    )
    margin = float(stats.t.ppf(_UPPER, 1 / sum(shares))) * math.sqrt(variance)
    return Estimate(mean, mean - margin, mean + margin)


def change_of(groups: Sequence[Sequence[tuple[float, float]]]) -> Estimate:
    """The mean change from the second to the first of each pair, in percent, over groups.

    Each ratio of means is linearized, so that the noise in its divisor counts too. A group whose
    divisor is 0 is left out.
    """
    samples = []
    for pairs in groups:
        mine, theirs = (statistics.fmean(side) for side in zip(*pairs, strict=True))
        if theirs:
            residuals = (own - other * (mine / theirs) for own, other in pairs)
            samples.append([100 * (mine - theirs + one) / abs(theirs) for one in residuals])
    return mean_of(samples)


def share_of(hits: int, count: int) -> Estimate:
    """A percentage, with Wilson's interval."""
    if not count:
        return Estimate()
    low, high = stats.binomtest(hits, count).proportion_ci(method="wilson")
    return Estimate(100 * hits / count, 100 * float(low), 100 * float(high))
