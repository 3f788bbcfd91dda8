"""Fleets in tables: loads, skills, drivers, listed vehicles and dated shifts."""

import openpyxl
import pytest

import heurkit
from support import write
from tables import fleet_of as read
from tables import fleet_problem as problem
from tables import hours, table

DAYS = "2027-03-01 07:00 - 2027-03-01 18:00; 2027-03-02 09:00 - 2027-03-02 12:00"
LUNCH = {"window": "12:00-13:00", "duration": 45}


def test_demands_are_read_once_there_is_a_capacity():
    cells = {"Weight (kg)": ["", "12.5 kg", "3 kg"], "Pickup": ["", "", 2]}
    instance = read(cells, vehicles=2, capacity=13)
    assert [(*stop.demand, *stop.pickup) for stop in instance.stops] == [(12.5, 0), (3, 2)]
    assert [(one.id, one.capacity) for one in instance.vehicles] == [(1, (13,)), (2, (13,))]
    assert "Weight (kg) (as demand)" in instance.notes[0] and not instance.warnings
    assert "without problem.capacity" in read(cells, vehicles=2).warnings[0]


def test_a_load_that_has_no_capacity_gets_a_warning():
    cells = {"Weight": ["", 30, 40], "Pallets": ["", 1, 2]}
    (warning,) = read(cells, capacity=50, columns={"demand": "Weight"}).warnings
    assert "'Pallets'" in warning and "the vehicles have no capacity for it" in warning


def test_several_dimensions_go_by_name_or_else_by_order_with_a_warning():
    cells = {"Pallets": ["", 1, 2], "Weight": ["", 30, 40]}
    named = read(cells, capacity=[50, 2], columns={"demand": ["Weight", "Pallets"]})
    assert (named.stops[0].demand, named.warnings) == ((30, 1), ())
    guessed = read(cells, capacity=[2, 50])
    assert guessed.stops[0].demand == (1, 30)
    assert "'Pallets', 'Weight', in this order" in guessed.warnings[0]
    matched = read(
        cells, vehicles=write("vans.csv", "Van;Max weight;Capacity pallets\nA;50;2\nB;;1,5")
    )
    assert (matched.stops[0].demand, matched.warnings) == ((30, 1), ())
    assert matched.vehicles[1].carries((1e9, 1.5)) and not matched.vehicles[1].carries((0, 2))


def test_skills_and_drivers_decide_who_may_come():
    vans = [
        {"name": "Ann", "skills": "Crane, fridge"},
        {"name": "Bo"},
        {"id": 7, "skills": ["crane"]},
    ]
    cells = {"Required skills": ["", "CRANE.", ""], "Driver": ["", "", "bo / 7"]}
    instance = read(cells, vehicles=vans)
    able = [[v.id for v in instance.vehicles if v.is_skilled_for(stop)] for stop in instance.stops]
    assert able == [["Ann", 7], ["Bo", 7]]


@pytest.mark.parametrize(
    ("settings", "ids"),
    [({"vehicles": 3}, ["Ann", "Bo", 3]), ({"columns": {"driver": "Driver"}}, ["Ann", "Bo"])],
)
def test_like_vehicles_take_the_drivers_names(settings, ids):
    instance = read({"Driver": ["", "Ann", "Bo"]}, **settings)
    assert [vehicle.id for vehicle in instance.vehicles] == ids
    assert [v.id for v in instance.vehicles if v.is_skilled_for(instance.stops[1])] == ["Bo"]


def test_a_driver_column_alone_still_plans_one_route():
    alone = problem(table({"Driver": ["", "Ann", "Bo"]}))
    assert alone.kind == "mtw-tsp" and "without problem.vehicles" in alone.warnings()[0]


def test_listed_vehicles_have_their_own_depots_shifts_breaks_and_limits():
    vans = [
        {"id": "early", "shift": "06:00-11:00", "max_driving": "2h", "max_stops": 4},
        {"id": "home", "count": 2, "start": "Farm", "end": "anywhere", "max_duration": 90},
    ]
    instance = read({"windows": ["07:00-18:00", "", "10:00-16:00"]}, vehicles=vans, breaks=[LUNCH])
    early, first, second = instance.vehicles
    assert [stop.id for stop in instance.stops] == ["Mill"]
    assert (early.shift, first.shift) == hours("07:00-11:00 10:00-16:00")
    assert (first.id, second.id, first.start.id, first.end) == ("home 1", "home 2", "Farm", None)
    assert (early.max_driving, early.max_stops, first.max_duration) == (120, 4, 90)
    assert (len(early.breaks), len(first.breaks)) == (0, 1)
    assert "The shift 07:00 to 11:00 goes without break 1." in instance.notes


def test_a_sheet_of_vehicles_may_lie_in_the_workbook_of_the_stops():
    book = openpyxl.Workbook()
    vans, stops = book.active, book.create_sheet("Monday")
    vans.title = "Vehicles"
    vans.append(["Name", "Start", "End", "Capacity", "Fixed cost", "Max driving (h)", "Plate"])
    vans.append(["Ann", "08:00", "14:30", 10, 25, 1.5, "X-1"])
    vans.append(["Bo", None, None, 4, None, None, None])
    for row in table({"demand": ["", 3, 8], "windows": ["07:00-18:00", "", ""]}).splitlines():
        stops.append(row.split(","))
    book.save(path := write("day.xlsx", b""))
    instance = problem(path, vehicles=path).data.graph.instance
    ann, bo = instance.vehicles
    assert (ann.shift, bo.shift) == hours("08:00-14:30 07:00-18:00")
    assert (ann.capacity, ann.fixed_cost, ann.max_driving, bo.id) == ((10,), 25, 90, "Bo")
    assert "Vehicles from day.xlsx: Columns ignored: Plate." in instance.notes
    assert problem(path).data.graph.instance.vehicles == instance.vehicles
    for other in ({"vehicles": 2}, {"vehicles": [{"id": "Cy"}]}):
        assert "The sheet 'Vehicles' is not read" in problem(path, **other).warnings()[0]


