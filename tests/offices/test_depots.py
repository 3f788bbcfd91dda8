"""An order is never the depot, and a depot is never an order."""

import openpyxl
import pytest

import heurkit
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._sources import reports_on
from office import CUSTOMERS, NO_DEPOT, ORDERS, VANS, Office, confirmed, ids
from support import write
from tables import fleet_problem, hours, table

WEEK = "2027-03-01 08:00 - 2027-03-01 16:00; 2027-03-02 08:00 - 2027-03-02 12:00"
HOMES = [(8.1, 50.11), (8.2, 50.12), (8.1, 50.11)]


def starts(instance):
    return [vehicle.start.point for vehicle in instance.vehicles]


@pytest.mark.parametrize("lacking", ["service", "weight_kg"])
def test_orders_alone_have_no_depot(lacking):
    office = Office({lacking: None}, base=NO_DEPOT)
    assert ids(office.paste("Replace these", "'Mill', is an order").read().stops) == CUSTOMERS


def test_the_only_row_without_work_is_offered_as_the_depot():
    orders = {title: [*cells[1:], cells[0]] for title, cells in ORDERS.items()}
    office = Office({"name": [*CUSTOMERS, "Keskus"]}, base=orders).paste("If 'Keskus'")
    assert ids(office.read().stops) == CUSTOMERS


def test_routes_that_start_and_end_anywhere_need_no_depot():
    sets = "problem.start_at=anywhere", "problem.end_at=anywhere"
    assert ids(Office({}, {}, *sets, base=NO_DEPOT).read().stops) == CUSTOMERS


def test_a_load_at_the_depot_is_reported():
    instance = Office({"weight_kg": [520, 100, 250, 50, 120]}).read()
    assert instance.warnings == ("Ignored the load (weight_kg) of Depot, which is no stop.",)


def test_the_depot_as_a_setting():
    setting = 'problem.depot={lat=50.5,lon=8.25,window="09:00-15:00"}'
    for vans in ({}, {"Depot": ["HQ"] * 3}):
        instance = Office({}, vans, setting, base=NO_DEPOT).read()
        assert (ids(instance.stops), starts(instance)) == (CUSTOMERS, [(8.25, 50.5)] * 3)
        assert instance.vehicles[0].shift == hours("9:00-15:00")[0]
    assert ids(Office({}, {}, setting).read().stops) == CUSTOMERS
    Office({}, {}, "problem.depot={x=1,y=2}").question("give lat and lon")


def test_a_depot_with_dates_in_a_setting_makes_a_fleet():
    found = fleet_problem(table({}, NO_DEPOT), depot={"lat": 50, "lon": 8, "window": WEEK})
    assert (found.kind, len(found.data.graph.instance.vehicles)) == ("mtw-vrp", 2)


def test_a_table_of_depots_in_unknown_words_whose_ids_the_orders_have_too():
    depots = """\
        Tunnus;Name;Leveys;Pituus;Auki
        1;North;50,11;8,10;07:00-15:00
        2;South;50,12;8,20;
        3;Old;50,3;8,3;"""
    sets = f"problem.depot={write('depots.csv', depots)}", "problem.columns.id=Nr"
    instance = Office({"Nr": [1, 2, 3, 4]}, {"Hub": [1, 2, 1]}, *sets, base=NO_DEPOT).read()
    assert (ids(instance.stops), starts(instance)) == ([1, 2, 3, 4], HOMES)
    assert instance.vehicles[0].shift == hours("7:00-15:00")[0]
    assert "No route uses these depots: Old." in instance.notes
    office = Office({}, {}, sets[0], base=NO_DEPOT).paste("To start at 'South'")
    assert starts(office.read()) == [HOMES[1]] * 3


def test_depots_that_the_vans_spell_otherwise():
    depots = write("depots.csv", "id,lat,lon\nD1,50.11,8.1\nD2,50.12,8.2")
    office = Office({}, {"depot": [1, 2, 1]}, f"problem.depot={depots}", base=NO_DEPOT)
    assert starts(office.paste("If these are meant").read()) == HOMES


def test_a_matrix_lists_a_given_depot_first_and_may_keep_skipped_rows():
    matrix = write(
        "m.csv", "\n".join(",".join(str(10 * a + b) for b in range(5)) for a in range(5))
    )
    sets = "problem.depot={lat=50,lon=8}", f"problem.matrix={matrix}", "problem.skip.name=Farm"
    instance = Office({}, {}, *sets, base=NO_DEPOT).read()
    depot, dairy = instance.vehicles[0].start.location, instance.stops[1].location
    assert instance.roads.durations[depot][dairy] == 3


