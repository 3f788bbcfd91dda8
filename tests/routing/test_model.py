"""An instance that is built in Python: its plans, its checks and its storage."""

import copy
import itertools
import math
import pickle
import random

import attrs
import numpy as np
import pytest

import heurkit
from heurkit_mtwtsp import MtwTsp
from heurkit_routing import Break, Instance, Roads, Stop, Vehicle
from support import brute_force, random_day

DEPOT = Stop("depot", x=0, y=0)
MILL, FARM = Stop("mill", x=3, y=4, demand=6), Stop("farm", x=3, y=-4, demand=5)
VAN = Vehicle("van", DEPOT)
MATRIX = [[0, 1], [1, 0]]
AT = [Stop(name, location=row) for row, name in enumerate(("depot", "mill"))]


def solve(instance, moves=400, **settings):
    settings = {f"problem.{key}": value for key, value in settings.items()}
    return heurkit.solve(instance, moves=moves, settings={"engine.compile": False, **settings})


def routes(result):
    return {route["vehicle"]: route["tour"] for route in result.solution["routes"]}


@pytest.mark.parametrize("seed", range(4))
def test_a_tour_on_a_matrix_is_the_best_that_brute_force_finds(seed):
    day = random_day(seed, 5)
    stops = [
        Stop(job["id"], location=job["id"], service=job["service"], windows=job["time_windows"])
        for job in day["jobs"]
    ]
    van = Vehicle(1, Stop("depot", location=0), shift=day["vehicles"][0]["time_window"])
    result = solve(Instance(stops, [van], roads=Roads(day["matrices"]["car"]["durations"])))
    assert (result.penalty, result.cost) == pytest.approx(brute_force(day, "hard"))
    (route,) = result.solution["routes"]
    assert (route["tour"], route["cost"]) == (result.solution["tour"], result.cost)


@pytest.mark.parametrize("seed", range(3))
def test_unlike_vehicles_on_straight_lines_get_the_best_plan(seed):
    rng = random.Random(seed)
    points = [(rng.uniform(0, 20), rng.uniform(0, 20)) for _ in range(7)]
    places = [Stop(n, x=x, y=y) for n, (x, y) in enumerate(points)]
    stops = [attrs.evolve(stop, demand=1) for stop in places[2:]]
    vans = [
        Vehicle("small", places[0], capacity=3, fixed_cost=4),
        Vehicle("large", places[1], end=None, capacity=4, rate=1.5, distance_rate=0.25),
    ]

    def length(*nodes):
        return sum(math.dist(points[a], points[b]) for a, b in itertools.pairwise(nodes))

    best = min(
        4 + length(0, *order[:cut], 0) + 1.75 * length(1, *order[cut:])
        for order in itertools.permutations(range(2, 7))
        for cut in (1, 2, 3)
    )
    result = solve(Instance(stops, vans), moves=800)
    assert (result.config["problem"]["kind"], result.cost) == ("mtw-vrp", pytest.approx(best))


def test_each_profile_has_its_own_roads():
    roads = {"car": Roads([[0, 9], [9, 0]]), "bike": Roads([[0, 2], [3, 0]])}
    vans = [Vehicle(name, AT[0], profile=name) for name in roads]
    result = solve(Instance(AT[1:], vans, roads=roads))
    assert (routes(result), result.cost) == ({"bike": ["mill"]}, 5)


def test_a_day_on_the_clock_with_a_break_is_shown_so():
    depot, mill = Stop("depot", lat=50, lon=8), Stop("mill", lat=50.1, lon=8, windows=(600, 660))
    lunch = Break("lunch", windows=(480, 500), duration=30)
    van = Vehicle("van", depot, shift=(480, 1020), breaks=[lunch])
    result = solve(Instance([mill], [van], time_style="clock"))
    assert result.cost == pytest.approx(2 * 6371 * math.radians(0.1))
    assert result.solution["stops"][0]["clock"]["start"] == "10:00"
    assert result.solution["breaks"][0]["id"] == "lunch"
    assert "assumed 30 km/h" in result.notes[0]


