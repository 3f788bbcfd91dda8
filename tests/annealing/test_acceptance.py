import math

import pytest

import heurkit
import heurkit_annealing as annealing
from heurkit._interfaces.component import holding
from toys import Step, config

RNG = heurkit.Random(1)


@pytest.mark.parametrize(("rise", "temperature"), [(1, 1.0), (3, 2.0), (1, 10.0), (5, 1.0)])
def test_metropolis_accepts_with_probability_exp_of_minus_delta_over_tau(rise, temperature):
    uphill, moves = [Step(size=rise, down=0.0)], 400_000
    tables = config(neighborhoods=uphill, temperature={"kind": "constant", "start": temperature})
    share = heurkit.run(tables, moves=moves).neighborhoods[0]["accepted"] / moves
    expected = math.exp(-rise / temperature)
    assert share == pytest.approx(expected, abs=4 * math.sqrt(expected * (1 - expected) / moves))


@pytest.mark.parametrize(("temperature", "accepted"), [(0.0, 0), (math.inf, 100)])
def test_metropolis_at_the_extremes(temperature, accepted):
    cooling = {"kind": "geometric", "start": temperature}
    result = heurkit.run(config(neighborhoods=[Step(down=0.0)], temperature=cooling), moves=100)
    assert result.neighborhoods[0]["accepted"] == accepted


def walk(**fields):
    return heurkit.Walk(**{"temperature": 4.0, "pressure": 2.0, "best_cost": 10.0} | fields)


def test_the_rules_without_memory():
    assert annealing.HillClimbing().threshold(walk(), RNG) == 0
    assert annealing.ThresholdAccepting().threshold(walk(), RNG) == 4
    assert annealing.RecordToRecord().threshold(walk(cost=11.0, penalty=1.0), RNG) == 1
    assert annealing.RecordToRecord().threshold(walk(cost=20.0), RNG) == 0


def prepared(rule):
    return holding(rule, rule.prepare(None))


def test_the_great_deluge_sinks_from_the_start_to_the_best():
    rule = prepared(annealing.GreatDeluge(power=1))
    rule.threshold(walk(cost=50.0), RNG)
    levels = [rule.threshold(walk(moves=1, cost=12.0, spent=s), RNG) for s in (0.0, 0.5, 1.0)]
    assert levels == [38, 18, 0]


def test_late_acceptance_looks_back_its_length():
    rule = prepared(annealing.LateAcceptance(length=2))
    costs = [50.0, 40.0, 35.0, 34.0, 36.0]
    rises = [rule.threshold(walk(moves=n, cost=cost), RNG) for n, cost in enumerate(costs)]
    assert rises == [0, 10, 15, 6, 0]