@pytest.mark.parametrize(
    "vans",
    [
        {"home_longitude": [8.1, 8.2, 8.1], "home_latitude": [50.11, 50.12, 50.11]},
        {"Leveys": ["50.11", "50.12", "50.11"], "Pituus": ["8.10", "8.20", "8.10"]},
        {"Start": ["50.11, 8.1", "50.12, 8.2", "50.11, 8.1"]},
        {"depot": ["Home"] * 3, "lat": [50.11, 50.12, 50.11], "lon": [8.1, 8.2, 8.1]},
    ],
    ids=lambda vans: next(iter(vans)),
)
@pytest.mark.parametrize("base", [ORDERS, NO_DEPOT], ids=["depot", "none"])
def test_vans_start_from_their_own_coordinates(vans, base):
    office = Office({}, vans, base=base)
    instance = confirmed(office.paste("If") if "Leveys" in vans and base is ORDERS else office)
    assert (ids(instance.stops), starts(instance), instance.warnings) == (CUSTOMERS, HOMES, ())
    assert [vehicle.end.point for vehicle in instance.vehicles] == HOMES


def test_an_end_of_its_own_and_a_position_that_may_be_no_start():
    vans = {"end_lat": [50.11, 50.12, 50.11], "end_lon": [8.1, 8.2, 8.1]}
    instance = Office({}, vans).read()
    assert [(one.start.id, one.end.point) for one in instance.vehicles] == [
        ("Depot", h) for h in HOMES
    ]
    now = {title.replace("end", "current"): cells for title, cells in vans.items()}
    assert starts(Office({}, now).paste("If they start", "current_lat").read()) == HOMES


def test_the_depot_of_a_van_that_stays_in_is_no_customer():
    orders = {
        "name": ["Nord", "Süd", "Farm", "Dairy", "Forge"],
        "service": None,
        "weight_kg": ["", "", 1, 2, 3],
    }
    vans = {"Xq": ["Nord", "Süd", "Nord"], "aktiv": ["ja", "nein", "ja"]}
    instance = confirmed(Office(orders, vans))
    assert (ids(instance.stops), ids(instance.depots), instance.warnings) == (
        CUSTOMERS[1:],
        ["Nord"],
        (),
    )


@pytest.mark.parametrize("depot", ["Depot", "Lager Mainz", "Keskus"])
def test_a_week_from_home_is_a_route_a_day(depot):
    orders = {"name": [depot, "Koti", *CUSTOMERS[1:]], "windows": [WEEK, "", "", "", ""]}
    orders |= {"service": None, "weight_kg": ["", "", 1, 2, 3]}
    instance = Office(orders, {"name": ["Ann"], "capacity_kg": [9], "start": ["Koti"]}).read()
    assert (ids(instance.stops), ids(instance.depots)) == (CUSTOMERS[1:], ["Koti"])
    assert tuple(one.shift for one in instance.vehicles) == hours("8:00-16:00 32:00-36:00")


@pytest.mark.parametrize("names", [("Depots", "Vehicles", "Orders"), ("Xa", "Xb", "Xc")])
def test_one_workbook_needs_no_setting(names):
    depots = {
        "name": ["North", "South"],
        "lat": [50.11, 50.12],
        "lon": [8.1, 8.2],
        "hours": ["8:00-17:00"] * 2,
    }
    tables = depots, VANS | {"depot": ["North", "South", "North"]}, NO_DEPOT
    path = workbook(Cover={"Plan for Monday": []}, **dict(zip(names, tables, strict=True)))
    instance = fleet_problem(path).data.graph.instance
    assert (ids(instance.stops), starts(instance)) == (CUSTOMERS, HOMES)
    assert len(instance.warnings) == (2 if "Xa" in names else 0)
    one_tour = {"kind": "mtw-tsp", "instance": path, "start_at": "North"}
    assert "is not read" in heurkit.run({"problem": one_tour}, moves=9).warnings[0]


@pytest.mark.parametrize(("x", "y"), [("lon", "lat"), ("lat", "lon")])
def test_degrees_under_x_and_y(x, y):
    degrees = {"lat": ORDERS["lat"], "lon": [lon - 130 for lon in ORDERS["lon"]]}
    orders = {"lat": None, "lon": None, "windows": None, "x": degrees[x], "y": degrees[y]}
    assert Office(orders).paste("If .* latitude", "degrees").read().stops[0].lat == 50.021
    assert not Office(orders).paste("If .* plane").read().is_geographic


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Tuesday", [["name", "lat", "lon"], ["Baker", 50.031, 8.021]]),
        ("Warehouse", [["item", "stock"], ["Flour", 80]]),
        ("Products", [["Name", "Max kg"], ["Flour", 25]]),
        ("Drivers", [["Name", "Phone"], ["Dee", "555 01"]]),
    ],
)
@pytest.mark.parametrize("has_vans", [True, False])
def test_another_sheet_changes_nothing(name, rows, has_vans):
    book, tables = openpyxl.Workbook(), {"Orders": ORDERS} | ({"Vans": VANS} if has_vans else {})
    sheets = {key: [list(one), *zip(*one.values(), strict=True)] for key, one in tables.items()}
    for title, lines in (sheets | {name: rows}).items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    book.save(path := write("day.xlsx", b""))
    instance = fleet_problem(path).data.graph.instance
    assert (ids(instance.stops), ids(instance.depots)) == (CUSTOMERS, ["Depot"])
    assert ids(instance.vehicles) == (VANS["name"] if has_vans else [1])
    assert repr(name) in " ".join([*instance.notes, *instance.warnings])


