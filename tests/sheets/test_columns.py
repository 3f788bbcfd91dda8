"""No column that holds a constraint is dropped in silence, and no other column is in the way."""

import math
import re

import pytest

import heurkit
from tables import essence, hours, read, table, warnings

WINDOWS = ["08:00-18:00", "09:00-12:00", "13:30-15:00"]
OPENS, CLOSES = zip(*(window.split("-") for window in WINDOWS), strict=True)
SERVICE = [0, 10, 25]
CLEAN = table({"service": SERVICE, "windows": WINDOWS})


@pytest.mark.parametrize(
    ("opens", "closes"),
    [
        ("Open_From", "Open_To"),
        ("DeliverAfter", "DeliverBefore"),
        ("Slot start", "Slot end"),
        ("Available from", "Available until"),
        ("von", "bis"),
    ],
)
def test_titles_of_a_pair(opens, closes):
    text = table({"Time at stop": SERVICE, opens: OPENS, closes: CLOSES})
    assert essence(read(text)) == essence(read(CLEAN))
    assert warnings(text) == ""


TIMES = {
    "windows": WINDOWS,
    "am and pm": ["", "9am-noon", "2 - 4 p.m."],
    "one stop's": ["", "", "13:30"],
    "four digits": ["0800-1800", "0900-1200", "1330-1500"],
    "dots": ["", "9.30", "14.15"],
    "bare ranges": ["8-18", "9-12", "14-16"],
    "words": ["", "before 12:00", "after 2"],
    "parts of the day": ["", "morning", "PM"],
    "weekdays": ["", "Mo-Fr 9-12", "Sa 10-14"],
    "dates with times": ["", "2027-03-01 09:00", "2027-03-01 14:00"],
    "unix": ["", 1803888000, 1803891600],
}
OTHERS = [
    ("Xq", ["", "10 min", "1.5 hours"], "service"),
    ("Xq", ["", "0:10", "1:30"], "service"),
    ("Minutes needed", SERVICE, "service"),
    ("Unloading", SERVICE, "service"),
    ("Load time", SERVICE, "service"),
    ("Xq", ["", "2027-03-01", "2027-03-02"], "date"),
    ("Xq", ["", "3/1/27", "3/2/27"], "date"),
    ("Xq", ["", "Monday", "Tuesday"], "date"),
    ("Cutoff", ["", 600, 700], "close"),
    ("Pickup window", WINDOWS, "windows"),
    ("", WINDOWS, "windows"),
]


@pytest.mark.parametrize(
    ("title", "cells", "role"), [*(("Xq", cells, "windows") for cells in TIMES.values()), *OTHERS]
)
def test_an_unread_column_whose_role_is_unfilled_is_refused_with_both_ways_out(title, cells, role):
    label = title or "column D"
    ways = rf"(?s){label}.*problem\.columns\.{role}.*problem\.columns\.ignore"
    with pytest.raises(heurkit.InputError, match=ways):
        read(table({title: cells}))
    assert warnings(table({title: cells}), columns={"ignore": [label]}) == ""


@pytest.mark.parametrize("kind", [*TIMES, "durations"])
def test_beside_windows_further_hours_are_a_question_and_other_times_a_warning(kind):
    cells = TIMES.get(kind, ["", "10 min", "20 min"])
    text = table({"service": SERVICE, "windows": WINDOWS, "Xq": cells})
    if kind in ("windows", "four digits", "bare ranges", "weekdays"):
        with pytest.raises(heurkit.InputError, match=r'problem\.columns\.closed = "Xq"'):
            read(text)
    else:
        assert "'Xq'" in warnings(text)
    assert essence(read(text, columns={"ignore": "Xq"})) == essence(read(CLEAN))


