"""A third party's rules."""

import itertools
import math
import random
import re
from pathlib import Path

import attrs
import numpy as np
import pytest
import rich

import heurkit
from heurkit import kernel
from heurkit._interfaces.component import holding
from heurkit.testing import check
from heurkit_mtwtsp import MtwVrp
from heurkit_permutation import RuinRecreate
from heurkit_routing import Instance, Kind, Reload, RouteRule, Rule, Stop, SumRule, Vehicle, field
from support import write
from toys import config

DEPOT = Stop("depot", x=0, y=0)


@attrs.frozen
class Descents(RouteRule):
    """Each leg to a lower `terrace` costs `toll`, and a route has at most `most` such legs."""

    kind = "descents"
    stop_fields = (field("terrace", Kind.COUNT, "", 0),)
    most: int = 1
    toll: float = 3.0

    def prepare(self, data):
        return data.by_node("terrace")

    @kernel
    def visit(self, vehicle, node):
        return (0,)

    @kernel
    def join(self, vehicle, a, b, last, first):
        return (a[0] + b[0] + (self.data[first] < self.data[last]),)

    @kernel
    def price(self, vehicle, label):
        return self.toll * label[0] if label[0] <= self.most else math.inf

    def explain(self, vehicle, label):
        return f"the route goes down {label[0]:g} times"


def solve(instance, *rules, moves=300, **settings):
    settings = {"constraints": list(rules), "engine.compile": False} | settings
    return heurkit.solve(instance, moves=moves, workers=1, settings=settings)


def hillside(seed, count=2):
    rng = random.Random(seed)
    stops = [Stop(n, x=rng.random() * 9, y=rng.random() * 9, terrace=n % 4) for n in range(6)]
    return Instance(stops, [Vehicle(number, DEPOT) for number in range(count)])


def route_cost(stops, rule):
    legs = list(itertools.pairwise([DEPOT, *stops, DEPOT]))
    descents = sum(b.terrace < a.terrace for a, b in legs)
    length = sum(math.dist(a.point, b.point) for a, b in legs)
    return length + rule.toll * descents if descents <= rule.most else math.inf


@pytest.mark.parametrize("seed", range(4))
def test_a_rule_that_both_charges_and_forbids_gives_the_best_plan(seed):
    instance, rule = hillside(seed), Descents(most=1 + seed % 2)
    best = min(
        route_cost(order[:cut], rule) + route_cost(order[cut:], rule)
        for order in itertools.permutations(instance.stops)
        for cut in range(4)
    )
    result = solve(instance, rule, moves=5000, **{"engine.compile": True})
    assert result.cost == pytest.approx(best)
    length = sum(route["distance"] for route in result.solution["routes"])
    assert result.constraints[0]["cost"] == pytest.approx(best - length)


def test_its_explanation_is_the_reason_for_a_stop_left_out():
    result = solve(hillside(0, count=1), Descents(most=0))
    assert [stop["id"] for stop in result.solution["left_out"]] == [1, 2, 3, 5]
    assert "the route goes down 1 times" in result.solution["left_out"][0]["reason"]


def test_its_column_can_be_named_and_its_absence_is_told():
    path = write("a.csv", "name,x,y,Level\nDepot,0,0,\nInn,3,4,2\n")
    assert solve(path, Descents(columns={"terrace": "Level"})).cost == 13
    assert any("has a value for the rule 'descents'" in w for w in solve(path, Descents()).warnings)
    assert any("'terrace' has no effect" in text for text in solve(hillside(0)).warnings)


def test_a_mistyped_title_is_told_although_another_field_has_values():
    class Stairs(Descents):
        stop_fields = (*Descents.stop_fields, field("steps", Kind.COUNT, "", 0))

    path = write("a.csv", "name,x,y,terrace,Flights\nDepot,0,0,,\nInn,3,4,2,9\n")
    warnings = solve(path, Stairs(columns={"steps": "Flihgts"})).warnings
    assert any("in 'steps'. Its setting" in text for text in warnings)


def test_inspect_shows_its_columns_in_an_input_that_is_refused(capsys):
    path = write("a.csv", "name,x,y,Level\nDepot,0,0,\nInn,3,4,-2\n")
    rich.print(MtwVrp(instance=path).inspect(None, [Descents(columns={"terrace": "Level"})]))
    assert re.search(r"Level +terrace", capsys.readouterr().out)


