"""Tables of vehicles, as people type them."""

import pytest

import heurkit
from support import write
from tables import fleet_of as read
from tables import fleet_problem, hours

WEEK = "2027-03-01 08:00 - 2027-03-01 16:00; 2027-03-02 08:00 - 2027-03-02 12:00"


def vans(text):
    return write("vans.csv", text.replace(" / ", "\n"))


@pytest.mark.parametrize(
    ("title", "cell", "capacity", "load"),
    [
        ("weight (t)", "0.6", "capacity (kg) / 800", 600),
        ("weight", "453.59237 kg", "Max lbs / 2000", 1000),
        ("Weight kg", "600", "payload / 1.2 tonnes", 0.6),
        ("volume (m³)", "0.25", "capacity (litres) / 900", 250),
        ("weight (t)", "0.6", "capacity / 2", 0.6),
        ("weight (tons)", "0.6", "max weight / 2 tons", 0.6),
    ],
)
def test_loads_are_turned_into_the_unit_of_the_capacity(title, cell, capacity, load):
    instance = read({title: ["", cell, ""]}, vehicles=vans(capacity))
    assert instance.stops[0].demand == pytest.approx((load,))
    assert not instance.warnings


def test_both_tables_may_have_a_row_of_units():
    stops = write("stops.csv", "name,lat,lon,weight\n,deg,deg,kg\nDepot,50,8,\nFarm,50.1,8,600")
    sheet = vans("name,payload,max distance,max driving,fixed cost / ,t,miles,h,$ / Ann,2,25,3,9")
    instance = fleet_problem(stops, vehicles=sheet).data.graph.instance
    (ann,) = instance.vehicles
    assert (instance.stops[0].demand, ann.capacity) == (pytest.approx((0.6,)), (2,))
    assert (ann.max_distance, ann.max_driving) == pytest.approx((40.2336, 180))


def test_a_guess_at_the_charset_is_stated():
    sheet = write("vans.csv", "name,max stops\nZoë Müller,1\nBjörn,2".encode("cp1252"))
    assert any("vans.csv: Read as" in note for note in read(vehicles=sheet).notes)


def test_pickups_are_turned_into_the_unit_of_the_demand():
    cells = {"demand (kg)": ["", 5, ""], "pickup (t)": ["", 2, ""]}
    instance = read(cells, vehicles=2, capacity=9000)
    assert (instance.stops[0].demand, instance.stops[0].pickup) == ((5,), (2000,))


@pytest.mark.parametrize("titles", ["max kg,max pallets", "max weight,capacity"])
def test_dimensions_are_matched_by_what_they_measure_and_the_last_by_elimination(titles):
    cells = {"Pallets": ["", 2, 3], "Weight": ["", 500, 100]}
    instance = read(cells, vehicles=vans(f"{titles} / 800,4"))
    assert (instance.stops[0].demand, instance.warnings) == ((500, 2), ())


@pytest.mark.parametrize(
    ("sheet", "km"),
    [
        ("max distance (miles) / 25", 40.2336),
        ("max distance (m) / 30000", 30),
        ("max km / 9 km", 9),
    ],
)
def test_a_limit_on_distance_is_turned_into_km(sheet, km):
    assert read(vehicles=vans(sheet)).vehicles[0].max_distance == pytest.approx(km)


def test_units_of_distance_mean_nothing_on_a_plane():
    plane = {"lat": None, "lon": None, "x": [0, 1, 2], "y": [0, 1, 2]}
    instance = read(plane, vehicles=vans("max miles,cost per km / 25,3"))
    assert (instance.vehicles[0].max_distance, instance.vehicles[0].rate) == (25, 1)
    assert "keep to the columns 'cost per km'" in instance.warnings[0]
    assert "'max miles' is not converted" in instance.warnings[1]


def test_costs_may_have_a_currency_and_hours_a_limit():
    sheet = "Driver,Cost per mile,Cost per day,Max hours / Ann,$1.609344,€100,7.5"
    (ann,) = read({"windows": ["8:00-18:00", "", ""]}, vehicles=vans(sheet)).vehicles
    assert (ann.rate, ann.fixed_cost, ann.max_duration) == (1, 100, 450)


