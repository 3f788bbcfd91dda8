"""The keywords of TSPLIB, LKH-3 and VRPLIB."""

import numpy as np
import pytest

import heurkit
import heurkit_routing
from support import write

PAIR = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: {}\nNODE_COORD_SECTION\n1 {}\n2 {}\n"
FLEET = """TYPE: CVRP
DIMENSION: 5
CAPACITY: 10
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 0 1
3 0 2
4 0 3
5 0 4
DEMAND_SECTION
1 0
2 1
3 1
4 1
5 1
"""


def read(text):
    return heurkit_routing.read(write("instance", text))


def weights(text):
    return np.asarray(read(text).roads.durations)


@pytest.mark.parametrize(
    ("metric", "here", "there", "weight"),
    [
        ("FLOOR_2D", "0 0", "2 2", 2),
        ("FLOOR_3D", "0 0 0", "2 2 2", 3),
        ("CEIL_3D", "0 0 0", "2 2 2", 4),
        ("EXACT_2D", "0 0", "2 2", 2.828),
        ("EXACT_2D\nSCALE: 100", "0 0", "2 2", 2.83),
        ("FLOOR_2D\nSCALE: 10", "0 0", "1 3", 3.1),
        ("EUC_2D\nNODE_COORD_TYPE: THREED_COORDS", "0 0 0", "3 4 12", 5),
        ("GEOM", "60 0", "60 180", 6_679_433),  # over the pole: a sixth of 2π · 6,378,388 m
    ],
)
def test_edge_weights_follow_lkh(metric, here, there, weight):
    assert weights(PAIR.format(metric, here, there))[0, 1] == weight


def test_listed_weights_are_rounded_to_the_scale_and_may_be_infinite():
    matrix = weights("DIMENSION = 2\nSCALE = 10\nEDGE_WEIGHT_SECTION\ninf 1.26\n2.04 inf")
    assert (matrix[0, 1], matrix[1, 0]) == (1.3, 2)


@pytest.mark.parametrize(
    ("keyword", "section"),
    [
        ("SERVICE_TIME: 7", "SERVICE_TIME_SECTION\n1 0\n2 3"),
        ("SERVICE_TIME: 7", "EDGE_WEIGHT_SECTION\n0 9 9 0"),
    ],
)
def test_a_section_that_a_keyword_overrides_is_warned_of(keyword, section):
    instance = read(f"{keyword}\n{PAIR.format('EUC_2D', '0 0', '3 4')}{section}")
    assert (instance.stops[0].service, np.asarray(instance.roads.durations)[0, 1]) == (7, 5)
    assert instance.warnings[0].startswith(f"{section.split()[0]} is ignored")


@pytest.mark.parametrize(
    ("first_line", "count"), [("", 3), ("SALESMEN: 2", 2), ("SALESMEN: 1", 3), ("VEHICLES = 4", 4)]
)
def test_a_fleet_needs_no_type_and_may_count_salesmen(first_line, count):
    assert len(read(FLEET.replace("TYPE: CVRP", first_line)).vehicles) == count


def test_each_stop_may_get_a_vehicle_where_the_depot_is_a_shortcut():
    star = "EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 1 1 1 9 9 9 9 9 9"
    path = write("star.vrp", FLEET.replace("EUC_2D", star).replace("TYPE: CVRP", ""))
    assert heurkit.solve(path, moves=400, settings={"engine.compile": False}).cost == 8


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 4 2 2\n0 80\n", "a file of bare numbers is read as a TSPTW matrix"),
        (PAIR.format("EUC_2D", "0 0", "1 1") + "DEPOT_SECTION\n1 2", "but a TSP has only one"),
        (
            "DEMAND_DIMENSION: 2\n" + FLEET + "FIXED_EDGES_SECTION\n1 2",
            r"(?s)line 1: .*several load dimensions.*line 18: .*required edges",
        ),
        ("SALESMEN: 2\nVEHICLES: 3\n" + FLEET, "SALESMEN and VEHICLES differ"),
        ("SCALE: 0.5\n" + FLEET, "SCALE: must be a whole number"),
    ],
    ids=range(5),
)
def test_a_refusal_names_its_cause(text, message):
    with pytest.raises(heurkit.InputError, match=message):
        read(text)
