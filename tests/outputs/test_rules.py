"""Shipments, reloads, prizes and alternatives in every view, on one day with only one best plan.

All places lie on the equator, and a km takes a minute. The van drives 84 km:
Depot 0, job 1 at 10, pickup 1 at 20, delivery 1 at 30, Yard at -2, Late at -10, Door at -12, Depot.
"""

import csv
import io
import json
import re

import attrs
import openpyxl
import pytest
from rich.console import Console

from heurkit_routing import Break, Instance, Reload, Shipment, Vehicle
from heurkit_routing_io._views import page, writers
from heurkit_routing_io._views.inspection import show_reading
from heurkit_routing_io._views.plan import Plan
from heurkit_routing_io._views.plots import _overview
from heurkit_routing_io._views.terminal import show
from plans import at, solved
from tables import KM_PER_DEGREE

VAN = Vehicle(
    "Van",
    at(0, "Depot"),
    shift=(480, 1020),
    capacity=100,
    breaks=[Break("tea", windows=(630, 630), duration=5)],
    reload=Reload(service=15, max=2, at=[at(-2, "Yard")]),
)
STOPS = [
    at(10, 1, name="Inn", windows=(490, 500), demand=80, pickup=5, order="first", prize=900),
    Shipment(
        at(20, 1, name="Mill", windows=(510, 515)),
        at(30, 1, name="Bakery", windows=(520, 540)),
        amount=30,
        id="flour",
    ),
    at(-10, "Late", windows=(600, 625), demand=70, release=600),
    at(-12, "Door", windows=(640, 700), one_of="parcel"),
    at(-40, "Locker", one_of="parcel"),
    at(60, "Far", prize=50, details={"Phone": "+358 40 1234567"}),
    Shipment(at(50, 2), at(55, 2), amount=1, prize=7),
    at(5, "Heavy", demand=500),
]
DAY = Instance(STOPS, [VAN], speed=60, time_style="clock", load_units=["kg"])
FLEET = attrs.evolve(DAY, vehicles=[VAN, Vehicle("Bike", VAN.start, shift=(0, 1), capacity=1)])


@pytest.fixture(scope="module")
def result():
    return solved(FLEET, moves=60)


@pytest.fixture(scope="module")
def alone(result):
    """The same plan, as the result of the van alone."""
    (route,) = result.solution["routes"]
    flat = {key: value for key, value in route.items() if key not in ("vehicle", "cost")}
    return attrs.evolve(result, solution=result.solution | flat)


def text_of(renderable, width=200):
    console = Console(width=width, file=io.StringIO())
    console.print(renderable)
    return re.sub(" +", " ", console.file.getvalue())


def test_the_terminal(result):
    text = text_of(show(FLEET, result))
    for line in (
        " Load 80 kg for #1 80 kg",
        "08:30 to 08:35 08:30 Pickup for 1 (Bakery) (#3) 10.0 km 35",
        "08:40 Delivery from 1 (Mill) (#2) 10.0 km 5 kg",
        " Reload at Yard 09:12 48 min 10:00 10:15 Unload 5 kg; load 70 kg for #4 10:00 32.0 km 70",
        "Far 50\npickup 2 2 7\ndelivery 2 2 0",
        "Locker parcel Door",
        "5 of 10 stops served on time by 1 of 2 vehicles, 1 left out, 3 skipped, 1 not chosen; "
        "cost 84 km, plus 57 in lost prizes.",
        "2 trips; distance 84.0 km; delivers 150 kg; picks up 5 kg; carries 30 kg in 1 shipment",
    ):
        assert line in text
    narrow = "Reload at Yard; unload 5 kg; load 70 kg for #4; goods ready 10:00"
    assert narrow in text_of(show(FLEET, result), 80)


def test_the_terminal_lists_only_the_largest_lost_prizes(result):
    far = [at(90, f"Far {prize}", prize=prize) for prize in range(1, 801)]
    more = [{"id": stop.id, "type": "job", "prize": stop.prize} for stop in far]
    solution = result.solution | {"skipped": result.solution["skipped"] + more}
    day = attrs.evolve(FLEET, stops=[*STOPS, *far])
    text = text_of(show(day, attrs.evolve(result, solution=solution)))
    assert "Far 791 791" in text and "And 793 more." in text and text.count("\n") < 45


