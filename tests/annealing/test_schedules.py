import math

import pytest

import heurkit
from toys import Line, Step, config


def trace(column, steps=5, moves=10, **tables):
    search = {"kind": "anneal", "moves_per_step": moves}
    result = heurkit.run(config(search=search, stop={"steps": steps}, **tables))
    return [row[column] for row in result.trace]


def test_equation_6_sets_the_first_temperature():
    # Every neighbor differs by 3, and ln(1 / 0.94) = 0.0618754.
    first, *_ = trace(
        "temperature", neighborhoods=[Step(size=3)], temperature={"kind": "geometric"}
    )
    assert first == pytest.approx(48.48453, rel=1e-6)


def test_a_trial_step_raises_the_first_temperature_by_halves():
    # Each move adds 1 to f and 5 × 1 to λP, or takes both away: an uphill move costs 4, going down.
    # exp(−4/τ) ≥ 0.6 needs τ ≥ 7.83, and τ0 = 1.958 gets there at 1.958 × 1.5⁴ = 9.91.
    cooling = {"kind": "geometric", "acceptance": 0.6, "trial_moves": 20_000}
    first, *_ = trace("temperature", problem=Line(least=10**6), temperature=cooling)
    assert first == pytest.approx(9.9104, rel=1e-4)


def test_equation_7_cools_geometrically():
    cooling = {"kind": "geometric", "start": 100, "rate": 0.95}
    assert trace("temperature", temperature=cooling) == pytest.approx(
        [100, 95, 90.25, 85.7375, 81.450625]
    )


def test_equation_8_compresses_and_its_first_two_steps_are_equal():
    # 1 − exp(−0.06 k) is 0.0582355, 0.1130796 and 0.1647298 for k = 1, 2 and 3.
    pressure = {"kind": "exponential", "start": 10, "cap": 110, "rate": 0.06}
    assert trace("pressure", pressure=pressure) == pytest.approx(
        [10, 10, 15.82355, 21.30796, 26.47298]
    )


def test_the_cap_is_the_largest_cost_per_penalty_and_skips_feasible_samples():
    # x runs 20, 19, ... and is first infeasible at 14: f / P = 14, and κ / (1 − κ) = 3.
    tables = {"neighborhoods": [Step(down=1.0)], "engine": {"samples": 10}}
    pressure = {"kind": "constant", "ratio": 0.75}
    assert trace("pressure", problem=Line(least=15), pressure=pressure, **tables)[0] == 42
    assert trace("pressure", problem=Line(least=0), pressure=pressure, **tables)[0] == 60


@pytest.mark.parametrize(
    ("table", "schedule", "expected"),
    [
        ("temperature", {"kind": "geometric", "start": 16, "end": 1}, [16, 8, 4, 2]),
        (
            "temperature",
            {"kind": "geometric", "start": 16, "end": 1, "quench": 0.625},
            [16, 8, 4 * 0.8, 2 * 0.4],
        ),
        ("temperature", {"kind": "linear", "start": 9, "end": 1}, [9, 7, 5, 3]),
        (
            "temperature",
            {"kind": "logarithmic", "start": 6},
            [6, 6 / math.log2(3), 3, 6 / math.log2(5)],
        ),
        ("pressure", {"kind": "linear", "start": 2, "cap": {"units": 10}}, [2, 4, 6, 8]),
    ],
)
def test_schedules_that_follow_the_budget(table, schedule, expected):
    assert trace(table, steps=4, **{table: schedule}) == pytest.approx(expected)


@pytest.mark.parametrize(("least", "expected"), [(1000, [4, 8, 16, 20]), (-1000, [4, 2, 1, 0.5])])
def test_adaptive_pressure_follows_feasibility(least, expected):
    pressure = {"kind": "adaptive", "start": 4, "cap": 20, "factor": 2}
    assert trace("pressure", steps=4, problem=Line(least=least), pressure=pressure) == expected
