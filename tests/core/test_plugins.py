import itertools
import random

import attrs
import numpy as np
import pytest

import heurkit
from heurkit._checks.trials import trials
from heurkit._config.registry import installed
from heurkit.testing import check
from heurkit_mtwtsp import MtwTsp, MtwVrp
from heurkit_permutation import PermutationNeighborhood, Swap
from heurkit_routing import Precedence
from heurkit_routing._evaluation.tour import Tour
from support import STOPS, cli, cli_json, install_plugin, write
from toys import SOURCE, VALLEY, Line, Step, config

HOOK = "import heurkit, heurkit_permutation\n@heurkit.hookimpl\ndef %s():\n    return [%s]\n"


def test_broken_plugins_are_reported_and_the_others_keep_working():
    install_plugin("a_raises", "import no_such_module")
    install_plugin("b_misspelt", HOOK % ("heurkit_component", ""))
    install_plugin("c_clash", HOOK % ("heurkit_components", "heurkit_permutation.Swap"))
    env = install_plugin("valley", SOURCE)
    listing = cli_json("plugins", env=env)
    errors = {failure["distribution"]: failure["error"] for failure in listing["failed"]}
    assert "no_such_module" in errors["a_raises"]
    assert "did you mean 'heurkit_components'" in errors["b_misspelt"]
    assert "heurkit already has that name" in errors["c_clash"]
    owners = {row["name"]: row["distribution"] for row in listing["components"]}
    assert (owners["swap"], owners["hop"]) == ("heurkit", "valley")
    done = cli("run", write("c.toml", VALLEY), "--debug", env=env)
    assert done.returncode == 0
    assert "warning: plugin 'a_raises'" in done.stderr


def test_what_cannot_compile_runs_the_same_with_one_warning_that_quotes_the_line():
    @attrs.frozen
    class Fancy(Step):
        @heurkit.kernel
        def propose(self, solution, rng):
            size = next(itertools.repeat(self.size))
            solution.values[0] += -size if rng.chance(self.down) else size

    with pytest.warns(heurkit.PlainPythonWarning) as caught:
        result = heurkit.run(config(neighborhoods=[Fancy()]))
    (warning,) = caught
    assert "neighborhood 'Fancy'" in str(warning.message)
    assert "size = next(itertools.repeat(self.size))" in str(warning.message)
    assert result.neighborhoods[0]["accepted"] == heurkit.run(config()).neighborhoods[0]["accepted"]


def test_data_that_no_kernel_can_read_is_explained():
    @attrs.frozen
    class Paired(Step):
        def prepare(self, solution):
            return [1], [2]

        @heurkit.kernel
        def propose(self, solution, rng):
            solution.values[0] -= self.data[0][0]

    with pytest.warns(heurkit.PlainPythonWarning, match="if it is an array or a State"):
        heurkit.run(config(neighborhoods=[Paired()]))


def test_a_problem_and_a_rule_in_plain_python():
    class Parabola(heurkit.Problem):
        def start(self, rng):
            return [30]

        def score(self, values):
            return sum((x - 4) ** 2 for x in values.tolist()), 0

    class Greedy(heurkit.AcceptanceRule):
        def threshold(self, walk, rng):
            return 0

    with pytest.warns(heurkit.PlainPythonWarning) as caught:
        result = heurkit.run(config(problem=Parabola(), acceptance=Greedy()))
    assert result.solution == {"values": [4]}
    first, second = (str(warning.message) for warning in caught)
    assert "'Parabola'" in first
    assert "score is not marked" in first
    assert "'Greedy'" in second


def test_print_works_when_compiling_is_off(capsys):
    @attrs.frozen
    class Chatty(Step):
        @heurkit.kernel
        def propose(self, solution, rng):
            print(repr(solution.values))

    heurkit.run(config(neighborhoods=[Chatty()], engine={"compile": False}), moves=2)
    assert capsys.readouterr().out == "array([20])\n" * 2


def test_a_redefined_class_is_compiled_anew():
    def cost(size):
        @attrs.frozen
        class Jump(heurkit.Neighborhood):
            @heurkit.kernel
            def propose(self, solution, rng):
                solution.values[0] -= size

        return heurkit.run(config(neighborhoods=[Jump()]), moves=1)

    assert [cost(size).trace[0]["cost"] for size in (3, 5)] == [17, 15]


@attrs.frozen
class Faulty(PermutationNeighborhood):
    fault: int = 0

    @heurkit.kernel
    def propose(self, tour, rng):
        if tour.last < 3:
            return
        if self.fault == 0:
            tour.swap(1, tour.last + 1)
        elif self.fault == 1:
            tour.put(1, tour.values[2])
        elif self.fault == 2:
            tour.swap(1, tour.values[10**9])
        elif self.fault == 3:
            tour.swap(1, 2)
            tour.swap(2, 3)
        elif self.fault == 4:
            tour.insert(tour.values[1], 0)
        else:
            tour.move(1, -5, 0)


