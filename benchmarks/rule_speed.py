"""The moves a second that a fleet keeps under a third party's rule."""

import argparse
import functools
import math
import warnings
from pathlib import Path
from typing import Any

import attrs
import numpy as np

import heurkit
from heurkit_routing import Instance, Kind, ProblemData, RouteRule, field, read
from speed import versus

_CHILLED = field("chilled", Kind.FLAG, "Whether the goods must be kept cold.", False)
_Label = tuple[float, float, float]


class _Chill(heurkit.State):
    is_chilled: heurkit.Values
    legs: Any


@attrs.frozen
class OneCompartment(RouteRule):
    """Chilled goods and others do not share a van. A label says which of the two a part has."""

    stop_fields = (_CHILLED,)

    def prepare(self, data: ProblemData) -> heurkit.Values:
        is_chilled = data.by_node("chilled")
        return np.column_stack([is_chilled, data.is_stop & ~is_chilled])

    @heurkit.kernel
    def visit(self, vehicle: int, node: int) -> tuple[float, float]:
        return self.data[node, 0], self.data[node, 1]

    @heurkit.kernel
    def join(self, vehicle: int, a: Any, b: Any, last: int, first: int) -> tuple[float, float]:
        return max(a[0], b[0]), max(a[1], b[1])

    @heurkit.kernel
    def price(self, vehicle: int, label: tuple[float, float]) -> float:
        return math.inf if label[0] and label[1] else 0.0


@attrs.frozen
class ColdRange(RouteRule):
    """Chilled goods ride at most `reach`.

    A label is a part's length, whether it has such goods, and its length up to the last of them.
    """

    stop_fields = (_CHILLED,)
    reach: float = 1e12

    def prepare(self, data: ProblemData) -> _Chill:
        return _Chill(is_chilled=data.by_node("chilled"), legs=data.legs)

    @heurkit.kernel
    def visit(self, vehicle: int, node: int) -> _Label:
        return 0.0, self.data.is_chilled[node], 0.0

    @heurkit.kernel
    def join(self, vehicle: int, a: _Label, b: _Label, last: int, first: int) -> _Label:
        between = a[0] + self.data.legs.distance(vehicle, last, first)
        return between + b[0], max(a[1], b[1]), between + b[2] if b[1] else a[2]

    @heurkit.kernel
    def price(self, vehicle: int, label: _Label) -> float:
        return math.inf if label[2] > self.reach else 0.0


def rate(instance: Instance, rules: list[RouteRule], moves: int) -> float:
    result = heurkit.solve(instance, moves=moves, workers=1, settings={"constraints": rules})
    return result.moves / result.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a fleet")
    parser.add_argument("--reach", type=float, default=60.0, help="a distance that binds")
    parser.add_argument("--moves", type=int, default=300_000, help="for each run")
    given = parser.parse_args()
    warnings.simplefilter("error", heurkit.PlainPythonWarning)
    plain = read(given.file)
    none, third = (
        attrs.evolve(
            plain,
            stops=[
                attrs.evolve(stop, rule_fields={"chilled": is_used and number % 3 == 0})
                for number, stop in enumerate(plain.stops)
            ],
        )
        for is_used in (False, True)
    )
    print("| Rule, against none | Medians | Ratio |\n|---|---|--:|")
    for title, instance, rule in (
        (
            "Two kinds of goods that may not share a van, of which only one occurs",
            none,
            OneCompartment(),
        ),
        ("The same with a third of the stops of the other kind", third, OneCompartment()),
        (
            "A range for chilled goods that never binds, with a distance in each join",
            third,
            ColdRange(),
        ),
        (f"The same with a range of {given.reach:g}", third, ColdRange(reach=given.reach)),
    ):
        ruled = functools.partial(rate, instance, [rule], given.moves)
        versus(title, "moves/s", ruled, functools.partial(rate, plain, [], given.moves))


if __name__ == "__main__":
    main()
