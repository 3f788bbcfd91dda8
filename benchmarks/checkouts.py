"""Compares the moves per second of this checkout and another, such as a release's.

Both run at once on one core, so that load on the machine affects both alike, and each is charged
its processor time. Linux only.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

_REPEATS = 5
_SERVER = """
import json, os, sys, time, heurkit

def processor_seconds(config, moves):
    began = time.process_time()
    heurkit.run(config, moves=moves, workers=1)
    return time.process_time() - began

os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
for config, moves in map(json.loads, sys.stdin):
    set_up = processor_seconds(config, 0)
    print(moves / (processor_seconds(config, moves) - set_up), flush=True)
"""
_SINGLE_STOP_MOVES = {
    "neighborhoods": [{"kind": "or-opt", "max_length": 1, "partners": "uniform"}],
    "temperature": {"kind": "geometric", "start": 50.0, "end": 0.5},
    "pressure": {"kind": "constant", "cap": 5.0},
    "search": {"kind": "anneal"},
}
_CASES: dict[str, tuple[dict[str, str], dict[str, Any], int]] = {
    "The `hard` recipe": ({}, {}, 300_000),
    "The same for `duration`": ({"objective": "duration"}, {}, 80_000),
    "The `nearest` recipe": ({"windows": "nearest"}, {}, 100_000),
    "Single-stop moves, `soft`": ({"windows": "soft"}, _SINGLE_STOP_MOVES, 10_000_000),
}
_FLEET_CASES: dict[str, tuple[dict[str, str], dict[str, Any], int]] = {
    "The fleet's recipe": ({}, {}, 100_000)
}


def serve(checkout: Path) -> "subprocess.Popen[str]":
    paths = os.pathsep.join(str(checkout / folder) for folder in ("src", "plugins"))
    return subprocess.Popen(
        [sys.executable, "-c", _SERVER],
        env=os.environ | {"PYTHONPATH": paths},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def race(servers: "list[subprocess.Popen[str]]", config: dict[str, Any], moves: int) -> list[float]:
    """Each server's moves per second. The first call with a config also compiles it."""
    for server in servers:
        print(json.dumps([config, moves]), file=server.stdin, flush=True)
    return [float(server.stdout.readline()) for server in servers if server.stdout]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the other checkout")
    parser.add_argument("instances", type=Path, nargs="+")
    parser.add_argument("--fleets", type=Path, nargs="+", default=[], metavar="FILE")
    arguments = parser.parse_args()
    print("| Instance | Search | This | Other | Ratio |\n|---|---|--:|--:|--:|")
    with serve(Path(__file__).parents[1]) as this, serve(arguments.other) as other:
        for path in (*arguments.instances, *arguments.fleets):
            cases = _FLEET_CASES if path in arguments.fleets else _CASES
            for title, (problem, tables, moves) in cases.items():
                config = {"problem": {"instance": str(path), **problem}, **tables}
                turns = [race([this, other], config, moves) for _ in range(_REPEATS + 1)][1:]
                ratio = statistics.median(mine / theirs for mine, theirs in turns)
                rates = (f"{statistics.median(side):,.0f}" for side in zip(*turns, strict=True))
                print(f"| {path.name} | {title} | {' | '.join(rates)} | {ratio:.3f} |", flush=True)


if __name__ == "__main__":
    main()
