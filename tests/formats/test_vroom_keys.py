"""Keys that VROOM's JSON does not define."""

import pytest

import heurkit
import heurkit_routing
from support import write


def read(kind, key, value, **others):
    parts = {
        "vehicle": {"id": 1, "start_index": 0, "end_index": 0},
        "job": {"id": 1, "location_index": 1},
        "matrices": {"durations": [[0, 5], [5, 0]]},
    }
    parts[kind] |= {key: value} | others
    request = {"vehicles": [parts["vehicle"]], "jobs": [parts["job"]]}
    return heurkit_routing.read(write("r.json", request | {"matrices": {"car": parts["matrices"]}}))


@pytest.mark.parametrize(
    ("kind", "key", "value"),
    [
        ("job", "location_id", 7),
        ("job", "locationName", "Mill"),
        ("job", "delivery_id", 5),
        ("job", "pickup_ids", [3]),
        ("job", "service_type", 2),
        ("job", "_id", "5f3a"),
        ("job", "account", "A-1"),
        ("job", "delivered", False),
        ("job", "order", 1043),
        ("job", "release", "v2"),
        ("job", "release", -1),
        ("job", "price", 12),
        ("job", "prize", "gold"),
        ("job", "type", "pickup"),
        ("job", "shipment", 88),
        ("vehicle", "start_time", 28800),
        ("vehicle", "startDescription", "Yard"),
        ("vehicle", "profile_id", "p3"),
        ("vehicle", "state", "idle"),
        ("vehicle", "service_time", 60),
        ("vehicle", "reload", False),
    ],
)
def test_a_user_s_own_key_is_named_and_ignored(kind, key, value):
    instance = read(kind, key, value)
    assert instance.warnings == (f"Ignored the unknown {kind} key {key!r}.",)
    assert not instance.given_fields() and instance.stops[0].type == "job"


@pytest.mark.parametrize(
    ("kind", "key", "value", "meant"),
    [
        ("job", "time_window", "08:00-10:00", "time_windows"),
        ("job", "timeWindows", [[0, 9]], "time_windows"),
        ("job", "tme_windws", [[0, 9]], "time_windows"),
        ("job", "servcie", 60, "service"),
        ("job", "skill", "crane", "skills"),
        ("job", "skils", "fridge", "skills"),
        ("job", "priorty", "5", "priority"),
        ("job", "pikup", True, "pickup"),
        ("job", "tme_windws", "08:00-10:00", "time_windows"),
        ("job", "servce_per_type", 9, "service_per_type"),
        ("job", "delivered", [1], "delivery"),
        ("vehicle", "capcity", "9", "capacity"),
        ("job", "deliveries", [1], "delivery"),
        ("job", "service_type", {"van": 9}, "service_per_type"),
        ("vehicle", "capacity_kg", [9], "capacity"),
        ("vehicle", "max_travel", 9, "max_travel_time"),
        ("vehicle", "MAXTASK", 9, "max_tasks"),
        ("vehicle", "end_idx", 1, "end_index"),
        ("vehicle", "profle", "bike", "profile"),
        ("matrices", "cost", [[0, 1], [1, 0]], "costs"),
    ],
)
def test_a_misspelling_is_refused(kind, key, value, meant):
    with pytest.raises(heurkit.InputError, match=f"key '{key}'; did you mean '{meant}'"):
        read(kind, key, value)


def test_traffic_is_refused():
    with pytest.raises(heurkit.InputError, match=r", traffic: .* is not modeled"):
        read("matrices", "traffic", {"from": [0], "speeds": [[1]]})


@pytest.mark.parametrize(
    ("kind", "key", "value", "form"),
    [
        ("job", "order", "First", "'first' or 'last'"),
        ("job", "prize", "12", "a number"),
        ("job", "release", "08:00", "a number of seconds"),
        ("job", "releaseTime", 60, "'release'"),
        ("job", "oneOf", "gate", "'one_of'"),
        ("vehicle", "reload", 2, "true, or an object with service, max and at"),
        ("vehicle", "reloads", {"max": 1}, "'reload'"),
        ("vehicle", "backhauls", "yes", "true or false"),
    ],
)
def test_a_near_miss_of_a_rule_gets_a_warning_of_its_own(kind, key, value, form):
    instance = read(kind, key, value)
    (warning,) = instance.warnings
    assert key in warning and warning.endswith(f"lacks that rule; write it as {form}.")
    assert not instance.given_fields()


def test_many_own_keys_share_a_warning_and_push_out_no_other():
    van = {"id": 1, "start_index": 0, "costs": {"per_km": 5}}
    jobs = [{"id": n, "location_index": 1, f"crm_{n:02}": "x"} for n in range(40)]
    car = dict.fromkeys(("durations", "costs"), ((0, 5), (5, 0)))
    request = {"vehicles": [van], "jobs": jobs, "matrices": {"car": car}}
    per_km, own = heurkit_routing.read(write("r.json", request)).warnings
    assert "per_km is ignored" in per_km
    assert own.startswith("Ignored the unknown job keys 'crm_00', 'crm_01', ")
    assert own.endswith("'crm_29' and 10 more.")


@pytest.mark.parametrize(
    ("key", "meant"),
    [
        ("serviceTime", "service"),
        ("service_time", "service"),
        ("service_duration_s", "service"),
        ("duration", "service"),
        ("setupTime", "setup"),
        ("setup_duration", "setup"),
    ],
)
def test_another_tool_s_name_for_a_time_gets_a_warning_of_its_own(key, meant):
    (warning,) = read("job", key, 300).warnings
    assert warning == f"Ignored {key!r}, so the plan lacks that time; write it as {meant!r}."


def test_a_synonym_beside_its_key_is_the_user_s():
    instance = read("job", "service_time", 5, service=300)
    assert instance.warnings == ("Ignored the unknown job key 'service_time'.",)
