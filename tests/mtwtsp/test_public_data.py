"""Against the public instances, their judge and their published figures."""

import csv
import importlib.util
import json
import re
import shlex
import statistics
import sys
import tomllib

import pytest

import heurkit
import rule_days
from heurkit._cli import main
from heurkit_mtwtsp import MtwVrp
from support import ROOT, RULES, SHARED, needs_shared, write

pytestmark = needs_shared
DATA = SHARED / "data"
FILES = sorted([*DATA.glob("tsptw/*"), *DATA.glob("mtw/*")])
CASES, SHEETS, OFFICES, DAYS, RULE_DAYS, FLEETS = (
    [
        row
        for path in DATA.glob(f"{name}.csv")
        for row in csv.DictReader(path.read_text("utf-8").splitlines())
    ]
    for name in (
        "cases/expected",
        "sheets/expected",
        "offices/expected",
        "days/expected",
        "rules/expected",
        "fleets/best",
    )
)


def tool(name):
    spec = importlib.util.spec_from_file_location(name, SHARED / "tools" / f"{name}.py")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture(scope="module")
def judge():
    return tool("judge")


@pytest.fixture(scope="module")
def route_judge(judge):
    return tool("judge_routes")


@pytest.mark.parametrize(
    "case", [case for case in RULE_DAYS if case["group"] == "rules"], ids=lambda case: case["file"]
)
def test_each_day_with_further_rules_is_planned_right(route_judge, case):
    path = DATA / "rules" / case["file"]
    code = main(["solve", str(path), *shlex.split(case["options"]), "--out", "r.json"])
    result = heurkit.Result.read("r.json")
    assert (code, result.cost) == (3 * (case["left_out"] != "0"), float(case["cost"]))
    assert len(result.solution["left_out"]) == int(case["left_out"])
    if path.suffix == ".json":
        route_judge.check(route_judge.read(path), result.to_dict())


def test_random_days_with_mixed_rules_pass_the_judge(route_judge):
    for seed in range(12):
        day = rule_days.random_day(seed, rule_days.RULES, breaks=seed % 2, size=12)
        weights = {("travel", "duration", "finish")[seed % 3]: 1}
        result = heurkit.solve(MtwVrp(instance=day, objective=weights), moves=3000, workers=1)
        assert route_judge.check(day, result.to_dict(), weights)[0] == pytest.approx(result.cost)


@pytest.mark.parametrize("case", DAYS, ids=lambda case: case["file"])
def test_each_small_day_and_fleet_is_planned_right(route_judge, case):
    path = DATA / "days" / case["file"]
    code = main(["solve", str(path), *shlex.split(case["options"]), "--out", "r.json"])
    result = heurkit.Result.read("r.json")
    assert (code, result.cost) == (
        3 * (case["left_out"] != "0"),
        pytest.approx(float(case["cost"])),
    )
    assert len(result.solution["left_out"]) == int(case["left_out"])
    assert not case["finish"] or result.solution["finish"] == float(case["finish"])
    if case["objective"]:
        weights = route_judge.weights_of(case["objective"])
        _, left_out, _ = route_judge.check(route_judge.read(path), result.to_dict(), weights)
        assert sum(job.get("priority", 0) for job in left_out) == int(case["priority_left_out"])


@pytest.mark.parametrize("case", FLEETS[::3], ids=lambda case: case["file"])
def test_the_judge_confirms_a_fleet_near_its_best_known_cost(route_judge, case):
    path, settings = DATA / "fleets" / case["file"], {"problem.rounding": case["rounding"]}
    result = heurkit.solve(path, moves=80_000, workers=1, settings=settings)
    cost, left_out, _ = route_judge.check(
        route_judge.read(path, case["rounding"]), result.to_dict()
    )
    assert not left_out and 0.96 < cost / float(case["best"]) < 1.1


def test_solomon_text_is_the_same_instance_as_its_vrplib_file():
    paths, settings = ("solomon-R104.txt", "R104.vrp"), {"problem.rounding": "dimacs"}
    results = [heurkit.solve(DATA / "fleets" / one, moves=3000, settings=settings) for one in paths]
    text, vrplib = ([route["tour"] for route in one.solution["routes"]] for one in results)
    assert [[stop + 1 for stop in tour] for tour in text] == vrplib