FAULTS = [
    "out of bounds",
    "loses an item",
    "IndexError",
    "already staged",
    "insert needs",
    "out of bounds",
]


@pytest.mark.parametrize(("fault", "cause"), list(enumerate(FAULTS)))
def test_a_bad_move_is_an_error_that_names_its_neighborhood(fault, cause):
    tables = {"problem": {"instance": STOPS}, "neighborhoods": [Faulty(fault=fault)]}
    with pytest.raises(heurkit.PluginError, match=f"neighborhood 'Faulty' failed: .*{cause}"):
        heurkit.run(tables, moves=10)
    with pytest.raises(AssertionError, match=f"(?s){cause}.*seed: .*solution: .*move: "):
        check(Faulty(fault=fault))


def test_a_position_that_is_no_whole_number_is_named():
    @attrs.frozen
    class Halves(PermutationNeighborhood):
        def propose(self, tour, rng):
            tour.swap(1, 2.5)

    tables = {"problem": {"instance": STOPS}, "neighborhoods": [Halves()]}
    with pytest.raises(heurkit.PluginError, match=r"needs a whole number, not 2\.5"):
        heurkit.run(tables | {"engine": {"compile": False}}, moves=10)


def test_check_catches_a_wrong_price_and_so_can_a_real_run():
    class Optimist(Tour):
        def price_blocks(self):
            price = super().price_blocks()
            self.new_cost -= 0.01
            return price - 0.01

    @attrs.frozen
    class Mispriced(MtwTsp):
        def solution(self, values):
            return Optimist(values, self.data, "soft")

        @classmethod
        def examples(cls):
            return []

    problem = Mispriced(instance=STOPS, windows="soft")
    with pytest.raises(AssertionError, match=r"(?s)priced the move at .*move: swap_blocks"):
        check(problem, neighborhoods=[Swap()])
    tables = {"problem": problem, "neighborhoods": [Swap()], "search": {"kind": "anneal"}}
    with pytest.raises(heurkit.PluginError, match="priced the move at"):
        heurkit.run(tables | {"engine": {"compile": False, "check": True}}, moves=100)


def test_a_wrong_price_is_an_error_in_any_run_and_the_problem_is_blamed():
    class Optimist(heurkit.Solution):
        @heurkit.kernel
        def price(self):
            self.new_cost = self.cost + (self.values[0] - self._kept[0]) * 1.001
            return self.change()

    @attrs.frozen
    class Mispriced(Line):
        def solution(self, values):
            return Optimist(self, values)

    tables = config(problem=Mispriced(first=100), neighborhoods=[Step(down=1.0)])
    with pytest.raises(heurkit.PluginError, match=r"problem 'Mispriced' .* 89.99 .* 90 .*--check"):
        heurkit.run(tables, moves=10)


@pytest.mark.parametrize("rule", ["hard", "soft"])
def test_a_score_that_the_search_never_saw_is_an_error(rule):
    @attrs.frozen
    class Tolled(MtwTsp):
        def score(self, values):
            cost, penalty = super().score(values)
            return cost + 0.01, penalty

    with pytest.raises(heurkit.PluginError, match=r"problem 'Tolled' .* does not use its score"):
        heurkit.solve(Tolled(instance=STOPS, windows=rule), moves=100)


@pytest.mark.parametrize("rule", ["hard", "nearest"])
def test_rounding_beside_huge_travel_times_is_no_error(rule):
    rng = np.random.default_rng(1)
    travel = np.where(rng.random((30, 30)) < 0.1, 9e12, rng.uniform(0.1, 5, (30, 30)))
    problem = MtwTsp.from_arrays(travel=travel, time_windows=[None, (9, 20)] * 15, windows=rule)
    result = heurkit.solve(problem, moves=20_000)
    tour = [0, *result.solution["tour"], 0]
    assert result.cost == pytest.approx(travel[tour[:-1], tour[1:]].sum())


def test_a_setting_that_would_have_no_effect_is_an_error():
    class Forgot(Step):
        size: int = 5

    class ForgotNew(heurkit.AcceptanceRule):
        slack: float = heurkit.setting(1.0)

        def threshold(self, walk, rng):
            return self.slack

    @attrs.frozen
    class Unannotated(Step):
        size = 5

    class Harmless(Step):
        size = 1

    with pytest.raises(heurkit.PluginError, match=r"Forgot.size .*@attrs.frozen"):
        Forgot()
    with pytest.raises(heurkit.PluginError, match=r"ForgotNew.slack .*@attrs.frozen"):
        heurkit.run(config(acceptance=ForgotNew()))
    with pytest.raises(heurkit.PluginError, match=r"Unannotated.size .*annotate"):
        Unannotated()
    assert Harmless().size == 1


