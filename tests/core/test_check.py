"""`check` passes nothing that never ran, and says what it did not reach."""

import linecache
import re
import sys

import attrs
import numpy as np
import pytest

import heurkit
from heurkit._checks.trials import trials
from heurkit.testing import check
from heurkit_mtwtsp import RouteConstraint, TourNeighborhood
from heurkit_permutation import Swap
from support import cli, install_plugin, write
from toys import SOURCE, VALLEY, AtLeast, Line, Step


def unreached_text(report):
    return [linecache.getline(*place).strip() for place in report.unreached]


def test_a_move_that_is_broken_only_on_fleets_fails():
    @attrs.frozen
    class Broken(TourNeighborhood):
        @heurkit.kernel
        def propose(self, tour, rng):
            if tour.count_routes() > 1:
                tour.swap(-5, 10**6)

    with pytest.raises(AssertionError, match=r"(?s)out of bounds.*MtwVrp.examples\(\)\[0\]"):
        check(Broken)


@attrs.frozen
class Free(RouteConstraint):
    @heurkit.kernel
    def score_route(self, route):
        return 0.0, 0.0


@pytest.mark.parametrize("component", [Swap, Free, AtLeast])
def test_tours_and_fleets_are_tried_with_each_rule_and_without(component):
    problems = [trial.config.problem for trial in trials(component, [], [])]
    tours = [one for one in problems if len(one.instance.vehicles) == 1]
    fleets = [one for one in problems if len(one.instance.vehicles) > 1]
    rules = {
        "windows": lambda one: any(stop.windows[0][1] < 1e9 for stop in one.instance.stops),
        "priorities": lambda one: any(stop.priority for stop in one.instance.stops),
        "skills": lambda one: any(stop.skills for stop in one.instance.stops),
        "capacity": lambda one: one.instance.vehicles[0].capacity,
        "fixed cost": lambda one: one.instance.vehicles[0].fixed_cost,
        "breaks": lambda one: one.instance.vehicles[0].breaks,
        "open end": lambda one: one.instance.vehicles[0].end is None,
        "time objective": lambda one: one.objective != "travel",
    }
    for name, has_rule in rules.items():
        for group in (tours, fleets):
            assert {bool(has_rule(one)) for one in group if one.instance.stops} == {0, 1}, name
    assert {one.windows for one in tours} == {"hard", "soft", "nearest"}


def test_a_move_for_any_tour_is_run_on_each_instance_that_is_planned(short_trials):
    report = check(Swap)
    assert report.runs == len(list(trials(Swap, [], [])))
    assert re.search("mtw-vrp: changed the solution in [1-9]", str(report))


class Generous(heurkit.Solution):
    """Takes a move that changes nothing for a move."""

    @heurkit.kernel
    def price(self):
        self.new_cost, self.new_penalty = self.problem.score(self.values)
        return self.change()


@attrs.frozen
class GenerousLine(Line):
    def solution(self, values):
        return Generous(self, values)


@attrs.frozen
class Rescue(heurkit.Neighborhood):
    """Acts only on an x below 20, which is where a `Line` starts by default."""

    @heurkit.kernel
    def propose(self, solution, rng):
        if solution.values[0] < 20:
            solution.values[0] += 1


@pytest.mark.parametrize("problem", [Line(), GenerousLine()])
def test_a_move_that_never_changes_the_solution_fails(problem):
    """The moves of a companion are not to its credit."""
    with pytest.raises(AssertionError, match=r"(?s)never changed the solution.*values\[0\] \+= 1"):
        check(Rescue, problems=[problem], neighborhoods=[Step(down=0.0)])


def test_a_move_may_rest_on_some_instances():
    report = check(Rescue, problems=[Line(first=0), Line()])
    assert report.unreached == ()
    assert re.search("changed the solution in [12] of 4 runs", str(report))


def test_a_move_may_need_the_work_of_others():
    assert check(Rescue, problems=[Line()], neighborhoods=[Step(down=1.0)]).unreached == ()


@heurkit.kernel
def stride(x):
    if x > 10**6:
        return 2
    return 1


class Memory(heurkit.State):
    calls: int

    @heurkit.kernel
    def count(self):
        """A docstring is no line to reach."""
        self.calls += 1

    @heurkit.kernel
    def forget(self):
        self.calls = 0


@attrs.frozen
class Strider(heurkit.Neighborhood):
    def prepare(self, solution):
        return Memory()

    @heurkit.kernel
    def propose(self, solution, rng):
        self.data.count()
        if self.data.calls < 0:
            self.data.forget()
        else:
            solution.values[0] += stride(
                solution.values[0],
            )


STRIDER_UNREACHED = ["return 2", "self.calls = 0", "self.data.forget()"]


