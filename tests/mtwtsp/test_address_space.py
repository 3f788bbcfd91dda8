"""A run reserves little more memory than it uses, so that it fits under `ulimit -v`."""

import json
import os
import random
import subprocess
import sys
import tracemalloc

import pytest

import heurkit
from days import working_day
from fleet_days import random_fleet
from heurkit_routing._evaluation.durations.labels import SegmentLabels
from support import COMMAND, write

DURATION = {"problem.objective": "duration"}
DAYS = {
    "tour": lambda size: working_day(1, size, breaks=2),
    "fleet": lambda size: random_fleet(1, size, 4, ["breaks", "shifts"]),
}


def course(path):
    result = heurkit.solve(path, moves=3000, seed=1, settings=DURATION)
    return result.cost, result.solution, result.neighborhoods


@pytest.mark.parametrize("kind", DAYS)
def test_the_sweeps_of_a_chain_reserve_little(kind):
    path = write("day.json", DAYS[kind](120))
    heurkit.solve(path, moves=1, settings=DURATION)
    tracemalloc.start()
    heurkit.solve(path, moves=1, settings=DURATION)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 25e6


@pytest.mark.parametrize("kind", DAYS)
@pytest.mark.parametrize("grows", [False, True])
def test_a_full_store_of_segments_does_not_change_the_course(kind, grows, monkeypatch):
    day, rng = DAYS[kind](30), random.Random(0)
    for job in day["jobs"]:
        job["service"] += rng.random()  # so that even the order of the sums must be the same
    expected, sweeps, make = course(path := write("day.json", day)), [], SegmentLabels.__init__

    def cramped(self, *arguments, **keywords):
        make(self, *arguments, **keywords)
        self.last_start, self.store = self.floor + 6, self.store[: 3 * (self.floor + 100)]
        sweeps.append(self)

    monkeypatch.setattr(SegmentLabels, "__init__", cramped)
    if not grows:
        monkeypatch.setattr(SegmentLabels, "grow", lambda self: None)
    assert course(path) == expected
    assert any(one.last_start > one.floor + 6 if grows else one.evictions for one in sweeps)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
def test_under_a_cap_cores_and_threads_reserve_little():
    """With the defaults of OpenBLAS and glibc, this takes 1 GB and more."""
    script = """if True:
        import os, resource, threading
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
        from heurkit._cli import main
        main(["solve", "missing.csv"])
        import numpy
        print(len(os.listdir("/proc/self/task")))
        def size():
            return int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        before, barrier = size(), threading.Barrier(33)
        def work():
            kept = bytes(4000)
            barrier.wait(), barrier.wait()
        for _ in range(32):
            threading.Thread(target=work, daemon=True).start()
        barrier.wait()
        print((size() - before) >> 20)
    """
    env = {k: v for k, v in os.environ.items() if "NUM_THREADS" not in k and "MALLOC" not in k}
    done = subprocess.run([sys.executable, "-c", script], env=env, capture_output=True, timeout=60)
    threads, megabytes = map(int, done.stdout.split())
    assert threads == 1 and megabytes < 100


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
def test_a_large_fleet_is_planned_under_a_cap_of_one_gigabyte():
    path = write("day.json", random_fleet(1, 1000, 200, ["breaks", "shifts"]))
    command = ["sh", "-c", 'ulimit -v 1000000 && exec "$@"', "sh", *COMMAND]
    done = subprocess.run(
        [*command, "solve", path, "--moves", "200", "--json"], capture_output=True
    )
    assert done.returncode in (0, 3), done.stderr
    assert json.loads(done.stdout)["solution"]["routes"]
