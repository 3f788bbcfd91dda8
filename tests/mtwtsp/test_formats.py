"""VROOM JSON, TSPLIB and matrix files, and any bytes at all."""

import contextlib
import copy
import io
import json
import math
import tracemalloc

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import heurkit
from heurkit._interfaces.component import holding
from heurkit_mtwtsp import MtwTsp
from heurkit_routing_io._common.strict_json import read_json
from heurkit_routing_io._formats.vroom.keys import KEYS
from support import STOPS, write
from tables import legs

DAY = {
    "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "time_window": [0, 1000]}],
    "jobs": [
        {"id": 11, "location_index": 1, "service": 5, "time_windows": [[0, 100]]},
        {"id": 12, "location_index": 2, "service": 5},
    ],
    "matrices": {"car": {"durations": [[9, 10, 50], [50, 9, 10], [10, 50, 9]]}},
}


def day(vehicle=(), job=(), other=(), matrices=(), **top):
    document = copy.deepcopy(DAY)
    document["vehicles"][0].update(vehicle)
    document["jobs"][0].update(job)
    document["jobs"][1].update(other)
    document["matrices"]["car"].update(matrices)
    return document | top


def solve(content):
    return heurkit.solve(write("day", content), moves=1000)


def read(content):
    return MtwTsp(instance=write("day", content)).prepare().graph.instance


@pytest.mark.parametrize(
    ("document", "cost", "finish"),
    [
        (day(), 30, 40),
        (day(vehicle={"end_index": None}), 20, 30),
        (day(vehicle={"start_index": None, "end_index": 2}), 10, 20),
        (day(vehicle={"time_window": [70, 1000]}), 30, 110),
        (day(vehicle={"speed_factor": 2}), 15, 25),
        (day(vehicle={"costs": {"per_hour": 7200}}), 60, 40),
        (day(vehicle={"type": "van"}, job={"service_per_type": {"van": 25}}), 30, 60),
        (day(vehicle={"capacity": [5], "max_tasks": 2}, job={"delivery": [5]}), 30, 40),
        (
            day(job={"time_windows": [[60, 70], [20, 30], [25, 40]]}, other={"time_windows": []}),
            30,
            50,
        ),
        (day(job={"time_windows": [[15, 15]]}, other={"time_windows": None}), 30, 45),
        (
            day(matrices={"costs": [[0, 9, 1], [1, 0, 9], [9, 1, 0]]}, job={"time_windows": []}),
            3,
            160,
        ),
        (day(matrices={"durations": [[0, None, 50], [50, 0, 10], [10, 20, None]]}), 120, 130),
        # One setup for two jobs at one place, and the window bounds its start.
        (day(job={"setup": 200}, other={"setup": 200, "location_index": 1}), 60, 270),
    ],
)
def test_vroom(document, cost, finish):
    result = solve(document)
    assert (result.cost, result.solution["finish"], result.feasible) == (cost, finish, True)


@pytest.mark.parametrize(("factor", "duration"), [(0.7, 4337), (1.3, 2335), (1.6, 1910), (3, 1000)])
def test_vroom_s_speed_factor(factor, duration):
    """The durations are those of VROOM 1.15, which cuts its totals to whole seconds."""
    legs = {"durations": [[0, 1011, 9999], [9999, 0, 1011], [1011, 9999, 0]]}
    document = day({"speed_factor": factor, "time_window": None}, {"time_windows": []}, (), legs)
    assert int(solve(document).solution["totals"]["travel"]) == duration


def test_vroom_with_coordinates_and_an_unknown_key():
    jobs = [{"id": 5, "location": [90, 0, 12.5], "color": "red"}]
    result = solve({"vehicles": [{"id": 1, "start": [0, 0]}], "jobs": jobs})
    assert result.cost == pytest.approx(6371 * math.pi / 2)
    assert result.solution["finish"] == pytest.approx(result.cost * 120)
    assert result.warnings == ["Ignored the unknown job key 'color'."]


TSPLIB = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: {}\nNODE_COORD_SECTION\n1 0 0\n3 9 9\n2 {}"


