"""Tables as people save and type them. Each must give the instance of the clean one."""

import datetime
import json
import math
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import heurkit
from heurkit_mtwtsp import MtwTsp
from support import write
from tables import KM_PER_DEGREE, essence, legs, read

CLEAN = """name,lat,lon,service,windows
Depot,0,0,0,08:00-18:00
Café Süd,0,0.5,10,09:00-12:00; 14:00-17:30
Mühle,0.25,0,90,
"""


def windows(text, shift="08:00-18:00", **settings):
    table = f'name,x,y,windows\nDepot,0,0,{shift}\nA,1,1,"{text}"\n'
    return list(read(table, speed=1, **settings).stops[0].windows)


def test_the_clean_table():
    instance = read(CLEAN)
    assert instance.vehicles[0].shift == (480, 1080)
    assert instance.stops[0].windows == ((540, 720), (840, 1050))
    assert legs(instance).cost[0, 1] == pytest.approx(KM_PER_DEGREE / 2)
    assert legs(instance).travel[0, 1] == pytest.approx(KM_PER_DEGREE)  # at 30 km/h, in minutes
    assert "30 km/h, which was assumed" in " ".join(instance.notes)


SEMICOLONS = CLEAN.replace("; ", "|").replace(",", ";").replace(".", ",")
SAME = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "cp1252, semicolons and decimal commas": SEMICOLONS.replace("\n", "\r\n").encode("cp1252"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "title and empty rows": "sep=,\nMonday, north\n,,,\n" + CLEAN.replace("\nM", "\n\n,,,,\nM"),
    "synonyms": CLEAN.replace(
        "name,lat,lon,service,windows", " CUSTOMER ,Latitude,LNG,Duration,Opening_Hours"
    ),
    "units": CLEAN.replace(",10,", ",600 s,").replace(",90,", ",1h30,"),
    "unit in the header": CLEAN.replace("service", "Service (sec)")
    .replace(",10,", ",600,")
    .replace(",90,", ",5400,"),
    "depot last": "\n".join(CLEAN.splitlines()[index] for index in (0, 2, 3, 1)),
    "total of every column": CLEAN + "Total,0.25,0.5,100,\n",
    "total row": CLEAN + "Total,,,100,\n",
    "a row a window": """id,lon,lat,service,from,to
Depot,0,0,0,8am,6pm
Café Süd,0.5,0,10,14:00,17:30
Mühle,0,0.25,1:30,,
Café Süd,,,,9:00,noon
""",
    "a pair of columns a window": """name,lat,lon,service,open 1,close 1,open 2,close 2
Depot,0,0,,08:00:00,18:00:00
Café Süd,0,0.5° E,10,9:00,12:00,14:00,17:30
Mühle,0.25,0,90
""",
}


@pytest.mark.parametrize("name", SAME)
def test_another_way_to_write_it(name):
    assert essence(read(SAME[name])) == essence(read(CLEAN))


def test_names_in_another_code_page():
    table = "name,x,y\nСклад на севере,0,0\nБольшая пекарня,1,1\nГородская школа,2,2\n"
    assert read(table.encode("cp1251")).stops[0].id == "Большая пекарня"
    assert read("name,x,y\nd,0,0\nŘíp,1,1".encode("cp1250"), charset="cp1250").stops[0].id == "Říp"


def workbook(rows, name="stops.xlsx"):
    book = openpyxl.Workbook()
    book.active["A1"] = "Notes"
    sheet = book.create_sheet("Monday")
    for row in rows:
        sheet.append(row)
    book.save(name)
    return Path(name)


def test_a_workbook_with_time_cells():
    at, length = datetime.time, datetime.timedelta
    rows = [
        ["Round"],
        [],
        ["Name", "Lat", "Lon", "Service", "Open 1", "Close 1", "Open 2", "Close 2", "Phone"],
        ["Depot", 0, 0, 0, at(8), at(18)],
        ["Café Süd", 0, 0.5, at(0, 10), at(9), "12:00", at(14), at(17, 30), 5551234],
        ["Mühle", 0.25, 0, length(minutes=90)],
    ]
    instance = read(workbook(rows))
    assert essence(instance) == essence(read(CLEAN))
    assert "Columns ignored: Phone." in instance.notes
    assert "'Monday'" in instance.notes[0]