@pytest.mark.parametrize("path", sorted(DATA.glob("mtw/*-1.json")), ids=lambda path: path.name)
def test_the_judge_confirms_long_days_with_breaks(route_judge, path):
    day = json.loads(path.read_text("utf-8"))
    hour = day["vehicles"][0]["time_window"][1] // 12
    day["vehicles"][0]["breaks"] = [
        {"id": n, "time_windows": [[n * hour, (n + 1) * hour]], "service": hour // 3}
        for n in (1, 5, 9)
    ]
    for weights in ({"travel": 1}, {"finish": 1}, {"travel": 1, "duration": 0.5}):
        settings = {"problem.objective": weights}
        result = heurkit.solve(write("day.json", day), moves=3000, workers=1, settings=settings)
        assert route_judge.check(day, result.to_dict(), weights)[0] == pytest.approx(result.cost)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_the_judge_confirms_each_result(judge, path):
    for rule in RULES:
        moves = 1000 if rule == "nearest" else 20_000
        result = heurkit.solve(path, moves=moves, workers=1, settings={"problem.windows": rule})
        judged = judge.check(judge.read(path), result.to_dict(), rule)
        assert judged == pytest.approx((result.cost, result.penalty))
        assert result.feasible or rule == "nearest"


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_small_case_holds_with_default_settings(case, capsys):
    arguments = [
        "solve",
        str(DATA / "cases" / case["file"]),
        *case["options"].split(),
        "--out",
        "r.json",
    ]
    assert main(arguments) == int(case["exit"])
    assert case["message_names"] in "".join(capsys.readouterr())
    if case["cost"]:
        result = heurkit.Result.read("r.json")
        assert result.cost == pytest.approx(float(case["cost"]), abs=0.001)
        assert len(result.solution["left_out"]) == int(case["left_out"])


@pytest.mark.parametrize("case", SHEETS, ids=lambda case: case["file"])
def test_each_sheet_is_read_right_or_not_in_silence(case, capsys):
    path, options = DATA / "sheets" / case["file"], shlex.split(case["options"])
    code = main(["solve", str(path), *options, "--moves", "3000", "--out", "r.json"])
    printed, complained = capsys.readouterr()
    if code == 2 or not case["cost"]:
        assert ("refuse" if code == 2 else "warn") in case["outcome"]
        assert case["names"] in complained
        return
    result = heurkit.Result.read("r.json")
    assert result.cost == pytest.approx(float(case["cost"]), abs=0.001)
    assert result.solution["finish"] == pytest.approx(float(case["finish"]), abs=0.01)
    assert len(result.solution["tour"]) == int(case["served"])
    assert "refuse" in case["outcome"] or case["names"] in printed


@pytest.mark.parametrize(
    ("name", "published"),
    [("rc_208.1", 793.99), ("rc_203.2", 784.16), ("rc_204.2", 667.76), ("rc_208.2", 533.78)],
)
def test_ohlmann_and_thomas_setting_matches_their_table(name, published):
    tables = tomllib.loads((ROOT / "configs" / "ohlmann-thomas.toml").read_text("utf-8"))
    del tables["compare"], tables["variants"]
    tables["problem"]["instance"] = DATA / "potvin" / f"{name}.txt"
    results = [heurkit.run(tables, seed=seed) for seed in range(1, 4)]
    assert all(result.feasible for result in results)
    assert statistics.fmean(result.cost for result in results) <= 1.01 * published


@pytest.mark.parametrize("case", OFFICES, ids=lambda case: case["file"])
def test_each_office_is_read_right_at_once_or_after_an_answer(case, capsys):
    path, options = DATA / "offices" / case["file"], shlex.split(case["options"])
    command = ["solve", str(path), *options, "--moves", "3000", "--out", "r.json"]
    code, complained = main(command), capsys.readouterr().err
    if code == 2 or not case["cost"]:
        assert ("refuse" if code == 2 else "warn") in case["outcome"]
        assert case["names"] in complained
    if case["cost"]:
        if code == 2:
            code = main([*command, *shlex.split(re.search("--set .*", complained)[0])])
        result = heurkit.Result.read("r.json")
        assert (code, result.cost) == (0, pytest.approx(float(case["cost"]), abs=0.001))
        served = sum(len(route["stops"]) for route in result.solution["routes"])
        assert served == int(case["served"])