def test_the_unreached_lines_of_kernels_helpers_and_states_are_named():
    assert unreached_text(check(Strider, problems=[Line()])) == STRIDER_UNREACHED
    report = check(Strider, problems=[Line(first=10**7), Line()])
    assert unreached_text(report) == STRIDER_UNREACHED[1:]


@attrs.frozen
class Terse(heurkit.Neighborhood):
    @heurkit.kernel
    def propose(self, solution, rng):
        x = solution.values[0]
        assert x < 10**9, "too far"
        step = 1 if x < 10**6 else 2
        if x > 10**6 and stride(x) > 1:
            step = 3
        while -(10**9) < x < 10**9 and step < 2:
            step += 1
        solution.values[0] += step


def test_a_line_that_ran_only_in_part_is_named():
    lines = unreached_text(check(Terse, problems=[Line()]))
    assert lines[-3:] == [
        "step = 1 if x < 10**6 else 2",
        "if x > 10**6 and stride(x) > 1:",
        "step = 3",
    ]
    assert unreached_text(check(Terse, problems=[Line(first=10**7), Line()])) == ["return 1"]


def test_the_unreached_lines_of_a_held_component_are_named():
    @attrs.frozen
    class Holder(heurkit.Neighborhood):
        inner: heurkit.Neighborhood = Strider()

        @heurkit.kernel
        def propose(self, solution, rng):
            self.inner.propose(solution, rng)

    assert unreached_text(check(Holder, problems=[Line()])) == STRIDER_UNREACHED


def test_the_command_quotes_an_unreached_line_and_passes():
    branch = "if x > 1e9:\n        return 0.5\n    return abs("
    env = install_plugin("valley", SOURCE.replace("return abs(", branch))
    talkative = {"heurkit._cli.plugins._QUIET_SECONDS": 0}
    done = cli("check", "valley", "--config", write("c.toml", VALLEY), env=env, patches=talkative)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "heurkit: checking problem 'valley': trial 1 of " in done.stderr
    assert "valley.py, line 8: return 0.5" in done.stdout


@pytest.mark.parametrize("component", [Strider, Rescue])
def test_an_earlier_tracer_sees_the_kernels_and_is_restored(component):
    seen, before = set(), sys.gettrace()

    def tracer(frame, event, argument):
        if frame.f_code is component.propose.__code__:
            seen.add(event)
            return tracer
        return None

    sys.settrace(tracer)
    try:
        try:
            check(component, problems=[Line()])
        except AssertionError:
            assert component is Rescue
        after = sys.gettrace()
    finally:
        sys.settrace(before)
    assert after is tracer
    assert seen == {"call", "line", "return"}


def test_a_made_up_instance_that_a_move_refuses_is_skipped_and_counted(short_trials):
    @attrs.frozen
    class Picky(Swap):
        def prepare(self, tour):
            if tour.count_routes() > 1 or tour.size != 3:
                raise heurkit.InputError("it needs a tour of three stops; add some")
            return True

    assert re.search(
        r"which is no fault: .*\(.*Picky': it needs a tour of three stops\)", str(check(Picky))
    )


def test_a_move_that_refuses_every_instance_does_not_pass():
    @attrs.frozen
    class Unwilling(Swap):
        def prepare(self, tour):
            raise heurkit.InputError("no thanks")

    with pytest.raises(heurkit.InputError, match=r"(?s)no thanks.*made-up instance"):
        check(Unwilling)


@attrs.frozen
class Rooted(Line):
    @heurkit.kernel
    def score(self, values):
        return np.sqrt(values[0] - 19.5), 0.0

    @classmethod
    def examples(cls):
        return [cls(first=Line().first + 10**6)]


@attrs.frozen
class RootOfLog(heurkit.AcceptanceRule):
    @heurkit.kernel
    def threshold(self, walk, rng):
        return walk.temperature * np.sqrt(np.log(rng.uniform()))


@attrs.frozen
class Forgetful(heurkit.AcceptanceRule):
    @heurkit.kernel
    def threshold(self, walk, rng):
        return walk.temperature if rng.chance(0.5) else None


@pytest.mark.filterwarnings("ignore:invalid value")
@pytest.mark.parametrize(
    ("component", "message"),
    [
        (Rooted(), "'Rooted' failed: it scored a move NaN"),
        (RootOfLog, "'RootOfLog' failed: its threshold is NaN"),
        (Forgetful, "'Forgetful' failed: .* without a return"),
    ],
)
def test_what_is_no_number_fails(component, message):
    with pytest.raises(AssertionError, match=message):
        check(component, problems=[Line()], neighborhoods=[Step()])


def test_a_kernel_that_is_overridden_is_not_missed():
    assert check(Rooted, neighborhoods=[Step()]).unreached == ()
