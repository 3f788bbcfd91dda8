"""Stored runs count only while their instance is read as it was."""

import json
from pathlib import Path

import attrs
import numpy as np
import pytest

import heurkit
from heurkit._cli import main
from heurkit._compare.readings import _has_changed
from support import write

pytestmark = pytest.mark.usefixtures("quick_comparisons")

# The only tour is round a rectangle of 3 by 4.
SHEET = "name,x,y\nDepot,0,0\nMill,3,0\nFarm,3,4\nForge,0,4\n"
CONFIG = """
problem.kind = "mtw-tsp"
stop.moves = 30
engine.compile = false
compare = { instances = ["a.csv", "b.csv"], seeds = 2 }
"""
STUDY = CONFIG + "[variants.one]\n"
TUNING = (
    CONFIG
    + """
tune = { trials = 1, test_seeds = 1, ranges = { "search.strict_share" = [0.1, 0.2] } }
"""
)


@pytest.fixture(autouse=True)
def _sheets(_own_folder):
    write("a.csv", SHEET)
    write("b.csv", SHEET)


def records(name):
    return [json.loads(line) for line in Path(name).read_text().splitlines()]


def rewrite(name, change):
    """Make the runs on a.csv look as another reader would have left them, and return those."""
    runs = records(name)
    changed = [run for run in runs if run["instance"] == "a.csv"]
    for run in changed:
        change(run)
    write(name, "".join(json.dumps(run) + "\n" for run in runs))
    return changed


def with_other_legs(run):
    run["cost"] = 20.0


def with_a_cancelled_stop(run):
    run["solution"]["tour"].append("Cancelled")


def without_a_stop(run):
    run["solution"]["tour"], run["cost"] = ["Mill", "Farm"], 12.0


def with_service_times(run):
    run["solution"]["totals"]["service"] = 30.0


def compare(seeds):
    return heurkit.compare(write("c.toml", STUDY), "out", settings={"compare.seeds": seeds})


@pytest.mark.parametrize(
    "change", [with_other_legs, with_a_cancelled_stop, without_a_stop, with_service_times]
)
def test_runs_on_another_reading_are_kept_apart_and_run_anew(change):
    compare(2)
    earlier = rewrite("out/runs.jsonl", change)
    others = [run for run in records("out/runs.jsonl") if run not in earlier]
    found = compare(3)
    assert [run["cost"] for run in found] == [14] * 6
    (warning,) = (text for text in found.warnings if "read differently" in text)
    assert warning.startswith("a.csv: ")
    assert "2 stored runs" in warning
    assert records("out/runs.jsonl")[:2] == sorted(others, key=lambda run: run["seed"])
    assert "read differently" not in str(compare(3).warnings)
    assert records("out/read-differently.jsonl") == earlier


def test_runs_that_were_set_aside_are_checked_and_a_second_change_loses_none():
    compare(2)
    compare(1)
    rewrite("out/set-aside.jsonl", with_other_legs)
    assert [run["cost"] for run in compare(2)] == [14] * 4
    rewrite("out/runs.jsonl", without_a_stop)
    compare(2)
    assert sorted(run["cost"] for run in records("out/read-differently.jsonl")) == [12, 12, 14, 20]


def test_neither_a_constraint_s_share_nor_a_release_s_wording_is_another_reading():
    def charge(run):
        run["solution"]["cost_unit"] = "steps"
        del run["solution"]["totals"]["wait"]
        run["cost"], run["penalty"] = 19.0, 2.0
        run["constraints"] = [{"kind": "toll", "cost": 5.0, "penalty": 2.0}]

    compare(1)
    rewrite("out/runs.jsonl", charge)
    assert [run["cost"] for run in compare(1)] == [19, 14]


@attrs.frozen
class Unreadable(heurkit.Problem):
    kind = "unreadable"

    def start(self, rng):
        return np.zeros(1, int)

    def score(self, values):
        return -float(values[0]), 0.0

    def describe(self, values):
        return {"height": float(values[0])}


@attrs.frozen
class Rounding(Unreadable):
    kind = "rounding"

    def start(self, rng):
        return np.zeros(1)

    def describe(self, values):
        return {"values": values.round().tolist()}


@pytest.mark.parametrize("problem", [Unreadable(), Rounding()])
def test_a_plugin_whose_solutions_cannot_be_scored_again_keeps_its_runs(problem):
    run = {"solution": problem.describe(np.array([1.25])), "cost": -1.25, "penalty": 0.0}
    assert not _has_changed(problem, [run])


def as_released(run):
    run.pop("solution", None)
    run["cost"] = 20.0


def test_a_tuning_checks_its_trials(capsys):
    def tune():
        assert main(["tune", str(write("t.toml", TUNING)), "--out", "out"]) == 0
        return " ".join(capsys.readouterr().err.split())

    tune()
    trials = "out/trials/runs.jsonl"

    Path("out/runs.jsonl").unlink()  # as if it was interrupted
    earlier = rewrite(trials, with_other_legs)
    assert "a.csv: a stored solution" in tune()
    assert records("out/trials/read-differently.jsonl") == earlier
    assert {run["cost"] for run in records(trials)} == {14}

    rewrite(trials, as_released)
    rewrite("out/runs.jsonl", with_other_legs)
    assert "a.csv: a stored solution" in tune()
    assert {run["cost"] for run in records(trials) + records("out/runs.jsonl")} == {14}

    Path("out/runs.jsonl").unlink()
    rewrite(trials, as_released)
    assert "stored the trials on a.csv without solutions" in tune()
    assert {run["cost"] for run in records(trials)} == {14, 20}
