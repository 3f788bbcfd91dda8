"""Shared by the tests: the real command, random days, and a brute force that uses no heurkit."""

import itertools
import json
import math
import os
import random
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest

import warm

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
STOPS = ROOT / "configs" / "stops.csv"
COMMAND = [sys.executable, "-m", "heurkit"]
RULES = ["hard", "soft", "nearest"]
ALL_MOVES = [{"kind": kind} for kind in ("2-opt", "or-opt", "swap", "ruin-recreate")]

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the public data is not here")


def start_cli(*arguments, env=None, cwd=".", patches=(), draws=False):
    """The command in a warm process. A comparison's PDFs are left blank unless it `draws`."""
    figures = {} if draws else warm.BLANK_FIGURES
    patches = warm.FORKED_WORKERS | warm.BRIEF_SPEED_TRIAL | figures | dict(patches)
    return warm.start("heurkit", *arguments, env=os.environ | (env or {}), cwd=cwd, patches=patches)


def cli(*arguments, env=None, **options):
    """In a warm process if that is the same, and else as `fresh_cli`."""
    if warm.can_serve(os.environ | (env or {})) and options.keys() <= {"cwd", "patches", "draws"}:
        return start_cli(*arguments, env=env, **options).finish()
    return fresh_cli(*arguments, env=env, **options)


def fresh_cli(*arguments, env=None, patches=(), draws=True, **options):
    """In a new Python, as are its workers. It always draws, and is never patched."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        text=True,
        env=os.environ | (env or {}),
        timeout=240,
        **options,
    )


def cli_json(*arguments, **options):
    done = cli(*arguments, "--json", **options)
    assert done.returncode in (0, 3), done.stderr
    return json.loads(done.stdout)


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, dict):
        content = json.dumps(content)
    path.write_bytes(content if isinstance(content, bytes) else textwrap.dedent(content).encode())
    return path


def install_plugin(name, source, folder="site"):
    """Lay a distribution out by hand, and return the environment in which it is found."""
    write(f"{folder}/{name}.py", source)
    write(f"{folder}/{name}-1.0.dist-info/METADATA", f"Name: {name}\nVersion: 1.0\n")
    write(f"{folder}/{name}-1.0.dist-info/entry_points.txt", f"[heurkit]\n{name} = {name}\n")
    return {"PYTHONPATH": str(Path(folder).resolve()), "PYTHONDONTWRITEBYTECODE": "1"}


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.02)


def random_day(seed, size, metric=False, slack=1.0):
    """VROOM JSON with up to three windows a stop. Unless `metric`, the matrix is arbitrary."""
    rng = random.Random(seed)
    points = [(rng.uniform(0, 40), rng.uniform(0, 40)) for _ in range(size + 1)]
    matrix = [
        [0 if a is b else math.dist(a, b) if metric else rng.randint(1, 40) for b in points]
        for a in points
    ]
    horizon = round(32 * (size + 1) * slack)
    jobs = []
    for node in range(1, size + 1):
        ends = sorted(rng.sample(range(horizon), 2 * rng.randint(1, 3)))
        windows = [ends[index : index + 2] for index in range(0, len(ends), 2)]
        job = {"id": node, "location_index": node, "service": rng.randint(0, 6)}
        jobs.append(job | {"time_windows": windows})
    return {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "time_window": [0, horizon]}],
        "jobs": jobs,
        "matrices": {"car": {"durations": matrix}},
    }


def score(day, tour, rule):
    """Penalty and cost of a list of job ids."""
    matrix, (clock, shift_end) = (
        day["matrices"]["car"]["durations"],
        day["vehicles"][0]["time_window"],
    )
    cost = missed = 0
    for here, there in itertools.pairwise([0, *tour]):
        job = day["jobs"][there - 1]
        cost, clock = cost + matrix[here][there], clock + matrix[here][there]
        ahead = [max(opens - clock, 0) for opens, closes in job["time_windows"] if clock <= closes]
        behind = [clock - closes for _, closes in job["time_windows"] if clock > closes]
        wait, late = min(ahead, default=math.inf), min(behind, default=math.inf)
        if rule == "nearest":
            missed, clock = missed + min(wait, late), clock + (wait if wait <= late else 0)
        else:
            missed, clock = missed + (0 if ahead else late), clock + (wait if ahead else 0)
        clock += job["service"]
    home = matrix[tour[-1]][0] if tour else 0
    missed += max(0, clock + home - shift_end)
    if rule == "hard":
        return (math.inf if missed else len(day["jobs"]) - len(tour)), cost + home
    return round(missed, 8), cost + home


def brute_force(day, rule):
    ids = [job["id"] for job in day["jobs"]]
    for size in range(len(ids), -1, -1):
        best = min(score(day, tour, rule) for tour in itertools.permutations(ids, size))
        if best[0] < math.inf:
            return best
    raise AssertionError("the empty tour is always on time")
