"""Moves a second in this checkout against another, such as a release's, side by side.

Each runs in a process of its own. They take short turns, so that a busy spell of the machine falls
on both, and the figure is the median ratio of the turns.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

_TURNS = 41
_SERVER = """
import json, sys, heurkit
for line in sys.stdin:
    result = heurkit.run(json.loads(line), workers=1)
    print(result.moves / result.seconds, flush=True)
"""
_SINGLE_STOP_MOVES = {
    "neighborhoods": [{"kind": "or-opt", "max_length": 1, "partners": "uniform"}],
    "temperature": {"kind": "geometric", "start": 50.0, "end": 0.5},
    "pressure": {"kind": "constant", "cap": 5.0},
    "search": {"kind": "anneal"},
    "stop": {"moves": 2_000_000},
}
_CASES: dict[str, tuple[str, dict[str, Any]]] = {
    "The `hard` recipe": ("hard", {"stop": {"moves": 50_000}}),
    "The `nearest` recipe": ("nearest", {"stop": {"moves": 20_000}}),
    "Single-stop moves, `soft`": ("soft", _SINGLE_STOP_MOVES),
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


def rate(server: "subprocess.Popen[str]", config: dict[str, Any]) -> float:
    assert server.stdin and server.stdout
    print(json.dumps(config), file=server.stdin, flush=True)
    return float(server.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the other checkout")
    parser.add_argument("instances", type=Path, nargs="+")
    arguments = parser.parse_args()
    print("| Instance | Search | This | Other | Ratio |\n|---|---|--:|--:|--:|")
    with serve(Path(__file__).parents[1]) as this, serve(arguments.other) as other:
        for path in arguments.instances:
            for title, (rule, tables) in _CASES.items():
                config = {"problem": {"instance": str(path), "windows": rule}, **tables}
                turns = [(rate(this, config), rate(other, config)) for _ in range(_TURNS)]
                ratio = statistics.median(mine / theirs for mine, theirs in turns)
                rates = (f"{statistics.median(side):,.0f}" for side in zip(*turns, strict=True))
                print(f"| {path.name} | {title} | {' | '.join(rates)} | {ratio:.3f} |", flush=True)


if __name__ == "__main__":
    main()
