"""Constraints on a problem that knows nothing of them."""

import itertools
import math

import attrs
import numpy as np
import pytest

import heurkit
from heurkit.testing import check
from toys import AtLeast, Line, Step, config


def test_the_result_holds_the_sum_and_each_constraint_s_part():
    result = heurkit.run(config(constraints=[AtLeast(least=7, fee=0.25), AtLeast(least=3)]))
    assert (result.solution["values"], result.cost, result.feasible) == ([7], 7.25, True)
    assert result.constraints == [
        {"kind": "AtLeast", "cost": 0.25, "penalty": 0},
        {"kind": "AtLeast", "cost": 0, "penalty": 0},
    ]
    assert result.warnings == []
    result.write("r.json")
    assert heurkit.Result.read("r.json").constraints == result.constraints


def test_a_chain_walks_as_if_the_constraint_were_part_of_the_score():
    """So no move is lost by asking the problem's own price first, and none leaves a trace."""

    @attrs.frozen
    class Both(Line):
        @heurkit.kernel
        def score(self, values):
            x = values[0]
            return x + 3.0 * (x % 2), float(max(0, -x) + max(0, 9 - x))

    hot = {"temperature": {"kind": "constant", "start": 4.0}, "stop": {"moves": 40_000}}
    joined = heurkit.run(config(problem=Both(), **hot))
    for compiled in (True, False):
        tables = config(constraints=[AtLeast(least=9, fee=3.0, urgency=0)], **hot)
        apart = heurkit.run(tables, settings={"engine.compile": compiled})
        assert apart.neighborhoods == joined.neighborhoods
        assert [(row["cost"], row["penalty"], row["feasible_share"]) for row in apart.trace] == [
            (row["cost"], row["penalty"], row["feasible_share"]) for row in joined.trace
        ]


def test_it_is_asked_only_about_moves_that_could_still_be_accepted():
    calls = np.zeros(1)

    @attrs.frozen
    class Counting(heurkit.Constraint):
        def prepare(self, solution):
            return calls

        @heurkit.kernel
        def score(self, solution):
            self.data[0] += 1
            return 0.0, 0.0

    result = heurkit.run(config(constraints=[Counting()], acceptance={"kind": "hill-climbing"}))
    assert result.neighborhoods[0]["accepted"] == 20
    assert calls[0] == 20 + 3  # a trial before the run, the start, and the final score


def test_urgency_keeps_a_constraint_whose_penalty_is_tiny_beside_the_cost():
    def share_feasible(urgency):
        tiny = AtLeast(least=40, scale=0.001, urgency=urgency)
        return heurkit.run(config(constraints=[tiny]), moves=400_000).trace[-1]["feasible_share"]

    assert share_feasible(0) == 0
    assert share_feasible(0.01) > 0.8


def test_a_breach_is_a_warning_and_a_start_is_scored_with_the_constraints():
    tables = config(constraints=[AtLeast(least=50, fee=2.0)])
    result = heurkit.run(tables, moves=0, start=[41])
    assert (result.cost, result.penalty, result.feasible) == (43, 9, False)
    assert result.start == {"cost": 43, "penalty": 9, "feasible": False, "saved": None}
    (warning,) = result.warnings
    assert "breaks the constraint 'AtLeast', by a penalty of 9" in warning


@pytest.mark.parametrize("fee", [-1.0, math.inf, math.nan])
def test_a_score_that_cannot_be_used_names_the_constraint(fee):
    @attrs.frozen
    class Odd(heurkit.Constraint):
        def prepare(self, solution):
            return fee

        @heurkit.kernel
        def score(self, solution):
            return (self.data if solution.values[0] == 15 else 0.0), 0.0

    with pytest.raises(heurkit.PluginError, match=r"constraint 'Odd' failed: .* 0 or more"):
        heurkit.run(config(constraints=[AtLeast(), Odd()]))


@pytest.mark.parametrize(
    ("score", "message"),
    [
        (lambda solution: 1.0, r"must return \(cost, penalty\), .* but gave 1.0"),
        (lambda solution: (-2, 0), r"0 or more, but gave \(-2, 0\)"),
        (lambda solution: (solution.values.fill(0) or 0, 0), "changed the solution's values"),
        (lambda solution: solution.valeus, "AttributeError: .*valeus.*test_constraints.py, line"),
    ],
)
def test_a_beginner_s_mistake_is_named_before_anything_compiles(score, message):
    class Mistaken(heurkit.Constraint):
        def score(self, solution):
            return score(solution)

    with pytest.raises(heurkit.PluginError, match=f"constraint 'Mistaken' failed: .*{message}"):
        heurkit.run(config(constraints=[Mistaken()]))


def test_one_in_plain_python_runs_with_a_warning():
    class Plain(heurkit.Constraint):
        def score(self, solution):
            return 0, len(list(itertools.repeat(None, 6 - solution.values[0])))

    with pytest.warns(heurkit.PlainPythonWarning, match="'Plain' .* score is not marked"):
        assert heurkit.run(config(constraints=[Plain()])).cost == 6


def test_check_passes_a_sound_one_and_catches_one_that_reads_more_than_the_solution():
    @attrs.frozen
    class Moody(heurkit.Constraint):
        @heurkit.kernel
        def score(self, solution):
            return solution.spent, 0.0

    toy = {"problems": [Line()], "neighborhoods": [Step()]}
    assert check(AtLeast(least=5), **toy).compiled
    with pytest.raises(AssertionError, match=r"constraint 'Moody' failed: .*the solution alone"):
        check(Moody, **toy)


def test_variants_may_differ_in_their_constraints(quick_comparisons):
    variants = {"free": {}, "held": {"constraints": [AtLeast(least=5)]}}
    tables = config(variants=variants, compare={"seeds": 1}, engine={"compile": False})
    comparison = heurkit.compare(tables, "out", moves=600)
    assert [run["cost"] for run in comparison] == [0, 5]
    assert "differ in their constraints" in comparison.warnings[0]
