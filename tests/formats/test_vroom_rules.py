"""Shipments, reloads and the other rules in VROOM's JSON."""

import json

import pytest

import heurkit
import heurkit_routing
from support import write

VAN = {"id": 7, "start_index": 0, "end_index": 1, "capacity": [9]}
SHIPMENT = {"pickup": {"id": 1, "location_index": 2}, "delivery": {"id": 1, "location_index": 3}}
MATRICES = {"car": {"durations": [[abs(a - b) for a in range(4)] for b in range(4)]}}


def read(van=(), jobs=(), shipments=(), **others):
    request = {"vehicles": [VAN | dict(van)], "jobs": list(jobs), "shipments": list(shipments)}
    return heurkit_routing.read(write("r.json", request | {"matrices": MATRICES} | others))


def shipment(pickup=(), delivery=(), **shared):
    ends = {"pickup": dict(pickup), "delivery": dict(delivery)}
    return {end: SHIPMENT[end] | own for end, own in ends.items()} | shared


def test_a_shipment_is_two_stops_that_may_share_an_id_with_a_job():
    pickup = {"setup": 3, "service_per_type": {"van": 4}, "description": "Mill", "release": 5}
    delivery = {"service": 6, "time_windows": [[7, 8]], "order": "last"}
    given = shipment(pickup, delivery, amount=[2], skills=[1], priority=9, prize=50)
    instance = read({"type": "van"}, [{"id": 1, "location_index": 1}], [given])
    job, first, second = instance.stops
    shared = {"id": 1, "priority": 9, "skills": ("1",), "prize": 50, "shipment": 1}
    own = {"name": "Mill", "location": 2, "setup": 3, "service": 4, "release": 5}
    assert first.given() == shared | own | {"type": "pickup", "pickup": (2,)}
    own = {"location": 3, "service": 6, "windows": ((7, 8),), "order": "last"}
    assert second.given() == shared | own | {"type": "delivery", "demand": (2,)}
    assert job.key == ("job", "1") and not instance.warnings


def test_a_job_has_the_fields_of_the_rules():
    fields = {"release": 60, "prize": 0, "one_of": "gate", "order": "first"}
    jobs = [{"id": 1, "location_index": 2} | fields, {"id": 2, "location_index": 3, "one_of": ""}]
    assert [dict(stop.rule_fields) for stop in read(jobs=jobs).stops] == [fields, {}]


def test_backhauls_keep_the_loads_of_a_vehicle_with_no_capacity():
    instance = read({"capacity": None, "backhauls": True}, [SHIPMENT["pickup"] | {"pickup": [4]}])
    assert instance.vehicles[0].backhauls and instance.stops[0].pickup == (4,)


def test_a_break_s_max_load_counts_a_shipment_once():
    assert read({"breaks": [{"id": 1, "max_load": [3]}]}, shipments=[shipment(amount=[3])]).stops
    with pytest.raises(heurkit.InputError, match="max_load is not modeled"):
        read({"breaks": [{"id": 1, "max_load": [3]}]}, shipments=[shipment(amount=[4])])


@pytest.mark.parametrize("reload", [True, {}, {"at": None}])
def test_a_vehicle_reloads_at_its_start_by_default(reload):
    (van,) = read({"reload": reload}).vehicles
    assert (van.reload, van.reload_places) == (heurkit_routing.Reload(), (van.start,))


def test_reload_places_are_rows_of_the_matrices():
    job = {"id": 1, "location_index": 3, "location": [8, 50]}
    instance = read({"reload": {"service": 5, "max": 2, "at": [3, 1, 0]}}, [job])
    (van,) = instance.vehicles
    assert (van.reload.service, van.reload.max) == (5, 2)
    assert van.reload.at[1:] == (van.end, van.start) and van.reload.at[0].point == (8, 50)
    assert list(map(instance.reference_to, van.reload.at)) == [3, 1, 0]


def test_reload_places_are_coordinates_without_matrices():
    van = {"start": [8, 50], "end": [8, 50], "end_index": 0}
    instance = read(van | {"reload": {"at": [[8, 50], [8.5, 50]]}}, matrices=None)
    places = instance.vehicles[0].reload_places
    assert list(map(instance.reference_to, places)) == ["depot", "depot at [8.5, 50]"]
    assert places[1].point == (8.5, 50) and instance.roads["car"].size == 2
    with pytest.raises(heurkit.InputError, match=r"reload.at: a place must be \[lon, lat\]"):
        read(van | {"reload": {"at": [0]}}, matrices=None)


@pytest.mark.parametrize(
    ("van", "shipments", "message"),
    [
        ({}, [{"pickup": SHIPMENT["pickup"]}], "shipments[0]: needs a delivery"),
        ({}, [shipment(prize=-1)], "shipments[0], prize: -1 is negative"),
        ({}, [shipment(amount=[1, 2])], "the loads differ in their number of dimensions"),
        ({}, [SHIPMENT, shipment(delivery={"id": 2})], "pickup 1: the id is repeated"),
        ({}, [shipment({"id": None})], "shipments[0].pickup: id must be an integer"),
        ({}, [shipment(delivery={"location_index": 4})], "delivery 1: location_index must be"),
        ({}, [shipment({"amount": [1]})], "pickup, amount: give it as the shipment's amount"),
        ({}, [shipment(service=5)], "service belongs on its pickup and its delivery"),
        ({}, [shipment({"release": 1}, release=2)], "its release differs from the shipment's"),
        ({}, [shipment(amout=[1])], "did you mean 'amount'"),
        ({"reload": {"at": [4]}}, [], "reload.at: a place must be a row of the matrix, 0 to 3"),
        ({"reload": {"at": []}}, [], "reload.at: must be a list of places"),
        ({"reload": {"max": 1.5}}, [], "reload, max: must be a whole number"),
        ({"reload": {"servce": 5}}, [], "did you mean 'service'"),
        ({"reload": {}, "start_index": None}, [], "vehicle 7, reload: needs a place"),
        ({}, [{}] * 5001, "10,002 stops are more than the limit"),
        ({}, [SHIPMENT] * 5001, "shipments: there are more than the limit of 10,000 stops"),
    ],
    ids=range(17),
)
def test_a_fault_names_its_item_and_its_cause(van, shipments, message):
    with pytest.raises(heurkit.InputError) as caught:
        read(van, shipments=shipments)
    assert message in str(caught.value)


def test_shipments_alone_mark_a_request():
    text = "// today\n" + json.dumps({"shipments": []})
    with pytest.raises(heurkit.InputError, match="not valid JSON"):
        heurkit_routing.read(write("r.json", text))


def test_the_settings_apply_to_vehicles_with_no_reload_or_fixed_cost_of_their_own():
    vans = [VAN | {"reload": {"max": 1}, "costs": {"fixed": 2}}, VAN | {"id": 8}]
    path = write("r.json", {"vehicles": vans, "shipments": [SHIPMENT], "matrices": MATRICES})
    instance = heurkit_routing.read(path, reload={"max": 3}, fixed_cost=4)
    assert [(one.reload.max, one.fixed_cost) for one in instance.vehicles] == [(1, 2), (3, 4)]
