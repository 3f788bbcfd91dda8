"""What a tuning checks and decides, without any run."""

import re
import tomllib
from pathlib import Path

import pytest

import heurkit
from heurkit._compare.results import StudyResults
from heurkit._compare.runner import Listener, Runner
from heurkit._compare.summary import RunTable
from heurkit._config.document import read_document
from heurkit._interfaces.settings import hides_credentials
from heurkit._tune import ranking
from heurkit._tune.api import tune
from heurkit._tune.best import as_toml
from heurkit._tune.sampler import importances, proposals
from heurkit._tune.setup import read_setup, setup_warnings
from heurkit._tune.trials import Trial, VariantTrials
from heurkit._tune.validation import Validation
from heurkit._tune.views import _lookup
from support import ROOT, STOPS, write

START = {"temperature.start": {"low": 1, "high": 9}}


def setup_of(ranges, settings=None, **tables):
    tables = {"problem": {"instance": STOPS}, "tune": {"ranges": ranges}} | tables
    return read_setup(read_document(tables, settings))


def tried(setup, count=40):
    spaces = setup.spaces(setup.given())
    return [[*map(space.settings, proposals(space, [], [], count, 1))] for space in spaces]


@pytest.mark.parametrize(
    ("ranges", "settings", "message"),
    [
        ({}, {}, "tune.ranges: is required"),
        ({"temperature.strat": [1]}, {}, "tune.ranges: temperature.strat: .*did you mean 'start'"),
        ({"temprature.start": [1]}, {}, "did you mean 'temperature'"),
        ({"neighborhoods.2-opt.weight": [1]}, {}, "name a neighborhood that is listed"),
        ({"temperature.start": []}, {}, "the list of choices is empty"),
        ({"temperature.start": 3}, {}, "give each setting a range"),
        (START, {"tune.ranges.temperature.start.high": 1}, "the range is empty"),
        ({"temperature.start": {"low": 0, "high": 1, "log": True}}, {}, "above 0 on a log scale"),
        ({"temperature.start": {"low": 0}}, {}, "high: is required"),
        ({"temperature.start": {"step": 1, "low": 0, "high": 1}}, {}, "step: unknown key"),
        ({"temperature.quench": {"low": 0, "high": 2}}, {}, "at most 1, not 2"),
        ({"neighborhoods.or-opt.max_length": {"low": 1.5, "high": 3}}, {}, "a whole number"),
        ({"acceptance.kind": ["metropolis", "thresh"]}, {}, "unknown kind 'thresh'"),
        ({"problem.start_at": ["Depot", "Moon"]}, {}, "Moon"),
        ({"pressure.cap": [1], "pressure.ratio": [0.5]}, {}, "cannot stand together"),
        (START | {"temperature.start.units": [1, 2]}, {}, "start: has no effect"),
        ({"neighborhoods.3.weight": [1, 2], "neighborhoods.swap.weight": [3]}, {}, "no effect"),
        ({"seed": [1, 2]}, {}, "seed cannot be varied"),
        (START, {"tune.trails": 3}, "did you mean 'trials'"),
        (START, {"tune.hold_back": 1}, "leaves no instance to tune on"),
        (START, {"tune.hold_back": ["stop.csv"]}, "did you mean 'stops.csv'"),
    ],
)
def test_a_faulty_tuning_is_refused_before_anything_is_written(ranges, settings, message):
    with pytest.raises(heurkit.InputError, match=message):
        tune(setup_of(ranges, settings), Path("out"), Runner(1, None, Listener()))
    assert not Path("out").exists()


def test_a_range_is_of_whole_numbers_only_where_its_setting_is():
    (found,) = tried(setup_of(START | {"neighborhoods.2.max_length": {"low": 1, "high": 3}}))
    assert {one["neighborhoods.2.max_length"] for one in found} == {1, 2, 3}
    assert len({one["temperature.start"] for one in found}) > 30


def test_a_key_goes_only_with_the_kinds_that_have_it_and_nothing_is_tried_twice():
    ranges = {"acceptance.length": [5, 50], "acceptance.kind": ["metropolis", "late-acceptance"]}
    (found,) = tried(setup_of(ranges))
    assert sorted([*one.values()][::-1] for one in found) == [
        ["late-acceptance", 5],
        ["late-acceptance", 50],
        ["metropolis"],
    ]


def test_a_variant_that_lacks_a_key_goes_without_it():
    variants = {
        "sa": {"pressure": {"kind": "constant"}},
        "ca": {"pressure": {"kind": "exponential"}},
    }
    setup = setup_of(START | {"pressure.rate": [0.1]}, variants=variants)
    assert [[*one] for (one,) in tried(setup, 1)] == [[*START], [*START, "pressure.rate"]]
    assert list(setup_warnings(setup, setup.spaces(setup.given()))) == [
        "The range of pressure.rate does not apply to 'sa' (unknown key)."
    ]


