"""`heurkit tune`, on a third party's problem whose best setting is known."""

import csv
import json
import os
import signal
import subprocess
import tomllib
from pathlib import Path

import pytest

from support import COMMAND, cli, cli_json, install_plugin, wait_until, write

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

SOURCE = """
import math, os, time
from pathlib import Path
import attrs, numpy as np, heurkit

@attrs.frozen
class Dial(heurkit.Problem):
    '''The cost is least at a setting of 10. Above 100 it is less still, but has a penalty.'''
    kind = "dial"
    instance: Path = heurkit.setting()
    def prepare(self):
        return float(heurkit.read_text(self.instance))
    def start(self, rng):
        return np.array([1e9, rng.uniform()])
    def score(self, values):
        if 100 < values[0] < 1e9:
            return 0.0, 1.0
        return self.data * (1 + abs(math.log10(values[0]) - 1) + values[1] / 10), 0.0

@attrs.frozen
class Turn(heurkit.Neighborhood):
    kind = "turn"
    to: float = 0.02
    idle: int = 1
    def propose(self, solution, rng):
        runs = Path(os.environ.get("HOLD_AT_TRIAL_4", os.devnull))
        while runs.exists() and '#4"' in runs.read_text():
            time.sleep(0.01)
        solution.values[0] = self.to

@heurkit.hookimpl
def heurkit_components():
    return [Dial, Turn]
"""
CONFIG = """
problem.kind = "dial"
neighborhoods = [{ kind = "turn" }]
temperature = { kind = "constant", start = 1.0 }
pressure = { kind = "constant", cap = 0.1 }
stop.moves = 1
engine.compile = false
compare = { instances = ["data/*"], seeds = 4 }
[tune]
test_seeds = 8
[tune.ranges]
"neighborhoods.turn.to" = { low = 0.01, high = 1e4, log = true }
"neighborhoods.turn.idle" = { low = 1, high = 9 }
"""


@pytest.fixture
def env():
    for scale in (1, 10, 1000, 10000):
        write(f"in/data/{scale}", str(scale))
    write("in/c.toml", CONFIG)
    return os.environ | install_plugin("dial", SOURCE)


def records(folder):
    path = Path(folder, "runs.jsonl")
    return [*map(json.loads, path.read_text().split("\n")[:-1])] if path.exists() else []


def trials(folder="out"):
    return list(csv.DictReader(Path(folder, "trials.csv").read_text().splitlines()))


def test_a_bad_setting_is_mended_and_tested_on_unseen_seeds_and_instances(env):
    found = cli_json(
        "tune", "in/c.toml", "--out", "out", "--set", "tune.batch=6", env=env, draws=True
    )
    assert 5 < found["settings"]["default"]["neighborhoods.turn.to"] < 20
    assert found["conclusions"][0] == "Tuning helped."
    assert "1 held-back instance, tuned against given: better" in found["conclusions"][1]
    assert found["importances"]["default"]["neighborhoods.turn.to"] > 0.7

    tried, closing = records("out/trials"), records("out")
    for key, counts in (("seed", (4, 8)), ("instance", (3, 1))):
        seen, unseen = ({run[key] for run in runs} for runs in (tried, closing))
        assert (len(seen), len(unseen), seen & unseen) == (*counts, set())
    assert len(trials()) == 31
    hopeless = [row for row in trials()[1:] if float(row["neighborhoods.turn.to"]) > 100]
    assert {(row["state"], row["runs"]) for row in hopeless} == {("dropped", "6")}
    assert Path("out/figures/trials-by-neighborhoods-turn-to.pdf").read_bytes().startswith(b"%PDF")

    write("elsewhere/.keep", "")
    result = cli_json("run", "../out/best.toml", env=env, cwd="elsewhere")
    assert 1 <= result["cost"] < 1.41


def test_a_killed_tuning_resumes_and_ends_as_an_unbroken_one(env):
    settings = "tune.trials=6", "tune.batch=3", "tune.hold_back=0"
    arguments = ["tune", "in/c.toml", *(f"--set={setting}" for setting in settings)]
    held = env | {"HOLD_AT_TRIAL_4": "out/trials/runs.jsonl"}
    process = subprocess.Popen([*COMMAND, *arguments, "--out", "out"], env=held)
    wait_until(lambda: any(run["variant"].endswith("#4") for run in records("out/trials")))
    process.kill()
    assert process.wait() == -signal.SIGKILL
    kept = records("out/trials")
    with Path("out/trials/runs.jsonl").open("a") as file:
        file.write('{"format":1,"vari')
    done = cli(*arguments, "--out", "out", env=env)
    assert f"{len(kept)} runs of trials are stored already" in done.stderr
    assert records("out/trials")[: len(kept)] == kept

    cli(*arguments, "--out", "whole", "--workers", 1, env=env)
    assert trials() == trials("whole")
    assert len(records("out/trials")) == len(records("whole/trials"))
    assert Path("out/best.toml").read_text() == Path("whole/best.toml").read_text()


def test_a_trial_that_kills_its_process_is_named_and_loses(env):
    crash = "self.idle == 2 and signal.raise_signal(signal.SIGSEGV)"
    install_plugin("dial", "import signal" + SOURCE.replace("runs = ", f"{crash}; runs = "))
    ranges = '[tune.ranges]\n"neighborhoods.turn.idle" = [2]'
    write("in/c.toml", CONFIG.partition("[tune.ranges]")[0] + ranges)
    settings = "compare.seeds=1", "compare.instances=['in/data/1']", "tune.test_seeds=1"
    done = cli("tune", "in/c.toml", "--out=out", *(f"--set={one}" for one in settings), env=env)
    assert done.returncode == 0, done.stderr
    assert "against their trials: the worker process was killed by SIGSEGV" in done.stderr
    assert "idle = 2" not in Path("out/best.toml").read_text()


def test_each_variant_is_tuned_alike_and_no_gain_is_called_so(env):
    ranges = CONFIG.partition("[tune.ranges]")[0] + "[tune.ranges]\n"
    variants = """
        neighborhoods.turn.to = [0.1, 5]
        [variants.lost]
        [variants.right]
        neighborhoods = [{ kind = "turn", to = 10 }]
        sweep."neighborhoods.turn.to" = [1, 50]
    """
    path = write("in/c.toml", ranges + variants)
    done = cli("tune", path, "--out", "out", "--set", "tune.hold_back=0", env=env)
    assert [row["variant"] for row in trials()] == ["lost"] * 3 + ["right"] * 3
    for words in (
        "Tuning helped for lost.",
        "Nothing was gained for right: no trial beat the given settings",
        "right against lost: better",
        "right-tuned against lost-tuned: better",
        "right-swept against lost-tuned, by neighborhoods.turn.to: worse at 1, 50.",
    ):
        assert words in done.stdout
    files = [
        tomllib.loads(Path(f"out/best{end}.toml").read_text()) for end in ("", "-lost", "-right")
    ]
    assert [tables["neighborhoods"][0]["to"] for tables in files] == [10, 5, 10]


@pytest.mark.parametrize("module", ["optuna", "sklearn", "tomli_w"])
def test_a_missing_extra_is_named_with_its_command(env, module):
    write(f"site/{module}.py", "raise ImportError")
    done = cli("tune", "in/c.toml", "--out", "out", env=env)
    assert (done.returncode, Path("out").exists()) == (2, False)
    assert "pip install 'heurkit[tune]'" in done.stderr
