"""The pickup and delivery files of Li and Lim, of Sartori and Buriol, and of VRPLIB."""

import numpy as np
import pytest

import heurkit
import heurkit_routing
from support import write

LI_LIM = "2\t10\t1\n0\t0\t0\t0\t0\t99\t0\t0\t0\n1\t1\t1\t-4\t0\t50\t2\t2\t0\n2 3 3 4 0 40 1 0 1\n"
SARTORI = """NAME: own
TYPE: PDPTW
SIZE: 3
ROUTE-TIME: 99
TIME-WINDOW: 50
CAPACITY: 10
NODES
0 50.1 8.1 0 0 99 0 0 0
1 50.2 8.2 -4 0 50 2 2 0
2 50.3 8.3 4 0 40 1 0 1
EDGES
0 1 2
3 0 1
2 1 0
EOF
"""
VRPLIB = """TYPE: PDPTW
DIMENSION: 3
CAPACITY: 10
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 1 1
3 3 3
PICKUP_AND_DELIVERY_SECTION
1 0 0 99 0 0 0
2 -4 0 50 2 3 0
3 4 0 40 1 0 2
"""


def read(text, **settings):
    return heurkit_routing.read(write("instance", text), **settings)


@pytest.mark.parametrize(
    ("text", "first"),
    [(LI_LIM, 1), (LI_LIM.replace("\n", "\r\n"), 1), (SARTORI, 1), (VRPLIB, 2)],
    ids=range(4),
)
def test_the_ends_keep_their_ids_and_their_order(text, first):
    instance = read(text)
    found = [
        (s.id, s.type, s.shipment, s.pickup, s.demand, s.windows, s.service) for s in instance.stops
    ]
    assert found == [
        (first, "delivery", first + 1, (), (4,), ((0, 50),), 2),
        (first + 1, "pickup", first + 1, (4,), (), ((0, 40),), 1),
    ]
    assert [(v.id, v.capacity, v.shift) for v in instance.vehicles] == [
        (n, (10,), (0, 99)) for n in (1, 2)
    ]
    assert not instance.warnings


def test_li_and_lim_s_distances_are_rounded_only_on_request():
    assert np.asarray(read(LI_LIM).roads.durations)[0, 1] == pytest.approx(2**0.5)
    assert np.asarray(read(LI_LIM, rounding="dimacs").roads.durations)[0, 1] == 1.4


def test_sartori_s_coordinates_are_only_drawn():
    instance = read(SARTORI)
    assert (instance.stops[0].lat, instance.stops[0].lon) == (50.2, 8.2)
    assert instance.roads.durations.tolist() == [[0, 1, 2], [3, 0, 1], [2, 1, 0]]


@pytest.mark.parametrize("text", [LI_LIM, SARTORI], ids=["Li and Lim", "Sartori"])
def test_the_fleet_settings_apply(text):
    assert [one.capacity for one in read(text, vehicles=1, capacity=7).vehicles] == [(7,)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            LI_LIM.replace("1 0 1\n", "1 0 5\n"),
            "line 4: the delivery of node 2 is 5, but there is no",
        ),
        (LI_LIM.replace("1 0 1\n", "1 0 0\n"), "line 4: node 2 must name either its pickup or"),
        (LI_LIM.replace("1 0 1\n", "1 1 0\n"), "line 3: .* but the delivery of that node is 0"),
        (
            LI_LIM.replace("-4", "-3"),
            "line 4: the pickup 2 has the demand 4 and its delivery 1 has -3",
        ),
        (LI_LIM.replace("2 3 3", "5 3 3"), "line 4: the ids count from 0, so this must be 2"),
        (LI_LIM.replace("2 3 3", "2 3"), "line 4: a node has its id, two coordinates"),
        ("0" + LI_LIM[1:], "there is no vehicle"),
        (LI_LIM + "2 3 3 4 0 40 1 0 1\n" * 10_000, "more than the limit of 10,000 stops"),
        (SARTORI.replace("SIZE: 3", "SIZE: 5"), "SIZE is 5, but there are 3 NODES"),
        (SARTORI.replace("CAPACITY: 10\n", ""), "CAPACITY: must stand once"),
        (SARTORI.replace("3 0 1\n", ""), "EDGES: 3 nodes need 9 travel times, but there are 6"),
        (SARTORI.partition("EDGES")[0], "EDGES before the travel times"),
        (VRPLIB.replace("PDPTW", "CVRP"), "is not supported for a CVRP, but only for a PDPTW"),
        ("SERVICE_TIME: 5\n" + VRPLIB, "holds the loads and the times"),
    ],
    ids=range(14),
)
def test_a_fault_is_named(text, message):
    with pytest.raises(heurkit.InputError, match=message):
        read(text)


def test_a_fixed_cost_ranks_plans_by_their_vehicles():
    assert {one.fixed_cost for one in read(LI_LIM, fixed_cost=10_000).vehicles} == {10_000}
