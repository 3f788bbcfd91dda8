"""Fleets in VROOM JSON, VRPLIB, Solomon's format and arrays."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import heurkit
from heurkit._interfaces.component import prepared
from heurkit_mtwtsp import MtwTsp, MtwVrp
from support import cli, write

LINE = [[10 * abs(a - b) for b in range(5)] for a in range(5)]
VAN = {"start_index": 0, "end_index": 0}
VRPLIB = """NAME : line
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 1 1
3 2 2
4 -3 0
DEMAND_SECTION
1 0
2 5
3 5
4 5
DEPOT_SECTION
1
-1
"""
SOLOMON = """LINE

VEHICLE
NUMBER     CAPACITY
  3         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0     0      0      0     100      0
    1      1     1      5     20      30      2
    2      2     2      5      0      10      2
    3     -3     0      5      0     100      2
"""


def day(vehicles, **job):
    jobs = [{"id": n, "location_index": n, **job} for n in range(1, 5)]
    return {"vehicles": vehicles, "jobs": jobs, "matrices": {"car": {"durations": LINE}}}


def solve(content, name="day.json", start=None, moves=3000, **settings):
    settings = {f"problem.{key}": value for key, value in settings.items()}
    return heurkit.solve(write(name, content), moves=moves, settings=settings, start=start)


def tours(result):
    return {route["vehicle"]: route["tour"] for route in result.solution["routes"]}


def reasons(result):
    return {stop["id"]: (stop["reason"], stop["proved"]) for stop in result.solution["left_out"]}


@pytest.mark.parametrize("key", ["delivery", "amount", "pickup"])
def test_loads_split_a_route_and_vehicles_count_from_one(key):
    result = solve(day([VAN | {"capacity": [2]}] * 3, **{key: [1]}))
    assert (result.cost, result.config["problem"]["kind"]) == (40 + 80, "mtw-vrp")
    assert sorted(map(sorted, tours(result).values())) == [[1, 2], [3, 4]]
    assert list(tours(result)) == [1, 2]
    assert [route["load"]["peak"] for route in result.solution["routes"]] == [[2], [2]]


def test_a_route_has_the_fields_of_a_tour_and_one_vehicle_keeps_its_shape():
    document = day([VAN | {"capacity": [3], "costs": {"fixed": 7}}], delivery=[1])
    config = {"problem": {"instance": write("day.json", document)}, "engine": {"compile": False}}
    alone = heurkit.run(config, moves=300)
    assert (alone.cost, alone.config["problem"]["kind"]) == (60 + 7, "mtw-tsp")
    assert reasons(alone) == {4: ("the vehicle is full", False)}
    (route,) = solve(day([VAN] * 2)).solution["routes"]
    tour = solve(day([VAN])).solution
    assert set(tour) - set(route) == {"left_out", "routes", "skipped"}
    assert tour["routes"] == [route | {"vehicle": 1}]


def test_a_fixed_cost_that_dwarfs_the_legs_drops_no_stop():
    vans = [VAN | {"capacity": [1], "costs": {"fixed": 1e7}}] * 4
    result = solve(day(vans, delivery=[1]))
    assert result.cost == 4e7 + 20 + 40 + 60 + 80
    assert result.trace[-1]["penalty"] == 0


@pytest.mark.parametrize(
    ("vehicle", "job", "words"),
    [
        ({"capacity": [5]}, {"delivery": [6]}, "too heavy for any vehicle: its load is 6, and the"),
        ({"skills": [1]}, {"skills": [2]}, "no vehicle has the skill that it needs (2)"),
        ({}, {"time_windows": [[0, 39]]}, "every vehicle: it closes at 39, and cannot be reached"),
        ({"time_window": [0, 79]}, {}, "could not finish before 80; the shift ends at 79"),
        ({"max_travel_time": 79}, {}, "driving there and back is at least 80 seconds"),
        ({"max_duration": 84}, {"service": 5}, "takes at least 85 seconds, and the limit is 84"),
    ],
)
def test_a_left_out_stop_says_why(vehicle, job, words):
    document = day([VAN | vehicle] * 2)
    document["jobs"][3] |= job
    ((reason, is_proved),) = reasons(solve(document)).values()
    assert words in reason and is_proved


def test_a_stop_that_one_vehicle_could_serve_alone_has_no_proof():
    vans = [VAN | {"capacity": [1], "skills": [1]}, VAN | {"capacity": [9]}]
    found = reasons(solve(day(vans, delivery=[1], skills=[1])))
    assert set(found.values()) == {("each vehicle that could take it is full", False)}
    assert list(found) == [2, 3, 4]


def test_the_vehicle_whose_shift_is_nearest_explains_a_stop_out_of_reach():
    document = day([VAN | {"time_window": [0, 50]}, VAN | {"time_window": [500, 600]}])
    document["jobs"][3] |= {"time_windows": [[590, 700]]}
    assert "for vehicle 2, it cannot be started before 590" in reasons(solve(document))[4][0]


def test_a_missing_road_is_not_driven():
    document = day([VAN | {"speed_factor": 5}, VAN])
    document["matrices"]["car"]["durations"] = [
        [
            None if 4 in (a, b) and {a, b} != {3, 4} and a != b else time
            for b, time in enumerate(row)
        ]
        for a, row in enumerate(LINE)
    ]
    result = solve(document)
    assert (result.cost, list(reasons(result))) == (pytest.approx(60 / 5), [4])


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (day([]), "there is no vehicle"),
        (day([VAN | {"capacity": [1]}, VAN | {"capacity": [1, 2]}]), "vehicle 2 has 2"),
        (day([VAN | {"capacity": [1]}] * 2, pickup=[1, 2]), "the pickup of stop 1 has 2"),
        (day([VAN | {"capacity": [1]}] * 2, delivery=[-1]), "job 1, delivery: -1 is negative"),
        (day([VAN] * 100_001), "more than the limit of 100,000 vehicles"),
        (day([VAN | {"capacity": [1] * 33}] * 2), "33 dimensions are more than the limit of 32"),
        (day([VAN] * 2) | {"shipments": [{}]}, "needs a pickup and a delivery"),
        (day([VAN, VAN | {"profile": "bike"}]), "none for the vehicle's profile 'bike'"),
        (day([VAN, VAN | {"max_distance": 5}]), "vehicle 2, max_distance: needs a distances"),
        (day([VAN, VAN | {"type": "slow"}], service_per_type={"slow": 9}), "differs by vehicle"),
        (
            day([VAN, VAN | {"time_window": [0, 9], "breaks": [{"service": 10}]}]),
            "vehicle 2: break 1, .* cannot fit the shift",
        ),
    ],
)
def test_a_bad_fleet_is_refused_with_its_cause(document, message):
    with pytest.raises(heurkit.InputError, match=message):
        solve(document)


def test_the_command_refuses_a_huge_fleet_before_it_compiles():
    done = cli("solve", write("day.json", day([VAN] * 100_001)), env={"HEURKIT_CACHE": "cache"})
    assert done.returncode == 2 and "limit of 100,000" in done.stderr
    assert not list(Path().glob("cache/*"))


def test_the_tour_problem_and_soft_windows_say_that_they_plan_no_fleet():
    with pytest.raises(heurkit.InputError, match=r'set problem\.kind = "mtw-vrp"'):
        solve(day([VAN] * 2), kind="mtw-tsp")
    with pytest.raises(heurkit.InputError, match="'soft' cannot plan a fleet"):
        solve(day([VAN] * 2), windows="soft")
    with pytest.raises(heurkit.InputError, match="'soft' cannot plan with a capacity"):
        solve(day([VAN | {"capacity": [1]}], delivery=[1]), windows="soft")
    priced = MtwTsp(
        instance=write("day.json", day([VAN | {"costs": {"fixed": 9}}])), windows="soft"
    )
    assert prepared(priced, {}).warnings() == ["Under soft windows, the fixed cost is left out."]


@pytest.mark.parametrize(
    ("rounding", "cost"),
    [(None, 1 + 1 + 3 + 6), ("dimacs", 1.4 + 1.4 + 2.8 + 6), ("none", 4 * math.sqrt(2) + 6)],
)
def test_vrplib_rounds_to_the_nearest_unless_told(rounding, cost):
    result = solve(VRPLIB, "line.vrp", **{"rounding": rounding} if rounding else {})
    assert result.cost == pytest.approx(cost)
    assert sorted(map(sorted, tours(result).values())) == [[2, 3], [4]]


def test_vrplib_limits_vehicles_and_distance_and_settings_replace_them():
    def with_key(line):
        return solve(VRPLIB.replace("CAPACITY", f"{line}\nCAPACITY"), "a.vrp")

    assert len(reasons(with_key("VEHICLES : 1"))) == 1
    assert list(reasons(with_key("DISTANCE : 5"))) == [4]
    assert solve(VRPLIB, "a.vrp", capacity=5).cost == 2 + 6 + 6
    assert len(reasons(solve(VRPLIB, "a.vrp", capacity=5, vehicles=2))) == 1


def test_solomon_keeps_its_numbers_and_exact_distances():
    result = solve(SOLOMON.replace("\n", "\r\n"), "line.txt")
    assert sorted(tours(result).values()) == [[2, 1], [3]]
    assert result.cost == pytest.approx(4 * math.sqrt(2) + 6)
    assert solve(SOLOMON, "line.txt", rounding="dimacs").cost == pytest.approx(11.6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (VRPLIB.replace("CAPACITY : 10\n", ""), "needs both a CAPACITY and a DEMAND_SECTION"),
        (VRPLIB.replace("CAPACITY : 10", "CAPACITY : ten"), "CAPACITY: 'TEN' is not a number"),
        (VRPLIB.replace("CVRP", "VRPTW"), "no TIME_WINDOW_SECTION"),
        (VRPLIB.replace("CAPACITY", "VEHICLES : 0\nCAPACITY"), "there is no vehicle"),
        (SOLOMON.replace("20      30", "30"), "line 11: a customer has its number, x, y"),
        (SOLOMON.replace("  3         10", "3"), "NUMBER and CAPACITY need"),
        (SOLOMON.replace("    3     -3", "    2     -3"), "a number is repeated"),
    ],
    ids=range(7),
)
def test_a_bad_benchmark_file_is_refused_with_its_cause(text, message):
    with pytest.raises(heurkit.InputError, match=message):
        solve(text, "line.txt")


def test_arrays_take_loads_skills_and_listed_vehicles():
    vehicles = [
        {"id": "near", "capacity": 2, "skills": ["Crane"]},
        {"id": "far", "start": 4, "shift": (100, 200), "rate": 3, "fixed_cost": 1},
    ]
    given = {"travel": LINE, "demand": [0, 1, 1, 1, 0], "capacity": 9}
    problem = MtwVrp.from_arrays(**given, skills=[[], [], [], ["crane"], []], vehicles=vehicles)
    result = heurkit.solve(problem, moves=3000)
    assert {id: sorted(tour) for id, tour in tours(result).items()} == {"near": [1, 3], "far": [2]}
    assert result.cost == 60 + 3 * 40 + 1
    assert result.solution["routes"][1]["departure"] == 100
    with pytest.raises(heurkit.InputError, match="use MtwVrp"):
        heurkit.solve(MtwTsp.from_arrays(**given, vehicles=2))
    (warning,) = prepared(MtwVrp.from_arrays(travel=LINE, demand=1), {}).warnings()
    assert "no vehicle has a capacity" in warning


def test_a_skill_in_arrays_is_spelled_as_the_vehicles_are():
    vehicles = [{"id": "a"}, {"id": "b", "skills": "cold chain, crane"}]
    skills = [[], "Cold  Chain", "crane, cold chain", [], []]
    problem = MtwVrp.from_arrays(travel=LINE, skills=skills, vehicles=vehicles)
    assert {1, 2} <= set(tours(heurkit.solve(problem, moves=3000))["b"])
    problem = prepared(problem, {})
    assert problem.solution(problem.start(heurkit.Random(1))).route.vehicle_ids == ["a", "b"]


def test_a_column_has_the_cell_of_each_vehicle_s_own_start_and_end():
    vehicles = [{"start": 4}, {}, {"start": 3, "end": "anywhere"}]
    given = {"demand": [0, 0, 0, 1, 0], "capacity": np.array([5]), "extra": {"zone": [*"abcde"]}}
    problem = prepared(MtwVrp.from_arrays(travel=LINE, vehicles=vehicles, **given), {})
    assert problem.warnings() == ["Not served, as a vehicle starts or ends there: 3."]
    fleet = problem.solution(values := problem.start(heurkit.Random(1)))
    fleet.load(values)
    zones = fleet.route.column("zone")
    ends = [[zones[node] for node in fleet.route_of(vehicle).ends()] for vehicle in range(3)]
    assert ends == [["e", "e"], ["a", "a"], ["d", ""]]
    assert [fleet.route_of(1).serves(node) for node in fleet.route_of(1).ends()] == [True, True]
    other_start, _ = fleet.route_of(1).ends()
    assert not fleet.route_of(0).serves(other_start)


def test_a_rate_is_said_to_be_idle_where_travel_has_no_weight():
    for objective, is_idle in (("duration", True), ("travel", False)):
        problem = MtwVrp.from_arrays(travel=LINE, vehicles=[{"rate": 5}], objective=objective)
        assert ("rates have no effect" in "".join(prepared(problem, {}).notes())) == is_idle


def test_a_start_is_an_earlier_plan_or_lists_or_lines():
    document = day([VAN | {"id": name, "capacity": [3]} for name in "abc"], delivery=[1])
    earlier = solve(document, start=[[], [4, 1], [2, 3]], moves=0)
    assert (tours(earlier), earlier.start["cost"]) == ({"a": [4, 1], "b": [2, 3]}, 80 + 60)
    earlier.write("plan.json")
    lines, routes = (
        write("a.txt", "4, 1\n2 3"),
        write("a.sol", "Route #1: 4 1\nRoute #2: 2 3\nCost 9"),
    )
    for start in (earlier, "plan.json", lines, routes):
        saving = {"cost": 140, "penalty": 0, "feasible": True, "saved": 40}
        assert solve(document, start=start).start == saving
    assert solve(document, start=[[1, 2, 3, 4]], moves=0).start["penalty"] == 1
    stranger = write("other.json", json.dumps({"routes": [{"vehicle": "z", "tour": [1]}]}))
    for start, message in (
        (stranger, "no vehicle 'z'"),
        ([[1], [2], [3], [4]], "4 routes"),
        ([[1], [1]], "more than once"),
    ):
        with pytest.raises(heurkit.InputError, match=message):
            solve(document, start=start)


def test_precedence_holds_across_vehicles():
    """Stop 1 is nearest, so it comes after stop 4 only if it is served on the way back."""
    document = day([VAN | {"capacity": [2]}] * 2, delivery=[1])
    config = {
        "problem": {"instance": write("day.json", document)},
        "constraints": [{"kind": "precedence", "pairs": [[4, 1]]}],
        "engine": {"compile": False},
    }
    result = heurkit.run(config, moves=600)
    assert (result.feasible, result.cost) == (True, 80 + 60)
    starts = {one["id"]: one["start"] for own in result.solution["routes"] for one in own["stops"]}
    assert starts[4] < starts[1]
