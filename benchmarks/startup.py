"""Time spent outside the search: compiling, and reading a large table. Linux only."""

import os
import random
import statistics
import tempfile
from pathlib import Path

from processes import timed

_REPEATS = 5
_STOPS = Path(__file__).parents[1] / "configs" / "stops.csv"
_SEARCH_SECONDS = 3
_PLUGIN = """
import attrs, heurkit, numpy as np
from heurkit_mtwtsp import MtwTsp
from heurkit_permutation import PermutationNeighborhood

@attrs.frozen
class Mine(PermutationNeighborhood):
    @heurkit.kernel
    def propose(self, tour, rng):
        one = tour.pick(rng)
        tour.swap(one, min(tour.last, one + {offset}))

problem = MtwTsp(instance={stops!r})
heurkit.run({{"problem": problem, "neighborhoods": [*problem.recipe()["neighborhoods"], Mine()]}})
"""


def run(*arguments: str | Path, cache: Path) -> tuple[float, float]:
    """The seconds and the megabytes of a Python process on one core, with no other cache."""
    return timed(*arguments, HEURKIT_CACHE=str(cache), TMPDIR=str(cache.parent))


def in_numba_imports(*arguments: str | Path, cache: Path) -> tuple[float, float]:
    """A process's seconds, and their ratio to an import of numba that is timed just before."""
    unit = statistics.median(run("-c", "import numba", cache=cache)[0] for _ in range(3))
    seconds, _ = run(*arguments, cache=cache)
    return seconds, seconds / unit


def edited(folder: Path, offset: str) -> tuple[float, float]:
    (script := folder / "mine.py").write_text(_PLUGIN.format(offset=offset, stops=str(_STOPS)))
    return in_numba_imports(script, cache=folder / "edited")


def large_table(stops: int) -> str:
    """A CSV of stops in a city, of which one in ten has a two-day window."""
    rng, rows = random.Random(1), ["name,lat,lon,service,window", "Depot,60.2,24.9,0,0-60000"]
    for number in range(stops):
        opens = 1000 * rng.randrange(30)
        window = f"{opens}-{opens + 2880}" if rng.random() < 0.1 else ""
        rows.append(
            f"S{number},{rng.uniform(60.1, 60.3):.6f},{rng.uniform(24.7, 25.1):.6f},3,{window}"
        )
    return "\n".join(rows)


def show(title: str, pairs: list[tuple[float, float]], second: str = "{:.1f} imports") -> None:
    seconds, other = (statistics.median(side) for side in zip(*pairs, strict=True))
    print(f"| {title} | {seconds:.1f} s | {second.format(other)} |", flush=True)


def main() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    turns, solve = range(1, _REPEATS + 1), ("-m", "heurkit", "solve")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        show(
            "The first `solve`",
            [in_numba_imports(*solve, _STOPS, cache=folder / f"{n}") for n in turns],
        )
        show("A later one", [in_numba_imports(*solve, _STOPS, cache=folder / "1") for _ in turns])
        vans = *solve, _STOPS, "--set=problem.vehicles=2"
        show(
            "The first for a fleet", [in_numba_imports(*vans, cache=folder / f"{n}") for n in turns]
        )
        show("After an edit of a neighborhood", [edited(folder, f"{n}") for n in range(1, 7)][1:])
        numpy = [edited(folder, f"np.argmax(tour.values[:{n}])") for n in range(1, 7)][1:]
        show("The same, if it needs numba", numpy)
        (table := folder / "large.csv").write_text(large_table(10_000))
        large = *solve, table, f"--time={_SEARCH_SECONDS}", "--set=problem.time_unit=minutes"
        runs = [run(*large, cache=folder / "1") for _ in range(4)][1:]
        outside = [(seconds - _SEARCH_SECONDS, megabytes) for seconds, megabytes in runs]
        show("10,000 stops from a table, less the search", outside, "{:,.0f} MB")


if __name__ == "__main__":
    main()