def test_the_price_of_an_insertion_is_the_same_by_a_fold_and_by_labels():
    class Shortfall(RouteRule):
        """Each stop under three costs 100, so the label of an unused vehicle has a price."""

        def visit(self, vehicle, node):
            return (1 <= node <= 3,)

        def join(self, vehicle, a, b, last, first):
            return (a[0] + b[0],)

        def price(self, vehicle, label):
            return 100 * max(0, 3 - label[0])

    stops = [Stop(n, x=n, y=0) for n in (1, 2, 3)]
    problem = MtwVrp(instance=Instance(stops, [Vehicle(n, DEPOT) for n in range(2)]))
    problem = holding(problem, problem.prepare_with([Shortfall()]))
    tour = problem.solution(values := problem.parse([[1, 2], []]))
    tour.load(values)
    for after, price in ((2, 2 - 100), (tour.legs.start_of(1), 6 + 200)):
        assert [tour.insertion_price(3, after, math.inf) for _ in range(3)] == [price] * 3


@pytest.mark.parametrize("per_trip", [False, True])
def test_a_join_that_is_wrong_only_behind_a_reload_is_refused(per_trip):
    class Doubled(Descents):
        is_per_trip = per_trip

        def prepare(self, data):
            return data.is_reload

        def visit(self, vehicle, node):
            return (1,)

        def join(self, vehicle, a, b, last, first):
            return (a[0] + b[0] * (1 + self.data[last]),)

    with pytest.raises(heurkit.PluginError, match="not associative"):
        solve(Instance(hillside(0).stops, [Vehicle(1, DEPOT, reload=Reload())]), Doubled())


def test_a_rule_may_tell_like_vehicles_apart():
    class OnlyTheLast(SumRule):
        def amounts(self, data):
            return data.is_stop

        def limits(self, data):
            return np.array([0, 0, 9])

    routes = solve(hillside(0, count=3), OnlyTheLast(), moves=1500).solution["routes"]
    assert [(route["vehicle"], len(route["tour"])) for route in routes] == [(2, 6)]


@pytest.mark.parametrize(("per_trip", "served"), [(True, 2), (False, 1)])
def test_a_rule_per_trip_starts_afresh_at_a_reload(per_trip, served):
    class One(SumRule):
        is_per_trip = per_trip

        def amounts(self, data):
            return data.is_stop

        def limits(self, data):
            return 1

    stops = [Stop(id, x=1, y=0) for id in "ab"]
    result = solve(Instance(stops, [Vehicle(1, DEPOT, reload=Reload())]), One())
    assert len(result.solution["tour"]) == served


def test_a_rule_may_shape_the_requests():
    class EitherEnd(Rule):
        def shape(self, requests):
            requests.choose_one([1, 3])
            requests.choose_one([3, 2])
            requests.make_optional(4, 1.5)

    stops = [Stop(x, x=x, y=0) for x in (3, 2, 4, 9)]
    result = solve(Instance(stops, [Vehicle(1, DEPOT)]), EitherEnd())
    assert (result.solution["tour"], result.cost) == ([2], 4 + 1.5)


class Crates(SumRule):
    kind = "crates"
    stop_fields = (field("crates", Kind.NUMBER, "", 0.0),)
    vehicle_fields = (field("shelves", Kind.NUMBER, "", 1.0),)

    def amounts(self, data):
        return data.by_node("crates")

    def limits(self, data):
        return data.by_vehicle("shelves")


class OtherCrates(Rule):
    kind = "other-crates"
    stop_fields = (field("crates", Kind.NUMBER, "", 1.0),)


def test_another_rule_s_default_does_not_swallow_a_value():
    day = Instance([Stop(x, x=x, y=0, crates=1) for x in (1, 2)], [Vehicle(1, DEPOT)])
    result = solve(day, Crates())
    assert result.solution["tour"] == [1]
    assert any("for the rule 'crates' in 'shelves'" in text for text in result.warnings)
    with pytest.raises(heurkit.InputError, match="both have a stop's field 'crates'"):
        solve(day, Crates(), OtherCrates())


@pytest.mark.parametrize(("title", "is_told"), [("crates (dozens)", True), ("Crates", False)])
def test_a_unit_in_a_field_s_title_is_not_dropped_in_silence(title, is_told):
    path = write("a.csv", f"name,x,y,{title}\nDepot,0,0,\nInn,3,4,1\n")
    assert any("no unit is converted" in w for w in solve(path, Crates()).warnings) == is_told


def test_two_rules_of_one_kind_each_report_their_own_cost():
    day = Instance([Stop(1, x=1, y=0, terrace=1)], [Vehicle(1, DEPOT)])
    result = solve(day, Descents(toll=1), Descents(toll=10))
    assert ([one["cost"] for one in result.constraints], result.cost) == ([1, 10], 13)


