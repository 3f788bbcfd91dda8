"""Time and memory of a whole `heurkit solve` on VROOM files, including input and output."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from peers import vroom_solution
from processes import timed


class Run(NamedTuple):
    left_out: list[int]
    """The ids of those jobs."""
    cost: float
    seconds: float
    megabytes: float | None = None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--time", type=float, default=3, help="that of heurkit's search")
    parser.add_argument("--vroom-time", type=float, help="also run VROOM, with this limit")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--judge", type=Path, help="a script that must confirm heurkit's results")
    arguments = parser.parse_args()
    print("| File | Solver | Priority/jobs left out | Mean cost | Mean time | Most memory |")
    print("|---|---|--:|--:|--:|--:|")
    for path in arguments.files:
        run_heurkit(path, 0.1, 1, None)  # compiles
        seeds = range(1, arguments.seeds + 1)
        runs = [run_heurkit(path, arguments.time, seed, arguments.judge) for seed in seeds]
        print(_row(path, "heurkit", runs), flush=True)
        if arguments.vroom_time:
            print(_row(path, "VROOM", [run_vroom(path, arguments.vroom_time)]), flush=True)


def run_heurkit(path: Path, seconds: float, seed: int, judge: Path | None) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "result.json")
        options = f"--time={seconds}", f"--seed={seed}", "--workers=1", f"--out={out}"
        spent, megabytes = timed("-m", "heurkit", "solve", path, *options)
        if judge:
            subprocess.run([sys.executable, judge, path, out], check=True, stdout=sys.stderr)
        result = json.loads(out.read_text())
    left_out = [stop["id"] for stop in result["solution"]["left_out"]]
    return Run(left_out, result["cost"], spent, megabytes)


def run_vroom(path: Path, seconds: float) -> Run:
    """Run VROOM, and trust the cost that it reports."""
    import vroom

    began = time.perf_counter()
    reply = vroom_solution(vroom.Input.from_json(str(path)), seconds).to_dict()
    left_out = [job["id"] for job in reply["unassigned"]]
    return Run(left_out, reply["summary"]["cost"], time.perf_counter() - began)


def _row(path: Path, solver: str, runs: list[Run]) -> str:
    left_out, costs, seconds, megabytes = zip(*runs, strict=True)
    priority = {job["id"]: job.get("priority", 0) for job in json.loads(path.read_text())["jobs"]}
    losses = sorted({(sum(map(priority.__getitem__, ids)), len(ids)) for ids in left_out})
    lost = ", ".join(f"{total}/{count}" for total, count in losses)
    memory = f"{max(megabytes):,.0f} MB" if all(megabytes) else ""
    return (
        f"| {path.stem} | {solver} | {lost} | {fmean(costs):,.0f} | "
        f"{fmean(seconds):.1f} s | {memory} |"
    )


if __name__ == "__main__":
    main()
