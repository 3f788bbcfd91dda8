"""Starts with reloads, and with ids that several stops share."""

import pytest

import heurkit
from heurkit_routing import Instance, Reload, Shipment, Stop, Vehicle
from heurkit_routing_io._formats.starts import read_routes


def place(id):
    return Stop(id, x=0, y=0)


YARD, HUB = place("yard"), place("hub")
JOBS = [place("a"), place("b"), place("c")]
PLAIN = Instance(JOBS, [Vehicle(1, YARD), Vehicle(2, HUB)])
RELOADING = Instance(
    JOBS,
    [
        Vehicle(1, YARD, reload=Reload()),
        Vehicle(2, YARD, reload=Reload(at=[YARD, HUB])),
        Vehicle(3, YARD),
    ],
)
PAIRED = Instance(
    [place(1), Shipment(place(1), place(2)), Shipment(place(3), place(3))], [Vehicle(1, YARD)]
)


def result(vehicle, *reloads):
    route = {"vehicle": vehicle, "tour": list("abc"), "stops": [{"id": id} for id in "abc"]}
    return {"routes": [route | {"reloads": list(reloads)}]}


def test_a_result_gives_its_reloads():
    assert read_routes(RELOADING, result(1, {"stops_before": 2})) == [[1, 2, YARD, 3], [], []]
    reloads = ({"stops_before": n, "at": at} for n, at in [(2, "yard"), (1, "hub"), (1, "yard")])
    assert read_routes(RELOADING, result(2, *reloads))[1] == [1, HUB, YARD, 2, YARD, 3]


def test_a_single_tour_gives_its_types():
    stops = [{"id": 1, "type": "pickup"}, {"id": 1}, {"id": 2, "type": "delivery"}]
    flat = {"tour": [1, 1, 2], "stops": stops}
    for start in (flat, flat | {"routes": [flat]}, {"routes": [{"vehicle": 1, "stops": stops}]}):
        assert read_routes(PAIRED, start) == [[2, 1, 3]]


def test_the_tour_counts_where_it_tells_all():
    start = result(2, {"stops_before": 1})
    start["routes"][0]["tour"] = ["c", "a"]
    assert read_routes(PLAIN, start) == [[], [3, 1]]


def test_a_depot_between_two_stops_is_a_reload_where_it_may_be():
    lists = [["yard", "a", "hub", "yard", "yard", "b", "yard"], [], ["c"]]
    assert read_routes(RELOADING, lists) == [[1, YARD, 2], [], [3]]
    assert read_routes(RELOADING, "yard\na hub b\nc") == [[], [1, HUB, 2], [3]]
    assert read_routes(RELOADING, [[], [], ["a", YARD, "b"]]) == [[], [], [1, 2]]
    assert read_routes(RELOADING, "Route #1: 3 0 1") == [[3, YARD, 1], [], []]
    assert read_routes(PLAIN, ["a", "yard", "b"]) == [[1, 2], []]


def test_the_id_of_both_ends_is_listed_twice():
    assert read_routes(PAIRED, [3, 2, 3]) == [[4, 3, 5]]
    assert read_routes(PAIRED, list(PAIRED.stops)) == [[1, 2, 3, 4, 5]]


def test_a_vrplib_solution_counts_the_depots_and_may_list_vehicles_that_were_not_kept():
    first, second, *stops = (Stop(n + 1, x=n, y=0, location=n) for n in range(4))
    instance = Instance(stops, [Vehicle(1, first), Vehicle(3, second)])
    assert read_routes(instance, "Route #1: 3\nRoute #2:\nRoute #3: 2") == [[2], [1]]


@pytest.mark.parametrize(
    ("instance", "start", "message"),
    [
        (PAIRED, [1, 1], "the id '1' is shared by a job and a pickup; give an earlier result"),
        (PAIRED, [3], "the id '3' is shared by a pickup and a delivery; list it twice"),
        (PAIRED, [3, 3, 3], "lists '3' more than once"),
        (PAIRED, {"stops": [{"id": 2}]}, "no stop '2' of the type job"),
        (PAIRED, {"stops": [2]}, "stops must be a list of objects"),
        (RELOADING, result(3, {"stops_before": 1}), "vehicle 3 may not reload"),
        (RELOADING, result(2, {"stops_before": 1}), "does not say where it is"),
        (RELOADING, result(1, {"stops_before": 1, "at": "hub"}), "must be one of yard"),
        (RELOADING, result(1, {"stops_before": 4}), "stops_before must be from 0 to 3, not 4"),
    ],
    ids=range(9),
)
def test_a_fault_is_named(instance, start, message):
    with pytest.raises(heurkit.InputError, match=message):
        read_routes(instance, start)
