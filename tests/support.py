"""Shared by the tests: the real command, random days, and a brute force that uses no heurkit."""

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


def _visit(day, rule, state, there):
    """From the place, the clock, the cost and the time missed so far, to those after a stop."""
    (here, clock, cost, missed), job = state, day["jobs"][there - 1]
    leg = day["matrices"]["car"]["durations"][here][there]
    clock += leg
    ahead = [max(opens - clock, 0) for opens, closes in job["time_windows"] if clock <= closes]
    behind = [clock - closes for _, closes in job["time_windows"] if clock > closes]
    wait, late = min(ahead, default=math.inf), min(behind, default=math.inf)
    if rule == "nearest":
        missed, clock = missed + min(wait, late), clock + (wait if wait <= late else 0)
    else:
        missed, clock = missed + (0 if ahead else late), clock + (wait if ahead else 0)
    return there, clock + job["service"], cost + leg, missed


def _go_home(day, rule, state, left_out):
    here, clock, cost, missed = state
    home = day["matrices"]["car"]["durations"][here][0] if here else 0
    missed += max(0, clock + home - day["vehicles"][0]["time_window"][1])
    if rule == "hard":
        return (math.inf if missed else left_out), cost + home
    return round(missed, 8), cost + home


def score(day, tour, rule):
    """Penalty and cost of a list of job ids."""
    state = 0, day["vehicles"][0]["time_window"][0], 0, 0
    for there in tour:
        state = _visit(day, rule, state, there)
    return _go_home(day, rule, state, len(day["jobs"]) - len(tour))


def brute_force(day, rule):
    """Every order, but for those that begin by missing more than the best one does in all."""

    def best_after(state, rest, best):
        if state[3] > (0 if rule == "hard" else best[0] + 1e-6):
            return best
        if rule == "hard" or not rest:
            best = min(best, _go_home(day, rule, state, len(rest)))
        for there in rest:
            best = best_after(_visit(day, rule, state, there), rest - {there}, best)
        return best

    start = 0, day["vehicles"][0]["time_window"][0], 0, 0
    return best_after(start, {job["id"] for job in day["jobs"]}, (math.inf, math.inf))
