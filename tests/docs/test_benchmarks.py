import csv
import importlib
import json
import subprocess
import sys
from pathlib import Path

import pytest

import heurkit
from heurkit_routing import Instance, Stop, Vehicle
from support import ROOT, SHARED, needs_shared

BENCHMARKS = ROOT / "benchmarks"


def generate(*arguments):
    command = [sys.executable, BENCHMARKS / "synthetic_tours.py", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_a_stranger_can_generate_a_set_and_measure_on_it():
    assert generate("loose", "loose-100-1").returncode == 0
    command = [sys.executable, BENCHMARKS / "quality.py", "loose", "--solvers", "heurkit"]
    subprocess.run([*command, "--times", "0.2", "--seeds", "1"], check=True)
    (run,) = csv.DictReader(Path("results/quality/runs.csv").read_text().splitlines())
    assert (run["state"], float(run["best"])) == ("feasible", 33898)


def test_the_rules_whose_speed_is_measured_do_what_they_say(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    rules = importlib.import_module("rule_speed")
    stops = [Stop(1, x=3, y=4, chilled=True), Stop(2, x=6, y=8)]
    day = Instance(stops, [Vehicle(number, Stop("depot", x=0, y=0)) for number in range(2)])
    for rule, cost in ((rules.OneCompartment(), 30), (rules.ColdRange(reach=4), 20)):
        settings = {"constraints": [rule], "engine.compile": False}
        result = heurkit.solve(day, moves=20, workers=1, settings=settings)
        assert (result.cost, result.feasible) == (cost, cost == 30)


@pytest.mark.parametrize("arguments", [["elsewhere"], ["data", "loose-many-1"]])
def test_a_name_that_means_nothing_is_refused(arguments):
    assert generate(*arguments).returncode == 2


@needs_shared
def test_the_days_are_those_that_the_best_costs_were_found_on():
    made = generate("mtw").stdout.split()
    assert len(made) == 12
    for path in made:
        assert json.loads(Path(path).read_text()) == json.loads(
            (SHARED / "data" / path).read_text()
        )


@needs_shared
@pytest.mark.parametrize("name", ["ali535.tsp", "pa561.tsp", "tsp225.tsp", "ftv170.atsp"])
def test_the_scorer_and_heurkit_read_tsplib_alike(name, monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    scoring, path = importlib.import_module("scoring"), SHARED / "data" / "tsplib" / name
    result = heurkit.solve(path, moves=0)
    tour = [stop - 1 for stop in result.solution["tour"]]
    assert scoring.judge(scoring.read(path), tour) == ("feasible", result.cost)


TWO_SHIPMENTS = """\
2 10 1
0 0 0 0 0 100 0 0 0
1 1 1 6 0 100 0 0 2
2 2 2 -6 0 5 0 1 0
3 3 3 6 0 100 0 0 4
4 4 4 -6 0 100 0 3 0
"""


@pytest.mark.parametrize(
    ("routes", "state"),
    [
        ({0: [1, 2, 3, 4]}, "feasible"),
        ({0: [1, 2]}, "dropped"),
        ({0: [1, 2, 3, 4], 1: [3, 4]}, "repeated"),
        ({0: [1, 3, 2, 4]}, "overloaded"),
        ({0: [2, 1, 3, 4]}, "out of order"),
        ({0: [1, 2, 3], 1: [4]}, "out of order"),
        ({0: [1, 2, 0, 3, 4]}, "forbidden"),
        ({0: [3, 4, 1, 2]}, "late"),
    ],
)
def test_the_fleet_scorer_names_what_a_plan_breaks(routes, state, monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    (path := Path("pairs.txt")).write_text(TWO_SHIPMENTS)
    fleet = importlib.import_module("fleet_files").read(path, "none")
    assert importlib.import_module("fleet_scoring").judge(fleet, routes)[0] == state


def test_pyvrp_is_scored_on_shipments_in_the_units_of_the_file():
    pytest.importorskip("pyvrp")
    Path("pairs.txt").write_text(TWO_SHIPMENTS)
    Path("best.csv").write_text(
        "file,set,rounding,fixed_cost,best,vehicles\npairs.txt,pairs,none,100,111.3137,1\n"
    )
    command = [sys.executable, BENCHMARKS / "variants.py", "best.csv", "--solvers", "PyVRP"]
    command += ["--peer-times", "0.05", "--seeds", "1", "--peer-seeds", "2"]
    assert "| 1 of 1 | 0.000% | 1 | 2 of 2 |" in subprocess.check_output(command, text=True)
