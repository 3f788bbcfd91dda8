import csv
import importlib
import json
import subprocess
import sys
from pathlib import Path

import pytest

import heurkit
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
