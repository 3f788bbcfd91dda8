import math

import pytest

from heurkit._compare.statistics import holm, paired_test, verdict
from heurkit._compare.summary import RunTable


def feasible(mine, theirs):
    return [((0, a), (0, b)) for a, b in zip(mine, theirs, strict=True)]


def test_ten_wins_out_of_ten():
    # Two of the 2¹⁰ equally likely patterns of signs are this extreme.
    test = paired_test([feasible(range(10), range(100, 110))])
    assert test == (pytest.approx(2 / 1024), 1.0, True)
    assert verdict(test, test.p) == "better (large effect)"
    assert verdict(test, 0.05) == "no clear difference"


def test_a_case_worked_by_hand():
    # These costs are their own ranks.
    test = paired_test([feasible([2, 3, 4, 5, 6], [1, 10, 9, 8, 7])])
    # Differences −1, 7, 5, 3, 1 have the ranks 1.5, 5, 4, 3, 1.5, so W⁻ = 1.5. Three of the 32
    # patterns give W⁻ ≤ 1.5. The variant wins 20 of the 25 match-ups.
    assert test == (pytest.approx(6 / 32), 0.8, True)


@pytest.mark.parametrize(
    ("wins", "losses", "error"), [(15, 5, 1e-12), (70, 50, 1e-12), (530, 470, 0.1)]
)
def test_equal_differences_make_it_a_sign_test(wins, losses, error):
    blocks = [feasible([1], [2])] * wins + [feasible([2], [1])] * losses
    count = wins + losses
    exact = 2 * sum(math.comb(count, fewer) for fewer in range(losses + 1)) / 2**count
    assert paired_test(blocks).p == pytest.approx(exact, rel=error)


def test_a_cheap_infeasible_run_never_wins():
    test = paired_test([[((1.0, cost), (0.0, 1000 + cost)) for cost in range(8)]])
    assert verdict(test, test.p) == "worse (large effect)"


def test_instances_of_any_scale_count_alike():
    small, large = feasible([1, 2, 3], [4, 5, 6]), feasible([4e9, 5e9, 6e9], [1e9, 2e9, 3e9])
    assert paired_test([small, large])[:2] == (1.0, 0.5)


def test_rounding_is_no_difference():
    assert paired_test([feasible([0.1 + 0.2] * 20, [0.3] * 20)])[:2] == (1.0, 0.5)


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.9]) == [1, 1]


def test_the_figures_of_a_row():
    runs = [(110, 0), (120, 0), (40, 3)]
    base = {"instance": "i", "variant": "v", "moves": 10, "seconds": 2}
    records = [
        base | {"seed": seed, "cost": cost, "penalty": penalty, "feasible": not penalty}
        for seed, (cost, penalty) in enumerate(runs)
    ]
    outcomes = RunTable([*records, base | {"seed": 9, "error": "x"}], {"i": 100})
    row, _ = outcomes.summary({"v": ""}, ["i"], "v")
    expected = {"runs": 3, "failed": 1, "feasible": 2, "cost_min": 110, "cost_mean": 90}
    expected |= {"cost_median": 110, "cost_std": 1900**0.5, "penalty_mean": 1, "gap_percent": 15}
    assert {key: row[key] for key in expected} == pytest.approx(expected)
