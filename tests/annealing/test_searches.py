"""Searches that steer: what a chain lets them do, and the built-in ones on a toy problem."""

import math

import attrs
import numpy as np
import pytest

import heurkit
from heurkit_annealing import Anneal, Population
from heurkit_mtwtsp import MtwTsp
from toys import Line, Step, config


def steered(script, **tables):
    @attrs.frozen
    class Scripted(heurkit.Search):
        def run(self, engine):
            script(engine, engine.new_chain())

    return heurkit.run(config(search=Scripted(), **{"stop": {"moves": 10**6}} | tables))


def test_a_chain_s_own_temperature_and_pressure_hold_until_they_are_unset():
    def script(engine, chain):
        other = engine.new_chain()
        assert (
            (chain.temperature, chain.pressure) == (engine.temperature, engine.pressure) == (0, 5)
        )
        chain.pressure = 0
        engine.step([chain, other], 100)
        assert chain.current[1] < 0
        assert other.current == (0, 0)
        chain.pressure, other.temperature = None, math.inf
        engine.step([chain, other], 400)
        assert chain.current == (0, 0)
        assert other.tallies["accepted"][0] > 400 > chain.tallies["accepted"][0]

    assert steered(script, temperature={"kind": "constant", "start": 0}).moves == 1000


def test_a_search_that_fills_only_the_first_release_s_fields_still_runs():
    old = object.__new__(Anneal)
    old.__setstate__({"strict_share": 0.0, "moves_per_step": 7})
    assert heurkit.run(config(search=old), moves=21).steps == 3


def test_a_schedule_is_asked_once_a_step():
    asked = []

    @attrs.frozen
    class Noting(heurkit.Schedule):
        def value(self, progress):
            asked.append(progress.step)
            return 1.0

    heurkit.run(config(temperature=Noting(), search={"kind": "tempering"}), moves=1200)
    assert asked == list(range(200))


def test_a_chain_s_solution_is_read_as_a_copy_and_set_by_load():
    def script(engine, chain):
        chain.values[0] = 99
        assert chain.values.tolist() == [20]
        chain.load([3])
        chain.load([-2])
        assert (chain.current, chain.best, chain.best_values.tolist()) == ((2, -2), (0, 3), [3])

    assert steered(script).cost == 3


def test_weights_and_tallies():
    def script(engine, chain):
        assert engine.neighborhoods == ["Step", "Step"]
        assert chain.weights.tolist() == [0.75, 0.25]
        chain.weights = [0, 8]
        engine.step([chain], 30)
        engine.step([chain], 4, accept_all=True)
        # x falls from 20 to 0, is held there, and is then pushed below.
        expected = {"proposed": 34, "accepted": 24, "improving": 20, "worsening": 4, "void": 0}
        expected |= {"records": 20, "work": 34}
        assert {name: row.tolist() for name, row in chain.tallies.items()} == {
            name: [0, count] for name, count in expected.items()
        }

    moves = [Step(weight=3), Step(down=1.0)]
    assert steered(script, neighborhoods=moves, acceptance={"kind": "hill-climbing"}).moves == 34


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (lambda engine, chain: chain.load([1, 2]), "chain.load: needs a row of 1 numbers"),
        (lambda engine, chain: chain.load([1.5]), "must fit the type int64"),
        (lambda engine, chain: setattr(chain, "weights", [0]), "not all 0"),
        (lambda engine, chain: setattr(chain, "weights", [math.nan]), "chain.weights: needs"),
        (lambda engine, chain: setattr(chain, "temperature", -1), "temperature was set to -1"),
        (lambda engine, chain: engine.step([chain, chain]), "each once"),
        (lambda engine, chain: engine.step([]), "a list of chains"),
        (lambda engine, chain: engine.step(chain), "a list of chains"),
        (lambda engine, chain: engine.step([chain], -3), "moves must be a whole number"),
    ],
)
def test_what_would_corrupt_a_chain_is_refused(script, message):
    with pytest.raises(heurkit.PluginError, match=message):
        steered(script)


def test_a_tour_is_checked_and_repaired_when_it_is_loaded():
    def script(engine, chain):
        with pytest.raises(heurkit.PluginError, match="each item from 1 to 2 once"):
            chain.load([0, 1, 1, 3])
        chain.load([0, 1, 2, 3])  # stop 2 would be late
        assert (chain.values.tolist(), chain.current) == ([0, 1, 3, 2], (1, 20))

    problem = MtwTsp.from_arrays(xy=[[0, 0], [10, 0], [1, 0]], time_windows=[None, None, (0, 2)])
    steered(script, problem=problem, neighborhoods=[{"kind": "swap"}], engine={"compile": False})


