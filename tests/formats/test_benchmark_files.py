"""The keywords of TSPLIB, LKH-3 and VRPLIB, and the benchmark formats that are refused."""

import numpy as np
import pytest

import heurkit
import heurkit_routing
from support import SHARED, needs_shared, write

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
LI_LIM = "2\t10\t1\n0\t0\t0\t0\t0\t99\t0\t0\t0\n1\t1\t1\t-4\t0\t50\t2\t2\t0\n2 3 3 4 0 50 2 0 1\n"
SARTORI = """NAME: own
TYPE: PDPTW
SIZE: 3
ROUTE-TIME: 99
TIME-WINDOW: 50
CAPACITY: 10
NODES
0 50.1 8.1 0 0 99 0 0 0
1 50.2 8.2 4 0 50 2 0 2
2 50.3 8.3 -4 0 50 2 1 0
EDGES
0 1 2
1 0 1
2 1 0
EOF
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
    assert heurkit.solve(path, moves=50, settings={"engine.compile": False}).cost == 8


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LI_LIM, "format of Li and Lim. Shipments, .* are not supported"),
        (LI_LIM.replace("\n", "\r\n"), "format of Li and Lim"),
        (SARTORI, "format of Sartori and Buriol. Shipments, .* are not supported"),
        ("2 4 2 2\n0 80\n", "a file of bare numbers is read as a TSPTW matrix"),
        (FLEET + "DEPOT_SECTION\n1\n2\n-1", "lists 2 depots, but only one is supported"),
        (FLEET + "CAPACITY_SECTION\n1 5", r"not supported \(a capacity for each vehicle\)"),
        (
            "VEHICLES_MAX_DURATION: 9\n" + FLEET + "PRIZE_SECTION\n1 0",
            r"(?s)line 1: .*limits for each vehicle.*line 18: .*optional stops",
        ),
        ("SALESMEN: 2\nVEHICLES: 3\n" + FLEET, "SALESMEN and VEHICLES differ"),
        ("SCALE: 0.5\n" + FLEET, "SCALE: must be a whole number"),
    ],
    ids=range(9),
)
def test_a_refusal_names_its_cause(text, message):
    with pytest.raises(heurkit.InputError, match=message):
        read(text)


@needs_shared
@pytest.mark.parametrize(
    ("family", "cause"),
    [
        ("alternatives", "alternative stops"),
        ("backhauls", "backhauls"),
        ("depots", "several depots"),
        ("li-lim", "Li and Lim"),
        ("multi-trip", "reloads"),
        ("prizes", "optional stops"),
        ("sartori", "Sartori and Buriol"),
        ("sites", "only some vehicles may serve"),
        ("unlike", "a capacity for each vehicle"),
    ],
)
def test_public_variants_are_refused_for_their_cause(family, cause):
    paths = list((SHARED / "data" / "variants").glob(f"{family}-*"))
    assert paths
    for path in paths:
        with pytest.raises(heurkit.InputError, match=f"(?s){path.name}: .*{cause}"):
            heurkit_routing.read(path)