@pytest.mark.parametrize(
    ("sheet", "ids", "warning"),
    [
        ("name,capacity / A,8 / B,6 / Total,14", ["A", "B"], "row 4, which is no vehicle"),
        ("name,capacity / # spring / A,8", ["A"], "row 2, which is no vehicle"),
        ("name,capacity / A,8 / B,", ["A", "B"], "any load fits on 'B'"),
        ("name,capacity,rate / A,8,1 / As of May,,", ["A", "As of May"], "no limits of its own"),
        ("name,capacity,max stpos / A,8,1", ["A"], "did you mean 'max stops'"),
        ("name,capacity,available / A,8,yes / B,8,No / C,8,", ["A", "C"], "Skipped row 3"),
        ("name,quantity,capacity / A,2,8", ["A 1", "A 2"], None),
    ],
)
def test_which_rows_are_vehicles(sheet, ids, warning):
    instance = read({"demand": ["", 1, 1]}, vehicles=vans(sheet))
    assert [vehicle.id for vehicle in instance.vehicles] == ids
    assert warning in instance.warnings[0] if warning else not instance.warnings


@pytest.mark.parametrize(
    ("sheet", "shifts"),
    [
        ("name,Mon,Tue / A,off,9:00-11:00 / B,10:00-14:00,", "33:00-35:00 10:00-14:00"),
        ("name,shift,Mon,Tue / A,9:00-15:00,x,no", "09:00-15:00"),
        ("name,date,shift / A,2027-03-02,9:00-11:00 / B,2027-03-01,", "33:00-35:00 08:00-16:00"),
        ("name,day,hours / A,Monday,9:00-10:00 / A,Tuesday,9:00-11:00", "9:00-10:00 33:00-35:00"),
        ("name,available / A,9:00-15:00", "09:00-15:00 33:00-36:00"),
        ("name,start / A,Farm / B,", "08:00-16:00 32:00-36:00 08:00-16:00 32:00-36:00"),
        (
            "name,start,shift / A,Farm,22:00-06:00 / B,,Mo 9:00-10:00",
            "22:00-30:00 46:00-54:00 09:00-10:00",
        ),
    ],
)
def test_when_each_works_in_a_week(sheet, shifts):
    instance = read({"windows": [WEEK, "", ""]}, vehicles=vans(sheet))
    assert tuple(vehicle.shift for vehicle in instance.vehicles) == hours(shifts)


def test_a_blank_week_in_a_roster_is_a_week_off():
    instance = read({"windows": [WEEK, "", ""]}, vehicles=vans("name,Mon,Tue / A,x,x / B,,"))
    assert tuple(vehicle.shift for vehicle in instance.vehicles) == hours("8:00-16:00 32:00-36:00")
    assert list(instance.warnings) == ["Not used, for want of a shift in depot hours: B."]


@pytest.mark.parametrize(
    ("cells", "sheet", "message"),
    [
        ({"weight": ["", 1, 1]}, "max volume / 8", "holds volume, but 'weight' holds weight"),
        ({"weight (tons)": ["", 1, 1]}, "max kg / 8", "tons cannot be turned into kg"),
        ({"weight": ["", 1, 1]}, "capacity / 8 kg / 1 t", r"several units \(kg, t\)"),
        ({"weight": ["", 1, 1]}, "max kg / 1 t", "cells are in t, but its title says 'kg'"),
        ({}, "name,max stops / A,1 / A,2", "vans.csv: the id 'A' is repeated, in rows 2 and 3"),
        ({}, "name,How many / A,some", "row 2, How many: 'some' is not a number"),
        ({}, "name,fixed cost / A,$", r"'\$' is not a number"),
        ({}, "name,lunch / A,11:00-14:00", "break duration"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(cells, sheet, message):
    with pytest.raises(heurkit.InputError, match=message):
        read(cells, vehicles=vans(sheet))
