import base64
import csv
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import heurkit
from heurkit._cli import main
from heurkit_mtwtsp._views.plan import Plan
from heurkit_mtwtsp._views.plots import map_figure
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
    assert "http" not in page
    pictures = re.findall(r'base64,([^"]+)', page)
    assert [NAMES[2] in base64.b64decode(picture).decode() for picture in pictures] == [True, True]


@pytest.mark.parametrize("text", ["1\n0\n0 9", "2\n0 1\n1 0\n0 9\n0 0", "2\n0 1\n1 0\n0 9\n0 5"])
def test_without_coordinates_there_is_a_timeline_but_no_map(text):
    result = heurkit.solve(write("day.txt", text), moves=100)
    result.write("r.html")
    assert Path("r.html").read_text("utf-8").count("<img") == 1
    with pytest.raises(heurkit.InputError, match=r"use one of \.json, \.csv, \.png"):
        result.write("r.geojson")


def test_warnings_lead_the_page_and_two_visits_to_one_place_both_show():
    rows = "id,name,x,y,windows,Demand\n1,Depot,0,0,,\n2,Mill,3,4,5-6,1\n3,Mill,3,4,9-10,1\n"
    result = heurkit.solve(write("day.csv", rows), moves=200)
    result.write("route.html")
    page = Path("route.html").read_text("utf-8")
    assert page.index("demands are not modeled") < page.index("<img")
    (axes,) = map_figure(Plan(result._problem._instance, result)).axes
    assert "1. 2 (Mill)\n2. 3 (Mill)" in [text.get_text() for text in axes.texts]
