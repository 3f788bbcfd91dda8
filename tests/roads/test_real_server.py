"""Plans through a real OSRM server, held against what it says of each leg."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest

import heurkit
from heurkit._cli import main
from heurkit_routing_io._roads.osrm.table import CACHE
from osrm import ask, free_port, helsinki, own_leg, real_server, stops_at
from support import write
from tables import problem


@pytest.fixture(scope="module")
def server():
    with real_server() as address:
        yield address


def solve(points, roads, moves=3000, seed=1, **settings):
    settings = {f"problem.{key}": value for key, value in settings.items()}
    path = write("stops.csv", stops_at(points))
    return heurkit.solve(path, moves=moves, seed=seed, settings={"problem.roads": roads} | settings)


def features(result, role):
    result.write("plan.geojson")
    found = json.loads(Path("plan.geojson").read_text())["features"]
    return [one for one in found if one["properties"]["role"] == role]


def without_repeats(line):
    return [point for point, _ in itertools.groupby(line)]


@pytest.mark.parametrize("vans", [1, 3])
def test_130_stops_cost_what_the_server_says_of_each_leg(server, vans):
    points = helsinki()[0][:131]
    fleet = {"vehicles": [{"count": 3, "max_stops": 45}]} if vans == 3 else {}
    result = solve(points, server, **fleet)
    routes, total = result.solution.get("routes", [result.solution]), 0
    assert sorted(id for route in routes for id in route["tour"]) == list(range(1, 131))
    assert (len(routes), result.solution["cost_unit"], result.warnings) == (vans, "seconds", [])
    for route, drawn in zip(routes, features(result, "route"), strict=True):
        ends = itertools.pairwise([0, *route["tour"], 0])
        seconds, meters, lines = zip(
            *(own_leg(server, points[a], points[b]) for a, b in ends), strict=True
        )
        leaves = [route["departure"], *(stop["departure"] for stop in route["stops"])]
        arrives = [*(stop["arrival"] for stop in route["stops"]), route["finish"]]
        assert 60 * np.subtract(arrives, leaves) == pytest.approx(seconds, abs=1e-6)
        assert route["distance"] == pytest.approx(sum(meters) / 1000, rel=1e-3)
        line = drawn["geometry"]["coordinates"]
        assert without_repeats(line) == without_repeats(itertools.chain(*lines))
        total += sum(seconds)
    assert result.cost == pytest.approx(total)


def test_a_server_with_small_limits_gives_the_same_and_is_not_asked_again(server, caplog):
    points = helsinki()[0][:24]
    usual = solve(points, server)
    with real_server("--max-table-size", 5, "--max-viaroute-size", 4) as strict:
        result = solve(points, strict)
        assert (result.solution, line := features(result, "route")) == (
            usual.solution,
            features(usual, "route"),
        )
    caplog.set_level("INFO")
    offline = solve(points, strict)
    assert (offline.solution, features(offline, "route")) == (usual.solution, line)
    assert solve([points[0], *points[:0:-1]], strict).complete  # the rows in another order
    assert caplog.messages == []


def test_offline_a_new_leg_is_drawn_straight_and_a_comparison_runs(caplog, monkeypatch):
    monkeypatch.setattr(CACHE, "_name", "roads")  # where a worker looks
    points = helsinki()[0][:6]
    with real_server() as server:
        first = solve(points, server)
    (drawn,) = features(first, "route")
    assert drawn["geometry"]["coordinates"] == [
        list(points[id]) for id in (0, *first.solution["tour"], 0)
    ]
    assert drawn["properties"]["straight_legs"] == 6
    assert "6 of the legs are drawn as straight lines" in caplog.text
    study = {"problem": first.config["problem"], "compare": {"seeds": 1}}
    (run,) = heurkit.compare(study, moves=3000, workers=1)
    assert (run["error"], run["cost"]) == (None, first.cost)


def test_each_profile_of_a_vroom_file_has_its_own_server(server):
    points = helsinki()[0][:7]
    ends = {"start": points[0], "end": points[0]}
    day = {
        "vehicles": [
            {"id": 1, **ends, "skills": [0], "costs": {"per_km": 1000}},
            {"id": 2, **ends, "skills": [1], "profile": "bike"},
        ],
        "jobs": [{"id": n, "location": points[n], "skills": [n % 2]} for n in range(1, 7)],
    }
    path = write("day.json", day)
    with real_server(profile="bicycle") as bikes:
        roads = {"problem.roads.car": server, "problem.roads.bike": bikes}
        result = heurkit.solve(path, moves=2000, settings=roads)
        for route, own in zip(result.solution["routes"], (server, bikes), strict=True):
            legs = itertools.pairwise(points[id] for id in (0, *route["tour"], 0))
            seconds, meters = np.sum([own_leg(own, *leg)[:2] for leg in legs], axis=0)
            assert route["totals"]["travel"] == pytest.approx(seconds)
            assert route["distance"] == pytest.approx(meters, rel=1e-3)
            assert route["cost"] == pytest.approx(seconds + meters * (own == server), rel=1e-3)
    assert result.complete and "same times" not in str(result.warnings)
    shared = heurkit.solve(path, moves=10, settings={"problem.roads": server})
    assert "The profiles 'car', 'bike' got the same times" in shared.warnings[0]
    with pytest.raises(heurkit.InputError, match="no address for the profile 'bike'"):
        heurkit.solve(path, settings={"problem.roads.car": server})


def test_a_sheet_of_vehicles_gives_a_profile_and_a_limit_in_miles(server):
    points = helsinki()[0][:2]
    meters = sum(own_leg(server, *leg)[1] for leg in (points, points[::-1]))
    for slack, is_served in ((5, True), (-5, False)):
        write("vans.csv", f"id,profile,max distance (miles)\nA,van,{(meters + slack) / 1609.344}")
        roads = {"van": server, "car": f"http://127.0.0.1:{free_port()}"}
        assert solve(points, roads, vehicles="vans.csv").complete == is_served


def test_a_break_on_the_road_lies_on_the_road(server):
    points = helsinki()[0][:2]
    result = solve(points, server, breaks=[{"window": "08:01-08:01", "duration": 30}], moves=100)
    (rest,), (route,) = features(result, "break"), features(result, "route")
    line, point = np.array(route["geometry"]["coordinates"]), rest["geometry"]["coordinates"]
    before, after, whole = (
        np.hypot(*(a - b).T)
        for a, b in ((line[:-1], point), (line[1:], point), (line[1:], line[:-1]))
    )
    assert (before + after - whole).min() < 1e-9 and tuple(point) not in points


def test_a_stop_that_no_road_joins_is_named_and_left_out(server, capsys):
    joined, cut_off = helsinki()
    write("stops.csv", stops_at([*joined[:4], cut_off[0]]))
    assert main(["solve", "stops.csv", "--moves=500", f"--set=problem.roads={server}"]) == 3
    out, err = capsys.readouterr()
    assert f"asking {server} for the roads between 5 places" in err
    assert "No road leads both to and from '4'" in err and "Left out 4: no road leads" in out


def test_a_stop_off_the_map_is_named_and_a_refused_reply_is_not_kept(server):
    points = helsinki()[0][:4]
    meters = ask(server, "nearest", [beyond := (24.945, 60.19)])["waypoints"][0]["distance"]
    assert f"'4' by {meters / 1000:.1f} km" in solve([*points, beyond], server).warnings[0]
    kept = set(CACHE.folder.iterdir())
    with pytest.raises(heurkit.InputError, match=r"'4' by 4,\d+\.\d km.*are not swapped"):
        solve([*points, points[1][::-1]], server)
    assert set(CACHE.folder.iterdir()) == kept


def test_stops_at_one_place_share_a_setup(server):
    (lon, lat), (other_lon, other_lat) = helsinki()[0][:2]
    rows = (f"{id},{other_lat},{other_lon},10" for id in "ab")
    stops = "\n".join(["id,lat,lon,setup", f"depot,{lat},{lon},", *rows])
    shared = problem(stops, roads=server, columns={"setup": "setup"})
    assert heurkit.solve(shared, moves=10).solution["totals"]["service"] == 10


def test_stops_at_one_place_are_no_time_apart(server):
    one, other = helsinki()[0][:2]
    assert not problem(stops_at([one, one]), roads=server).data.cost.any()
    result = solve([one, other, other], server, moves=100)
    (there, _, out), (back, _, home) = own_leg(server, one, other), own_leg(server, other, one)
    assert result.cost == pytest.approx(there + back)
    (drawn,) = features(result, "route")
    assert without_repeats(drawn["geometry"]["coordinates"]) == without_repeats(out + home)