@pytest.mark.parametrize(
    ("metric", "point", "distance"),
    [
        ("EUC_2D", "1.5 2", 3),
        ("EUC_2D", "1 1", 1),
        ("CEIL_2D", "1 1", 2),
        ("MAN_2D", "1.2 -2.4", 4),
        ("MAX_2D", "1.2 -2.6", 3),
        ("ATT", "30 10", 10),
        ("ATT", "30 11", 11),
        ("GEO", "0 1.30", 167),  # a degree and a half of the equator is 166.99
    ],
)
def test_tsplib_rounds_as_its_manual_says(metric, point, distance):
    assert legs(read(TSPLIB.format(metric, point))).travel[0, 1] == distance


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_tsplib_triangles(layout, numbers):
    text = f"DIMENSION: 4\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}"
    assert legs(read(text)).travel[:4, :4].tolist() == [
        [0, 1, 2, 3],
        [1, 0, 4, 5],
        [2, 4, 0, 6],
        [3, 5, 6, 0],
    ]


LKH = """NAME : t
TYPE : TSPTW
DIMENSION : 3
EDGE_WEIGHT_SECTION
99 1 5
5 99 1
1 5 99
TIME_WINDOW_SECTION
1 0 100
2 10 20
3 0 6
DEPOT_SECTION
1
-1
EOF
"""
MATRIX = "# a comment\n3\n99 1 5\n5 -1 1\n1 5 99\n0 100\n10 20 # another\n0 6\n"


@pytest.mark.parametrize(("text", "tour"), [(LKH, [3, 2]), (MATRIX, [2, 1])])
def test_windows_in_the_benchmark_formats(text, tour):
    result = solve(text)
    assert (result.cost, result.solution["tour"]) == (15, tour)


