"""The options and the names that OSRM's services accept."""

import urllib.parse

import pytest

import heurkit
import heurkit_routing
from osrm import stand_in
from plans import solved
from support import write
from tables import read, table

GOOD = 200, {"code": "Ok", "durations": [[0, 10, 20], [11, 0, 30], [21, 31, 0]]}


def options_of(request):
    return urllib.parse.parse_qs(urllib.parse.urlsplit(request.path).query)


def test_each_service_gets_only_those_options_of_a_pasted_request_that_suit_it():
    pasted = "/route/v1/car/1,2;3,4?overview=false&sources=1;0;2&exclude=toll&scale_factor=2"
    with stand_in(GOOD) as (server, requests):
        settings = {"problem.roads": server + pasted, "engine.compile": False}
        heurkit.solve(write("s.csv", table()), moves=9, settings=settings).write("plan.geojson")
    of_table, of_route = map(options_of, requests)
    assert of_table.keys() == {"annotations", "generate_hints", "exclude", "scale_factor"}
    assert (of_route["overview"], of_route["exclude"]) == (["full"], ["toll"])
    assert not of_route.keys() & {"sources", "scale_factor"}


def test_a_server_without_distances_is_asked_for_durations():
    with stand_in((400, {"code": "NotImplemented"}), GOOD) as (server, requests):
        read(table(), roads=server)
    asked = [options_of(request)["annotations"] for request in requests]
    assert asked == [["duration,distance"], ["duration"]]


@pytest.mark.parametrize(
    ("name", "distance", "unit"), [("s.csv", 4.5, "km"), ("s.json", 4500, "m")]
)
def test_a_server_s_meters_are_in_the_unit_of_the_format(name, distance, unit):
    jobs = [{"id": n, "location": [n / 100, 0]} for n in (1, 2)]
    request = {"vehicles": [{"id": 1, "start": [0, 0], "end": [0, 0]}], "jobs": jobs}
    path = write(name, table() if name == "s.csv" else request)
    with stand_in((200, GOOD[1] | {"distances": [[1500] * 3] * 3})) as (server, _):
        tour = solved(heurkit_routing.read(path, roads=server)).solution
    assert (tour["distance"], tour["distance_unit"]) == (distance, unit)


def test_a_profile_s_name_is_sent_in_the_signs_that_osrm_allows():
    with stand_in(GOOD) as (server, requests):
        read(table(), roads=server, vehicles=[{"profile": "vélo cargo_2"}])
    assert requests[0].path.startswith("/table/v1/v-lo-cargo_2/")
