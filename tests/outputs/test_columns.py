"""Loads, distances, skills and unused vehicles in the terminal, CSV, GeoJSON and the plot."""

import csv
import json
import re
from pathlib import Path

import pytest
from rich.console import Console

import heurkit
from heurkit_routing import Instance, Vehicle
from heurkit_routing_io._views.plan import Plan
from heurkit_routing_io._views.plots import _overview
from plans import at, office_day, solved
from support import ROOT


@pytest.fixture
def result():
    return solved(office_day())


def csv_rows(result):
    result.write("plan.csv")
    with Path("plan.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def screen(result, width):
    console = Console(width=width)
    with console.capture() as capture:
        console.print(result._problem.show(result))
    return capture.get()


def test_a_narrow_terminal_gives_a_row_two_lines_and_loses_nothing(result):
    lines = r"1 00123; on board 50 kg, 2 pallets; needs chilled\n +08:10 +20 min +08:30 .* 10.0 km"
    assert re.search(lines, screen(result, 80))
    assert max(map(len, screen(result, 50).splitlines())) <= 50


def test_the_terminal(result):
    text = screen(result, 200)
    heading = (
        "Vehicle Cold: distance 60.0 km; delivers 150 kg, 3 pallets; picks up 20 kg, 0 pallets"
    )
    assert f"{heading}; needs chilled\n" in text and "ramp" not in text
    assert re.search(r"00123 .* 08:40 +10.0 km +50 kg, 2 pallets +chilled", text)
    assert re.search(r"Cold .* 60.0 km +150 of 500 kg, 3 of 4 pallets", text)
    assert "In all: distance 70.0 km; delivers 157 kg, 6 pallets;" in text
    assert "Vehicle Spare stays in." in text


def test_csv_adds_numbers_after_the_columns_that_it_always_had(result):
    rows = csv_rows(result)
    assert list(rows[0])[:13] == [
        *("vehicle", "order", "stop", "arrival", "wait", "start", "window", "departure", "missed"),
        *("note", "Phone", "Weight", "Zip"),
    ]
    cells = {title: [row[title] for row in rows] for title in rows[0]}
    assert cells["stop_id"] == ["", "00123", "'=Inn", "", "", "Farm", "", "Quarry"]
    assert (cells["wait"][1], cells["wait_minutes"][:4]) == ("20 min", ["", "20", "0", ""])
    assert cells["leg_distance_km"] == ["", "10", "20", "30", "", "5", "5", ""]
    assert cells["on_board_kg"] == ["150", "50", "20", "", "7", "0", "", ""]
    assert cells["delivery_pallets"] == ["", "1", "2", "", "", "3", "", "9"]
    assert cells["route_distance_km"] == ["60", "", "", "", "10", "", "", ""]
    assert (cells["route_delivery_kg"][0], cells["route_skills"][4]) == ("150", "crane")
    assert cells["unused_vehicles"] == ["Spare", *[""] * 7]


def test_an_added_column_gives_way_to_the_user_s_and_does_not_repeat_a_load():
    stop = at(1, "A", demand=4, skills=["x"], details={"Skills": "mine", "Boxes": "4"})
    _, row, _ = csv_rows(solved(Instance([stop], [Vehicle(1, at(0, "Depot"), skills=["x"])])))
    assert (row["Skills"], row["skills (plan)"], row["on_board"]) == ("mine", "x", "0")
    assert "delivery" not in row


def test_geojson(result):
    result.write("plan.geojson")
    collection = json.loads(Path("plan.geojson").read_text())
    line, start, _, first, *_ = (one["properties"] for one in collection["features"])
    assert (line["route_distance_km"], line["route_delivery_pallets"]) == (60, 3)
    assert (start["on_board_kg"], first["on_board_kg"], first["leg_distance_km"]) == (150, 50, 10)
    assert (first["skills"], collection["unused_vehicles"]) == ("chilled", ["Spare"])


def test_the_plot(result):
    figure = _overview(Plan(result._problem._instance, result))
    assert "Vehicle Spare stays in." in figure.get_suptitle()
    first, _ = figure.axes[0].get_legend().get_texts()
    assert first.get_text() == "Cold\n60.0 km; 150 kg, 3 pallets"


def test_a_result_of_an_earlier_release_can_still_be_written(monkeypatch):
    with monkeypatch.context() as patch:
        patch.chdir(ROOT / "tests" / "fixtures" / "release-0.10")
        stored = heurkit.Result.read("fleet.json")
        again = heurkit.run(stored.config, moves=0, settings={"engine.compile": False})
    assert b"Clinic" in again._problem.writers()[".csv"](stored)


def test_csv_omits_the_unused_vehicles_if_there_are_none():
    vans = [Vehicle(id, at(0, "Depot"), max_stops=1) for id in "AB"]
    assert "unused_vehicles" not in csv_rows(solved(Instance([at(1, 1), at(2, 2)], vans)))[0]