def test_a_customer_is_no_depot_by_its_name_or_its_site():
    orders = {"name": ["Depot", "Home Depot", *CUSTOMERS[1:]], "weight_kg": ["", "", 1, 2, 3]}
    orders |= {"service": None, "Site type": ["", "Shop", "Warehouse", "Shop", "Shop"]}
    assert ids(Office(orders).read().stops) == ["Home Depot", *CUSTOMERS[1:]]
    Office({"Site type": ["Shop", "Depot", "Shop", "Shop"]}, base=NO_DEPOT).question("is an order")


def test_a_column_that_names_orders_is_no_start_unasked():
    Office({}, {"Home town": ["Mill", "Farm", "Mill"]}).question("Home town", "may say where")


def test_a_first_row_that_nothing_marks_gets_a_warning():
    office = Office({"name": ["Pub", *CUSTOMERS]})
    assert (
        "Took the first row, 'Pub', as the depot, so it is not served" in office.read().warnings[0]
    )


def test_a_roster_and_dated_orders_need_no_depot():
    days = {"windows": None, "date": ["2027-03-01", "2027-03-02"] * 2}
    vans = {"name": ["Ann"], "capacity_kg": [900], "start": ["50.11, 8.1"]}
    instance = Office(
        days, vans | {"Mon": ["8:00-16:00"], "Tue": ["9:00-12:00"]}, base=NO_DEPOT
    ).read()
    assert tuple(one.shift for one in instance.vehicles) == hours("8:00-16:00 33:00-36:00")
    assert [stop.windows for stop in instance.stops[:2]] == [
        hours("8:00-16:00"),
        hours("33:00-36:00"),
    ]


def test_a_header_with_no_known_title():
    office = Office()
    write("orders.csv", "Isim;Enlem;Boylam\nDepo;41,01;28,97\nFirin;41,03;28,95")
    assert office.paste("If 'Enlem'").read().stops[0].point == (28.95, 41.03)


def test_a_unit_square_is_no_map():
    orders = {"lat": None, "lon": None, "windows": None}
    assert (
        not Office(
            orders | {"x": [0.51, 0.12, 0.93, 0.34, 0.75], "y": [0.55, 0.81, 0.22, 0.13, 0.94]}
        )
        .read()
        .is_geographic
    )


def test_coordinates_under_unknown_titles():
    orders = {"lat": None, "lon": None, "Leveys": ORDERS["lat"], "Pituus": ORDERS["lon"]}
    assert Office(orders).paste("If 'Leveys'").read().stops[0].point == (8.032, 50.021)


def test_ignoring_is_not_offered_for_a_column_that_a_setting_names():
    office = Office({}, {"Xq": ["Nord", "Süd", "Ost"]}, "problem.vehicle_columns.start=Xq")
    assert "ignore" not in office.question("no row is called that")


def workbook(**tables):
    book = openpyxl.Workbook()
    for title, columns in tables.items():
        sheet = book.create_sheet(title)
        for row in (columns, *zip(*columns.values(), strict=True)):
            sheet.append(list(row))
    book.save(path := write("day.xlsx", b""))
    return path


def test_a_sheet_of_vans_in_unknown_words_gets_a_warning():
    path = workbook(Tellimused=ORDERS, Autod={"Auto": ["A", "B"], "Kandevõime (kg)": [400, 300]})
    assert "'Autod' is not read" in " ".join(fleet_problem(path).data.graph.instance.warnings)


def test_the_report_on_a_tour_leaves_the_vans_unread_as_its_plan_does():
    path = workbook(Orders=ORDERS, Vehicles=VANS)
    headings = [len(reports_on(path, ReadOptions(), is_tour)) for is_tour in (True, False)]
    assert headings == [1, 2]


def test_a_report_shows_cells_as_they_are_written():
    office = Office({"Xq": ["", "K", "", "", ""]})
    (report,) = reports_on(office.path, ReadOptions(cells={"Xq": {"K": "cold"}}), False)
    assert report.columns[-1].example == "K"


def test_the_example_of_a_depot_is_among_stops_that_are_far_apart():
    office = Office({"lat": [-34.6, -34.7, -24.8, -34.6]}, base=NO_DEPOT)
    assert "lat = -34.6" in office.question()


def test_ids_that_could_be_taken_for_the_sheet_s_own_get_a_warning():
    office = Office({"name": None, "ClientID": [1, 2, 3, 4, 5]}, {}, "problem.start_at=0")
    assert """--set 'problem.columns.id = "ClientID"'""" in office.read().warnings[0]


def test_a_home_address_is_no_start_and_gets_a_warning():
    instance = Office({}, {"Home address": ["1 High St", "2 Low Rd", "3 Mill Ln"]}).read()
    assert "does not keep to the columns 'Home address'" in instance.warnings[0]


@pytest.mark.parametrize("line", ["-----", "```"])
def test_a_ruled_line_is_no_van(line):
    office = Office()
    write("vans.csv", f"name,capacity_kg\nAnn,400\n{line}")
    assert ids(office.read().vehicles) == ["Ann"]