def test_a_new_setting_without_the_decorator_runs_slowly_and_is_told_why():
    class Plain(heurkit.Neighborhood):
        size: int = 2

        @heurkit.kernel
        def propose(self, solution, rng):
            solution.values[0] -= self.size

    with pytest.warns(heurkit.PlainPythonWarning, match="Plain is not marked @attrs.frozen"):
        assert heurkit.run(config(neighborhoods=[Plain()]), moves=1).cost == 18
    with pytest.raises(heurkit.InputError, match=r"size: is no setting until .*@attrs.frozen"):
        heurkit.run(config(neighborhoods=[Plain()]), settings={"neighborhoods.1.size": 3})


@heurkit.kernel
def numpy_draw():
    return np.random.randint(-3, 3)


@pytest.mark.parametrize("draw", [numpy_draw, random.random])
def test_a_draw_that_the_seed_does_not_govern_gets_a_warning_with_its_line(draw):
    @attrs.frozen
    class Unseeded(heurkit.Neighborhood):
        @heurkit.kernel
        def propose(self, solution, rng):
            solution.values[0] += int(draw())

    with pytest.warns(RuntimeWarning, match=r"(?s)seed will not repeat.*(randint|draw\(\))"):
        result = heurkit.run(config(neighborhoods=[Unseeded()]), moves=5)
    assert len(result.warnings) == 1


def test_check_catches_unseeded_randomness():
    @attrs.frozen
    class Unseeded(heurkit.Neighborhood):
        @heurkit.kernel
        def propose(self, solution, rng):
            solution.values[0] += random.randint(-3, 3)

    with pytest.raises(AssertionError, match="the same seed gave two different runs"):
        check(Unseeded, problems=[Line()])


def test_check_catches_a_rejected_move_that_leaves_a_trace():
    class Sloppy(heurkit.Solution):
        @heurkit.kernel
        def reject(self):
            pass

    @attrs.frozen
    class Forgetful(Line):
        def solution(self, values):
            return Sloppy(self, values)

    with pytest.raises(AssertionError, match="a rejected move changed the solution"):
        check(Forgetful(), neighborhoods=[Step()])


def test_check_catches_code_that_differs_when_compiled():
    @attrs.frozen
    class Overflowing(heurkit.Neighborhood):
        @heurkit.kernel(checked=False)
        def propose(self, solution, rng):
            solution.values[0] += (rng.between(1, 9) << 63 >> 63) - 5

    with pytest.raises(AssertionError, match="compiled and uncompiled runs differ"):
        check(Overflowing, problems=[Line()])


@pytest.mark.parametrize(
    "component",
    [entry.component for entry in installed().entries if entry.component.role != "neighborhood"],
    ids=lambda cls: cls.__name__,
)
def test_check_passes_every_built_in(component, request):
    """Tours are slow to check, so what never sees a solution is tried on the toy problem."""
    if component.role in ("problem", "constraint"):
        request.getfixturevalue("short_trials")
    if component is Precedence:
        report = check(Precedence(pairs=((1, 2), (3, 2))))
        assert report.unreached == ()
    elif component.role in ("problem", "constraint"):
        report = check(component)
    else:
        report = check(component, problems=[Line()], neighborhoods=[Step()])
    assert report.compiled
    assert report.moves_per_second > 0


FOR_FLEETS = {"tail-exchange", "vehicle-swap", "ejection", "empty-route"}


@pytest.mark.parametrize(("problem", "unfit"), [(MtwTsp, FOR_FLEETS), (MtwVrp, set())])
def test_the_check_of_a_routing_problem_covers_every_built_in_neighborhood(problem, unfit):
    kinds = sorted(installed().kinds("neighborhoods").keys() - unfit)
    for trial in trials(problem, [], []):
        assert sorted(one.kind for one in trial.config.neighborhoods) == kinds


def test_a_problem_with_no_examples_is_checked_with_its_defaults():
    assert check(Line, neighborhoods=[Step()]).runs == 2


def test_a_state_is_shared_with_compiled_code_and_keeps_its_types():
    class Counter(heurkit.State):
        count: int
        seen: heurkit.Values

    counter = Counter(seen=np.zeros(1))

    @attrs.frozen
    class Counting(Step):
        def prepare(self, solution):
            return counter

        @heurkit.kernel
        def propose(self, solution, rng):
            self.data.count += 1
            self.data.seen[0] = solution.values[0]

    heurkit.run(config(neighborhoods=[Counting()]), moves=17)
    assert (counter.count, counter.seen[0]) == (17, 20)
    with pytest.raises(TypeError, match="must keep its first type"):
        counter.seen = np.zeros(1, dtype=np.int8)
