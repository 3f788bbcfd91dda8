"""The quality of a fleet's plan against time: heurkit, PyVRP and VROOM, in turn, on one core."""

import argparse
import csv
import json
import math
import multiprocessing
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import fleet_scoring
import listing
from fleet_peers import SOLVERS, Outcome, Task
from peers import UNSEEDED
from quality import Run, table

_GRACE_SECONDS = 60
_COMPILE_SECONDS = 300


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "files", type=Path, help="their folder, or a CSV in it like best-fleets.csv"
    )
    parser.add_argument("--sets", nargs="+", help="all, if none is named")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--times", type=float, nargs="+", default=[1, 3], help="heurkit's")
    parser.add_argument("--peer-times", type=float, nargs="+", default=[30])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--judge", type=Path, help="a script that must confirm heurkit's results")
    parser.add_argument("--out", type=Path, default=Path("results/fleets"))
    arguments = parser.parse_args()
    has_list = arguments.files.is_file()
    folder = arguments.folder = arguments.files.parent if has_list else arguments.files
    rows = listing.rows(arguments.files if has_list else listing.BEST_FLEETS)
    rows = [row for row in rows if row["set"] in (arguments.sets or [row["set"]])]
    if absent := [row["file"] for row in rows if not (folder / row["file"]).is_file()]:
        sys.exit(f"{folder} lacks {', '.join(absent)}; docs/benchmarks.md says how to fill it")
    arguments.out.mkdir(parents=True, exist_ok=True)
    runs = []
    with (arguments.out / "runs.csv").open("w", newline="", buffering=1) as file:
        csv.writer(file).writerow([*Run._fields, "vehicles", "best_vehicles"])
        for run, *vehicles in _run_all(arguments, rows):
            csv.writer(file).writerow([*run, *vehicles])
            runs.append(run)
    print("\n".join(table(runs)))


def _run_all(
    arguments: argparse.Namespace, rows: list[dict[str, str]]
) -> Iterator[tuple[Run, int, str]]:
    """Run the solvers in turn on each file, so that load on the machine affects all alike."""
    context = multiprocessing.get_context("spawn")
    pools = {solver: context.Pool(1) for solver in arguments.solvers}
    for row in rows:
        print(row["file"], file=sys.stderr)
        for solver, task in _tasks(arguments, row):
            grace = _COMPILE_SECONDS if solver == "heurkit" else _GRACE_SECONDS
            try:
                outcome = (
                    pools[solver].apply_async(SOLVERS[solver], (task,)).get(task.seconds + grace)
                )
                state, cost = fleet_scoring.judge(task.fleet, outcome.routes)
            except multiprocessing.TimeoutError:
                pools[solver].terminate()
                pools[solver] = context.Pool(1)
                outcome, state, cost = Outcome([], math.nan), "no answer", math.nan
            if arguments.judge and outcome.result:
                _confirm(arguments.judge, task, outcome)
            names = row["set"], row["file"], solver
            run = Run(
                *names, task.seconds, task.seed, state, cost, outcome.seconds, float(row["best"])
            )
            yield run, len(outcome.routes), row["vehicles"]
    for pool in pools.values():
        pool.terminate()


def _tasks(arguments: argparse.Namespace, row: dict[str, str]) -> Iterator[tuple[str, Task]]:
    path = arguments.folder / row["file"]
    fleet = fleet_scoring.read(path, row["rounding"])
    for seed in range(1, arguments.seeds + 1):
        for solver in (one for one in arguments.solvers if seed == 1 or one not in UNSEEDED):
            for seconds in arguments.times if solver == "heurkit" else arguments.peer_times:
                yield solver, Task(path, row["rounding"], fleet, seconds, seed)


def _confirm(judge: Path, task: Task, outcome: Outcome) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (result := Path(folder, "result.json")).write_text(json.dumps(outcome.result))
        command = [sys.executable, judge, task.path, result, "--rounding", task.rounding]
        done = subprocess.run(command, capture_output=True, text=True)  # type: ignore[arg-type]
    if done.returncode:
        sys.exit(f"{task.path.name}, seed {task.seed}: {done.stdout}{done.stderr}")


if __name__ == "__main__":
    main()
