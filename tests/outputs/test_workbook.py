"""The workbook, as another library reads it."""

import datetime

import attrs
import openpyxl
import pytest

from heurkit_routing import Instance, Stop, Vehicle
from plans import at, day_with_a_collection, office_day, solved
from support import write


def workbook(source):
    solved(source).write("plan.xlsx")
    return openpyxl.load_workbook("plan.xlsx")


def columns(sheet, title_row=1):
    titles, *rows = sheet.iter_rows(min_row=title_row, values_only=True)
    return {title: [row[x] for row in rows] for x, title in enumerate(titles)}


def test_times_are_times_numbers_are_numbers_and_text_is_text():
    book = workbook(office_day())
    assert book.sheetnames == ["Summary", "Left out", "Cold", "Bo"]
    cells = columns(sheet := book["Cold"])
    assert cells["Vehicle"] == ["Cold"] * 4
    assert cells["Stop id"] == [None, "00123", "=Inn", None]
    assert cells["Arrival"] == [None, *(datetime.time(*t) for t in ((8, 10), (9, 0), (9, 30)))]
    assert cells["Window (closes)"][1] == datetime.time(8, 40)
    assert cells["Wait (minutes)"] == [None, 20, 0, None]
    assert cells["Leg (km)"] == [None, 10, 20, 30]
    assert cells["On board (pallets)"] == [3, 2, 0, None]
    assert cells["Needs"] == [None, "chilled", "chilled", None]
    assert (cells["Phone"][1:3], cells["Zip"][1:3]) == (
        ["+358 40 1234567", "=1+1"],
        ["00100", "10115"],
    )
    assert cells["Weight"] == [None, 100, 50, None]
    assert not any(cell.data_type == "f" for tab in book for row in tab for cell in row)
    assert (sheet.freeze_panes, sheet.print_title_rows) == ("A2", "$1:$1")


def test_the_summary_and_the_stops_left_out():
    book = workbook(office_day())
    assert book["Summary"]["A1"].value.startswith("3 of 4 stops served on time by 2 of 3 vehicles")
    summary = columns(book["Summary"], title_row=3)
    assert summary["Vehicle"] == ["Cold", "Bo", "Spare", "Total"]
    assert summary["Distance (km)"] == [60, 10, None, 70]
    assert summary["Delivered (kg)"] == [150, 7, None, 157]
    assert summary["Note"] == [None, None, "stays in", None]
    assert book["Summary"]["A5"].hyperlink.location == "'Bo'!A1"
    left_out = columns(book["Left out"])
    assert (left_out["Stop id"], left_out["Deliver (pallets)"]) == (["Quarry"], [9])
    assert "its load is 9 pallets" in left_out["Reason"][0]


def test_any_name_of_a_vehicle_makes_a_legal_tab():
    long, markup = "x" * 40, "<r>&</r>"
    ids = [
        "summary",
        "History",
        "Van",
        "VAN",
        "a/b[1]:*?\\",
        "'O'",
        "???",
        long,
        long + "y",
        "#1",
        markup,
    ]
    vans = [Vehicle(id, at(0, "Depot"), max_stops=1) for id in ids]
    book = workbook(Instance([at(n + 1, n) for n in range(len(ids))], vans))
    assert book.sheetnames[2:] == [
        *("summary (2)", "History (2)", "Van", "VAN (2)", "a b 1", "’O’", "Route"),
        *("x" * 31, "x" * 27 + " (2)", "#1", "<r>&< r>"),
    ]
    assert [sheet["A2"].value for sheet in book.worksheets[2:]] == ids
    links = [row[0].hyperlink.location for row in book["Summary"] if row[0].hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[2:]]


def vroom(opens):
    van = {"id": 1, "start": [8, 50], "time_window": [opens, opens + 9000]}
    job = {"id": 1, "location": [8, 50], "time_windows": [[opens + 1800, 4_000_000_000_000]]}
    return write("day.json", {"vehicles": [van], "jobs": [job]})


def night(**settings):
    van = Vehicle(1, at(0, "Depot"), shift=(1380, 1800))
    return Instance([at(0, 1, windows=(1500, 1600))], [van], **{"time_style": "clock"} | settings)