@pytest.mark.parametrize(
    ("columns", "role"),
    [
        ({"open": OPENS, "Xq": CLOSES}, "close"),
        ({"Xq": OPENS, "due": CLOSES}, "open"),
        ({"ready": [0, 5, 10], "Xq": [90, 20, 30]}, "close"),
    ],
)
def test_half_a_pair_beside_other_times_is_refused(columns, role):
    with pytest.raises(heurkit.InputError, match=f'problem.columns.{role} = "Xq"'):
        read(table(columns), time_unit="minutes")
    instance = read(table(columns), columns={role: "Xq"}, time_unit="minutes")
    assert instance.stops[0].windows in (hours("9:00-12:00"), ((5, 20),))


def test_deadlines_alone_are_no_half_pair():
    assert read(table({"deadline": CLOSES})).stops[0].windows == hours("0:00-12:00")


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Phone", ["555-1234", "503-555-0199", "+49 171 1234567"]),
        ("Zip", ["0800", "97201-1234", "2100"]),
        ("House no", ["12-14", "3a", "7-9"]),
        ("Price", ["9.30", "12.45", "10.15"]),
        ("Street", ["12 May St", "1 Sun Rd", "Am Markt 3"]),
        ("Notes", ["", "Ring twice", "Gate code 1430"]),
        ("Version", ["1.2.3", "2.0.1", "1.10.2"]),
        ("Xq", [1, 2, 3]),
        ("Xq", ["3A", "12P", "7B"]),
        ("Room", [1030, 1215, 945]),
        ("Amount due", ["12.50", "9.30", "0"]),
        ("Last name", ["May", "March", "Sun"]),
        ("Date of birth", ["", "1941-03-02", "1950-12-24"]),
        ("State", ["MO", "SA", "MI"]),
    ],
)
def test_other_columns_pass_without_a_word(title, cells):
    assert warnings(table({title: cells})) == ""


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Demand", [0, 3, 4]),
        ("Weight (kg)", [0, 900, 1230]),
        ("Capacity", [10, "", ""]),
        ("Driver", ["", "A", "B"]),
        ("Lunch break", ["12:00-12:30", "", ""]),
        ("Pickup", [0, 1, 0]),
        ("Priority", ["", "gold", "silver"]),
        ("priorty", ["", "high", "low"]),
        ("Priority mail", ["", "yes", "no"]),
        ("Notes", ["", "Ring twice", "Only before 10:00, rear door"]),
        ("Xq", [0, 15, 30]),
        ("Van", ["", 10, 11]),
        ("Notes", ["", "booked", "Cancelled"]),
        ("Delivery days", ["", "M/W/F", "MWF"]),
        ("Status", ["open", "open", "closed"]),
    ],
)
def test_what_is_not_planned_with_gets_a_warning(title, cells):
    assert repr(title) in warnings(table({title: cells}))
    assert warnings(table({title: cells}), columns={"ignore": title}) == ""


def test_dates_of_record_beside_windows_are_only_a_warning():
    created = ["2026-01-05", "2026-02-11", "2026-02-12"]
    assert "'Created'" in warnings(table({"windows": WINDOWS, "Created": created}))


@pytest.mark.parametrize(
    ("title", "cells"), [("Closed on", ["", "Monday", "Tuesday"]), ("No delivery window", WINDOWS)]
)
def test_a_ban_is_not_offered_as_opening_hours(title, cells):
    with pytest.raises(heurkit.InputError, match=r"problem\.columns\.closed") as caught:
        read(table({title: cells}))
    assert "problem.columns.windows" not in str(caught.value)


def test_dates_with_times_are_not_offered_as_mere_dates():
    text = table({"windows": WINDOWS, "Date": ["", "2027-03-02 14:00", "2027-03-02 09:00"]})
    with pytest.raises(heurkit.InputError, match=r"problem\.columns\.windows = "):
        read(text)
    assert "times besides its dates" in warnings(text, columns={"date": "Date"})


def test_a_start_with_no_end_may_be_an_appointment():
    assert "appointments" in warnings(table({"Start time": OPENS}))
    assert warnings(table({"Start time": OPENS}), columns={"open": "Start time"}) == ""
    booked = read(table({"Start time": OPENS}), columns={"windows": "Start time"})
    assert (booked.vehicles[0].shift, booked.stops[0].windows) == (
        (480, math.inf),
        hours("9:00-9:00"),
    )


