"""A third party's fields, and those of the built-in rules, arrive from each format."""

import math

import pytest

import heurkit
import heurkit_routing
from heurkit_mtwtsp import MtwVrp
from heurkit_routing import Kind, Rule, field
from heurkit_routing._model import entity
from support import write

REQUEST = {
    "vehicles": [{"id": 1, "start": [8, 50], "is_cooled": True}],
    "jobs": [{"id": 1, "location": [8, 51], "cargo": "Acid", "hazards": ["a", "b"], "chill": 0}],
}
VRPLIB = """TYPE: CVRP
DIMENSION: 2
CAPACITY: 1
EDGE_WEIGHT_SECTION
0 1 1 0
DEMAND_SECTION
1 0
2 1
CARGO_SECTION
1
2 Acid
HAZARDS_SECTION
1
2 a b
CHILL: 0
VEHICLES_COOLED_SECTION
1 1
"""
FIELDS = {"cargo": "Acid", "hazards": ("a", "b"), "chill": 0}


@pytest.fixture
def rule(monkeypatch):
    """A rule whose fields are forgotten after the test."""
    for noun, fields in entity._imported.items():
        monkeypatch.setitem(entity._imported, noun, dict(fields))

    class Cargo(Rule):
        kind = "cargo"
        stop_fields = (
            field("cargo", Kind.TEXT, "", section="CARGO_SECTION"),
            field("hazards", Kind.LABELS, "", (), section="HAZARDS_SECTION"),
            field("chill", Kind.NUMBER, "", section="CHILL_SECTION"),
        )
        vehicle_fields = (
            field("is_cooled", Kind.FLAG, "", False, section="VEHICLES_COOLED_SECTION"),
        )

    return Cargo()


def read(content, *rules):
    with entity.reading([rule.fields() for rule in rules]):
        return heurkit_routing.read(write("instance", content))


def stops_from_arrays(**arrays):
    return list(MtwVrp.from_arrays(xy=[(n, 0) for n in range(4)], **arrays).instance.instance.stops)


@pytest.mark.parametrize("content", [REQUEST, VRPLIB], ids=["json", "vrplib"])
def test_a_file_gives_the_fields_of_a_listed_rule(content, rule):
    instance = read(content, rule)
    assert dict(instance.stops[0].rule_fields) == FIELDS
    assert instance.vehicles[0].is_cooled is True and not instance.warnings


def test_the_fields_of_a_rule_that_is_not_listed_are_unknown(rule):
    assert not read(REQUEST).given_fields()
    with pytest.raises(heurkit.InputError, match="'CARGO_SECTION' is unknown"):
        read(VRPLIB)


def test_a_shipment_gives_a_field_to_both_ends(rule):
    end = {"id": 1, "location": [8, 51]}
    shipment = {"cargo": "Acid", "pickup": end | {"chill": 4}, "delivery": end}
    instance = read(REQUEST | {"jobs": [], "shipments": [shipment]}, rule)
    assert [(one.cargo, one.chill) for one in instance.stops] == [("Acid", 4), ("Acid", None)]


def test_a_wrong_value_for_a_listed_rule_is_refused(rule):
    with pytest.raises(heurkit.InputError, match="job 1, chill: 'v2' is not a number"):
        read(REQUEST | {"jobs": [REQUEST["jobs"][0] | {"chill": "v2"}]}, rule)


def test_arrays_give_the_fields_of_any_imported_rule(rule):
    stops = stops_from_arrays(cargo="Acid", hazards=[None, ["a", "b"], "c", None], chill=0)
    assert dict(stops[0].rule_fields) == FIELDS
    assert [stop.hazards for stop in stops[1:]] == [("c",), ()]


def test_none_and_nan_in_an_array_mean_no_value():
    stops = stops_from_arrays(
        prize=[9, 0, math.nan, None],
        release=[0, None, 5, None],
        one_of=[math.nan, 1.0, 1, math.nan],
        order=["", "", None, "last"],
    )
    fields = [{"one_of": 1, "prize": 0}, {"one_of": 1, "release": 5}, {"order": "last"}]
    assert [dict(stop.rule_fields) for stop in stops] == fields


def test_arrays_give_shipments():
    types = [None, "pickup", "delivery", "job"]
    stops = stops_from_arrays(ids=[0, 1, 1, 1], type=types, shipment=[None, "a", "a", None])
    assert [(one.type, one.shipment) for one in stops] == [
        ("pickup", "a"),
        ("delivery", "a"),
        ("job", None),
    ]


def test_a_vehicle_that_may_not_reload_keeps_to_that_under_the_setting():
    vehicles = [{"id": 1, "end": [8, 50], "reload": False}, {"id": 2, "start": [8, 50]}]
    request = {"vehicles": vehicles, "jobs": [{"id": 1, "location": [8, 51]}]}
    found = heurkit_routing.read(write("day.json", request), reload=True)
    assert ([len(one.reload_places) for one in found.vehicles], found.warnings) == ([0, 1], ())
