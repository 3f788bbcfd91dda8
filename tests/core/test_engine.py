import concurrent.futures
import json
import math
import pickle
import random
import signal

import attrs
import numpy as np
import pytest

import heurkit
from heurkit._config.stop import Stop
from heurkit._search.budget import Budget
from support import ROOT, write
from toys import Line, Step, config


@pytest.mark.parametrize(
    ("stop", "reason", "moves"),
    [
        ({"moves": 1234}, "moves", 1234),
        ({"moves": 0}, "moves", 0),
        ({"seconds": 0}, "seconds", 0),
        ({"sweeps": 70}, "sweeps", 70),
        ({"steps": 7, "moves": 1000}, "steps", 70),
        # x falls by one a move, from 20 to 0, where the penalty holds it.
        ({"target": 10}, "target", 10),
        ({"idle_steps": 5, "min_steps": 0}, "idle_steps", 70),
        ({"idle_steps": 5}, "idle_steps", 1000),
    ],
)
def test_each_stop_criterion(stop, reason, moves):
    search = {"kind": "anneal", "moves_per_step": 10}
    result = heurkit.run(config(stop=stop, search=search, neighborhoods=[Step(down=1.0)]))
    assert (result.stopped, result.moves) == (reason, moves)


def test_a_budget_option_replaces_the_whole_stop_table():
    result = heurkit.run(config(stop={"steps": 1, "target": 100}), moves=500)
    assert (result.moves, result.config["stop"]) == (500, {"moves": 500, "min_steps": 100})


def test_the_best_is_the_least_penalty_before_the_least_cost():
    result = heurkit.run(config(problem=Line(least=12), pressure={"kind": "constant", "cap": 0}))
    assert (result.cost, result.penalty, result.feasible) == (12, 0, True)
    assert result.trace[-1]["cost"] < 0


def test_neighborhoods_are_chosen_by_weight():
    steps = [Step(weight=3), Step(weight=1)]
    first, second = heurkit.run(config(neighborhoods=steps), moves=40_000).neighborhoods
    assert first["proposed"] / 40_000 == pytest.approx(0.75, abs=0.01)
    assert first["proposed"] + second["proposed"] == 40_000


def test_workers_and_compiling_do_not_change_a_counted_run():
    tables = config(search={"kind": "population", "chains": 5}, stop={"moves": 5003})
    runs = [heurkit.run(tables, workers=n) for n in (1, 2, 7)]
    runs.append(heurkit.run(tables, settings={"engine.compile": False}))
    runs.append(heurkit.run(tables, moves=5003, time=600))
    assert all(run.neighborhoods == runs[0].neighborhoods for run in runs)
    assert heurkit.run(tables, seed=2).neighborhoods != runs[0].neighborhoods


def test_the_generator_is_splitmix64():
    rng = heurkit.Random(0)
    rng._state = 1234567
    published = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    assert [rng.uniform() for _ in published] == [(word >> 11) / 2**53 for word in published]


def test_as_a_library_it_is_silent_and_leaves_global_state_alone(capfd):
    def state():
        handlers = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
        return handlers, random.getstate(), pickle.dumps(np.random.get_state())

    before = state()
    with concurrent.futures.ThreadPoolExecutor(2) as threads:
        results = list(threads.map(heurkit.run, [config(), config()]))
    assert (
        results[0].neighborhoods == results[1].neighborhoods == heurkit.run(config()).neighborhoods
    )
    assert state() == before
    assert capfd.readouterr() == ("", "")


def test_ctrl_c_in_a_library_call_carries_the_best_so_far():
    @attrs.frozen
    class Impatient(heurkit.Schedule):
        def value(self, progress):
            if progress.step == 3:
                raise KeyboardInterrupt
            return 0.0

    with pytest.raises(heurkit.Interrupted) as caught:
        heurkit.run(config(temperature=Impatient(), neighborhoods=[Step(down=1.0)]), moves=400)
    assert (caught.value.result.cost, caught.value.result.stopped) == (14, "interrupted")


def test_on_step_sees_each_step_and_ends_the_run_with_a_true_value():
    seen, tables = [], config(neighborhoods=[Step(down=1.0)], stop={"moves": 400})
    whole = heurkit.run(tables, on_step=seen.append)
    assert [progress.step for progress in seen] == list(range(1, 201))
    assert whole.stopped == "moves"
    cut = heurkit.run(tables, on_step=lambda progress: progress.best_cost <= 14)
    assert (cut.stopped, cut.steps, cut.cost) == ("on_step", 3, 14)
    with pytest.raises(ZeroDivisionError):
        heurkit.run(tables, on_step=lambda progress: 1 / 0)
    with pytest.raises(heurkit.InputError, match="on_step: must be a function"):
        heurkit.run(tables, on_step=3)


def test_a_schedule_that_gives_no_number_is_named():
    @attrs.frozen
    class Broken(heurkit.Schedule):
        def value(self, progress):
            return math.nan

    with pytest.raises(heurkit.PluginError, match="schedule 'Broken' gave nan"):
        heurkit.run(config(pressure=Broken()))


def test_a_result_survives_json_and_pickle():
    result = heurkit.run(config(temperature={"kind": "constant", "start": math.inf}))
    result.write("r.json")
    assert heurkit.Result.read("r.json").to_dict() == result.to_dict()
    assert pickle.loads(pickle.dumps(result)) == result
    json.dumps(result.to_dict(), allow_nan=False)
    with pytest.raises(heurkit.InputError, match="format is 2; upgrade"):
        heurkit.Result.read(write("new.json", result.to_dict() | {"format": 2}))


def test_what_an_earlier_release_pickled_still_loads():
    stored = (ROOT / "tests" / "fixtures" / "release-0.2" / "objects.pickle").read_bytes()
    problem, result, units, progress = pickle.loads(stored)
    assert (result.cost, result.constraints) == (16, [])
    assert (units, progress) == (heurkit.Units(units=2), heurkit.Progress(step=3))
    assert heurkit.solve(problem, moves=20, settings={"engine.compile": False}).cost == 16


class Signed(heurkit.Solution):
    def rank_among_ties(self):
        return float(self.values[0])


@attrs.frozen
class Twins(Line):
    """x and -x cost the same, and the lower wins."""

    is_mirrored: bool = False

    def score(self, values):
        return float(abs(abs(values[0]) - 3)), 0.0

    def solution(self, values):
        return Signed(self, values)

    def tied_solutions(self, values):
        return [-values] * self.is_mirrored


@pytest.mark.parametrize(
    ("heat", "is_mirrored", "found"), [(0, False, 3), (9, False, -3), (0, True, -3)]
)
def test_a_tie_goes_to_the_lower_tiebreak_that_was_seen_or_offered(heat, is_mirrored, found):
    tables = config(problem=Twins(first=5, is_mirrored=is_mirrored), engine={"compile": False})
    result = heurkit.run(tables, moves=600, settings={"temperature.start": heat + 1e-9})
    assert (result.cost, result.solution["values"]) == (0, [found])


@pytest.mark.parametrize(
    ("seconds", "chains", "step"),
    [(10, 40, 0.05), (1, 1, 0.005), (1, 40, 0.02), (0.1, 1, 0.002), (0.3, 40, 0.01)],
)
def test_a_timed_step_is_long_enough_to_be_worth_its_books(seconds, chains, step):
    assert Budget(Stop(seconds=seconds), 100).step_seconds(chains, None) == pytest.approx(step)
