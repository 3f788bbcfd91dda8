"""VRPLIB's sections for reloads, prizes, alternatives, backhauls, depots and unlike vehicles."""

import math

import pytest

import heurkit
import heurkit_routing
from support import write


def section(name, *rows):
    return f"{name}_SECTION\n" + "".join(f"{id} {row}\n" for id, row in enumerate(rows, 1))


def vrplib(*parts, kind="CVRP", demands=(0, 1, 1, 1, 1), capacity="CAPACITY: 10\n"):
    head = f"TYPE: {kind}\nDIMENSION: {len(demands)}\nEDGE_WEIGHT_TYPE: EUC_2D\n{capacity}"
    points = section("NODE_COORD", *(f"0 {n}" for n in range(len(demands))))
    return head + points + section("DEMAND", *demands) + "\n".join(parts)


def read(*parts, **options):
    return heurkit_routing.read(write("a.vrp", vrplib(*parts, **options)))


TWO_DEPOTS = "DEPOT_SECTION\n1\n2"


def test_a_prize_or_a_release_of_zero_is_none_and_a_depot_has_neither():
    instance = read(section("PRIZE", 9, 0, 5, 0, 0), section("RELEASE_TIME", 9, 0, 0, 7, 0))
    fields = [dict(stop.rule_fields) for stop in (*instance.depots, *instance.stops)]
    assert fields == [{}, {}, {"prize": 5}, {"release": 7}, {}]


def test_groups_are_alternatives():
    instance = read(section("MUTUALLY_EXCLUSIVE_GROUP", "5 2", 3), kind="GVRP")
    assert [stop.one_of for stop in instance.stops] == [1, 2, None, 1]


@pytest.mark.parametrize(("kind", "count"), [("VRPB", 5), ("CVRP", 7)])
def test_only_a_vrpb_puts_its_pickups_last(kind, count):
    pickups = section("BACKHAUL", *[0] * 11, *[1] * 10)
    instance = read(pickups, kind=kind, demands=[0, *[2] * 10, *[0] * 10])
    assert [one.backhauls for one in instance.vehicles] == [kind == "VRPB"] * count
    assert instance.stops[-1].pickup == (1,)


def test_each_vehicle_has_its_own_rows():
    instance = read(
        TWO_DEPOTS,
        "VEHICLES_MAX_DURATION: 50",
        section("TIME_WINDOW", "0 90", "5 80", *["0 70"] * 3),
        section("CAPACITY", 3, 4),
        section("VEHICLES_DEPOT", 1, 2),
        section("VEHICLES_FIXED_COST", 0, 100),
        section("VEHICLES_UNIT_DISTANCE_COST", 1, 2),
        section("VEHICLES_MAX_DISTANCE", 8, 9),
        section("VEHICLES_RELOAD_DEPOT", "", "2 1"),
        section("VEHICLES_MAX_RELOADS", 0, 3),
        capacity="",
    )
    names = "id", "capacity", "shift", "fixed_cost", "rate", "max_distance", "max_duration"
    assert [[getattr(one, name) for name in names] for one in instance.vehicles] == [
        [1, (3,), (0, 90), 0, 1, 8, 50],
        [2, (4,), (5, 80), 100, 2, 9, 50],
    ]
    first, second = instance.vehicles
    assert first.reload is None and second.reload.max == 3
    assert second.reload_places == (second.start, first.start) and second.end == second.start
    assert list(map(instance.reference_to, second.reload_places)) == [1, 0]
    assert [stop.id for stop in instance.stops] == [3, 4, 5] and not instance.warnings


def test_a_keyword_stands_for_all_vehicles():
    instance = read("VEHICLES: 3", "VEHICLES_RELOAD_DEPOT: 1", kind="MTVRP")
    assert [(one.id, one.reload.max) for one in instance.vehicles] == [
        (n, math.inf) for n in (1, 2, 3)
    ]


def test_loads_may_have_several_dimensions():
    instance = read(demands=["0 0", "1 2"], capacity="CAPACITY: 3 4\n")
    assert (instance.stops[0].demand, instance.vehicles[0].capacity) == ((1, 2), (3, 4))


def test_a_vehicle_may_serve_only_its_allowed_clients():
    instance = read(section("VEHICLES_ALLOWED_CLIENTS", "2 3", "2 4"))
    able = [[s.id for s in instance.stops if one.is_skilled_for(s)] for one in instance.vehicles]
    assert able == [[2, 3], [2, 4]]


def test_a_depot_with_no_vehicle_is_warned_of():
    assert "No vehicle has the depot 2" in read(TWO_DEPOTS).warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (vrplib(kind="VRPB"), "TYPE is VRPB, but there is no BACKHAUL_SECTION"),
        (vrplib(section("PRIZE", 0, 0, -1, 0, 0)), "node 3, prize: -1.0 is negative"),
        (vrplib(section("MUTUALLY_EXCLUSIVE_GROUP", "2 3", "3 4")), "node 3 is in group 1 too"),
        (vrplib(section("MUTUALLY_EXCLUSIVE_GROUP", "1 3")), "line 18, .*: 1 is no stop"),
        (vrplib(section("VEHICLES_RELOAD_DEPOT", 2)), "2 is no node of the DEPOT_SECTION"),
        (vrplib(section("VEHICLES_DEPOT", "")), "vehicle 1 needs one depot"),
        (vrplib("VEHICLES: 2", section("VEHICLES_DEPOT", 1)), "but 2 is missing"),
        (vrplib("VEHICLES: 1", section("VEHICLES_DEPOT", 1, 1)), "but there are 2 lines"),
        (vrplib(section("VEHICLES_ALLOWED_CLIENTS", 6)), "6 is no node"),
        (vrplib("VEHICLES_MAX_RELOADS: 1"), "needs a VEHICLES_RELOAD_DEPOT_SECTION"),
        (vrplib(section("CAPACITY", 5)), "CAPACITY and CAPACITY_SECTION mean the same"),
        (
            vrplib(
                TWO_DEPOTS,
                section("TIME_WINDOW", "0 9", *["0 5"] * 4),
                section("VEHICLES_RELOAD_DEPOT", 2),
            ),
            "opening hours for reloads are not supported",
        ),
    ],
    ids=range(12),
)
def test_a_fault_is_named(text, message):
    with pytest.raises(heurkit.InputError, match=message):
        heurkit_routing.read(write("a.vrp", text))


def test_a_long_list_of_few_kinds_is_read_whole():
    instance = read(section("CAPACITY", *[2] * 1001, *[8] * 1001), kind="HFVRP", capacity="")
    assert [one.id for one in instance.vehicles] == list(range(1, 2003)) and not instance.warnings
    with pytest.raises(heurkit.InputError, match="100,001 vehicles are more than"):
        read("VEHICLES: 100001", section("CAPACITY", 2), kind="HFVRP", capacity="")
