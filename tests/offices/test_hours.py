"""Shifts, breaks, closures and counts, as an office writes them."""

import pytest

from office import Office, able, ids
from support import write
from tables import hours

TWICE = {"name": ["Ann", "Ann"], "capacity_kg": [400, 400]}
SHIFTS = ["08:00-12:00", "13:00-17:00"]


def shifts(instance):
    return tuple(vehicle.shift for vehicle in instance.vehicles)


@pytest.mark.parametrize(
    "vans",
    [
        TWICE | {"shift": SHIFTS},
        TWICE | {"Vuoro": SHIFTS},
        TWICE | {"Alku": ["08:00", "13:00"], "Loppu": ["12:00", "17:00"]},
        TWICE | {"shift": SHIFTS, "capacity_kg": [400, 300]},
        {"name": ["Ann"], "capacity_kg": [400], "shift": ["; ".join(SHIFTS)]},
    ],
    ids=str,
)
def test_one_van_on_two_shifts(vans):
    instance = Office({}, vans).read()
    assert (ids(instance.vehicles), shifts(instance)) == (
        ["Ann 08:00", "Ann 13:00"],
        hours(" ".join(SHIFTS)),
    )


@pytest.mark.parametrize(
    "vans", [{"Xq": "12:00-13:00"}, {"EarliestStart": "05:00", "LatestStart": "07:00"}]
)
def test_short_hours_under_unknown_titles_are_not_taken_for_the_shift(vans):
    Office({}, {title: [cell] * 3 for title, cell in vans.items()}).question(*vans, "holds times")


def test_a_column_for_each_shift():
    vans = {"name": ["Ann"], "capacity_kg": [400], "Early": SHIFTS[:1], "Late": SHIFTS[1:]}
    assert shifts(Office({}, vans).paste("If each").read()) == hours(" ".join(SHIFTS))


def test_shifts_and_windows_that_have_only_names():
    office = Office({"windows": ["", "Früh", "", "", ""]}, {"shift": ["Early"] * 3})
    message = office.question("problem.cells.shift = { Early =", "problem.cells.windows")
    assert message.count("Replace these hours") == 2


def test_two_shifts_on_each_day_of_a_week():
    days = "2027-03-01 08:00 - 2027-03-01 18:00; 2027-03-02 08:00 - 2027-03-02 11:00"
    instance = Office({"windows": [days, "", "", "", ""]}, TWICE | {"shift": SHIFTS}).read()
    assert shifts(instance) == hours("8:00-12:00 13:00-17:00 32:00-35:00")


def test_each_shift_of_a_van_may_have_its_own_driver():
    vans = TWICE | {"name": None, "van": ["V1", "V1"], "driver": ["Ann", "Bo"], "shift": SHIFTS}
    assert able(Office({"driver": ["", "Bo", "V1", "", ""]}, vans).read()) == {"Mill": ["V1 13:00"]}


@pytest.mark.parametrize("capacities", [[400, 400], [400, 300]])
def test_a_van_cannot_be_on_two_shifts_at_once(capacities):
    Office(
        {}, TWICE | {"capacity_kg": capacities, "shift": ["08:00-14:00", "13:00-17:00"]}
    ).question("overlap")


@pytest.mark.parametrize(
    ("vans", "window", "duration"),
    [
        ({"Break window": "11:30-13:00", "Break (min)": 30}, "11:30-13:00", 30),
        ({"Pause (min)": 45, "Pause": "11:30-13:00"}, "11:30-13:00", 45),
        ({"Lunch": "12:00-12:30"}, "12:00-12:00", 30),
        ({"Lunch": "12:30 pm - 1:00 pm"}, "12:30-12:30", 30),
        ({"Break start": "12:15", "Break end": "13:00"}, "12:15-12:15", 45),
    ],
)
def test_a_break(vans, window, duration):
    (pause,) = (
        Office({}, {title: [cell] * 3 for title, cell in vans.items()}).read().vehicles[0].breaks
    )
    assert (pause.windows, pause.duration) == (hours(window), duration)


def test_a_break_with_no_window_gets_a_remedy():
    office = Office({}, {"Break (min)": [30] * 3}).paste("For one break", "Break (min)")
    assert office.read().vehicles[0].breaks[0].duration == 30


def test_a_number_may_count_or_label():
    vans = {"name": None, "Number": [3, 2, 1], "driver": ["Ann", "Bo", "Cy"]}
    assert ids(Office({}, vans).paste("If it is each", "Number").read().vehicles) == [3, 2, 1]
    assert len(Office({}, vans).paste("If it is how many").read().vehicles) == 6
    assert len(Office({}, {"Number": [2, 2, 1]}).read().vehicles) == 5
    plates = ["AB 1", "AB 2", "CD 3"]
    assert ids(Office({}, vans | {"Number": plates}).read().vehicles) == plates
    assert len(Office({}, {"Vans": [3, 2, 1]}).read().vehicles) == 6


