"""What was written against release 0.10, or stored by it, still works."""

import inspect
import json
import pickle
import pkgutil
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import heurkit
from support import ROOT, cli

FIXTURES = ROOT / "tests" / "fixtures" / "release-0.10"
UNCOMPILED = {"engine.compile": False}


@pytest.fixture(autouse=True)
def _release(_own_folder):
    shutil.copytree(FIXTURES, ".", dirs_exist_ok=True)


def runs_in(folder):
    return sorted(Path(folder, "runs.jsonl").read_text().splitlines())


def without_additions(value, stored):
    """`value` without the keys, at any depth, that `stored` does not have."""
    if isinstance(stored, dict):
        return {key: without_additions(value[key], stored[key]) for key in stored}
    if isinstance(stored, list):
        return [without_additions(*pair) for pair in zip(value, stored, strict=True)]
    return value


def test_each_public_name_is_there_and_takes_its_arguments():
    for name, arguments in json.loads(Path("names.json").read_text()).items():
        value = pkgutil.resolve_name(name)
        if arguments:
            taken = inspect.signature(value).parameters
            assert [one for one in taken if one in arguments] == arguments, name


def test_a_program_runs():
    assert runpy.run_path("program.py.txt")["fleet"].feasible


@pytest.mark.parametrize("name", ["tour.json", "fleet.json"])
def test_a_result_opens_repeats_and_serves_as_a_start(name):
    stored = heurkit.Result.read(name)
    assert stored.to_dict() == json.loads(Path(name).read_text())
    again = heurkit.run(stored.config, moves=0, start=name, settings=UNCOMPILED)
    assert again.cost == stored.cost
    assert without_additions(again.solution, stored.solution) == stored.solution


def test_pickled_problems_and_components_load():
    objects = pickle.loads(Path("objects.pickle").read_bytes())
    costs = [heurkit.solve(one, moves=300, settings=UNCOMPILED).cost for one in objects[:6]]
    assert costs == pytest.approx([41, 3, 11.756243, 0.22398832, 56.436803, 108.436278])
    assert [one.kind for one in objects[6:]] == [
        *("tail-exchange", "empty-route", "variable-depth", "long-legs"),
        *("worst-regret", "precedence"),
    ]


@pytest.mark.parametrize(
    ("module", "cls"),
    [
        ("heurkit_routing._precedence", "Precedence"),
        ("heurkit_mtwtsp._moves.long_legs", "LongLegs"),
    ],
)
def test_a_pickle_loads_before_anything_is_imported(module, cls):
    pickled = f"c{module}\n{cls}\n.".encode()
    program = f"import pickle; print(pickle.loads({pickled!r}).__name__)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == cls


def test_a_comparison_keeps_its_runs(quick_comparisons):
    assert len(heurkit.compare("comparison.toml", "comparison").runs) == 4
    assert runs_in("comparison") == runs_in(FIXTURES / "comparison")


def test_a_comparison_on_arrays_keeps_its_runs(quick_comparisons):
    assert len(heurkit.compare(runpy.run_path("arrays.py.txt")["CONFIG"], "arrays").runs) == 4
    assert runs_in("arrays") == runs_in(FIXTURES / "arrays")


def test_a_tuning_keeps_its_trials():
    done = cli("tune", "tuning.toml", "--out", "tuning")
    assert done.returncode == 0, done.stderr
    for folder in ("tuning", "tuning/trials"):
        assert runs_in(folder) == runs_in(FIXTURES / folder)
    assert Path("tuning/trials.csv").read_text() == (FIXTURES / "tuning/trials.csv").read_text()
