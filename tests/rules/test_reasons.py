"""What a plan says of the stops that it does not serve, and what a model refuses."""

import pytest

import heurkit
from heurkit_routing import Instance, Reload, Roads, Shipment, Stop, Vehicle
from support import write

DEPOT = Stop("depot", x=0, y=0)


def at(id, x, **attributes):
    return Stop(id, x=x, y=0, **attributes)


def solve(stops, vehicles=1, settings=None, **attributes):
    fleet = [Vehicle(number, DEPOT, **attributes) for number in range(vehicles)]
    settings = {"engine.compile": False, "search.chains": 1} | (settings or {})
    return heurkit.solve(Instance(stops, fleet), moves=400, workers=1, settings=settings)


def reasons(result):
    return {stop["id"]: (stop["reason"], stop["proved"]) for stop in result.solution["left_out"]}


def test_one_end_that_cannot_be_served_takes_the_other_with_it():
    found = reasons(solve([Shipment(at("p", 1), at("d", 9, windows=(0, 5)))]))
    assert found["p"] == ("its delivery, d, cannot be served", True)
    assert found["d"][0].startswith("closes at 5, and cannot be reached before 9")


def test_a_delivery_that_closes_before_the_goods_can_come_is_proved_so():
    shipment = Shipment(at("p", 4, windows=(10, 20), service=1), at("d", 1, windows=(0, 13)))
    reason = "the delivery closes at 13, and cannot be reached from the pickup before 14"
    assert reasons(solve([shipment])) == {"p": (reason, True), "d": (reason, True)}


def test_a_late_release_is_named():
    ((reason, is_proved),) = reasons(solve([at("a", 3, windows=(0, 10), release=8)])).values()
    assert is_proved
    assert reason.endswith("before 11, as its goods are released at 8")


def test_a_release_is_no_proof_where_another_depot_has_the_goods_too():
    reload = Reload(at=[at("yard", 3)])
    result = solve([at("a", 3, windows=(0, 10), release=8)], reload=reload)
    assert (result.complete, result.cost) == (True, 6)


def test_a_group_is_left_out_only_if_none_of_it_can_be_served():
    closed = [at(id, 9, windows=(0, 5), one_of="g") for id in "ab"]
    assert reasons(solve(closed)).keys() == {"a", "b"}
    assert solve([*closed, at("c", 20, one_of="g")]).solution["tour"] == ["c"]


def test_a_shortage_counts_every_trip_and_no_optional_stop():
    stops = [*(at(id, 1, demand=6) for id in "abc"), at("d", 1, demand=6, prize=0)]
    (shortage,) = solve(stops, capacity=6, reload=Reload(max=1)).solution["shortages"]
    assert (shortage["needed"], shortage["available"]) == (18, 12)
    assert "counting every reload" in shortage["text"]


def test_no_prize_outweighs_a_stop_that_must_be_served():
    result = solve([at("rich", 1, prize=1e9), at("due", 50)], max_stops=1)
    assert (result.solution["tour"], result.cost) == (["due"], 1e9 + 100)


@pytest.mark.parametrize(("max_stops", "is_warned"), [(1, True), (2, False)])
def test_precedence_across_vehicles_points_to_shipments(max_stops, is_warned):
    settings = {"constraints": [{"kind": "precedence", "pairs": [["a", "b"]]}]}
    result = solve([at("a", 1), at("b", 2)], 2, settings, max_stops=max_stops)
    assert result.feasible
    assert any("make them a shipment" in text for text in result.warnings) == is_warned


def test_precedence_says_nothing_of_shipments_if_a_stop_is_skipped():
    settings = {"constraints": [{"kind": "precedence", "pairs": [["a", "b"]]}]}
    assert not solve([at("a", 1), at("b", 200, prize=1)], 2, settings).warnings


def test_precedence_refuses_an_id_that_both_ends_of_a_shipment_have():
    settings = {"constraints": [{"kind": "precedence", "pairs": [["a", "s"]]}]}
    with pytest.raises(heurkit.InputError, match="2 stops have the id 's'"):
        solve([at("a", 1), Shipment(at("s", 2), at("s", 3))], 1, settings)


def test_no_proof_overlooks_the_way_through_a_reload():
    depot, hub = Stop("depot", location=0), Stop("hub", location=1)
    roads = Roads([[0, 1, 100, 100], [1, 0, 1, 1], [1, 1, 0, 50], [1, 1, 50, 0]])
    stops = [Stop(n, location=n, windows=(0, 10), service=20) for n in (2, 3)]
    day = Instance(stops, [Vehicle(1, depot, shift=(0, 500), reload=Reload(at=[hub]))], roads=roads)
    found = reasons(heurkit.solve(day, moves=50, workers=1, settings={"engine.compile": False}))
    assert found and not any(is_proved for _, is_proved in found.values())


def test_a_group_of_alternatives_is_short_of_only_one_service():
    due = at("due", 1, service=60, priority=5, windows=(30, 31))
    result = solve([due, *(at(id, 2, service=35, one_of=1) for id in "abc")], shift=(0, 110))
    assert (reasons(result).keys(), result.solution["shortages"]) == ({"a", "b", "c"}, [])


@pytest.mark.parametrize("vehicles", [[{"backhauls": True}], "vans.csv"])
def test_backhauls_hold_for_a_table_without_a_capacity(vehicles):
    write("vans.csv", "name,backhauls\nAnn,yes\n")
    rows = "Depot,0,0,,", "A,1,0,1,delivery", "P,2,0,1,pickup", "B,3,0,1,delivery", "C,0,1,1,"
    path = write("stops.csv", "\n".join(["name,x,y,demand,type", *rows]))
    settings = {"engine.compile": False, "problem.vehicles": vehicles}
    assert heurkit.solve(path, moves=200, workers=1, settings=settings).solution["tour"][-1] == "P"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: at("a", 1, prize=-1), "stop 'a', prize: -1 is negative"),
        (lambda: at("a", 1, order="early"), "must be first or last, not 'early'"),
        (lambda: at("a", 1, prise=1), "'prise' is no attribute; did you mean 'prize'"),
        (lambda: Vehicle(1, None, reload=Reload()), "needs a place"),
        (lambda: Vehicle(1, DEPOT, reload=True), "must be a Reload"),
        (lambda: Reload(at=[at("a", 1, service=3)]), "the depot 'a' cannot have service"),
        (lambda: Shipment(at("p", 1, demand=2), at("d", 2)), "as its amount"),
        (lambda: solve([at("p", 1, type="pickup", shipment=7)]), "'7': needs one pickup and one"),
        (lambda: solve([at("p", 1, shipment=7)]), "needs a shipment and a type"),
        (
            lambda: solve([at("a", 1, prize=1)], settings={"problem.windows": "soft"}),
            "'soft' cannot plan with the rule 'prizes'",
        ),
    ],
)
def test_a_refusal_names_its_cause(make, message):
    with pytest.raises(heurkit.InputError, match=message):
        make()
