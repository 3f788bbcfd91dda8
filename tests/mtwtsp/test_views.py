import base64
import csv
import json
import random
import re
import warnings
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

import heurkit
from heurkit import lettering, undrawable
from heurkit._cli import main
from heurkit_routing_io._views.geometry import geometries_of
from heurkit_routing_io._views.plan import Plan
from heurkit_routing_io._views.plots import map_figure, timeline_figure
from heurkit_routing_io._views.timeline import pages_of
from support import write

NAMES = ["=SUM(A1)", "<script>", "[red]", "$x^2$ \\frac{"]
# On the equator, at this speed, a degree takes an hour.
SPEED = "problem.speed=111.19492664455873"
TABLE = f"""name,lat,lon,service,windows
Depot,0,0,0,08:00-20:00
{NAMES[0]},0,1,10,09:30-10:00
{NAMES[1]},0,2,10,10:00-11:30; 19:00-20:00
{NAMES[2]},0,3,0,12:00-13:00
{NAMES[3]},0,4,0,08:00-08:05
"""


@pytest.fixture
def screen(capsys):
    outs = [f"--out=r.{suffix}" for suffix in ("json", "csv", "geojson", "png", "svg", "html")]
    assert main(["solve", str(write("s.csv", TABLE)), "--set", SPEED, "--moves=2000", *outs]) == 3
    return capsys.readouterr().out


def test_every_view_tells_the_same_itinerary_and_keeps_names_plain(screen):
    assert re.search(r"1 +=SUM\(A1\) +09:00 +30 min +09:30 +09:30 to 10:00 +09:40", screen)
    assert "latest time to leave Depot and keep every window is 09:00" in screen
    assert f"Left out {NAMES[3]}: closes at 08:05, and cannot be reached before 12:00" in screen
    assert "problem.windows=soft" in screen
    assert all(name in screen for name in NAMES)

    assert Path("r.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(Path("r.csv").read_text("utf-8-sig").splitlines()))
    assert [row["stop"] for row in rows] == ["Depot", "'=SUM(A1)", *NAMES[1:3], "Depot", NAMES[3]]
    assert [row["arrival"] for row in rows] == ["", "09:00", "10:40", "11:50", "15:00", ""]

    line, *points = json.loads(Path("r.geojson").read_text())["features"]
    assert line["geometry"]["coordinates"] == [[0, 0], [1, 0], [2, 0], [3, 0], [0, 0]]
    assert points[-1]["properties"]["role"] == "left out"

    assert Path("r.png").read_bytes().startswith(b"\x89PNG")
    assert set(NAMES) <= set(ElementTree.parse("r.svg").getroot().itertext())

    page = Path("r.html").read_text("utf-8")
    assert "<script>" not in page
    assert "&lt;script&gt;" in page
    assert set(re.findall(r'(?:src|srcset)="(\w+):', page)) == {"data"}
    assert not re.search(r"<link|@import|url\(", page)
    pictures = re.findall(r'base64,([^"]+)', page)
    assert [NAMES[2] in base64.b64decode(picture).decode() for picture in pictures] == [True] * 4


@pytest.mark.parametrize("text", ["1\n0\n0 9", "2\n0 1\n1 0\n0 9\n0 0", "2\n0 1\n1 0\n0 9\n0 5"])
def test_without_coordinates_there_is_a_timeline_but_no_map(text):
    result = heurkit.solve(write("day.txt", text), moves=100)
    result.write("r.html")
    assert Path("r.html").read_text("utf-8").count("<img") == 1
    with pytest.raises(heurkit.InputError, match=r"use one of \.json, \.csv, \.png"):
        result.write("r.geojson")


def test_the_page_opens_with_a_word_on_warnings_and_two_visits_to_one_place_both_show():
    rows = "id,name,x,y,windows,Demand\n1,Depot,0,0,,\n2,Mill,3,4,5-6,1\n3,Mill,3,4,9-10,1\n"
    result = heurkit.solve(write("day.csv", rows), moves=200)
    result.write("route.html")
    page = Path("route.html").read_text("utf-8")
    marks = "There is a warning", "<table", "demands are not modeled", "<img"
    assert sorted(marks, key=page.index) == list(marks)
    assert {"1", "2", "2 (Mill)", "3 (Mill)"} <= {text.get_text() for text in map_of(result).texts}


def map_of(result, width=8, height=8.5):
    plan = Plan(result._problem._instance, result)
    return map_figure(plan, dict(enumerate(geometries_of(plan))), width, height).axes[0]


def crowded_day(vehicles):
    """200 stops within 300 m, whose longitudes matplotlib would give as offsets from -122.6."""
    rng = random.Random(1)
    rows = (f"{45.5 + rng.gauss(0, 7e-4)},{-122.6 + rng.gauss(0, 7e-4)}" for _ in range(201))
    fleet = {"problem.vehicles": [{"count": vehicles, "max_stops": 200 // vehicles}]}
    return heurkit.solve(write("s.csv", "\n".join(["lat,lon", *rows])), moves=500, settings=fleet)


@pytest.mark.parametrize(
    "vehicles, size, least", [(1, (8, 8.5), 190), (1, (3.8, 5), 30), (20, (8, 8.5), 190)]
)
def test_no_label_of_a_crowded_map_covers_another_and_ticks_are_whole(vehicles, size, least):
    axes = map_of(crowded_day(vehicles), *size)
    axes.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in axes.texts if text.get_text()]
    assert len(boxes) >= least
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)
    assert axes.xaxis.get_offset_text().get_text() == axes.yaxis.get_offset_text().get_text() == ""
    assert all(tick.get_text().startswith("−122.") for tick in axes.get_xticklabels())


def test_a_long_timeline_comes_in_parts_that_fit_a_page_and_name_each_stop():
    result = crowded_day(1)
    plan = Plan(result._problem._instance, result)
    figures = [timeline_figure(plan, 8, part) for part in pages_of(plan)]
    names = [tick.get_text() for one in figures for tick in one.axes[0].get_yticklabels()]
    assert names == [f"{order}. {id}" for order, id in enumerate(result.solution["tour"], 1)]
    assert max(figure.get_figheight() for figure in figures) < 9.5


def test_a_name_takes_a_font_that_has_it_or_gets_a_warning(caplog):
    """Of the fonts that come with matplotlib, only others than its usual one have this letter."""
    rare, rarest = "\U0001d49c", "\U0002a6d6"
    figure = Figure()
    figure.text(0, 0, rare, **lettering(rare))
    with warnings.catch_warnings(action="error"):
        figure.savefig("rare.png")
    assert len(lettering(rare)["family"]) == 2
    if not undrawable(rarest):
        pytest.skip("this machine has a font for the rarest Chinese characters")
    result = heurkit.solve(write("s.csv", f"name,x,y\nA,0,0\n{rarest}{rare},1,1"), moves=9)
    result.write("r.png")
    assert f"No installed font has {rarest}, so" in caplog.text
