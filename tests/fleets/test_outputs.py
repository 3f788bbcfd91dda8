"""A fleet's plan in the terminal, in files and in a comparison."""

import csv
import json
from pathlib import Path

import pytest

import heurkit
from heurkit_routing_io._views.geometry import geometries_of
from heurkit_routing_io._views.plan import Plan
from heurkit_routing_io._views.plots import map_figure, timeline_figure
from support import cli, write
from tables import table

STOPS = {
    "name": ["Depot", "Mill", "Farm", "Quarry", "=Inn"],
    "lat": [50, 50.02, 50.05, 50.01, 50.03],
    "lon": [8, 8.03, 8.01, 8.02, 7.98],
    "windows": ["08:00-17:00", "", "", "", ""],
    "demand": ["", 6, 6, 99, 4],
}
VANS = [{"id": "<Ann>"}, {"id": "Bo"}, {"id": "Spare"}]


@pytest.fixture
def result():
    settings = {"problem.vehicles": VANS, "problem.capacity": 10}
    return heurkit.solve(write("stops.csv", table(base=STOPS)), moves=2000, settings=settings)


def test_the_terminal_has_each_itinerary_and_then_the_summary():
    sets = "--set=problem.vehicles=3", "--set=problem.capacity=10"
    done = cli("solve", write("stops.csv", table(base=STOPS)), "--moves", 2000, *sets)
    text = done.stdout + done.stderr
    assert done.returncode == 3, text
    places = list(map(text.index, ("Vehicle 1", "Vehicle 2", "Peak load", "by 2 of 3 vehicles")))
    assert places == sorted(places) and "10 of 10" in text
    assert "Left out Quarry: it is too heavy" in text and "Soft windows" not in text


def test_the_files_say_whose_each_stop_is(result):
    whose = {id: route["vehicle"] for route in result.solution["routes"] for id in route["tour"]}
    for name in ("plan.csv", "plan.geojson", "plan.html", "plan.png"):
        result.write(name)
    rows = list(csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines()))
    assert {row["stop"].lstrip("'"): row["vehicle"] for row in rows if row["order"]} == whose
    assert rows[-1]["note"].startswith("left out: it is too heavy")
    features = [f["properties"] for f in json.loads(Path("plan.geojson").read_text())["features"]]
    assert {one["id"]: one["vehicle"] for one in features if one["role"] == "stop"} == whose
    lines = [one for one in features if one["role"] == "route"]
    assert sum(line["cost"] for line in lines) == pytest.approx(result.cost)
    assert len({line["stroke"] for line in lines}) == 2
    page = Path("plan.html").read_text("utf-8")
    assert "Vehicle &lt;Ann&gt;" in page and "<Ann>" not in page and page.count("<table") == 3


def test_the_map_has_a_color_a_route_and_the_timeline_a_row(result):
    plan = Plan(result._problem._instance, result)
    (axes,) = map_figure(plan, dict(enumerate(geometries_of(plan))), 8, 8).axes
    assert len({line.get_color() for line in axes.lines}) == 2
    ticks = timeline_figure(plan).axes[0].get_yticklabels()
    assert [tick.get_text() for tick in ticks] == ["<Ann>", "Bo"]


def test_an_itinerary_is_refused_as_a_start(result):
    result.write("plan.csv")
    with pytest.raises(heurkit.InputError, match="an itinerary is no start"):
        heurkit.solve("stops.csv", start=Path("plan.csv"), settings={"problem.vehicles": VANS})


def test_the_summary_shows_a_route_with_no_travel():
    stops = write("stops.csv", "name,x,y\nDepot,0,0\nNext door,0,0")
    result = heurkit.solve(stops, moves=100, settings={"problem.vehicles": 2})
    columns, (row,) = Plan(result._problem._instance, result).vehicle_summaries()
    assert row[[column.title for column in columns].index("Travel")] == "0"


def test_a_stop_that_is_closed_all_week_says_so():
    days = "2027-03-01 07:00 - 2027-03-01 18:00; 2027-03-02 07:00 - 2027-03-02 18:00"
    stops = write("stops.csv", table({"windows": [days, "", "Fr 09:00-17:00"]}))
    (closed,) = heurkit.solve(stops, moves=100).solution["left_out"]
    assert closed["reason"] == "it is closed on every day that is planned"


def test_a_fleet_that_serves_nothing_can_still_be_shown():
    settings = {"problem.vehicles": 2, "problem.capacity": 1}
    result = heurkit.solve(write("stops.csv", table(base=STOPS)), moves=200, settings=settings)
    assert (result.cost, result.solution["routes"], len(result.solution["left_out"])) == (0, [], 4)
    for name in ("plan.csv", "plan.geojson", "plan.html", "plan.png"):
        result.write(name)
    assert "0 of 4 stops served" in Path("plan.html").read_text("utf-8")


def test_sa_and_ca_are_compared_on_a_fleet():
    write("stops.csv", table(base=STOPS | {"demand": ["", 6, 6, 3, 4]}))
    write("vans.csv", "id,capacity\nA,10\nB,10\n")
    config = """
        problem = { instance = "stops.csv", vehicles = "vans.csv" }
        stop = { moves = 2000 }
        compare = { seeds = 2 }
        variants.SA.pressure = { kind = "constant", cap = { units = 20 } }
        variants.CA.pressure = { kind = "exponential", cap = { units = 20 } }
    """
    done = cli("compare", write("study.toml", config), "--out", "study", "--workers", 1)
    assert done.returncode == 0, done.stderr
    rows = list(csv.DictReader(Path("study/summary.csv").read_text().splitlines()))
    best = heurkit.solve("stops.csv", moves=2000, settings={"problem.vehicles": "vans.csv"}).cost
    assert {row["variant"] for row in rows} == {"SA", "CA"}
    assert [float(row["cost_mean"]) for row in rows] == pytest.approx([best] * len(rows))