def test_a_reason_names_the_rule_that_a_stop_breaks_by_itself():
    stops = [
        Stop("low", x=1, y=0, terrace=1, priority=1),
        Stop("big", x=2, y=0, terrace=2, crates=5),
    ]
    (entry,) = solve(Instance(stops, [Vehicle(1, DEPOT)]), Descents(), Crates()).solution[
        "left_out"
    ]
    assert entry["reason"].endswith(
        "its own, the sum of the rule 'crates' is 5, and the limit is 1"
    )


def test_each_alternative_has_its_own_reason():
    stops = [Stop(count, x=1, y=0, crates=count, one_of="a") for count in (2, 3)]
    left_out = solve(Instance(stops, [Vehicle(1, DEPOT)]), Crates()).solution["left_out"]
    assert [f"is {one['id']}, and" in one["reason"] for one in left_out] == [True, True]


def test_a_rule_may_let_a_vehicle_reload():
    class Twice(Rule):
        def shape(self, requests):
            requests.allow_reloads(0, DEPOT, 0, 1)

    stops = [Stop(x, x=x, y=0, demand=8) for x in (1, 2, 3)]
    result = solve(Instance(stops, [Vehicle(1, DEPOT, capacity=10)]), Twice(), moves=1500)
    assert sorted(result.solution["tour"]) == [1, 2]
    result.write("plan.csv")
    assert "reload" in Path("plan.csv").read_text()


def test_a_pair_must_deliver_what_it_picks_up():
    class Paired(Rule):
        def shape(self, requests):
            requests.pair(1, 2)

    stops = [Stop(1, x=1, y=0), Stop(2, x=2, y=0, demand=8)]
    with pytest.raises(heurkit.InputError, match="what is picked up must be what is delivered"):
        solve(Instance(stops, [Vehicle(1, DEPOT, capacity=10)]), Paired())


def test_a_subclass_is_told_that_its_cheapest_place_is_not_asked():
    class Never(RuinRecreate):
        @kernel
        def cheapest_place(self, tour, item, ceiling, rng):
            return 0

    day = Instance([Stop(x, x=x, y=0, prize=9) for x in (1, 2)], [Vehicle(1, DEPOT)])
    with pytest.warns(RuntimeWarning, match="without asking cheapest_place"):
        solve(day, neighborhoods=[Never()])


@pytest.mark.usefixtures("short_trials")
def test_check_finds_a_join_that_is_wrong_only_where_the_field_has_values():
    class Lopsided(Descents):
        @kernel
        def join(self, vehicle, a, b, last, first):
            return (2 * a[0] + b[0] + (self.data[first] < self.data[last]),)

    with pytest.raises(AssertionError, match="its joins disagree with a fold over the route"):
        check(Lopsided)


@pytest.mark.parametrize(
    ("method", "body", "message"),
    [
        ("visit", lambda *_: 0.0, "a label is a tuple of 1 to 8 numbers"),
        ("join", lambda *_: (0.0, 0.0), "always of one length"),
        ("price", lambda *_: -1.0, "a price is 0 or more"),
        ("price", lambda *_: True, "infinity forbids"),
        ("prepare", lambda *_: 1 / 0, r"ZeroDivisionError.*\n.*test_plugins.py, line \d+"),
        ("prepare", lambda _, data: data.by_node("terace"), "did you mean 'terrace'"),
    ],
)
def test_an_author_s_mistake_is_reported_under_the_rule_s_name(method, body, message):
    broken = type("Broken", (Descents,), {"kind": "broken", method: body})
    with pytest.raises(heurkit.PluginError, match=f"constraint 'broken' failed: .*{message}"):
        solve(hillside(0), broken())


@pytest.mark.parametrize("name", ["priority", "prize", "label"])
def test_a_field_may_not_take_a_name_that_a_stop_has(name):
    with pytest.raises(TypeError, match=f"a stop has a '{name}' already"):
        type("Clash", (Rule,), {"stop_fields": (field(name, Kind.TEXT, ""),)})


def test_a_problem_without_routes_refuses_a_rule():
    with pytest.raises(heurkit.InputError, match="'descents' works on the permutation encoding"):
        heurkit.run(config(constraints=[Descents()]))


def test_every_width_of_label_is_kept():
    for width in range(1, 9):

        class Wide(RouteRule):
            def visit(self, vehicle, node, width=width):
                return tuple(column * (0 < node <= 6) for column in range(1, width + 1))

            def join(self, vehicle, a, b, last, first):
                return tuple(x + y for x, y in zip(a, b, strict=True))

            def price(self, vehicle, label):
                return sum(column * x for column, x in enumerate(label, 1))

        share = solve(hillside(0), Wide(), moves=20, **{"engine.check": True}).constraints[0]
        assert share["cost"] == 6 * sum(column**2 for column in range(1, width + 1))
