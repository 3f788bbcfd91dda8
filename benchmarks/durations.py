"""Compares the `duration` objective with `travel`, by the length of the day and by speed."""

import argparse
import statistics
from pathlib import Path

import heurkit
import scoring


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of instances")
    parser.add_argument("--time", type=float, default=1)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    print("| File | Feasible | Day, mean ratio | Worst | Moves a second, ratio |")
    print("|---|--:|--:|--:|--:|")
    every = []
    for path in sorted(arguments.folder.iterdir()):
        runs = [_ratios(path, arguments.time, seed) for seed in range(1, arguments.seeds + 1)]
        print(_row(path.name, runs), flush=True)
        every += runs
    print(_row("All", every))


def _ratios(path: Path, seconds: float, seed: int) -> tuple[float, float]:
    """`duration` over `travel`, for the day's length (NaN unless both are feasible) and speed."""
    day, lengths, speeds = scoring.read(path, "duration"), [], []
    for objective in ("duration", "travel"):
        settings = {"problem.objective": objective}
        result = heurkit.solve(path, time=seconds, seed=seed, workers=1, settings=settings)
        tour = [day.ids.index(stop, 1) for stop in result.solution["tour"]]
        lengths.append(scoring.judge(day, tour)[1])
        speeds.append(result.moves / result.seconds)
    return lengths[0] / lengths[1], speeds[0] / speeds[1]


def _row(name: str, runs: list[tuple[float, float]]) -> str:
    days = [day for day, _ in runs if day == day] or [float("nan")]
    feasible, speed = sum(day == day for day, _ in runs), statistics.fmean(s for _, s in runs)
    return (
        f"| {name} | {feasible} of {len(runs)} | {statistics.fmean(days):.3f} | {max(days):.3f} "
        f"| {speed:.2f} |"
    )


if __name__ == "__main__":
    main()
