"""The columns that are not planned with, and the page that a driver reads."""

import csv
import html
import json
import re
from pathlib import Path

import pytest

import heurkit
from heurkit_routing_io._views import page as pages
from heurkit_routing_io._views.links import with_phone_links
from support import write
from tables import PLACES, read, table

DETAILS = {
    "Address": ["Yard 1", "<b>Mill</b> Lane 2", "Farm Road 3"],
    "Zip": ["", "00100", "1e3"],
    "Phone": ["", "+358 40 123 4567", "040 7654321"],
    "Note": ["", "=1+1\nBack door", "n/a"],
    "role": ["", "cook", ""],
}


def solved(cells=DETAILS, **settings):
    settings = {f"problem.{key}": value for key, value in settings.items()}
    return heurkit.solve(write("stops.csv", table(cells)), moves=200, settings=settings)


@pytest.fixture
def page(monkeypatch):
    """Without its pictures, which take time."""
    monkeypatch.setattr(pages, "map_figure", lambda *_, **__: None)
    monkeypatch.setattr(pages, "_encoded", lambda _: "data:")

    def text_of(result):
        result.write("plan.html")
        return Path("plan.html").read_text("utf-8")

    return text_of


def test_details_reach_each_output_as_text(page):
    result = solved(DETAILS | {"windows": ["08:00-17:00", "", "closed"]})
    mill, farm = ({t: cells[row] for t, cells in DETAILS.items() if cells[row]} for row in (1, 2))
    assert result.solution["stops"][0]["details"] == mill
    assert result.solution["left_out"][0]["details"] == farm

    result.write("plan.csv")
    with Path("plan.csv").open(encoding="utf-8-sig", newline="") as file:
        depot, stop, _, left_out = csv.DictReader(file)
    assert list(stop)[8:14] == ["note", "Address", "Zip", "Phone", "Note (input)", "role"]
    assert list(stop.values())[10:13] == ["00100", "'+358 40 123 4567", "'=1+1\nBack door"]
    assert (depot["Address"], left_out["Zip"]) == ("Yard 1", "1e3")

    result.write("plan.geojson")
    *_, stop, left_out = (
        one["properties"] for one in json.loads(Path("plan.geojson").read_text())["features"]
    )
    assert (stop["role"], stop["role (input)"], stop["Zip"]) == ("stop", "cook", "00100")
    assert farm.items() <= left_out.items()

    text = page(result)
    assert all(html.escape(cell) in text for cell in (*mill.values(), *farm.values()))
    assert "<b>" not in text
    assert re.findall(r'href="(tel:[^"]*)', text) == ["tel:+358401234567", "tel:0407654321"]


def test_repeated_titles_merged_rows_and_loads_lose_nothing():
    rows = """name,x,y,open,close,Phone,Phone,weight,Phone (2)
    Depot,0,0,0,99,,,
    Mill,1,1,1,2,11111,22222,3,4
    Mill,1,1,5,6,11111,33333,3"""
    (mill,) = read(rows, capacity=9).stops
    assert dict(mill.details) == {
        "Phone": "11111",
        "Phone (2)": "22222; 33333",
        "weight": "3",
        "Phone (2) (2)": "4",
    }


def test_a_hidden_column_reaches_no_output_and_is_not_judged(page):
    secrets = {"Address": DETAILS["Address"], "Created": ["", "09:41", "09:42"]}
    result = solved(secrets, columns={"hide": ["Address", "Created"], "ignore": "Created"})
    assert result.warnings == []
    assert not re.search("Lane|09:41", json.dumps(result.solution) + page(result))


@pytest.mark.parametrize(
    "title, cell, dialed",
    [
        ("Phone", "(503) 555-0123 ext. 12", ["5035550123"]),
        ("Telefonnummer", "030/1234567, +49 (0)171 123 45 67", ["0301234567", "+491711234567"]),
        ("Puhelin", "040 1234567 / 050 7654321", ["0401234567", "0507654321"]),
        ("Téléphone", "01.23.45.67.89", ["0123456789"]),
        ("Contact", "Ann: (+44) 20 7946 0958", ["+442079460958"]),
        ("Mobile", "٠٥٠١٢٣٤٥٦٧", ["0501234567"]),
        ("Mobile", "3.58401E+11", []),
        ("Last contact", "2027-03-02 09:30", []),
        (
            "Notes",
            "Code 123456. Call 040 7654321 or +358401234567",
            ["0407654321", "+358401234567"],
        ),
        ("Tel.", "040 1234567 040 7654321 9-17", ["0401234567", "0407654321"]),
        ("Notes", "tel 040 1234567 2nd floor", ["0401234567"]),
        ("Notes", "call 040 123 4567 15 min before, or call 040 123 4567 2nd floor", []),
        ("Notes", "call 0800-1200 only", []),
        ("Phone", "040 123 4567 9-17; 040 123 4567 9:30", []),
        ("Phone", "+46 70 123 45 67 or 503-555-0123x4", ["+46701234567", "5035550123"]),
        ("Phone", "0171123 4567", []),
        ("Phone", "+1 503 555 0123 (24 h) or (+1 503 555 0124)", ["+15035550124"]),
        ("Contact", "Ann, 00100 Helsinki", []),
        ("Order no", "0123456789", []),
        ("Fax", "09 1234567", []),
    ],
)
def test_phone_numbers_are_told_from_other_numbers(title, cell, dialed):
    parts = list(with_phone_links(title, cell))
    assert [link.removeprefix("tel:") for _, link in parts if link] == dialed
    assert "".join(text for text, _ in parts) == cell