def test_a_first_column_of_text_names_the_vans():
    office = Office()
    write("vans.csv", "Auto,capacity_kg\nMZ-A 1,400\nMZ-B 2,300")
    assert [one.label for one in office.read().vehicles] == ["1 (MZ-A 1)", "2 (MZ-B 2)"]


@pytest.mark.parametrize(
    ("cells", "is_known"),
    [
        ({"Closed": "12:00-13:30"}, True),
        ({"Lunch break": "12:00-13:30"}, False),
        ({"Xq": "12:00 - 13:30"}, False),
        ({"Xa": "12:00", "Xb": "13:30"}, False),
    ],
)
def test_a_customer_s_closure_comes_out_of_its_windows(cells, is_known):
    orders = {title: ["", cell, cell, cell, ""] for title, cell in cells.items()}
    office = Office(
        orders | {"windows": ["08:00-18:00", "9:00-15:00", "", "12:00-13:00", "9:00-13:00"]}
    )
    instance = (office if is_known else office.paste("If the stops are shut", *cells)).read()
    mill, farm, dairy, forge = instance.stops
    assert (mill.windows, farm.windows) == (
        hours("9:00-12:00 13:30-15:00"),
        hours("8:00-12:00 13:30-18:00"),
    )
    assert dairy.is_closed and forge.windows == hours("9:00-13:00")
    assert not instance.vehicles[0].breaks


def test_a_day_of_rest():
    orders = {"Ruhetag": ["", "Monday", "Tuesday", "closed on Monday", ""]}
    instance = Office(
        orders, {}, "problem.columns.closed=Ruhetag", "problem.date=2027-03-01"
    ).read()
    assert [stop.is_closed for stop in instance.stops] == [True, False, True, False]


def test_windows_as_two_plain_numbers_under_unknown_titles():
    orders = {
        "windows": None,
        "ventana_inicio": [0, 71, 202, 8, 0],
        "ventana_fin": [480, 319, 349, 99, 77],
    }
    office = Office(orders, {}, "problem.time_unit=minutes").paste("To keep to", "ventana_inicio")
    assert office.read().stops[0].windows == ((71, 319),)


def test_rows_of_one_name_can_be_a_visit_each():
    office = Office({"name": ["Depot", "Mill", "Mill", "Mill", "Forge"]})
    assert "repeated" in (message := office.question())
    assert message.count("--set") == 1
    office.sets.append("problem.columns.id=row number")
    assert [stop.label for stop in office.read().stops] == [
        "3 (Mill)",
        "4 (Mill)",
        "5 (Mill)",
        "6 (Forge)",
    ]


@pytest.mark.parametrize("title", ["Van no", "Fleet number", "Fahrzeug-Nr."])
def test_orders_go_to_the_van_with_that_number_and_not_to_that_row(title):
    instance = Office({"Van": ["", 1, "", "", ""]}, {"name": None, title: [3, 1, 2]}).read()
    assert (ids(instance.vehicles), able(instance)) == ([3, 1, 2], {"Mill": [1]})
    assert instance.vehicles[1].capacity == (300,)


def test_working_days_get_a_question():
    vans = {"Working days": ["Thu-Fri", "Mon-Wed", "Mon, Tue"], "shift": ["08:00-16:00"] * 3}
    office = Office({}, vans, "problem.date=2027-03-02")  # a Tuesday
    assert ids(office.paste("If the vehicles work").read().vehicles) == ["Bo", "Cy"]


def test_words_in_a_roster():
    def office(word):
        vans = {"Mon": ["08:00-16:00"] * 3, "Tue": [word, "08:00-16:00", "all day"]}
        return Office({}, vans, "problem.date=2027-03-02")

    assert ids(office("Holiday").read().vehicles) == ["Bo", "Cy"]
    assert ids(office("A/L").paste("If these are days off").read().vehicles) == ["Bo", "Cy"]


def test_a_break_s_length_under_any_title_is_not_dropped():
    Office({}, {"Meal break": ["30 min"] * 3}).question("Meal break", "a break's length")


def test_titles_with_a_currency_or_a_unit():
    vans = {"fixed_cost_usd": [40] * 3, "cost_per_km_usd": [2] * 3, "max_shift_min": [300] * 3}
    van = Office({}, vans).read().vehicles[0]
    assert (van.fixed_cost, van.rate, van.max_duration) == (40, 2, 300)


def test_a_speed_is_no_factor():
    vans = {"speed_kmh": [40, 40, 50]}
    assert "problem.speed gives one for all" in Office({}, vans).read().warnings[0]
    as_factor = Office({}, vans, "problem.vehicle_columns.speed_factor=speed_kmh")
    assert "multiplies the speed" in as_factor.read().warnings[0]