@pytest.mark.parametrize(
    ("source", "start", "wait"),
    [
        (lambda: vroom(28800), datetime.time(8, 30), 30),
        (lambda: vroom(1803974400), datetime.datetime(2027, 3, 2, 8, 30), 30),
        (night, datetime.timedelta(hours=25), 120),
        (
            lambda: night(time_style="date", date=datetime.date(2027, 3, 2)),
            datetime.datetime(2027, 3, 3, 1),
            120,
        ),
    ],
)
def test_each_kind_of_clock(source, start, wait):
    cells = columns(workbook(source())["1"])
    assert (cells["Start"][1], cells["Wait (minutes)"][1]) == (start, wait)


def test_times_without_a_unit_stay_numbers():
    day = Instance(
        [Stop(1, x=3, y=4, windows=(7.5, 9))], [Vehicle(1, Stop(0, x=0, y=0), shift=(0, 99))]
    )
    cells = columns(workbook(day)["1"])
    assert (cells["Start"][1], cells["Wait"][1], cells["Leg"][1]) == (7.5, 2.5, 5)


@pytest.mark.parametrize("count", [1, 3])
def test_a_plan_that_serves_nothing(count):
    day = office_day()
    vans = [attrs.evolve(van, capacity=(1, 1)) for van in day.vehicles[:count]]
    assert len(columns(workbook(attrs.evolve(day, vehicles=vans))["Left out"])["Stop"]) == 4


def test_own_decimals_are_numbers_and_codes_stay_text():
    numeric = {
        "Price": (["12.50", "7"], [12.5, 7], "0.00"),
        "Length": (["0.35", "-1.2"], [0.35, -1.2], "General"),
        "Share": (["0.125", "1.250"], [0.125, 1.25], "0.000"),
    }
    text = {
        "Order": ["1001", "1002"],
        "Area": ["01.50", "12.50"],
        "Desk": ["555.0101", "555.0102"],
        "Version": ["1.2", "2.1"],
        "App": ["1.1", "1.10"],
        "Value": ["1.250", "12.000"],
        "Long": ["0.12345678901234567", "1.5"],
        "Fee": ["2.50", "free"],
    }
    given = {title: cells for title, (cells, _, _) in numeric.items()} | text
    stops = [
        at(n + 1, n, windows=(100 * n, 100 * n + 50), details={t: given[t][n] for t in given})
        for n in range(2)
    ]
    sheet = workbook(Instance(stops, [Vehicle("Van", at(0, "Depot"))], time_unit="minutes"))["Van"]
    cells = {column[0].value: column[2:4] for column in sheet.columns}
    for title, (_, numbers, pattern) in numeric.items():
        assert [(c.value, c.number_format) for c in cells[title]] == [(n, pattern) for n in numbers]
    assert {title: [cell.value for cell in cells[title]] for title in text} == text


def test_a_column_of_deliveries_and_collections_is_numeric():
    cells = columns(workbook(day_with_a_collection())["Van"])
    assert cells["Weight (kg)"] == [None, 170, 45, None]


def tab_with(details):
    day = Instance([at(1, "Mill", details=details)], [Vehicle("Van", at(0, "Depot"))])
    return workbook(day)["Van"]


@pytest.mark.parametrize(
    ("note", "lines"),
    [("ring twice " * 7, 3), ("gate\ncode", 2), ("寿司" * 10, 2), ("x" * 9000, 27)],
    ids=["words", "breaks", "wide", "huge"],
)
def test_a_row_is_as_tall_as_its_wrapped_text(note, lines):
    rows = tab_with({"Note": note}).row_dimensions
    assert (rows[2].height, rows[3].height // 15) == (None, lines)


def test_a_wide_route_prints_on_pages_that_each_name_the_stops():
    narrow, wide = (tab_with({f"Note {n}": "x" * 30 for n in range(count)}) for count in (1, 6))
    assert narrow.page_setup.fitToWidth in (None, 1)
    assert (wide.page_setup.fitToWidth, wide.print_title_cols) == (2, "$B:$C")
    assert "Note 5" in columns(wide)


def test_a_summary_freezes_no_long_text():
    assert workbook(office_day())["Summary"].freeze_panes == "A4"
    stops = [at(n + 1, n, demand=6, skills=[f"s{n // 2}"]) for n in range(12)]
    vans = [Vehicle(n, at(0, "Depot"), capacity=10, skills=[f"s{n}"]) for n in range(7)]
    vans[-1] = attrs.evolve(vans[-1], capacity=99)
    assert workbook(Instance(stops, vans))["Summary"].freeze_panes is None
