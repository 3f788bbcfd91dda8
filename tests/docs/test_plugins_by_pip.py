"""Scaffolds, examples and the tutorial, installed with pip and run through the real command."""

import itertools
import json
import os
import random
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import warm
from support import ROOT, cli, cli_json, fresh_cli, write

EXAMPLES = ROOT / "docs" / "examples"


def pip_install(*folders):
    options = [
        "--quiet",
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
        "--upgrade",
        "--target",
        "site",
    ]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *options, *map(str, folders)], check=True
    )
    return {"PYTHONPATH": str(Path("site").resolve())}


def test_the_scaffold_of_each_role_installs_and_runs():
    roles = "neighborhood", "constraint", "rule", "acceptance", "schedule", "search", "problem"
    for role in roles:
        assert cli("new-plugin", f"my-{role}", "--role", role).returncode == 0
    env = pip_install(*(f"./heurkit-my-{role}" for role in roles))
    listed = {
        row["name"]: (row["role"], row["distribution"])
        for row in cli_json("plugins", env=env)["components"]
    }
    for role in roles:
        assert listed[f"my-{role}"] == (role.replace("rule", "constraint"), f"heurkit-my-{role}")
        done = cli(
            "run",
            f"heurkit-my-{role}/config.toml",
            "--debug",
            "--check",
            "--moves=200",
            "--set=engine.samples=50",
            "--json",
            env=env,
        )
        assert f'"my-{role}"' in json.dumps(json.loads(done.stdout)["config"])
    tests = [sys.executable, "-m", "pytest", "-q", "heurkit-my-problem"]
    assert subprocess.run(tests, env=os.environ | env, check=False).returncode == 0


def test_the_tutorial():
    """Its blocks in order: commands are run, and code goes to the file its first line names."""
    env, printed = {}, ""
    for language, block in re.findall(
        r"```(\w+)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text("utf-8"), re.S
    ):
        if language in ("python", "toml"):
            write(block.partition("\n")[0].removeprefix("# "), block)
        elif language == "csv":
            name, _, table = block.partition("\n")
            write(name.removeprefix("# "), table)
        for words in map(str.split, block.splitlines() if language == "sh" else []):
            if words[0] == "pip":
                env = {
                    "PYTHONPATH": str(Path(words[-1]).resolve())
                    + os.pathsep
                    + pip_install(words[-1])["PYTHONPATH"]
                }
            else:
                done = cli(*words[1:], env=env, patches=warm.SHORT_TRIALS)
                assert done.returncode in (0, 3), done.stderr
                printed += done.stdout
    assert "compiles: yes" in printed
    assert re.search(r"with-rotate against plain: ", printed)
    assert "PASSED constraint 'toll'" in printed
    assert re.search(r"\ntoll +20 +0\n", printed)
    assert "PASSED constraint 'apart'" in printed
    assert "food and chemicals would share a van" in " ".join(printed.split())
    assert "4 of 4 stops served" in printed


def test_the_examples_install_and_the_knapsack_reaches_the_optimum():
    env = pip_install(*EXAMPLES.iterdir())
    for name in ("qap", "spacing"):
        config = EXAMPLES / f"heurkit-{name}" / "config.toml"
        options = "--debug", "--check", "--moves=60", "--set=engine.samples=5"
        assert f'"kind": "{name}"' in json.dumps(
            cli_json("run", config, *options, env=env)["config"]
        )
    exchange = EXAMPLES / "heurkit-string-exchange" / "config.toml"
    result = cli_json("run", exchange, "--debug", "--check", "--moves", 2000, env=env)
    assert result["neighborhoods"][0]["improving"] > 0

    for seed, pressure in enumerate(["exponential", "constant", "adaptive"]):
        values, *weights = np.reshape(random.Random(seed).choices(range(1, 50), k=48), (4, 12))
        capacities = np.sum(weights, axis=1) // 2
        choices = np.array(list(itertools.product((0, 1), repeat=12)))
        best = (choices[(choices @ np.transpose(weights) <= capacities).all(axis=1)] @ values).max()
        arrays = {"values": values, "weights": weights, "capacities": capacities}
        path = write(
            "k.knapsack.json", {key: np.array(array).tolist() for key, array in arrays.items()}
        )
        settings = (
            "--set",
            f"pressure.kind={pressure}",
            "--set",
            "pressure.cap=5",
            "--moves",
            200_000,
        )
        result = cli_json("solve", path, *settings, env=env)
        assert (result["cost"], result["feasible"]) == (pytest.approx(-best), True)

    done = cli("compare", EXAMPLES / "heurkit-knapsack" / "sa-vs-ca.toml", env=env)
    assert "ca against sa" in done.stdout
    assert fresh_cli("check", "knapsack", env=env).stdout.startswith("PASSED")
