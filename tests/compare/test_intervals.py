"""Confidence intervals, against published values and by how often they hold the truth."""

import numpy as np
import pytest

from heurkit._compare.formatting import CELLS, sentence, titles_for
from heurkit._compare.intervals import change_of, mean_of, share_of
from heurkit._compare.summary import RunTable

# Student's (1908) hours of sleep gained, which R has as `sleep`. The limits are its t.test's.
FIRST = np.array([0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0])
SECOND = np.array([1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4])


def test_one_group_gives_student_s_interval():
    assert mean_of([FIRST - SECOND]) == pytest.approx((-1.58, -2.4598858, -0.7001142))


def test_two_groups_give_welch_s_interval():
    assert mean_of([2 * FIRST, -2 * SECOND]) == pytest.approx((-1.58, -3.3654832, 0.2054832))


@pytest.mark.parametrize("base", [100, -100])
def test_a_change_from_a_steady_baseline_is_student_s_interval(base):
    pairs = [(base + gain, base) for gain in FIRST - SECOND]
    assert change_of([pairs]) == pytest.approx((-1.58, -2.4598858, -0.7001142))


@pytest.mark.parametrize(
    ("hits", "count", "limits"),
    [(81, 263, (25.53, 36.62)), (15, 148, (6.24, 16.05)), (0, 20, (0, 16.11))],
)
def test_a_share_has_the_limits_of_newcombe_1998(hits, count, limits):
    assert share_of(hits, count)[1:] == pytest.approx(limits, abs=0.005)


def test_one_run_gives_no_interval_and_a_baseline_of_zero_no_change():
    assert mean_of([[1, 3], [4]]) == (3, None, None)
    assert change_of([[(1, 0), (2, 0)]]) == (None, None, None)


def test_nineteen_intervals_in_twenty_hold_the_true_change():
    """It is −50% and +10% on unlike scales, and the noise is mostly the baselines'."""
    rng, held = np.random.default_rng(1), 0
    for _ in range(1000):
        small = rng.normal([5, 10], [0.1, 1], (6, 2))
        large = rng.normal([1100, 1000], [10, 40], (9, 2))
        _, low, high = change_of([small.tolist(), large.tolist()])
        held += low <= -20 <= high
    assert 930 <= held <= 970


def test_the_overall_row_shows_the_headline_s_figure_and_no_raw_cost():
    """`new` is 10% worse on the small instance and 1% better on the large: its raw mean is less."""
    costs = {"old": ([9, 10, 11], [990, 1000, 1010]), "new": ([10, 11, 12], [980, 990, 1000])}
    records = [
        {"variant": variant, "instance": instance, "seed": seed, "cost": cost}
        | {"penalty": 0, "feasible": True, "moves": 1, "seconds": 1}
        for variant, both in costs.items()
        for instance, own in zip("sl", both, strict=True)
        for seed, cost in enumerate(own)
    ]
    *_, old, new = RunTable(records, {}).summary({"old": "", "new": ""}, ["s", "l"], "old")
    assert "mean cost +4.50% (95% interval" in sentence(new, old)
    assert CELLS["Change %"](new).startswith("+4.50 ± ")
    assert not {"Min", "Mean", "Median", "SD"} & set(titles_for([old, new], is_pooled=True))
    assert old["spread_percent"] == pytest.approx(((10**2 + 1**2) / 2) ** 0.5)
    assert old["cost_std"] == pytest.approx(((1**2 + 10**2) / 2) ** 0.5)
