"""Tour quality against time: heurkit and its peers, in turn, on one core."""

import argparse
import csv
import importlib.util
import math
import multiprocessing
import statistics
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

import listing
import scoring
from peers import SOLVERS, TRAVEL_ONLY, UNSEEDED, WITHOUT_WINDOWS

_MODULES = {
    "heurkit": "heurkit",
    "PyVRP": "pyvrp",
    "OR-Tools": "ortools",
    "VROOM": "vroom",
    "LKH": "elkai",
}
_GRACE_SECONDS = 60
_AT_BEST = 0.005
"""The tolerance for reaching a best known cost, which is published to two decimals."""


class Run(NamedTuple):
    folder: str
    file: str
    solver: str
    limit: float
    seed: int
    state: str
    cost: float
    seconds: float
    best: float


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", help="folders of instances")
    parser.add_argument(
        "--best", type=Path, default=listing.BEST, help="a CSV with file, and best or the objective"
    )
    parser.add_argument("--objective", choices=["travel", "finish", "duration"], default="travel")
    parser.add_argument("--out", type=Path, default=Path("results/quality"))
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument(
        "--times", type=float, nargs="+", default=[0.2, 0.5, 1, 5], help="heurkit's"
    )
    parser.add_argument("--peer-times", type=float, nargs="+", default=[1, 5])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first-seed", type=int, default=1)
    arguments = parser.parse_args()
    if absent := [str(folder) for folder in arguments.folders if not folder.is_dir()]:
        sys.exit(f"{', '.join(absent)}: no such folder; docs/benchmarks.md says how to fill it")
    if arguments.objective != "travel":
        arguments.solvers = [name for name in arguments.solvers if name not in TRAVEL_ONLY]
    rows = listing.rows(arguments.best)
    known = _known(rows, arguments.objective)
    for folder in arguments.folders:
        _mention_absent_files(folder, rows)
    if missing := [
        name for name in arguments.solvers if not importlib.util.find_spec(_MODULES[name])
    ]:
        sys.exit(f"{', '.join(missing)}: not installed; run pip install '.[benchmark]'")
    runs = _with_best(list(_run_all(arguments, known)), known)
    if not runs:
        sys.exit("no file suits these solvers; docs/benchmarks.md says how to fill the folders")
    arguments.out.mkdir(parents=True, exist_ok=True)
    with (arguments.out / "runs.csv").open("w", newline="") as file:
        csv.writer(file).writerows([Run._fields, *runs])
    print("\n".join(table(runs)))
    plot(runs).savefig(arguments.out / "gap-against-time.png", dpi=110)


def _known(rows: list[dict[str, str]], objective: str) -> dict[str, float]:
    """The best costs by file name. A file that is listed without one has NaN, and is not run."""
    column = "best" if objective == "travel" and "best" in rows[0] else objective
    return {Path(row["file"]).name: float(row[column] or "nan") for row in rows}


def _mention_absent_files(folder: Path, rows: list[dict[str, str]]) -> None:
    listed = {Path(row["file"]).name for row in rows if row.get("set") == folder.name}
    if absent := sorted(listed - {path.name for path in folder.iterdir()}):
        print(f"{folder} lacks {', '.join(absent)}, so its means will differ", file=sys.stderr)


def _run_all(arguments: argparse.Namespace, known: dict[str, float]) -> Iterator[Run]:
    """Run each solver in its own process, which is replaced if it overruns badly."""
    paths = [path for folder in arguments.folders for path in sorted(folder.iterdir())]
    paths = [path for path in paths if not math.isnan(known.get(path.name, 0))]
    context = multiprocessing.get_context("spawn")
    for solver in arguments.solvers:
        limits = arguments.times if solver == "heurkit" else arguments.peer_times
        count = 1 if solver in UNSEEDED else arguments.seeds
        seeds = range(arguments.first_seed, arguments.first_seed + count)
        pool = context.Pool(1)
        for path in paths:
            day = scoring.read(path, arguments.objective)
            if solver in WITHOUT_WINDOWS and day.has_windows:
                continue
            print(solver, path.name, file=sys.stderr)
            for limit, seed in ((limit, seed) for limit in limits for seed in seeds):
                call = pool.apply_async(SOLVERS[solver], (path, day, limit, seed))
                try:
                    tour, seconds = call.get(limit + _GRACE_SECONDS)
                    state, cost = scoring.judge(day, tour)
                except multiprocessing.TimeoutError:
                    pool.terminate()
                    pool, state, cost, seconds = context.Pool(1), "no answer", math.nan, math.nan
                yield Run(
                    path.parent.name, path.name, solver, limit, seed, state, cost, seconds, math.nan
                )
        pool.terminate()