def test_dated_shifts_are_a_route_a_day():
    cells = {"windows": [DAYS, "10:00-11:00", "Mo 14:00-15:00"]}
    found = problem(table(cells), breaks=[LUNCH])
    instance = found.data.graph.instance
    assert found.kind == "mtw-vrp"
    assert [vehicle.label for vehicle in instance.vehicles] == ["1 (2027-03-01)", "2 (2027-03-02)"]
    assert tuple(vehicle.shift for vehicle in instance.vehicles) == hours("07:00-18:00 33:00-36:00")
    assert instance.stops[0].windows == hours("10:00-11:00 34:00-35:00")
    assert instance.stops[1].windows == hours("14:00-15:00")
    assert [len(vehicle.breaks) for vehicle in instance.vehicles] == [1, 0]
    assert read(cells, vehicles=[{"id": "Ann"}]).vehicles[1].id == "Ann 2027-03-02"
    assert read(cells, vehicles=2).vehicles[2].label == "3 (vehicle 2, 2027-03-01)"
    assert tuple(v.shift for v in read(cells, date="2027-03-02").vehicles) == hours("09:00-12:00")


def test_a_column_of_dates_gives_each_stop_its_day():
    instance = read({"windows": [DAYS, "10:00-11:00", ""], "Date": ["", "Tuesday", "2027-03-01"]})
    assert [stop.windows for stop in instance.stops] == [hours("34:00-35:00"), hours("07:00-18:00")]


def test_dates_are_read_though_no_stop_has_a_window():
    instance = read({"windows": [DAYS, "", ""], "Date": ["", "2027-03-02", "2027-03-01"]})
    assert [stop.windows for stop in instance.stops] == [hours("33:00-36:00"), hours("07:00-18:00")]


def test_a_start_that_has_no_hours_takes_the_depot_s():
    instance = read({"windows": ["08:00-12:00", "", ""]}, vehicles=[{}, {"start": "Farm"}])
    assert tuple(vehicle.shift for vehicle in instance.vehicles) == hours("08:00-12:00 08:00-12:00")
    assert instance.vehicles[1].has_shift_start


def test_an_open_driver_is_anyone_and_a_near_name_is_doubted():
    assert not read({"Driver": ["", "TBD", "Ann"]}, vehicles=2).stops[0].skills
    (warning,) = read({"Driver": ["", "Ann", "Anne"]}, vehicles=2).warnings
    assert warning == "'Ann' and 'Anne' are planned as two drivers."


@pytest.mark.parametrize(
    ("cells", "settings", "message"),
    [
        ({}, {"vehicles": 0}, "there is no vehicle"),
        ({}, {"vehicles": []}, "there is no vehicle"),
        ({}, {"vehicles": 100_001}, "at most 100,000"),
        ({}, {"vehicles": [{"id": 1}, {"id": 1}]}, "the id '1' is repeated"),
        (
            {},
            {"vehicles": [{"start": "Mil"}]},
            "vehicles, start: no row is called 'Mil'; did you mean 'Mill'",
        ),
        ({}, {"vehicles": [{"capacty": 1}]}, "did you mean 'capacity'"),
        ({}, {"vehicles": "vans.csv"}, "problem.vehicles, vans.csv"),
        ({}, {"capacity": 5}, "no column gives a demand"),
        ({}, {"rounding": "none"}, "does not apply to a table"),
        ({"demand": ["", 1, 1]}, {"capacity": [5, 5]}, "the capacity has 2, but the demand has 1"),
        ({"Weight": ["", 1, 1], "Boxes": ["", 1, 1]}, {"capacity": 5}, "the demand has 2"),
        ({"demand": ["", 1, "lots"]}, {"capacity": 5}, r"row 4 \(Farm\), demand: 'lots' is not"),
        ({"demand": ["", "1 t", "5 kg"]}, {"capacity": 5}, "several units"),
        ({"Driver": ["", "Anne", ""]}, {"vehicles": [{"id": "Ann"}, {}]}, "no vehicle is called"),
        ({"Driver": ["", "A; B", "C"]}, {"vehicles": 2}, "more drivers than there are vehicles"),
        ({"windows": ["08:00-12:00; 13:00-17:00", "", ""]}, {}, "give each window its date"),
        ({"windows": [DAYS.replace("02 09", "01 09"), "", ""]}, {}, "the shifts overlap"),
        (
            {"windows": ["8:00-12:00", "", ""]},
            {"vehicles": [{"shift": "13:00-15:00"}]},
            "has a shift",
        ),
    ],
)
def test_a_bad_fleet_is_refused_with_its_cause(cells, settings, message):
    with pytest.raises(heurkit.InputError, match=message):
        read(cells, **settings)
