"""What VROOM's keys mean. The expected values follow VROOM 1.15's parser."""

import csv

import pytest

import heurkit
import heurkit_routing
from support import SHARED, needs_shared, write

LEGS = [[0, 600, 900], [600, 0, 400], [900, 400, 0]]
VAN = {"id": 7, "start_index": 0, "end_index": 0}
UNSUPPORTED = {
    "max-load.json": "max_load is not modeled",
    "per-task-hour.json": "per_task_hour: the cost of task time is not modeled",
    "per-type.json": "service_per_type that differs by vehicle is not modeled",
    "steps.json": "steps: initial routes are not read",
}


def request(*vehicles, job=(), **matrices):
    return {
        "vehicles": [VAN | vehicle for vehicle in vehicles or [{}]],
        "jobs": [{"id": n, "location_index": n, **dict(job)} for n in (1, 2)],
        "matrices": {"car": {"durations": LEGS} | matrices},
    }


def read(document):
    return heurkit_routing.read(write("request.json", document))


def solve(source):
    return heurkit.solve(source, moves=30, settings={"engine.compile": False})


def test_distances_that_no_vehicle_needs_are_shown_and_cost_nothing():
    meters = [[0, 5000, 7000], [5000, 0, 2500], [7000, 2500, 0]]
    result = solve(write("request.json", request(distances=meters)))
    assert (result.cost, result.solution["distance"]) == (600 + 400 + 900, 5000 + 2500 + 7000)
    assert (result.solution["cost_unit"], result.solution["distance_unit"]) == ("s", "m")


def test_a_gap_in_distances_that_no_vehicle_needs_closes_no_road():
    meters = [[0, 5000, 7000], [5000, 0, None], [7000, None, 0]]
    result = solve(write("request.json", request(distances=meters)))
    assert result.cost == 600 + 400 + 900 and "distance" not in result.solution


def test_breaks_are_taken_in_the_order_of_their_first_windows():
    windows = [[[50, 60]], [[70, 80], [20, 40]], [[20, 30]], None, [[0, 90]], [[50, 60]]]
    breaks = [{"id": id, "time_windows": own} for id, own in enumerate(windows)]
    (vehicle,) = read(request({"breaks": breaks})).vehicles
    assert [one.id for one in vehicle.breaks] == [4, 3, 2, 1, 0, 5]


@pytest.mark.parametrize(
    ("others", "demand"), [({}, (8,)), ({"delivery": [2]}, (2,)), ({"pickup": [0]}, ())]
)
def test_amount_counts_only_without_delivery_and_pickup(others, demand):
    instance = read(request({"capacity": [9]}, job={"amount": [8]} | others))
    assert instance.stops[0].demand == demand


def test_a_costs_matrix_overrides_per_km_and_excludes_per_hour():
    costs = [[0, 1, 3], [1, 0, 2], [3, 2, 0]]
    result = solve(request({"costs": {"per_km": 5, "fixed": 10}}, costs=costs))
    assert result.cost == 16 and "per_km is ignored" in result.warnings[0]
    with pytest.raises(heurkit.InputError, match="per_hour: give rates or a costs matrix"):
        read(request({"costs": {"per_hour": 5}}, costs=costs))


def test_vehicles_that_share_an_id_each_drive_a_route():
    shifts = ({"time_window": [n * 5000, n * 5000 + 4000], "max_tasks": 1} for n in (0, 1))
    result = solve(request(*shifts))
    assert [route["vehicle"] for route in result.solution["routes"]] == [7, "7#2"]
    assert result.cost == 1200 + 1800 and "have the id '7'" in result.warnings[0]


def test_only_steps_with_a_task_are_refused():
    steps = [{"type": "start"}, {"type": "break", "id": 1}, {"type": "end"}]
    assert not read(request({"steps": steps, "breaks": [{"id": 1}]})).warnings
    with pytest.raises(heurkit.InputError, match="steps: initial routes are not read"):
        read(request({"steps": [{"type": "job", "id": 1}]}))


def test_per_task_hour_is_refused_where_it_could_decide_the_plan():
    priced = {"costs": {"per_task_hour": 60}}
    for document in (
        request(priced, {"id": 8}, job={"service": 5}),
        request(priced, job={"setup": 5, "location_index": 1}),
    ):
        with pytest.raises(heurkit.InputError, match="per_task_hour: the cost of task time"):
            read(document)
    (warning,) = read(request(priced, job={"service": 5, "setup": 5})).warnings
    assert warning == "costs.per_task_hour is left out of the cost."
    assert not read(request(priced, {"id": 8})).warnings


def test_times_by_type_are_never_dropped():
    assert read(request({"type": 3}, job={"service_per_type": {"3": 9}})).stops[0].service == 9
    with pytest.raises(heurkit.InputError, match="setup_per_type: must be an object"):
        read(request({"type": "van"}, job={"setup_per_type": [["van", 9]]}))


def test_locations_beside_matrices_may_lie_on_a_plane():
    instance = read(request({"start": [5, 6], "end": [5, 6]}, job={"location": [250, 400]}))
    assert [(one.x, one.y) for one in (*instance.depots, instance.stops[0])] == [(5, 6), (250, 400)]
    assert "drawn on a plane" in instance.warnings[0]


def test_a_diagonal_is_warned_of_only_where_vroom_would_count_it():
    durations = [[9, 1, 1], [1, 9, 1], [1, 1, 9]]
    assert not read(request(durations=durations)).warnings
    (warning,) = read(request(job={"location_index": 2}, durations=durations)).warnings
    assert "diagonal is not 0 in row 2" in warning


def test_the_older_matrix_is_warned_of_beside_several_profiles():
    document = request({}, {"id": 8, "profile": "bike"}) | {"matrices": None, "matrix": LEGS}
    assert "All profiles use the one matrix" in read(document).warnings[0]


@needs_shared
def test_public_requests_cost_what_vroom_says_or_are_refused_for_their_cause():
    folder = SHARED / "data" / "vroom"
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        if cause := UNSUPPORTED.get(row["file"]):
            with pytest.raises(heurkit.InputError, match=cause):
                solve(folder / row["file"])
        else:
            result = solve(folder / row["file"])
            found = result.cost, len(result.solution["left_out"])
            assert found == (float(row["cost"]), int(row["unassigned"])), row["file"]
