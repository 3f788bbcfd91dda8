"""The public files with further rules are read as the independent judge reads them."""

import csv
import importlib
import math

import numpy as np
import pytest

import heurkit_routing
from support import SHARED, needs_shared

pytestmark = needs_shared
FOLDER = SHARED / "data" / "variants"
ONE_OF_EACH_SET = [
    "alternatives-M-n200-k16-C67-V6.vrp",
    "backhauls-X-n548-50-k25.vrp",
    "depots-PR17B.vrp",
    "li-lim-lr104.txt",
    "multi-trip-R205R0.25.vrp",
    "prizes-RC2_10_2.vrp",
    "sartori-nyc-n100-3.txt",
    "sites-PR04.vrp",
    "unlike-X242-FSMFD.vrp",
]


@pytest.fixture
def judge(monkeypatch):
    monkeypatch.syspath_prepend(SHARED / "tools")
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    return importlib.import_module("judge_routes")


def assert_same_stops(instance, tasks):
    assert {stop.key for stop in instance.stops} == tasks.keys()
    pairs = {(stop.shipment, tasks[stop.key].get("shipment")) for stop in instance.stops}
    assert len(pairs) == len(dict(pairs)) == len({theirs for _, theirs in pairs})
    for stop in instance.stops:
        task = tasks[stop.key]
        loads = {stop.type: task["carried"]} if "carried" in task else task
        assert (sum(stop.demand), sum(stop.pickup)) == (
            sum(loads.get("delivery", [])),
            sum(loads.get("pickup", [])),
        )
        assert (stop.location, stop.service) == (task["location_index"], task.get("service", 0))
        assert list(map(list, stop.windows)) == task["time_windows"]
        assert (stop.prize, stop.one_of) == (task.get("prize"), task.get("one_of"))
        assert (stop.release or 0) == task.get("release", 0)


def assert_same_vehicles(instance, vehicles, tasks):
    stops = list(instance.stops)
    for vehicle in instance.vehicles:
        theirs = vehicles[vehicle.id]
        costs = theirs.get("costs", {})
        assert [vehicle.start.location, vehicle.end.location] == [
            theirs["start_index"],
            theirs["end_index"],
        ]
        assert [list(vehicle.shift), list(vehicle.capacity)] == [
            theirs["time_window"],
            theirs["capacity"],
        ]
        assert [vehicle.fixed_cost, 3600 * vehicle.rate] == [
            costs.get("fixed", 0),
            costs.get("per_hour", 3600),
        ]
        assert vehicle.max_duration == theirs.get("max_duration", math.inf)
        places = list(map(instance.reference_to, vehicle.reload_places))
        assert places == theirs.get("reload", {}).get("at", [])
        if skills := set(theirs.get("skills", [])):
            allowed = [skills.issuperset(tasks[stop.key]["skills"]) for stop in stops]
            assert list(map(vehicle.is_skilled_for, stops)) == allowed


@pytest.mark.parametrize("name", ONE_OF_EACH_SET)
def test_a_variant_is_read_as_the_judge_reads_it(name, judge):
    rows = csv.DictReader((FOLDER / "best.csv").read_text().splitlines())
    row = next(row for row in rows if row["file"] == name)
    instance = heurkit_routing.read(FOLDER / name, rounding=row["rounding"])
    document = judge.read(FOLDER / name, row["rounding"])
    tasks, vehicles = judge.tasks_of(document), {one["id"]: one for one in document["vehicles"]}
    assert_same_stops(instance, tasks)
    assert_same_vehicles(instance, vehicles, tasks)
    assert len(instance.vehicles) >= int(row["vehicles"])
    if row["set"] != "backhauls" and len(vehicles) <= 2000:
        assert len(instance.vehicles) == len(vehicles)
    assert {one.backhauls for one in instance.vehicles} == {row["set"] == "backhauls"}
    travel = np.array(document["matrices"]["car"]["durations"])
    is_open = np.isfinite(travel)  # the judge closes the legs that backhauls rule out
    assert np.allclose(np.asarray(instance.roads.durations)[is_open], travel[is_open], rtol=1e-12)


def test_the_small_days_have_the_judge_s_stops(judge):
    for name in ("reload-shipment", "alternatives", "prizes", "release", "shipments-two-vans"):
        path = SHARED / "data" / "rules" / f"{name}.json"
        instance = heurkit_routing.read(path)
        assert_same_stops(instance, judge.tasks_of(judge.read(path)))
        assert not instance.warnings