def test_morning_and_afternoon_columns():
    text = table({"Morning": ["", "9:00-12:00", ""], "Afternoon": ["", "2-4pm", "15:00-16:00"]})
    expected = [hours("9:00-12:00 14:00-16:00"), hours("15:00-16:00")]
    assert [stop.windows for stop in read(text).stops] == expected


def test_a_header_of_two_rows():
    body = "name,x,y,from,to,from,to\nDepot,0,0,,,,\nMill,1,1,09:00,11:00,14:00,16:00\n"
    for above, expected in {
        ",,,Monday,,Tuesday,\n": "14:00-16:00",
        "Round of Monday,,,Early,,Late,\n": "9:00-11:00 14:00-16:00",
    }.items():
        assert read(above + body, speed=1, date="2027-03-02").stops[0].windows == hours(expected)
    with pytest.raises(
        heurkit.InputError, match=r'closed = \["Lunch break from", "Lunch break to"'
    ):
        read(",,,Open,,Lunch break,\n" + body, speed=1)


def test_units_of_service():
    assert read(table({"Dauer (Std.)": [0, 2, 1]})).stops[0].service == 120
    assert read(table({"Duration": ["", "6:00", "5:00"]})).stops[0].service == 360
    assert "names no unit" in warnings(table({"duration (days)": [0, 2, 1]}))
    with pytest.raises(heurkit.InputError, match=r"'Unit' .* seems to give units"):
        read(table({"Duration": [0, 2, 1], "Unit": ["", "Hours", "Minutes"]}))


def test_stray_quotation_marks_that_swallow_rows():
    text = 'name,x,y,notes\nDepot,0,0,\nMill,1,1,"\nFarm,2,2,"\n'
    assert "row 3 seems to hold further rows" in warnings(text)


def test_any_titles_can_be_named():
    titles = {"name": "名前", "lat": "A1", "lon": "A2", "service": "Tid", "windows": "Aika"}
    text = re.sub("^.*", ",".join(titles.values()), CLEAN, count=1)
    with pytest.raises(heurkit.InputError, match=r"problem\.columns"):
        read(text)
    assert essence(read(text, columns=titles)) == essence(read(CLEAN))
    with pytest.raises(heurkit.InputError, match=r"columns\.service: there is no column 'Tdi'"):
        read(text, columns=titles | {"service": "Tdi"})


def test_a_named_column_displaces_a_guessed_one():
    text = table({"from": OPENS, "to": CLOSES, "Booked": ["", "10:00-10:30", ""]})
    assert read(text, columns={"windows": "booked"}).stops[0].windows == hours("10:00-10:30")
    assert "'from'" in warnings(text, columns={"windows": "booked"})


def test_two_kinds_of_hours_for_one_stop_are_not_joined_unasked():
    text = table({"Opening hours": WINDOWS, "Delivery window": ["", "15:00-16:00", ""]})
    with pytest.raises(heurkit.InputError, match="'Opening hours' and 'Delivery window' both"):
        read(text)
    both = {"windows": ["Opening hours", "Delivery window"]}
    assert read(text, columns=both).stops[0].windows == hours("9:00-12:00 15:00-16:00")


def test_a_title_that_its_cells_belie():
    with pytest.raises(heurkit.InputError, match=r"'Service' \('Repair', 'Fit'\) holds words"):
        read(table({"Service": ["", "Repair", "Fit"], "Minutes": SERVICE}))
    with pytest.raises(heurkit.InputError, match=r"'Visit time' .* may hold times of day"):
        read(table({"Visit time": ["", "09:30", "14:00"]}))
    assert read(table({"Service hours": WINDOWS})).stops[0].windows == hours("9:00-12:00")


@pytest.mark.parametrize(("unit", "cell"), [("sec", 600), ("hh:mm", "0:10"), ("mm:ss", "10:00")])
def test_a_row_of_units(unit, cell):
    text = f"name,lat,lon,service\n,deg,deg,{unit}\nDepot,50,8,\nMill,50,8.1,{cell}\n"
    assert read(text).stops[0].service == 10