def test_a_plan_that_serves_no_one_has_no_route():
    late = attrs.evolve(MILL, windows=(0, 1))
    assert solve(Instance([late], [VAN])).solution["routes"] == []


def test_the_fleet_settings_change_only_what_they_name():
    mill, vans = attrs.evolve(MILL, skills=["Crane"]), [attrs.evolve(VAN, skills=["Crane"], rate=2)]
    result = solve(Instance([mill, FARM], vans), vehicles=2, capacity=10)
    assert (sorted(routes(result).values()), result.cost) == ([["farm"], ["mill"]], 2 * 20)
    unlike = Instance([mill, FARM], [*vans, Vehicle("other", DEPOT)])
    assert routes(solve(unlike, capacity=10)) == {"van": ["mill"], "other": ["farm"]}
    with pytest.raises(heurkit.InputError, match="unlike vehicles of its own"):
        solve(unlike, vehicles=3)
    in_seconds = Instance([mill], vans, time_unit="seconds")
    with pytest.raises(heurkit.InputError, match="as numbers, in the instance's unit"):
        solve(in_seconds, breaks=[{"window": "12:00-13:00", "duration": 30}])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Stop("a", service=-1), "stop 'a', service: -1 is negative"),
        (lambda: Stop("a", service="5"), "stop 'a', service: '5' is not a number"),
        (lambda: Stop("a", priority=math.nan), "stop 'a', priority: nan is not a number"),
        (lambda: Stop("a", windows=[(9, 8)]), "stop 'a', windows: the window closes at 8"),
        (lambda: Stop("a", windows="9-17"), "stop 'a', windows: a window is a pair"),
        (lambda: Stop("a", lat=91, lon=0), "stop 'a', lat: must lie from -90 to 90"),
        (lambda: Stop("a", lat=1), "stop 'a', lat: give lat and lon, or x and y"),
        (lambda: Stop("a", skills="crane"), "stop 'a', skills: must be a list"),
        (lambda: Stop("a", demand=[1, -2]), "stop 'a', demand: -2 is negative"),
        (lambda: Stop("a", location=1.5), "stop 'a', location: must be a whole number"),
        (lambda: Stop("a", extra=3), "stop 'a', extra: must map titles to text"),
        (lambda: Stop(None), "stop None, id: must be a whole number or text"),
        (lambda: Vehicle(1, "depot"), "vehicle 1, start: must be a Stop or None"),
        (lambda: Vehicle(1, MILL), "vehicle 1, start: the depot 'mill' cannot have demand"),
        (lambda: Vehicle(1, Stop(0, windows=(0, 9))), "give its hours as the shift"),
        (lambda: Vehicle(1, DEPOT, shift=(9, 8)), "vehicle 1, shift: the window closes"),
        (lambda: Vehicle(1, DEPOT, breaks=[(1, 2)]), "vehicle 1, breaks: must be a list of Breaks"),
        (lambda: Vehicle(1, DEPOT, speed_factor=0), "vehicle 1, speed_factor: must lie from 0.01"),
        (lambda: Break(1, duration=-1), "break 1, duration: -1 is negative"),
        (lambda: Roads([[0, 1]]), "durations: must be a square matrix"),
        (lambda: Roads([[0, -1], [1, 0]]), "durations, row 0, column 1: -1.0 is negative"),
        (lambda: Roads(MATRIX, costs=[[0]]), "costs: has 1 rows, but durations has 2"),
        (lambda: Instance([MILL, MILL], [VAN]), "stops: the id 'mill' is repeated"),
        (lambda: Instance([MILL], [VAN, VAN]), "vehicles: the id 'van' is repeated"),
        (lambda: Instance([MILL], []), "there is no vehicle"),
        (lambda: Instance([MILL], VAN), "vehicles: must be a list of Vehicles"),
        (lambda: Instance([{"id": 1}], [VAN]), r"stops\[0\]: must be a Stop"),
        (lambda: Instance([DEPOT, MILL], [VAN]), "stop 'depot' is a vehicle's depot"),
        (lambda: Instance([Stop("a")], [VAN]), "stop 'a', x and y, or lat and lon: are required"),
        (lambda: Instance([Stop("a", lat=1, lon=1)], [VAN]), "stop 'depot', x: other stops have"),
        (lambda: Instance([MILL], [VAN], speed=0), "speed: must be a number above 0"),
        (lambda: Instance([MILL], [VAN], time_unit="minute"), "did you mean 'minutes'"),
        (lambda: Instance([MILL], [VAN], time_style="date"), "date: must be a datetime.date"),
        (lambda: Instance([MILL], [VAN], roads=MATRIX), r"roads: must be Roads\(durations\)"),
        (lambda: Instance([MILL], [VAN], roads=Roads(MATRIX)), "stop 'mill', location: must be"),
        (lambda: Instance([], [VAN], roads={"bike": Roads(MATRIX)}), "vehicle 'van', profile"),
        (
            lambda: Instance([MILL], [Vehicle(1, DEPOT, capacity=[1, 2])]),
            "vehicle 1 has 2, but the demand of stop mill has 1",
        ),
        (
            lambda: Instance([], [Vehicle(1, AT[0], max_distance=5)], roads=Roads(MATRIX)),
            "vehicle 1, max_distance: needs Roads with distances",
        ),
        (
            lambda: Instance([Stop("a", lat=1, lon=1, service=600)], [Vehicle(1, None)]),
            "stop 'a', service: has no unit",
        ),
    ],
)
def test_an_error_names_the_owner_and_the_field(build, message):
    with pytest.raises(heurkit.InputError, match=message):
        build()