def _with_best(runs: list[Run], known: dict[str, float]) -> list[Run]:
    """Give each run the best known cost, or else the best that any run found."""
    best: dict[str, float] = defaultdict(lambda: math.inf)
    for run in runs:
        if run.state == "feasible":
            best[run.file] = min(best[run.file], run.cost)
    best.update(known)
    return [run._replace(best=best[run.file]) for run in runs]


def _groups(runs: list[Run]) -> dict[tuple[str, str, float], list[Run]]:
    groups = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.folder):
        groups[run.folder, run.solver, run.limit].append(run)
    return groups


def _mean_gap(runs: list[Run]) -> float:
    gaps = [100 * (run.cost / run.best - 1) for run in runs if run.state == "feasible"]
    return statistics.fmean(gaps) if gaps else math.nan


def table(runs: list[Run], *more: tuple[str, Callable[[list[Run]], str]]) -> Iterator[str]:
    """A Markdown table of results. Its counts are files, averaged over the seeds.

    Each of `more` is a further column: its heading, and its cell for a row's runs.
    """
    headings = "".join(f" {heading} |" for heading, _ in more)
    yield "| Set | Solver | Limit | Time used | Feasible | Mean gap | At best known |" + headings
    yield "|---|---|--:|--:|--:|--:|--:|" + "--:|" * len(more)
    for (folder, solver, limit), group in _groups(runs).items():
        seeds = len({run.seed for run in group})
        feasible = sum(run.state == "feasible" for run in group) / seeds
        at_best = sum(run.cost <= run.best + _AT_BEST for run in group) / seeds
        used = statistics.fmean(run.seconds for run in group)
        yield (
            f"| {folder} | {solver} | {limit:g} s | {used:.2f} s | {feasible:.3g} of "
            f"{len(group) // seeds} | {_mean_gap(group):z.3f}% | {at_best:.3g} |"
        ) + "".join(f" {cell(group)} |" for _, cell in more)


def plot(runs: list[Run]) -> Figure:
    groups = _groups(runs)
    folders = list(dict.fromkeys(folder for folder, _, _ in groups))
    figure = Figure((5.5 * len(folders), 4.2), layout="constrained")
    for axes, folder in zip(
        figure.subplots(1, len(folders), squeeze=False)[0], folders, strict=True
    ):
        for color, solver in enumerate(SOLVERS):
            own = {key[2]: group for key, group in groups.items() if key[:2] == (folder, solver)}
            if not own:
                continue
            shares = [
                statistics.fmean(run.state == "feasible" for run in group) for group in own.values()
            ]
            label = f"{solver}: {shares[-1]:.0%} feasible at {max(own):g} s"
            axes.plot(
                list(own), list(map(_mean_gap, own.values())), "o-", color=f"C{color}", label=label
            )
        limits = sorted({key[2] for key in groups})
        axes.set(
            title=folder,
            xscale="log",
            xlabel="time limit, seconds",
            ylabel="mean gap of feasible tours, %",
        )
        axes.set_yscale("symlog", linthresh=0.01)
        axes.set_xticks(limits, [f"{limit:g}" for limit in limits])
        axes.minorticks_off()
        axes.set_ylim(min(0, 2 * axes.dataLim.y0), max(0.01, 3 * axes.dataLim.y1))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.grid(alpha=0.3)
        axes.legend(fontsize=8)
    return figure


if __name__ == "__main__":
    main()