def test_importance_sees_the_low_end_of_a_log_range():
    """A step of 1 at the middle has a variance of 1/4, and an even slope of 1 has 1/12."""
    ranges = {
        "temperature.start": {"low": 1e-3, "high": 1e3, "log": True},
        "temperature.quench": {"low": 0, "high": 1},
    }
    setup = setup_of(ranges)
    (space,) = setup.spaces(setup.given())
    points = proposals(space, [], [], 60, 1)
    scored = [(one, (one["temperature.start"] < 1) + one["temperature.quench"]) for one in points]
    assert importances(space, scored)["temperature.start"] == pytest.approx(0.75, abs=0.08)
    assert importances(space, [(one, 1) for one in points]) == {}


def runs(*outcomes, **fields):
    """On two instances in turn, of which the second has a thousand times the scale."""
    return [
        {"instance": index % 2, "cost": cost * 1000 ** (index % 2), "penalty": penalty}
        | {"feasible": not penalty, "seed": index, "moves": 1, "seconds": 1, **fields}
        for index, (penalty, cost) in enumerate(outcomes)
    ]


def test_penalty_comes_before_cost_and_instances_count_alike():
    cheap, sound = runs((0, 1), (0, 1), (0, 1), (1, 1)), runs(*[(0, 9)] * 4)
    assert ranking.leader([cheap, sound]) == 1
    assert ranking.leader([runs((2, 1), (2, 1)), runs((1, 9), (1, 9))]) == 1
    entries = runs((0, 9), (0, 1)), runs((0, 1), (0, 2)), runs((0, 2), (0, 3))
    assert ranking.leader(entries) == 1  # the first has the least raw sum


@pytest.mark.parametrize(
    ("costs", "failures", "headline", "is_kept"),
    [
        ([1] * 9, None, "Tuning helped.", True),
        ([1] + [2] * 8, None, "that these runs can show", True),
        ([3] + [2] * 8, None, "did not hold up", False),
        ([3] * 9, "given", "Tuning helped: 0 runs fail, where 1 did.", True),
        ([1] * 9, "tuned", "did not hold up", False),
    ],
)
def test_the_closing_comparison_has_the_last_word(costs, failures, headline, is_kept):
    setup = setup_of(START)
    best = Trial(1, {}, {"temperature.start": 3})
    contest = VariantTrials(*setup.spaces(setup.given()), [best], best)
    study = setup.test({"default": best.settings}, setup.train_instances)
    records = runs(*[(0, 2)] * 9, variant="given", instance="stops.csv")
    records += runs(*((0, cost) for cost in costs), variant="tuned", instance="stops.csv")
    if failures:
        records.append({"variant": failures, "instance": "stops.csv", "seed": 9, "error": "x"})
    verdict = Validation(setup, [contest], StudyResults(study, RunTable(records, {})), None)
    assert headline in verdict.conclusions()[0]
    assert ("1 failed" in verdict.conclusions()[1]) == bool(failures)
    assert bool(verdict.kept(contest)) == is_kept


def test_what_casts_doubt_on_the_outcome_is_said_at_the_start():
    setup = setup_of({"problem.speed": [20, 30]}, {"tune.test_seeds": 5})
    first, second = setup_warnings(setup, setup.spaces(setup.given()))
    assert "may not be comparable" in first
    assert second == "No gain can show in 5 runs; raise tune.test_seeds."


def test_best_toml_is_the_config_itself_with_absolute_paths():
    write("in/stops.csv", STOPS.read_bytes())
    text = """
        problem.instance = "stops.csv"
        problem.date = 2027-03-02
        problem.vehicles = [{ name = "Ann" }]
        problem.breaks = [{ window = "11:30-13:00", duration = 45 }]
        constraints = [{ kind = "precedence", pairs = [["Bakery", "School"]] }]
        tune.ranges.temperature.start = [1]
    """
    design = read_setup(read_document(write("in/c.toml", text), {"stop.moves": 7})).design
    config = design.config(design.variants[0], "stops.csv")
    stored = tomllib.loads(as_toml(config, "A\nB", {}).decode())
    assert stored["problem"].pop("instance") == str(Path("in/stops.csv").resolve())
    tables = config.tables()
    del tables["problem"]["instance"]
    assert (stored, stored["stop"]["moves"]) == (tables, 7)


def test_best_toml_has_no_credentials():
    for secret in ("", "ann:secret@"):
        problem = {"kind": "mtw-tsp", "instance": STOPS, "roads": f"http://{secret}127.0.0.1:1"}
        design = setup_of(START, problem=problem).design  # which reads no instance yet
        config = design.config(design.variants[0], "stops.csv")
        assert b'roads = "http://127.0.0.1:1"' in (content := as_toml(config, "", problem))
        assert b"secret" not in content
        assert hides_credentials(config.problem) == bool(secret)


def test_the_manual_s_example_is_a_tuning_that_also_runs_as_it_is():
    page = (ROOT / "docs" / "tuning.md").read_text("utf-8")
    path = write("cold.toml", re.search(r"```toml\n(.*?)```", page, re.S)[1])
    ((first,),) = tried(read_setup(read_document(path)), 1)
    assert len(first) == 3
    assert heurkit.run(path, moves=0).config["temperature"]["start"] == 0.001


def test_a_column_s_title_keeps_its_dots():
    tables = {"problem": {"skip": {"Ord. status": ["Void"]}}}
    (key,) = setup_of(tables).domains
    assert (key, _lookup(tables, key)) == ('problem.skip."Ord. status"', "[Void]")
