"""Loads in words, with the unit of each dimension."""

import itertools
from collections.abc import Sequence

from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import MAX_VALUE
from heurkit_routing._model.timescale import format_number

_COUNTED = (
    "bag bale barrel basket bin bottle bundle cage can carton case container crate cylinder drum "
    "gallon item keg kilo kilogram liter litre load meter metre order pack package pallet parcel "
    "passenger person piece place position pound roll sack seat skid slot space ton tonne tote "
    "tray trolley tub unit"
)
_SINGULARS = {f"{noun}s": noun for noun in _COUNTED.split()} | {"boxes": "box", "people": "person"}
"""A unit comes from a title in any language, so no rule on endings is safe: see lbs and colis."""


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
        if unit := self[dimension]:
            return _with_unit(_number(amount), unit)
        return " in ".join(filter(None, (_number(amount), self.name(dimension))))

    def load(self, load: Sequence[float], capacity: Sequence[float] = ()) -> str:
        """A whole load: "10 kg, 9 pallets", or with a capacity, "10 of 800 kg, 9 of 12 pallets"."""
        parts = []
        for unit, amount, most in itertools.zip_longest(self, self.padded(load), capacity):
            limit = f" of {_number(most)}" if most is not None and most < MAX_VALUE else ""
            parts.append(_with_unit(f"{_number(amount)}{limit}", unit))
        return ", ".join(parts)


def _with_unit(numbers: str, unit: str) -> str:
    """The unit agrees with the last number: "1 pallet", but "1 of 6 pallets"."""
    words = unit.split()
    if words and numbers.split()[-1] == "1":
        words[-1] = _SINGULARS.get(words[-1], words[-1])
    return " ".join([numbers, *words])


def _number(amount: float) -> str:
    """A small amount, such as a parcel's volume in cubic meters, keeps more decimals."""
    if amount >= MAX_VALUE:
        return "any"
    return f"{amount:.4f}".rstrip("0") if 1e-4 <= amount < 0.1 else format_number(amount)