def test_tempering_s_coldest_rung_has_the_boltzmann_distribution():
    """v = |x| here, so at τ its mean is 1 / sinh(1/τ). A wrong rule for trades would warm it."""
    seen = []

    class Watched:
        def __init__(self, engine):
            self.engine = engine

        def __getattr__(self, name):
            return getattr(self.engine, name)

        def step(self, ladder, moves):
            seen.append((abs(ladder[0].current[1]), id(ladder[0])))
            self.engine.step(ladder, moves)

    @attrs.frozen
    class Watching(heurkit.Search):
        inner: heurkit.Search = heurkit.setting()

        def run(self, engine):
            self.inner.run(Watched(engine))

    inner = {"kind": "tempering", "chains": 3, "spread": 8, "moves_per_step": 3}
    tables = config(problem=Line(first=0), pressure={"kind": "constant", "cap": 2})
    search = {"search": Watching(inner=Anneal()), "search.inner": inner}
    heurkit.run(tables, moves=9 * 12_000, workers=1, settings=search)
    heights, chains = zip(*seen, strict=True)
    assert np.mean(heights) == pytest.approx(1 / math.sinh(1), abs=0.05)
    assert len(set(chains)) == 3


def test_iterated_search_leaves_a_local_optimum_that_a_descent_stays_in():
    @attrs.frozen
    class TwoValleys(Line):
        @heurkit.kernel
        def score(self, values):
            return float(min(abs(values[0] - 20), abs(values[0] - 26) - 2)), 0.0

    cold = config(problem=TwoValleys(), temperature={"kind": "constant", "start": 0})
    assert heurkit.run(cold).cost == 0
    assert heurkit.run(cold | {"search": {"kind": "iterated"}}).cost == -2


def test_adaptive_weights_go_to_what_gains_for_its_work_and_spare_a_weight_of_0():
    class Laborious(heurkit.Solution):
        @heurkit.kernel
        def staged_work(self):
            return 20 if abs(self.values[0] - self._kept[0]) == 2 else 1

    @attrs.frozen
    class Far(Line):
        def solution(self, values):
            return Laborious(self, values)

    moves = [Step(down=1.0), Step(down=1.0, size=2), Step(down=0.0, size=50), Step(weight=0)]
    search = {"kind": "anneal", "adaptive_weights": True, "weight_reaction": 0.5}
    tables = config(problem=Far(first=10**7), neighborhoods=moves, search=search)
    quick, slow, useless, off = (
        row["proposed"] / 10**6 for row in heurkit.run(tables, moves=10**6).neighborhoods
    )
    assert quick / slow == pytest.approx(20, rel=0.2)
    assert 0.02 < useless < 0.05
    assert off == 0


def test_a_neighborhood_meets_its_copies_after_each_step():
    met = []

    class Social(Step):
        def prepare(self, solution):
            return solution

        def between_steps(self, copies):
            assert copies[0] is self
            met.append([int(copy.data.values[0]) for copy in copies])

    def script(engine, chain):
        (other := engine.new_chain()).load([50])
        engine.step([other, chain], 3)
        engine.step([chain], 1)

    steered(script, neighborhoods=[Social(down=1)])
    assert met == [[47, 17], [16]]


def test_a_fault_between_steps_is_blamed_on_its_neighborhood():
    class Rude(Step):
        kind = "rude"

        def between_steps(self, copies):
            raise KeyError("no")

    with pytest.raises(heurkit.PluginError, match="neighborhood 'rude' failed between steps"):
        heurkit.run(config(neighborhoods=[Step(), Rude()]))


@pytest.mark.parametrize(("least", "chains"), [(0, 20), (50, 20), (500, 4)])
def test_a_population_starts_no_chain_for_too_few_moves(least, chains):
    counts = []

    class Counting(Step):
        def between_steps(self, copies):
            counts.append(len(copies))

    search = Population(sweeps_per_chain=100, least_moves=least)
    heurkit.run(config(neighborhoods=[Counting()], search=search), moves=2000)
    assert max(counts) == chains


def test_a_timed_second_stage_counts_only_on_the_moves_that_are_left():
    """It once began so many chains that it had no time to move them."""
    seen = []

    @attrs.frozen
    class Asking(heurkit.Search):
        def run(self, engine):
            seen.append((engine.sweeps, engine.progress.moves))
            chain = engine.new_chain()
            while engine.running:
                engine.step([chain])

    late = MtwTsp.from_arrays(
        travel=[[0, 9], [9, 0]], time_windows=[(0, 99), (0, 1)], windows="soft"
    )
    heurkit.run({"problem": late, "search": Asking(strict_share=0.5)}, time=1)
    (_, _), (sweeps, moves_of_the_first_half) = seen
    assert 0 < 2 * sweeps <= moves_of_the_first_half  # a stop and the end are two elements


@pytest.mark.parametrize(("return_from", "lowest"), [(None, -900), (0.5, -450)])
def test_a_population_returns_to_the_best_solution_from_one_with_more_penalty(return_from, lowest):
    """Without pressure, each move takes x one further below its least."""
    search = Population(chains=1, moves_per_step=10, return_from=return_from)
    tables = {"neighborhoods": [Step(down=1.0)], "pressure": {"kind": "constant", "cap": 0.0}}
    result = heurkit.run(config(problem=Line(first=0), search=search, **tables), moves=900)
    assert min(step["cost"] for step in result.trace) == lowest
    assert result.trace[-1]["cost"] == (-10 if return_from else -900)