def test_stops_come_back_from_their_arrays_as_they_went_in():
    stops = [
        Stop("a", x=1, y=2, windows=[(5, 9), (0, 2), (8, 12)], demand=[1, 2], skills=[3, "b"]),
        Stop(7, name="Seven", x=0, y=0, extra={"Zone": "north"}, priority=2),
        Stop("c", x=3, y=3, windows=(1, math.inf), pickup=[0, 4], service=np.int64(5)),
    ]
    instance = Instance(stops, [VAN])
    assert stops[0].windows == ((0, 2), (5, 12))
    for same in (instance, pickle.loads(pickle.dumps(instance)), copy.deepcopy(instance)):
        assert list(same.stops) == stops == [same.stops[n] for n in (0, 1, -1)]
        assert (same.stops[1:], same.vehicles) == (stops[1:], (VAN,))
    assert instance.stops.column("demand").tolist() == [[1, 2], [0, 0], [0, 0]]
    assert instance.stops.column("service").tolist() == [0, 0, 5]


def test_nothing_can_be_changed_afterward():
    matrix, windows = np.array(MATRIX, dtype=float), [[0, 5]]
    stop = Stop("mill", location=1, windows=windows, service=2)
    instance = Instance([stop], [Vehicle(1, AT[0])], roads=Roads(matrix))
    matrix[0, 1] = windows[0][1] = 99
    assert (instance.roads.durations[0, 1], instance.stops[0].windows) == (1, ((0, 5),))
    for owner, name in ((instance, "stops"), (stop, "service"), (instance.vehicles[0], "shift")):
        with pytest.raises(attrs.exceptions.FrozenInstanceError):
            setattr(owner, name, None)
    for array in (instance.roads.durations, instance.stops.column("service")):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


def test_a_comparison_knows_an_instance_by_its_content():
    def mark(*stops, **fields):
        return Instance(stops, [VAN], **fields).__fingerprint__()

    assert mark(MILL, FARM) == mark(copy.copy(MILL), FARM, notes=["Read from a file."])
    assert mark(MILL) == mark(MILL, distance_unit="miles")
    changed = mark(MILL), mark(attrs.evolve(MILL, service=1)), mark(MILL, speed=2), mark(FARM)
    assert len(set(changed)) == 4
    roads = (Roads(np.full((2, 2), time)) for time in (1, 2))
    assert (
        len({Instance(AT[1:], [Vehicle(1, AT[0])], roads=r).__fingerprint__() for r in roads}) == 2
    )


