"""Reloads, backhauls and fixed costs: for every vehicle, for one, and in a table of vehicles."""

import pytest

from heurkit import InputError
from heurkit_routing import Instance, Reload, Stop, Vehicle, read
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._sources import as_source, read_source
from office import CUSTOMERS, ORDERS, Office, ids
from support import write
from tables import table

ANY = float("inf")
YARD = {
    title: [*cells, cell]
    for (title, cells), cell in zip(ORDERS.items(), ["Quay", 50.04, 8.02, "", "", ""], strict=True)
}


def reloads(instance):
    return [
        one.reload and (one.reload.service, one.reload.max, ids(one.reload_places))
        for one in instance.vehicles
    ]


def fleet(**settings):
    return read(write("orders.csv", table(base=YARD)), capacity=300, **settings)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("{}", (0, ANY, ["Depot"])),
        ("true", (0, ANY, ["Depot"])),
        ('{ service = "1h15", max = 2, at = ["depot", "Quay"] }', (75, 2, ["Depot", "Quay"])),
    ],
)
def test_for_every_vehicle(given, expected):
    instance = Office((), (), f"problem.reload={given}", base=YARD).read()
    assert reloads(instance) == [expected] * 3
    assert ids(instance.stops) == CUSTOMERS + ["Quay"] * ("Quay" not in given)


def test_a_vehicle_s_own_keys_replace_the_common_ones():
    vehicles = [
        {"backhauls": True},
        {"reload": False, "fixed_cost": 0},
        {"reload": {"max": 1, "at": "Quay"}, "fixed_cost": 40},
    ]
    instance = fleet(vehicles=vehicles, reload={"service": 20}, fixed_cost=100)
    assert reloads(instance) == [(20, ANY, ["Depot"]), None, (20, 1, ["Quay"])]
    found = [(one.fixed_cost, one.backhauls) for one in instance.vehicles]
    assert found == [(100, True), (0, False), (40, False)]


def test_columns_of_the_vehicles():
    vans = {
        "Reload": ["yes", "no", ""],
        "Max reloads": ["", 3, 2],
        "Reload time (h)": [0.5, "", ""],
    }
    vans |= {"Reload at": ["", "", "Depot; quay"], "Backhauls": ["", "x", "no"]}
    instance = Office((), vans, base=YARD).read()
    assert reloads(instance) == [(30, ANY, ["Depot"]), None, (0, 2, ["Depot", "Quay"])]
    assert ([one.backhauls for one in instance.vehicles], instance.warnings) == ([0, 1, 0], ())


def test_counts_notes_and_other_titles():
    counts = [(0, 0, []), (0, 1, ["Depot"]), (0, 2, ["Depot"])]
    assert reloads(Office((), {"Reloads": [0, 1, 2]}).read()) == counts
    named = Office((), {"Again": [0, 1, 2]}, "problem.vehicle_columns.reload_max=Again")
    assert reloads(named.read()) == counts
    assert reloads(Office((), {"Reload": ["ask Jo"] * 3}).read()) == [None] * 3


def test_an_unknown_place():
    Office((), {"Reload at": ["", "Key", ""]}).question(
        "row 3, Reload at: no place is called 'Key'"
    )
    with pytest.raises(InputError, match=r"problem.reload.at: no row is called 'Quai'.*'Quay'"):
        fleet(reload={"at": ["Quai"]})


def test_an_instance_that_is_no_table():
    depot, quay = Stop("depot", x=0, y=0), Stop("quay", x=1, y=0, service=5)
    vehicles = [Vehicle(1, depot), Vehicle(2, depot, fixed_cost=7, reload=Reload(max=1))]
    given = Instance([quay, Stop("mill", x=2, y=0)], vehicles)
    found = read_source(given, ReadOptions(reload={"service": 3, "at": "quay"}, fixed_cost=100))
    assert reloads(found) == [(3, ANY, ["quay"]), (0, 1, ["depot"])]
    assert ([one.fixed_cost for one in found.vehicles], ids(found.stops)) == ([100, 7], ["mill"])
    assert "reloads there: quay" in found.warnings[0]
    with pytest.raises(InputError, match=r"problem\.reload\.at: there is no node 'key'"):
        read_source(given, ReadOptions(reload={"at": "key"}))


def test_a_new_fleet_may_give_up_the_instance_s_reloads():
    given = Instance([Stop(1, x=2, y=0)], [Vehicle(1, Stop(0, x=0, y=0), reload=Reload(max=1))])
    found = read_source(given, ReadOptions(vehicles=[{}, {"reload": False}], reload={"max": 5}))
    assert reloads(found) == [(0, 1, [0]), None]
    assert "problem.reload has no effect" in found.warnings[0]


def test_a_vroom_request():
    request = {"vehicles": [{"id": 1, "start": [8, 50]}], "jobs": [{"id": 1, "location": [8, 51]}]}
    [vehicle] = (
        as_source(request).read(ReadOptions(reload={"service": "2 min"}, fixed_cost=9)).vehicles
    )
    assert (vehicle.reload, vehicle.fixed_cost) == (Reload(service=120), 9)
