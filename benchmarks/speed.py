"""Speed, each figure as a ratio to a peer that is measured in the same run."""

import argparse
import functools
import itertools
import json
import random
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import attrs

import heurkit
import scoring
from heurkit_mtwtsp import MtwTsp
from heurkit_permutation import Permutation, PermutationNeighborhood

_HOT, _COLD, _PRESSURE = 50.0, 0.5, 5.0
_REPEATS = 5
_PAIRS = 20


@attrs.frozen
class CopiedSwap(PermutationNeighborhood):
    """`swap`, as a third party would write it."""

    @heurkit.kernel
    def propose(self, tour: Permutation, rng: heurkit.Random) -> None:
        if tour.last >= 2:
            one = tour.pick(rng)
            tour.swap(one, tour.pick(rng) if rng.chance(0.1) else tour.partner(one, rng))


@attrs.frozen
class PlainShift(PermutationNeighborhood):
    def propose(self, tour: Permutation, rng: heurkit.Random) -> None:
        tour.move(tour.pick(rng), 1, rng.below(tour.last + 1))


def heurkit_rate(path: Path, neighborhood: Any, moves: int) -> float:
    config = {
        "problem": {"kind": "mtw-tsp", "instance": path, "windows": "soft"},
        "neighborhoods": [neighborhood],
        "temperature": {"kind": "geometric", "start": _HOT, "end": _COLD},
        "pressure": {"kind": "constant", "cap": _PRESSURE},
        "search": {"kind": "anneal"},
    }
    with warnings.catch_warnings(action="ignore", category=heurkit.PlainPythonWarning):
        result = heurkit.run(config, moves=moves, workers=1)
    return result.moves / result.seconds


def simanneal_rate(path: Path, moves: int) -> float:
    """simanneal's moves per second, for the same move, objective and cooling, copying by slice."""
    from simanneal import Annealer

    day = scoring.read(path)
    travel, windows = day.travel.tolist(), [own[0] for own in day.windows]

    class Tour(Annealer):  # type: ignore[misc]
        copy_strategy, Tmax, Tmin, steps, updates = "slice", _HOT, _COLD, moves, 0

        def move(self) -> None:
            stop = self.state.pop(random.randrange(len(self.state)))
            self.state.insert(random.randrange(len(self.state) + 1), stop)

        def energy(self) -> float:
            here, clock, cost, late = 0, windows[0][0], 0.0, 0.0
            for there in (*self.state, 0):
                leg, (opens, closes) = travel[here][there], windows[there]
                here, clock, cost = there, clock + leg, cost + leg
                if clock < opens:
                    clock = opens
                elif clock > closes:
                    late += clock - closes
            return cost + _PRESSURE * late

    annealer = Tour(random.sample(range(1, len(travel)), len(travel) - 1))
    began = time.perf_counter()
    annealer.anneal()
    return moves / (time.perf_counter() - began)


def solve_rate(path: Path, seconds: float, workers: int) -> float:
    result = heurkit.solve(path, time=seconds, workers=workers)
    return result.moves / result.seconds


def precedence_rate(path: Path, pairs: list[tuple[Any, Any]]) -> float:
    constraints = [{"kind": "precedence", "pairs": pairs}] if pairs else []
    result = heurkit.run(
        {"problem": {"instance": path}, "constraints": constraints}, time=2, workers=1
    )
    if not result.feasible:
        sys.exit(f"{path}: no feasible tour was found")
    return result.moves / result.seconds


def binding_pairs(path: Path) -> list[tuple[Any, Any]]:
    """Precedence pairs that some feasible tour satisfies, and the best tour violates."""
    best = heurkit.solve(path, moves=500_000).solution["tour"]
    hot = {
        "temperature": {"kind": "constant", "start": {"units": 3}},
        "pressure.start": 1e6,
        "pressure.cap": 1e6,
    }
    other = heurkit.solve(path, moves=20_000, settings=hot).solution["tour"]
    pairs = itertools.combinations(other, 2)
    broken = [(first, second) for first, second in pairs if best.index(first) > best.index(second)]
    return random.Random(1).sample(broken, _PAIRS)


def reading_seconds_per_mb(path: Path) -> float:
    began = time.perf_counter()
    MtwTsp(instance=path).prepare()
    return (time.perf_counter() - began) / (path.stat().st_size / 1e6)


def versus(title: str, unit: str, first: Callable[[], float], second: Callable[[], float]) -> None:
    """Print the ratio of two measurements, alternated so that machine load affects both."""
    pairs = [(first(), second()) for _ in range(_REPEATS + 1)][1:]
    mine, theirs = (statistics.median(side) for side in zip(*pairs, strict=True))
    shown = [f"{value:,.0f}" if value > 100 else f"{value:.3g}" for value in (mine, theirs)]
    print(f"| {title} | {shown[0]} and {shown[1]} {unit} | {mine / theirs:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("single", type=Path, help="a TSPTW matrix file")
    parser.add_argument("small", type=Path, help="VROOM JSON with about 200 stops")
    parser.add_argument("large", type=Path, help="VROOM JSON with about 2,000 stops")
    files = parser.parse_args()
    call = functools.partial
    rate, peer = call(heurkit_rate, files.single), call(simanneal_rate, files.single, 50_000)
    shift = {"kind": "or-opt", "max_length": 1, "partners": "uniform"}
    small, large = (
        len(json.loads(path.read_text())["jobs"]) for path in (files.small, files.large)
    )
    print("| Measure | Medians | Ratio |\n|---|---|--:|")
    unit = "moves/s"
    versus("Single-stop moves, against simanneal", unit, call(rate, shift, 10**7), peer)
    versus(
        "The same in plain Python, against simanneal", unit, call(rate, PlainShift(), 10**5), peer
    )
    swaps = (call(rate, swap, 10**7) for swap in (CopiedSwap(), {"kind": "swap"}))
    versus("A third party's swap, against the built-in", unit, *swaps)
    held, free = (
        call(precedence_rate, files.single, own) for own in (binding_pairs(files.single), [])
    )
    versus(f"The recipe with {_PAIRS} pairs of `precedence`, against none", unit, held, free)
    versus("Two workers, against one", unit, *(call(solve_rate, files.small, 2, n) for n in (2, 1)))
    sizes = (call(solve_rate, path, 4, 1) for path in (files.small, files.large))
    versus(f"solve at {small:,} stops, against {large:,}", unit, *sizes)
    readings = (call(reading_seconds_per_mb, path) for path in (files.large, files.small))
    versus(f"Reading {large:,} stops, against {small:,}", "s/MB", *readings)


if __name__ == "__main__":
    main()