def test_a_workbook_with_dates():
    at = datetime.datetime
    rows = [["id", "x", "y", "open", "close"], [0, 0, 0, at(2027, 3, 1, 8), at(2027, 3, 3, 0)]]
    rows.append([7, 1.125, 0, at(2027, 3, 2, 0), at(2027, 3, 2, 9, 30)])
    instance = read(workbook(rows), speed=1)
    assert (instance.vehicles[0].shift, instance.stops[0].windows) == ((480, 2880), ((1440, 2010),))
    assert (instance.stops[0].id, instance.stops[0].point) == (7, (1.125, 0))


@pytest.mark.parametrize(
    "text",
    [
        *("9:00-17:00", "09:00:00 – 17:00:00", "9am—5pm", "9 AM to 5 P.M.", "9:00 - 5:00 pm"),
        *("9-5pm", "9h-17h", "9h00-17h00", "9.00 Uhr - 17.00 Uhr", "from 9:00 until 17:00"),
        *("12:00-17:00, 9:00-13:00", "9am-1pm and 1pm-5pm", "9:00-12:00\n12:00-17:00"),
        *("9:00-12:00 12:00-17:00", "9am-12pm,12pm-5pm", "９:００－１７:００"),
    ],
)
def test_nine_to_five(text):
    assert windows(text) == [(540, 1020)]


def test_clock_windows_recur_and_cross_midnight():
    assert windows("23:00-01:00; 05:00-06:00", "22:00-07:00") == [(1380, 1500), (1740, 1800)]
    assert windows("23:00-09:00") == [(-60, 540)]
    two_days = "2027-03-01 08:00 - 2027-03-02 18:00"
    assert windows("9:00-10:00", two_days) == [(540, 600), (1980, 2040)]
    assert windows("20:00-24:00") == [(1200, 1440)]


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("2027-03-02T09:00-2027-03-02T10:00", {}),
        ("2027-03-02 09:00-10:00", {}),
        ("2 Mar 2027 9am to 2 March 2027 10am", {}),
        ("Mar 2, 2027 9:00 AM - Mar 2, 2027 10:00 AM", {}),
        ("02.03.2027 09:00 - 02.03.2027 10:00", {}),
        ("02/03/2027 09:00 - 02/03/2027 10:00", {"date_order": "dmy"}),
        ("3/2/27 09:00 - 3/2/27 10:00", {"date_order": "mdy"}),
    ],
)
def test_dates(text, settings):
    assert windows(text, "2027-03-01 08:00 - 2027-03-02 18:00", **settings) == [(1980, 2040)]


def test_one_clear_date_settles_the_order_of_the_others():
    assert windows("12/03/2027 09:00-10:00", "11/03/2027 08:00 - 13/03/2027 18:00") == [
        (1980, 2040)
    ]


