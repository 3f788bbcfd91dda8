"""The multidimensional knapsack: choose the items of most value that fit every capacity."""

import json
from pathlib import Path
from typing import Any, Self

import attrs
import numpy as np

import heurkit
from heurkit import Random, Solution, Values


class Items(heurkit.State):
    values: Values
    weights: Values
    """A row a capacity, and a column an item."""
    capacities: Values


@attrs.frozen
class Knapsack(heurkit.Problem):
    """Cost is minus the value taken. Penalty is the total weight over the capacities."""

    kind = "knapsack"
    encoding = "bits"

    instance: Path | None = heurkit.setting(
        None, "JSON with values, weights and capacities.", instead_of="items"
    )
    items: int = heurkit.setting(20, "Without a file, draw this many items.", minimum=1)

    def prepare(self) -> Items:
        if self.instance is not None:
            return _read(self.instance)
        rng = Random(self.items)
        rows = np.array([[rng.between(1, 99) for _ in range(self.items)] for _ in range(4)], float)
        return Items(values=rows[0], weights=rows[1:], capacities=rows[1:].sum(axis=1) // 2)

    def start(self, rng: Random) -> Values:
        return np.zeros(len(self.data.values), dtype=np.int8)

    @heurkit.kernel
    def score(self, values: Values) -> tuple[float, float]:
        items: Items = self.data
        excess = 0.0
        for row, capacity in enumerate(items.capacities):
            excess += max(0.0, total(items.weights[row], values) - capacity)
        return -total(items.values, values), excess

    # All that follows is optional.

    def describe(self, values: Values) -> dict[str, Any]:
        return {"taken": np.flatnonzero(values).tolist(), "values": values.tolist()}

    def recipe(self) -> dict[str, Any]:
        return {**super().recipe(), "neighborhoods": [{"kind": "flip"}, {"kind": "exchange"}]}

    @classmethod
    def claim(cls, path: Path) -> float:
        return float(path.name.endswith(".knapsack.json"))

    @classmethod
    def examples(cls) -> list[Self]:
        return [cls(items=count) for count in (1, 2, 30)]


@heurkit.kernel
def total(amounts: Values, taken: Values) -> float:
    result = 0.0
    for item, amount in enumerate(amounts):
        result += amount * taken[item]
    return result


def _read(path: Path) -> Items:
    text = heurkit.read_text(path)
    try:
        fields = json.loads(text)
        keys = "values", "weights", "capacities"
        items = Items(**{key: np.array(fields[key], dtype=float) for key in keys})
    except (ValueError, KeyError, TypeError) as error:
        raise heurkit.InputError(f"{path}: needs values, weights and capacities: {error}") from None
    if items.weights.shape != (items.capacities.size, items.values.size) or not items.values.size:
        raise heurkit.InputError(f"{path}: weights needs a row a capacity and a column a value")
    return items


@attrs.frozen
class Flip(heurkit.Neighborhood):
    """Take an item, or put it back."""

    kind = "flip"
    encoding = "bits"

    @heurkit.kernel
    def propose(self, solution: Solution, rng: Random) -> None:
        item = rng.below(len(solution.values))
        solution.values[item] = 1 - solution.values[item]


@attrs.frozen
class Exchange(heurkit.Neighborhood):
    """Take one item in place of another."""

    kind = "exchange"
    encoding = "bits"

    @heurkit.kernel
    def propose(self, solution: Solution, rng: Random) -> None:
        taken = solution.values
        one, other = rng.below(len(taken)), rng.below(len(taken))
        taken[one], taken[other] = taken[other], taken[one]


@heurkit.hookimpl
def heurkit_components() -> list[type]:
    return [Knapsack, Flip, Exchange]