def test_csv_has_each_stop_once_and_the_break_behind_the_reload(result):
    rows = list(csv.DictReader(writers(FLEET)[".csv"](result).decode("utf-8-sig").splitlines()))
    cells = {title: [row[title] for row in rows] for title in rows[0]}
    assert cells["stop"][4:7] == ["Reload at Yard", "Late", "Break (tea), at the next stop"]
    assert cells["stop_type"][:5] == ["", "", "pickup", "delivery", "reload"]
    assert cells["trip"][:6] == ["1", "1", "1", "1", "2", "2"]
    assert (cells["order"][1], cells["position"][1], cells["release"][5]) == ("1", "first", "10:00")
    assert [note.split(":")[0] for note in cells["note"][9:]] == [
        *("left out", "skipped", "skipped", "skipped", "not chosen")
    ]
    assert (cells["lost_prize"][10:13], cells["instead"][13]) == (["50", "7", "0"], "Door")
    assert sum(map(bool, cells["stop_id"])) == 10


def test_geojson_draws_the_route_through_the_reload(alone):
    line, *points = json.loads(writers(DAY)[".geojson"](alone))["features"]
    kms = [lon * KM_PER_DEGREE for lon, _ in line["geometry"]["coordinates"]]
    assert kms == pytest.approx([0, 10, 20, 30, -2, -10, -12, 0])
    assert line["properties"]["cost"] == pytest.approx(84)
    by_role = {one["properties"]["role"]: one for one in reversed(points)}
    assert by_role["break"]["geometry"]["coordinates"][0] * KM_PER_DEGREE == pytest.approx(-12)
    for role, expected in {
        "stop": {"order": 1, "position": "first"},
        "reload": {"id": "Yard", "on_board_kg": 70},
        "skipped": {"id": "Far", "lost_prize": 50},
        "not chosen": {"id": "Locker", "instead": "Door"},
    }.items():
        assert expected.items() <= by_role[role]["properties"].items()


def test_the_workbook(result):
    book = openpyxl.load_workbook(io.BytesIO(writers(FLEET)[".xlsx"](result)))
    assert book.sheetnames == ["Summary", "Left out", "Skipped", "Not chosen", "Van"]
    skipped, route = (
        {title: cells for title, *cells in zip(*book[name].values, strict=True)}
        for name in ("Skipped", "Van")
    )
    assert skipped["Lost prize"] == [50, 7, 0]
    assert (route["Stop"][4], f"{route['Release'][5]:%H:%M}") == ("Reload at Yard", "10:00")


def test_a_driver_sees_the_loading_but_no_prize_and_no_other_stop(result, monkeypatch):
    monkeypatch.setattr(page, "_encoded", lambda figure: "")
    office, drivers = page.write_pages(FLEET, result, "drivers")
    own = drivers["Van.html"].decode()
    assert "Unload 5 kg; load 70 kg for #4" in own and "Pickup for 1 (Bakery) (#3)" in own
    assert "5 stops, " in own and not re.search("Prize|900|Locker|Far|Heavy", own)
    assert re.search(r"Skipped: 3 stops</h2>.*tel:\+358.*Locker", office.decode(), re.DOTALL)


def test_the_timeline_of_one_vehicle(alone):
    _, timeline = _overview(Plan(DAY, alone)).axes
    names = [tick.get_text() for tick in timeline.get_yticklabels()]
    assert names[2:6] == ["3. delivery 1 (Bakery)", "Reload at Yard", "4. Late", "Break (tea)"]
    assert (names[8], names[-1]) == ("skipped: Far", "not chosen: Locker")


def test_inspect_counts_only_what_must_leave_the_depot_against_all_trips():
    text = text_of(show_reading([], DAY))
    assert "15 min at Yard, at most 2 times" in text and "delivery 1 (Bakery)" in text
    assert "kg 570 0 100 300 190%\nNot counted: shipments" in text
    assert "Far; prize 50\n" in text_of(show_reading([], DAY), 60)


def test_a_route_rule_brings_no_caveats(alone):
    share = {"kind": "acid", "cost": 4.0, "penalty": 0.0, "embedded": True}
    unproved = [one | {"proved": False} for one in alone.solution["left_out"]]
    solution = alone.solution | {"left_out": unproved}
    plan = Plan(DAY, attrs.evolve(alone, constraints=[share], solution=solution))
    assert plan.headline().endswith("cost 84 km, of which 4 from rules, plus 57 in lost prizes")
    assert "constraint" not in str([plan.shortfall(), plan.notes_on(plan.routes[0], DAY.timescale)])
