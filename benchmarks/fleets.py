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

import fleet_files
import fleet_scoring
import listing
from fleet_peers import SOLVERS, Outcome, Task
from peers import UNSEEDED
from quality import Run, table

_GRACE_SECONDS = 60
_COMPILE_SECONDS = 300


def main(description: str, listed: Path, solvers: list[str]) -> None:
    """The command line of a benchmark of these solvers on the instances that are `listed`."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("files", type=Path, help=f"their folder, or a CSV in it like {listed.name}")
    parser.add_argument("--sets", nargs="+", help="all, if none is named")
    parser.add_argument("--solvers", nargs="+", choices=solvers, default=solvers)
    parser.add_argument("--times", type=float, nargs="+", default=[1, 3], help="heurkit's")
    parser.add_argument("--peer-times", type=float, nargs="+", default=[30])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--peer-seeds", type=int, help="as many as --seeds, if not given")
    parser.add_argument("--judge", type=Path, help="a script that must confirm heurkit's results")
    parser.add_argument(
        "--out", type=Path, default=Path("results", listed.stem.removeprefix("best-"))
    )
    arguments = parser.parse_args()
    has_list = arguments.files.is_file()
    folder = arguments.folder = arguments.files.parent if has_list else arguments.files
    rows = listing.rows(arguments.files if has_list else listed)
    rows = [row for row in rows if row["set"] in (arguments.sets or [row["set"]])]
    if absent := [row["file"] for row in rows if not (folder / row["file"]).is_file()]:
        sys.exit(f"{folder} lacks {', '.join(absent)}; docs/benchmarks.md says how to fill it")
    arguments.out.mkdir(parents=True, exist_ok=True)
    runs, reached = [], {}
    with (arguments.out / "runs.csv").open("w", newline="", buffering=1) as file:
        csv.writer(file).writerow([*Run._fields, "vehicles", "best_vehicles"])
        for run, vehicles, row in _run_all(arguments, rows):
            csv.writer(file).writerow([*run, vehicles, row["vehicles"]])
            runs.append(run)
            if _fixed_cost(row):
                reached[run] = run.state == "feasible" and vehicles <= int(row["vehicles"])

    def at_best_vehicles(group: list[Run]) -> str:
        own = [reached[run] for run in group if run in reached]
        return f"{sum(own)} of {len(own)}" if own else ""

    more = [("Runs at best known vehicles", at_best_vehicles)] if reached else []
    print("\n".join(table(runs, *more)))


def _fixed_cost(row: dict[str, str]) -> int:
    """The cost of a vehicle in a set that ranks plans by their vehicles first, or else 0."""
    return int(row.get("fixed_cost") or 0)


def _run_all(
    arguments: argparse.Namespace, rows: list[dict[str, str]]
) -> Iterator[tuple[Run, int, dict[str, str]]]:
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
                outcome, state, cost = Outcome({}, math.nan), "no answer", math.nan
            if arguments.judge and outcome.result:
                _confirm(arguments.judge, task, outcome)
            names = row["set"], row["file"], solver
            run = Run(
                *names, task.seconds, task.seed, state, cost, outcome.seconds, float(row["best"])
            )
            yield run, len(outcome.routes), row
    for pool in pools.values():
        pool.terminate()


def _tasks(arguments: argparse.Namespace, row: dict[str, str]) -> Iterator[tuple[str, Task]]:
    given = arguments.folder / row["file"], row["rounding"], _fixed_cost(row)
    fleet, peer_seeds = fleet_files.read(*given), arguments.peer_seeds or arguments.seeds
    for seed in range(1, max(arguments.seeds, peer_seeds) + 1):
        for solver in arguments.solvers:
            if solver == "heurkit":
                seeds, times = arguments.seeds, arguments.times
            else:
                seeds, times = 1 if solver in UNSEEDED else peer_seeds, arguments.peer_times
            if seed <= seeds:
                yield from ((solver, Task(*given, fleet, seconds, seed)) for seconds in times)


def _confirm(judge: Path, task: Task, outcome: Outcome) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (result := Path(folder, "result.json")).write_text(json.dumps(outcome.result))
        command = [sys.executable, judge, task.path, result, "--rounding", task.rounding]
        command += ["--fixed-cost", str(task.fixed_cost)]
        done = subprocess.run(command, capture_output=True, text=True)  # type: ignore[arg-type]
    if done.returncode:
        sys.exit(f"{task.path.name}, seed {task.seed}: {done.stdout}{done.stderr}")


if __name__ == "__main__":
    main(__doc__, listing.BEST_FLEETS, list(SOLVERS))
