"""A file, its model, a VROOM request as a dict and a DataFrame all give the same plan."""

import datetime
import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import heurkit
import heurkit_routing
from support import STOPS, brute_force, cli, cli_json, install_plugin, random_day, write

READER = """
from heurkit_routing import Instance, Stop, Vehicle

def read_points(path, settings):
    if path.suffix != ".points":
        return None
    depot, *stops = (Stop(n, x=float(x), y=0) for n, x in enumerate(path.read_text().split()))
    return Instance(stops, [Vehicle(n, depot, max_stops=1) for n in (1, 2)])
"""


def solve(source, **settings):
    settings = {f"problem.{key}": value for key, value in settings.items()}
    return heurkit.solve(source, moves=200, settings={"engine.compile": False, **settings})


def test_a_table_gives_one_plan_as_a_file_a_model_and_a_frame():
    frame, instance = pd.read_csv(STOPS), heurkit_routing.read(STOPS)
    assert (len(instance.stops), len(instance.vehicles)) == (len(frame) - 1, 1)
    expected = solve(STOPS).solution
    for source in (instance, frame, frame.set_index(frame.columns[0])):
        assert solve(source).solution == expected
    fleet = solve(STOPS, vehicles=2, objective="finish").solution
    assert solve(frame, vehicles=2, objective="finish").solution == fleet
    assert solve(heurkit_routing.read(STOPS, vehicles=2), objective="finish").solution == fleet


def test_a_frame_may_hold_times_pairs_lists_and_gaps():
    nine, ten = datetime.time(9), datetime.time(10, 30)
    frame = pd.DataFrame(
        {
            "id": [0, 1, 2, 3, 4],
            "lat": 50 + np.arange(5) / 100,
            "lon": 8.0,
            "service": [pd.NaT, *[pd.Timedelta(minutes=5)] * 4],
            "windows": [
                ("08:00", None),
                (nine, ten),
                ["9:00-9:30", "14:00-15:00"],
                None,
                [(nine, ten)],
            ],
            "demand": pd.array([None, 1, 2, 3, 4], dtype="Int64"),
            "skills": [None, ["crane", "fridge"], [], math.nan, "crane"],
        }
    )
    problem = solve(frame, vehicles=[{"capacity": 20, "skills": "crane, fridge"}])._problem
    instance = problem.data.graph.instance
    assert instance.vehicles[0].shift == (480, math.inf)
    assert [(stop.windows, stop.service, stop.demand, stop.skills) for stop in instance.stops] == [
        (((540, 630),), 5, (1,), ("crane", "fridge")),
        (((540, 570), (840, 900)), 5, (2,), ()),
        (((-math.inf, math.inf),), 5, (3,), ()),
        (((540, 630),), 5, (4,), ("crane",)),
    ]


def test_a_frame_s_fault_names_the_row_and_the_column():
    frame = pd.DataFrame({"name": ["Depot", "Mill"], "x": [0, 1], "y": [0, 1], "service": [0, -2]})
    with pytest.raises(heurkit.InputError, match=r"row 3 \(Mill\), service: '-2' is negative"):
        solve(frame)


def test_a_request_may_hold_arrays_and_is_copied():
    day = random_day(1, 5)
    best, matrices = brute_force(day, "hard"), day["matrices"]["car"]
    matrices["durations"] = np.array(matrices["durations"])
    result = solve(day)
    assert (result.penalty, result.cost) == best
    assert "matrices" not in result.to_json()
    day["vehicles"].append(day["vehicles"][0] | {"id": 2})
    assert solve(day).config["problem"]["kind"] == "mtw-vrp"
    with pytest.raises(heurkit.InputError, match="holds only what JSON can"):
        solve(day | {"jobs": {1}})
    with pytest.raises(heurkit.InputError, match="job 1, service: -1 is negative"):
        solve(day | {"jobs": [day["jobs"][0] | {"service": -1}]})


def test_read_refuses_an_unknown_setting_and_names_the_file_of_a_fault():
    with pytest.raises(heurkit.InputError, match="did you mean 'vehicles'"):
        heurkit_routing.read(STOPS, vehicle=2)
    with pytest.raises(heurkit.InputError, match=r"bad\.csv: .*service"):
        heurkit_routing.read(write("bad.csv", "name,x,y,service\nDepot,0,0,\nMill,1,1,-2"))


def test_a_plugin_adds_a_format_and_a_broken_one_stops_no_other():
    env = install_plugin("points", READER)
    write(
        "site/points-1.0.dist-info/entry_points.txt",
        "[heurkit_routing.readers]\npoints = points:read_points\nbroken = points:absent\n",
    )
    arguments = "solve", write("a.points", "0 3 -4"), "--moves", 50, "--set", "engine.compile=false"
    result = cli_json(*arguments, env=env)
    assert (result["cost"], len(result["solution"]["routes"])) == (14, 2)
    failed = cli("solve", write("b.points", "0 x"), env=env)
    assert failed.returncode and "Traceback" not in failed.stderr
    assert "b.points: the reader 'points' failed: ValueError" in " ".join(failed.stderr.split())


def test_a_column_of_setup_times_is_refused_with_the_setting_that_reads_it():
    stops = write("stops.csv", "id,x,y,setup\ndepot,0,0,\na,3,0,5 min\n")
    with pytest.raises(heurkit.InputError, match=r"problem\.columns\.setup = "):
        heurkit_routing.read(stops)
    assert (
        heurkit_routing.read(stops, columns={"setup": "setup"}, time_unit="minutes").stops[0].setup
        == 5
    )


def test_a_table_of_vehicles_gives_a_distance_rate():
    stops = write("stops.csv", "id,x,y\ndepot,0,0\na,3,0\n")
    vans = write("vans.csv", "id,distance rate\nAnn,2\n")
    assert solve(stops, vehicles=vans).cost == 6 + 2 * 6


def test_pandas_is_not_imported():
    program = (
        "import sys, heurkit_mtwtsp as m; m.MtwTsp(instance={}); print('pandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"


@pytest.mark.parametrize(
    "indexed",
    [
        lambda frame: frame.set_index("name", drop=False),
        lambda frame: frame.set_index("name").rename_axis(None),
    ],
)
def test_an_index_of_names_gives_the_ids_and_the_depot(indexed):
    windows = [(20, math.nan), None]
    frame = pd.DataFrame({"name": ["mill", "depot"], "x": [3, 0], "y": [4, 0], "windows": windows})
    (visit,) = solve(indexed(frame)).solution["stops"]
    assert (visit["id"], visit["window"]) == ("mill", [20, None])
