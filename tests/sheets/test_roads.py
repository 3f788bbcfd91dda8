"""Road times in each form must give the one matrix."""

import json
import math

import pytest

import heurkit
from support import write
from tables import PLACES, legs, read, table, warnings

NO = math.inf
SECONDS = [[0, 60, 120], [180, 0, None], [240, 300, 0]]
FULL, MIRRORED = [[0, 60, 120], [180, 0, NO], [240, 300, 0]], [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
PAIRS = [(a, b, SECONDS[a][b]) for a in (2, 0, 1) for b in range(3)]
DAY = table({"windows": ["08:00-18:00", "", ""]})


def roads(content, text=DAY, **settings):
    path = write("roads", content if isinstance(content, str) else json.dumps(content))
    instance = read(text, matrix=path, **settings)
    return legs(instance).cost[:-1, :-1].tolist(), instance.cost_unit


def each(element):
    return [[element(time) for time in row] for row in SECONDS]


REPLIES = {
    "GraphHopper": {"times": SECONDS},
    "Valhalla": {"sources_to_targets": each(lambda time: {"time": time, "distance": 1})},
    "Valhalla, concise": {"sources_to_targets": {"durations": SECONDS}},
    "Google": {
        "rows": [
            {"elements": row}
            for row in each(
                lambda t: {"status": "ZERO_RESULTS"} if t is None else {"duration": {"value": t}}
            )
        ]
    },
    "Google Routes": [
        {key: index for key, index in (("originIndex", a), ("destinationIndex", b)) if index}
        | ({"condition": "ROUTE_NOT_FOUND"} if time is None else {"duration": f"{time}s"})
        for a, b, time in PAIRS
    ],
    "TomTom": {
        "data": [
            {"originIndex": a, "destinationIndex": b}
            | ({"detailedError": {}} if t is None else {"routeSummary": {"travelTimeInSeconds": t}})
            for a, b, t in PAIRS
        ]
    },
    "HERE": {
        "matrix": {
            "numDestinations": 3,
            "travelTimes": [time or 0 for row in SECONDS for time in row],
            "errorCodes": [int(time is None) for row in SECONDS for time in row],
        }
    },
}


@pytest.mark.parametrize("provider", REPLIES)
def test_a_provider_s_reply(provider):
    assert roads(REPLIES[provider]) == (FULL, "seconds")


@pytest.mark.parametrize(
    "text",
    [
        "from,to,seconds\n"
        + "".join(f"{PLACES['name'][a]},{PLACES['name'][b]},{t}\n" for a, b, t in PAIRS),
        "km;Destination;Origin;Duration (s)\n" + "".join(f"9;{b};{a};{t}\n" for a, b, t in PAIRS),
    ],
)
def test_a_list_of_pairs(text):
    assert roads(text) == (FULL, "seconds")


@pytest.mark.parametrize(
    "text",
    [
        "Depot,Mill,1\nDepot,Farm,2\nFarm,Mill,3\n",
        "0,,\n1,0,\n2,3,0\n",
        "0\n1,0\n2,3,0\n",
        "0,1,2\n0,0,3\n0,0,0\n",
        "min,Farm,Depot,Mill\nFarm,-,2,3\nDepot,,-,1\nMill,,,-\n",
        ",Depot,Mill,Farm\nDepot,0\nMill,1,0\nFarm,2,3,0\n",
    ],
)
def test_roads_that_are_given_one_way_hold_both_ways(text):
    assert roads(text) == (MIRRORED, "minutes")


def test_a_gap_in_a_list_of_both_ways_is_no_road_with_a_warning():
    text = "from,to,s\nDepot,Mill,60\nDepot,Farm,120\nMill,Depot,180\nFarm,Depot,240\nFarm,Mill,300"
    assert roads(text) == (FULL, "seconds")
    assert "from 'Mill' to 'Farm'" in warnings(DAY, matrix="roads")


def test_a_matrix_may_have_a_row_for_each_row_or_for_each_customer():
    twice = "name\nDepot\nMill\nFarm\nDepot\n"
    assert roads("0,1,2,0\n1,0,3,1\n2,3,0,2\n0,1,2,0\n", twice)[0] == MIRRORED
    orders = "id,name\n1,Depot\n2,Mill\n3,Mill\n"
    assert roads(",Mill,Depot\nMill,0,5\nDepot,4,0\n", orders)[0] == [
        [0, 4, 4],
        [5, 0, 0],
        [5, 0, 0],
    ]


def osrm(order=(0, 1, 2), north=0.0):
    """A reply whose last place was moved north by some degrees."""
    points = [{"location": [PLACES["lon"][n], PLACES["lat"][n]], "distance": 4} for n in order]
    points[-1]["location"][1] += north
    points[-1]["distance"] += north * 111_195
    return {"code": "Ok", "durations": SECONDS, "sources": points, "destinations": points}


def test_a_place_that_was_moved_a_little_is_named():
    assert roads(osrm())[0] == FULL
    assert warnings(DAY, matrix="roads") == ""
    roads(osrm(north=0.01))
    assert "'Farm' by 1.1 km" in warnings(DAY, matrix="roads")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (osrm(north=1), "moved far from the stops: 'Farm' by 111.2 km"),
        (osrm(order=(0, 2, 1)), "where the table has 'Mill', it has 'Farm'"),
        ({"rows": [], "error_message": "The key is invalid"}, "The key is invalid"),
        ({"rows": [{"elements": [{"status": "OK"}]}]}, "has no times"),
        (REPLIES["Google Routes"][1:], "one element for each pair"),
        ("from,to,km\nDepot,Mill,1\n", "needs one column of times"),
        ("from,to,min\nDepot,Mill,1\n", "no road from or to 'Farm'"),
        ("from,to,min\nDepot,Mill,1\nDepot,Mill,2\n", "row 3: .* has two times"),
        ("0,1,2\n1,0,#N/A\n2,3,0\n", "#N/A"),
    ],
)
def test_what_is_wrong_is_named(content, message):
    with pytest.raises(heurkit.InputError, match=f"problem.matrix: .*{message}"):
        roads(content)