def destinations(text):
    return re.findall(r'destination=([^"]*)', text)


def test_the_page_leads_with_the_stops_under_the_date_and_the_vehicle(page):
    result = solved(date="2027-03-02", vehicles=[{"name": "Ann"}])
    text = page(result)
    marks = "<h1>Tuesday, 2027-03-02 · Vehicle Ann</h1>", "Lane 2", "The whole plan", "<img"
    assert sorted(marks, key=text.index) == list(marks)
    rows = (PLACES["name"].index(name) for name in ("Depot", *result.solution["tour"], "Depot"))
    points = [(PLACES["lat"][row], PLACES["lon"][row]) for row in rows]
    assert [tuple(map(float, one.split(","))) for one in destinations(text)] == points


def test_each_day_of_a_fleet_has_a_section_with_its_own_date(page):
    days = "2027-03-01 07:00 - 2027-03-01 18:00; 2027-03-02 07:00 - 2027-03-02 18:00"
    text = page(solved({"windows": [days, "Mo 09:00-10:00", "Tu 11:00-12:00"]}))
    _, monday, tuesday, _ = text.split("<section")
    assert "Monday, 2027-03-01" in monday and ">09:00 to 10:00<" in monday and "Farm" not in monday
    assert "Tuesday, 2027-03-02" in tuesday and "Farm" in tuesday


@pytest.mark.parametrize(
    "opens, heading", [(28800, "<h1>Vehicle 7"), (1803974400, "<h1>Tuesday, 2027-03-02")]
)
def test_the_seconds_of_vroom_are_shown_as_a_clock(page, opens, heading):
    job = {"id": 1, "location": [8, 50], "service": 600, "description": "Bo, +358 40 1234567"}
    day = {
        "vehicles": [{"id": 7, "start": [8, 50], "time_window": [opens, opens + 9000]}],
        "jobs": [job | {"time_windows": [[opens + 1800, opens + 3600]]}],
    }
    text = page(heurkit.solve(write("day.json", day), moves=9))
    cells = ["08:00", "08:00", "30 min", "08:30", "08:30 to 09:00", "08:40"]
    assert re.findall(r'data-title="\w+">([^<]+)', text) == cells
    assert heading in text and "tel:+358401234567" in text


def test_without_coordinates_the_address_leads_the_way(page):
    write("times.csv", "0,1,1\n1,0,9\n9,1,0")
    places = {"lat": None, "lon": None, "Street": ["", "A & B 1", ""], "City": ["", "Åbo", "Åbo"]}
    text = page(solved(places | {"Email address": ["", "a@b.fi", ""]}, matrix="times.csv"))
    assert destinations(text) == ["A%20%26%20B%201,%20%C3%85bo"]
    assert "Navigate" not in page(solved({"lat": None, "lon": None, "x": [0, 1, 2], "y": [0] * 3}))


@pytest.mark.parametrize(
    "content",
    [
        "name,address\nDepot,Yard 1\nMill,Lane 2",
        "Kunde,Straße,PLZ\nLager,Hof 1,10115\nMühle,Weg 2,10117",
        "name,address,lat,lon\nDepot,Yard 1,,\nMill,Lane 2,,",
        "name,address,lat,lon\nDepot,Yard 1,50,8\nMill,Lane 2,,",
        "name,location\nDepot,Yard 1\nMill,Lane 2",
        "Street,City\nYard 1,Turku\nLane 2,Turku",
    ],
)
def test_addresses_without_coordinates_are_told_how_to_get_them(content):
    with pytest.raises(heurkit.InputError, match=r"[Gg]eocode") as refusal:
        read(content)
    assert "does not look up" in str(refusal.value)
