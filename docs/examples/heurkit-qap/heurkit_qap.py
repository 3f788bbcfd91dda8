"""The quadratic assignment problem: put each unit at a site, so that much flow travels little."""

from pathlib import Path
from typing import Any, Self

import attrs
import numpy as np

import heurkit
from heurkit import Values
from heurkit_permutation import Permutation, PermutationProblem


class Plant(heurkit.State):
    """Sites and units count from 1, as positions and items do."""

    distance: Values
    flow: Values

    @heurkit.kernel
    def term(self, units: Values, site: int, other: int) -> float:
        """What the flow from one site to another costs."""
        return self.distance[site, other] * self.flow[units[site], units[other]]


@attrs.frozen
class Assignment(PermutationProblem):
    """`values[site]` is the unit at that site."""

    kind = "qap"

    instance: Path | None = heurkit.setting(
        None, "A QAPLIB file: the size, then two matrices.", instead_of="sites"
    )
    sites: int = heurkit.setting(12, "Without a file, draw this many sites.", minimum=0)

    def prepare(self) -> Plant:
        if self.instance is not None:
            matrices = _read(self.instance)
        else:
            matrices = np.random.default_rng(self.sites).integers(0, 10, (2, *[self.sites] * 2))
        distance, flow = np.pad(matrices.astype(float), ((0, 0), (1, 0), (1, 0)))
        return Plant(distance=distance, flow=flow)

    def size(self) -> int:
        return len(self.data.flow) - 1

    @heurkit.kernel
    def score(self, values: Values) -> tuple[float, float]:
        plant: Plant = self.data
        cost, site = 0.0, 1
        while values[site] != len(plant.flow):  # the end mark
            cost += plant.term(values, site, site)
            for other in range(1, site):
                cost += plant.term(values, site, other) + plant.term(values, other, site)
            site += 1
        return cost, 0.0

    # All that follows is optional.

    def solution(self, values: Values) -> Permutation:
        layout = Layout(values)
        layout.problem = self
        return layout

    def recipe(self) -> dict[str, Any]:
        return {**super().recipe(), "neighborhoods": [{"kind": "swap", "partners": "uniform"}]}

    @classmethod
    def claim(cls, path: Path) -> float:
        return float(path.name.endswith((".qap", ".qap.dat")))

    @classmethod
    def examples(cls) -> list[Self]:
        return [cls(sites=count) for count in (0, 1, 2, 7)]


class Layout(Permutation):
    """Prices a move by the sites whose unit it changes: a swap in linear time, not quadratic."""

    @heurkit.kernel
    def price_draft(self) -> float:
        plant: Plant = self.problem.data
        old, new, change = self.values, self.draft, 0.0
        for site in range(self.first, self.stop):
            if new[site] != old[site]:
                for other in range(1, self.size + 1):
                    change += plant.term(new, site, other) - plant.term(old, site, other)
                    if new[other] == old[other]:  # or else its own turn counts this pair
                        change += plant.term(new, other, site) - plant.term(old, other, site)
        self.new_cost, self.new_penalty = self.cost + change, 0.0
        return self.change()


def _read(path: Path) -> Values:
    text = heurkit.read_text(path)
    try:
        size, *numbers = text.split()
        matrices = np.array(numbers, dtype=float).reshape(2, int(size), int(size))
    except ValueError as error:
        raise heurkit.InputError(f"{path}: needs a size and two square matrices: {error}") from None
    if not np.isfinite(matrices).all():
        raise heurkit.InputError(f"{path}: every number must be finite")
    return matrices


@heurkit.hookimpl
def heurkit_components() -> list[type]:
    return [Assignment]
