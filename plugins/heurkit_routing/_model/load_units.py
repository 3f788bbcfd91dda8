"""Loads in words, with the unit of each dimension."""

import itertools
from collections.abc import Sequence

from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import MAX_VALUE
from heurkit_routing._model.timescale import format_number


class LoadUnits(tuple[str, ...]):
    """The unit of each dimension of an instance's loads, or "" where it has none."""

    @classmethod
    def of(cls, instance: Instance) -> "LoadUnits":
        capacities = (len(vehicle.capacity) for vehicle in instance.vehicles)
        count = max(len(instance.stops.load_bound()), *capacities)
        return cls((*instance.load_units, *[""] * count)[:count])

    def padded(self, load: Sequence[float]) -> list[float]:
        """A load with an amount in every dimension."""
        return [*load, *itertools.repeat(0.0, len(self) - len(load))]

    def name(self, dimension: int) -> str:
        """The unit, or else the dimension's number. A sole dimension needs no number."""
        return self[dimension] or (f"dimension {dimension + 1}" if self[1:] else "")

    def amount(self, dimension: int, amount: float) -> str:
        """An amount in one dimension: "9 pallets", "9 in dimension 2" or "9"."""
        link = " " if self[dimension] else " in "
        return link.join(filter(None, (_number(amount), self.name(dimension))))

    def load(self, load: Sequence[float], capacity: Sequence[float] = ()) -> str:
        """A whole load: "10 kg, 9 pallets", or with a capacity, "10 of 800 kg, 9 of 12 pallets"."""
        parts = []
        for unit, amount, most in itertools.zip_longest(self, self.padded(load), capacity):
            limit = f" of {_number(most)}" if most is not None and most < MAX_VALUE else ""
            parts.append(f"{_number(amount)}{limit} {unit}".strip())
        return ", ".join(parts)


def _number(amount: float) -> str:
    """A small amount, such as a parcel's volume in cubic meters, keeps more decimals."""
    if amount >= MAX_VALUE:
        return "any"
    return f"{amount:.4f}".rstrip("0") if 1e-4 <= amount < 0.1 else format_number(amount)