@pytest.mark.parametrize(("text", "tour"), [(LKH, [3, 2]), (MATRIX, [2, 1])])
@pytest.mark.parametrize("nodes", ["1\n3\n2\n-1\nEOF", "2 1 3 -1", "3\n2\n1"])
def test_a_tsplib_tour_as_the_start(text, tour, nodes):
    start = write("t.tour", f"NAME : t\nTYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n{nodes}\n")
    result = heurkit.solve(write("day", text), start=start, moves=0)
    assert (result.solution["tour"], result.start["cost"]) == (tour, 15)
    with pytest.raises(heurkit.InputError, match="give it to --start"):
        heurkit.solve(start)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            day(job={"timewindows": []}),
            "job 11: unknown key 'timewindows'; did you mean 'time_windows'",
        ),
        (day(vehicle={"time_windows": [[0, 5]]}), "did you mean 'time_window'"),
        (
            day(job={"time_windows": [[9, 3]]}),
            "job 11, time_windows: the window closes at 3, before",
        ),
        (day(job={"time_windows": [1, 2]}), "a window is a pair"),
        (
            day(job={"id": 12, "service": -1}),
            r"(?s)2 faults.*-1 is negative.*job 12: the id is repeated",
        ),
        (day(job={"service": math.nan}), "nan is not a number"),
        (day(job={"location_index": 3}), "must be a row of the matrix, 0 to 2"),
        (day(job={"location": [0, 91]}) | {"matrices": None}, "latitude must lie"),
        (day(job={"skills": 1}), "skills: must be a list of numbers or words"),
        (day(job={"delivery": ["6"]}, vehicle={"capacity": [5]}), "delivery: '6' is not a number"),
        (day(vehicle={"max_travel_time": -1}), "max_travel_time: -1 is negative"),
        (day(shipments=[{}]), "shipments"),
        (day(matrices={"durations": [[0, 1], [1]]}), "durations, row 1: has 1 entries"),
        (day(matrices={"durations": [[0, "1"], [1, 0]]}), "row 0, column 1: '1' is not a number"),
        ('{"jobs": [], "jobs": []}', "stands twice"),
        ('// today\n{"jobs": []}', "line 1, column 1: not valid JSON"),
        ('{"jobs": [}', "line 1, column 11: not valid JSON"),
        ('{"a":' * 100_000, "nested too deeply"),
        ('{"jobs": ' + "9" * 5000 + "}", "a number with thousands of digits"),
        (day(job={"time_windows": [[0, 1]] * 1001}), "more than the limit of 1,000"),
        ("1000000000\n1 2 3", "999,999,999 stops are more than the limit of 10,000"),
        (LKH.replace(": 3", ": 1000000000"), "more than the limit"),
        (LKH.replace("TSPTW", "TSPPD"), "TYPE: 'TSPPD' is not solved here"),
        (LKH.replace("3 0 6", "2 0 6"), "3 is missing"),
        (
            LKH.replace("DEPOT", "FIXED_EDGES"),
            "line 12: FIXED_EDGES_SECTION is a known keyword, but is not supported",
        ),
        (MATRIX.replace("0 6", "0"), "15 numbers after the count, but there are 14"),
        (MATRIX.replace("10 20", "1O 20"), "line 7: '1O' is not a number"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_fault_is_named(content, message):
    with pytest.raises(heurkit.InputError, match=message) as caught:
        read(content)
    assert str(caught.value).startswith("day: ")


def workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for line in STOPS.read_text().splitlines()[:4]:
        book.active.append(line.split(","))
    book.save(file)
    return file.getvalue()


DATED = (
    "id;x;y;open;close\n0;0;0;2027-03-01 08:00;13/03/2027 6pm\n1;1,5;2;9:00;10:00\n1;;;1 Mar 2027;"
)
SEEDS = [LKH, MATRIX, TSPLIB.format("GEO", "1 1"), json.dumps(DAY), STOPS.read_text()[:230], DATED]
SEEDS += [
    "Order no,name,GPS,hours,Date\n1,Main Depot,50°1'N 8°E,0800-1800,2027-03-02\n"
    "2,A,50.1 8.1,Mo-Fr 9am-5pm; Jan 2 off,Tue\n3,A,50.1 8.1,after 9.30 and by 12:00,\n"
]
SEEDS = [*(seed.encode() for seed in SEEDS), workbook()]
PIECES = st.binary(max_size=2) | st.sampled_from(
    [
        word.encode()
        for word in [
            "nan",
            "inf",
            "1e999",
            "9" * 25,
            "null",
            "[]",
            "{}",
            "²",
            "am",
            "٣",
            *'-,;:."\n 0#',
        ]
    ]
)


def assert_valid_or_refused(content, **settings):
    with contextlib.suppress(heurkit.InputError):
        problem = MtwTsp(instance=write("day", content), **settings)
        network = problem.prepare()
        assert np.isfinite(network.travel).all()
        assert (network.travel >= 0).all()
        assert (network.cost >= 0).all()
        assert all(a <= b for stop in network.graph.instance.stops for a, b in stop.windows)
        problem = holding(problem, network)
        values = problem.start(heurkit.Random(1))
        json.dumps([problem.score(values), problem.describe(values)], allow_nan=False)


def mutated(seed, edits):
    for place, length, piece in edits:
        place %= len(seed) + 1
        seed = seed[:place] + piece + seed[place + length :]
    return seed


EDITS = st.lists(st.tuples(st.integers(0, 6000), st.integers(0, 5), PIECES), min_size=1, max_size=3)


@given(st.sampled_from(SEEDS), EDITS)
def test_any_damage_gives_an_instance_or_an_input_error(seed, edits):
    settings = (
        {"speed": 2} if seed == DATED.encode() else {"date": "2027-03-02"} if b"GPS" in seed else {}
    )
    assert_valid_or_refused(mutated(seed, edits), **settings)


@given(
    st.sampled_from(
        [
            b",d,a\nd,0,1\na,2,0\n",
            b"from,to,min\nd,a,1\na,d,0:02\n",
            b'{"durations":[[0,1],[2,0]],"sources":[{"location":[1,2],"distance":3},{"lat":4}]}',
            b'[{},{"originIndex":1,"duration":"2s"},{"destinationIndex":1,"duration":"1s"},'
            b'{"originIndex":1,"destinationIndex":1}]',
        ]
    ),
    EDITS,
)
def test_so_does_any_damage_to_a_matrix(seed, edits):
    assert_valid_or_refused("name\nd\na\n", matrix=write("roads", mutated(seed, edits)))


JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-1, 3)
    | st.integers()
    | st.floats()
    | st.text(max_size=2),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["car", "per_km", "durations"]), inner)
    ),
    max_leaves=5,
)


@given(st.data())
def test_so_does_any_value_under_any_vroom_key(data):
    def changes(kind):
        return data.draw(st.dictionaries(st.sampled_from(sorted(KEYS[kind])), JSON, max_size=1))

    assert_valid_or_refused(
        day(changes("vehicle"), changes("job"), (), changes("matrices")) | changes("problem")
    )


def test_a_json_matrix_takes_little_more_than_a_pointer_an_entry():
    matrix = np.random.default_rng(1).integers(1000, 2000, (400, 400))
    text = json.dumps(matrix.tolist())
    tracemalloc.start()
    rows = read_json(text)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert rows == matrix.tolist()
    assert peak < 12 * matrix.size