@pytest.mark.parametrize(("listed", "served"), [("C", ["C"]), ("c++, None", ["C++", "none"])])
def test_a_setting_s_skills_ignore_case_and_leave_those_of_the_stops_alone(listed, served):
    stops = [Stop(skill, x=1, y=n, skills=[skill]) for n, skill in enumerate(["C", "C++", "none"])]
    result = solve(Instance(stops, [VAN]), vehicles=[{"name": "Ann", "skills": listed}])
    assert sorted(routes(result)["Ann"]) == served


def test_a_copy_that_brings_the_first_times_needs_their_unit():
    depot, stop = Stop("depot", lat=0, lon=0), Stop("mill", lat=0, lon=0.1)
    instance = Instance([stop], [Vehicle(1, depot)])
    plan = solve(instance, breaks=[{"window": [0, 90], "duration": 30}]).solution
    assert (plan["time_unit"], plan["cost_unit"]) == ("minutes", "km")
    with pytest.raises(heurkit.InputError, match="stop 'mill', service: has no unit"):
        attrs.evolve(instance, stops=[attrs.evolve(stop, service=300)])


@pytest.mark.parametrize("id", [math.nan, True])
def test_nan_and_true_are_no_ids(id):
    with pytest.raises(heurkit.InputError, match="id: must be a whole number or text"):
        Stop(id)


def test_one_note_and_an_array_of_no_dimension_are_single_values():
    assert Instance([MILL], [VAN], notes="hello").notes == ("hello",)
    assert Stop(1, demand=np.array(3.0)).demand == (3,)


def test_arrays_spend_a_setup_once_at_one_point():
    problem = MtwTsp.from_arrays(xy=[(0, 0), (1, 0), (1, 0)], setup=[0, 10, 10])
    assert solve(problem).solution["totals"]["service"] == 10


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Roads(np.array(MATRIX, "m8[s]")), "durations: must be plain numbers"),
        (lambda: Roads(np.ma.masked_equal(MATRIX, 1)), "durations: has masked entries"),
        (lambda: Stop(1, service=np.timedelta64(5, "ns")), "stop 1, service: .* is not a number"),
        (
            lambda: MtwTsp.from_arrays(travel=MATRIX, service=np.timedelta64(5, "m")),
            "service: must",
        ),
        (lambda: MtwTsp(instance={"jobs": np.array([5], "m8[ns]")}), "is no number, text"),
        (lambda: Instance([MILL], [VAN], time_style="clock"), "speed: is required for x and y"),
    ],
)
def test_a_unit_or_a_mask_is_not_dropped(make, message):
    with pytest.raises(heurkit.InputError, match=message):
        make()


def test_beside_clock_times_a_speed_on_a_plane_is_per_hour():
    van = Vehicle(1, DEPOT, shift=(480, 1020), just_in_time=True)
    result = solve(Instance([Stop(1, x=30, y=0)], [van], speed=30, time_style="clock"))
    assert result.solution["stops"][0]["clock"]["arrival"] == "09:00"
    assert not result.warnings


def test_a_capacity_or_a_profile_that_has_no_effect_is_warned_of():
    instance = Instance([Stop(1, x=3, y=4)], [attrs.evolve(VAN, profile="bike")])
    capacity, profile = solve(instance, capacity=3).warnings
    assert capacity.startswith("The capacity has no effect")
    assert profile.startswith("The vehicles' profiles have no effect")


def test_a_start_may_list_the_stops_themselves():
    result = heurkit.solve(Instance([MILL, FARM], [VAN]), moves=0, start=[FARM])
    assert routes(result) == {"van": ["farm"]}