def test_bare_hours_with_their_unit():
    instance = read(
        "name,lat,lon,service,windows\nd,0,0,0,8-18\na,0,1,0.5,9-12.5", time_unit="hours"
    )
    assert (instance.stops[0].windows, instance.stops[0].service) == (((9, 12.5),), 0.5)
    assert legs(instance).travel[0, 1] == pytest.approx(KM_PER_DEGREE / 30)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            CLEAN.replace("09:00-12:00; 14:00-17:30", "9-12"),
            r"row 3 \(Café Süd\).*problem.time_unit",
        ),
        ("name,lat,lon,windows\nd,0,0,8-18", "'8-18': bare numbers .* problem.time_unit"),
        (CLEAN.replace("08:00-18:00", "03/04/2027 08:00-18:00"), "'03/04/2027.*problem.date_order"),
        ("name;x;y\nd;0;0\na;1.234;5", "row 3.*'1.234'.*problem.decimal_mark"),
        (CLEAN.replace("lat,lon", "x,y"), "need problem.speed"),
        (
            CLEAN.replace("12:00;", "1z:00;"),
            r"stops.csv: row 3 \(Café Süd\), windows: '09:00-1z:00'",
        ),
        (CLEAN.replace("12:00;", "25:00;"), "not a window"),
        (CLEAN.replace("windows", "windwos"), "'windwos' .* may be meant as 'windows'"),
        (CLEAN.replace("lon", "kind"), "column for lat, but none for lon"),
        (CLEAN + "Mühle,1,1,5,\n", r"row 5 \(Mühle\): the name is repeated from row 4"),
        (CLEAN + "Mühle,0.25,0,90,\n", "the name is repeated"),
        (CLEAN + "Kiosk, Nord,1,1,5,9:00-10:00\n", "beyond the last column"),
        (CLEAN + "A,,1,5,\n", r"row 5 \(A\), lat: is empty"),
        (
            CLEAN + "A,91,0,0,\nB,0,NaN,0,\nC,0,0,-5,\n",
            r"(?s)3 faults.*latitude must lie.*91.*'NaN' is not a number.*'-5' is negative",
        ),
        ("id,x,y,windows\n0,0,0,\n1,1,1,30-20", "'30-20': the window closes before it opens"),
        ("name,lat,lon\n", "no rows below the header"),
        ("just some words\n", "no header was found"),
        ("", "the file is empty"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(table, message):
    with pytest.raises(heurkit.InputError, match=message):
        read(table)


LINE = "name,x,y,windows\nDepot,0,0,0-100\nA,1,0,\nB,5,0,\nHome,3,0,0-50\n"


@pytest.mark.parametrize(
    ("settings", "cost", "tour"),
    [
        ({"end_at": "anywhere"}, 5, ["A", "Home", "B"]),
        ({"end_at": "home"}, 7, ["A", "B"]),
        ({"start_at": "anywhere"}, 5, ["B", "Home", "A"]),
        ({"start_at": "Home"}, 7, ["B", "A"]),
    ],
)
def test_open_routes_and_other_ends(settings, cost, tour):
    result = heurkit.solve(MtwTsp(instance=write("line.csv", LINE), **settings), moves=2000)
    assert (result.cost, result.solution["tour"]) == (cost, tour)


NAMES = "name,windows\nDepot,08:00-18:00\nA,\nB,\n"
ROADS = [[0, 60, 120], [180, 0, None], [240, 300, 0]]


@pytest.mark.parametrize(
    ("matrix", "unit"),
    [
        (json.dumps({"code": "Ok", "durations": ROADS}), None),
        ("0,60,120\n180,0,\n240,300,0\n", "seconds"),
        (";B;Depot;A\nA;-;180;0\nDepot;120;0;60,0\nB;0;240;300\n", "seconds"),
        ("Depot,A,B\n0,60,120\n180,0,null\n240,300,0\n", "seconds"),
    ],
)
def test_road_times(matrix, unit):
    instance = read(NAMES, matrix=write("roads", matrix), matrix_unit=unit)
    assert legs(instance).cost[:3, :3].tolist() == [[0, 60, 120], [180, 0, math.inf], [240, 300, 0]]
    assert np.allclose(legs(instance).travel[2, :2], [4, 5])


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ("0,1\n1,0\n", "has 2 rows, but the table has 3 places"),
        ("0,1,2,3\n1,0,2,3\n1,2,0,3\n1,2,3,0\n", "has 4 rows"),
        ("0,1,2\n1,0\n1,2,0\n", "row 2: has 2 entries"),
        ("0,1,2\n1,0,-4\n1,2,0\n", "row 2, column 3: '-4' is negative"),
        ('{"code": "NoTable", "message": "none"}', "OSRM gave the error 'NoTable'"),
        ('{"code": "Ok", "distances": [[0]]}', "annotations=duration"),
    ],
)
def test_a_wrong_matrix(matrix, message):
    with pytest.raises(heurkit.InputError, match=f"problem.matrix: roads: .*{message}"):
        read(NAMES, matrix=write("roads", matrix))


def test_a_small_file_that_stands_for_a_huge_workbook_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "name"
    book.save("far.xlsx")
    with pytest.raises(heurkit.InputError, match="spans more than the limit"):
        heurkit.solve("far.xlsx")
    with zipfile.ZipFile("far.xlsx", "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings2.xml", bytes(201 << 20))
    with pytest.raises(heurkit.InputError, match="unpacks to over the limit"):
        heurkit.solve("far.xlsx")
