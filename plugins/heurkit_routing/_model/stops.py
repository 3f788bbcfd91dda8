"""The stops of an instance, stored as an array for each attribute."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, overload

import numpy as np

from heurkit import Values
from heurkit_routing._model.attributes import Attribute, Kind, Load
from heurkit_routing._model.stop import Stop

_STORED = Stop.own_attributes() | {"rule_fields": Attribute(Kind.COLUMNS, "", ())}
_NUMERIC = Kind.NUMBER, Kind.DURATION
_RAGGED = Kind.LOAD, Kind.WINDOWS


class Stops(Sequence[Stop]):
    """An immutable sequence that makes each `Stop` when it is asked for.

    An attribute that no stop has takes no memory.
    """

    def __init__(self, stops: Iterable[Stop]) -> None:
        rows = [vars(stop) for stop in stops]
        self._count = len(rows)
        self._arrays: dict[str, Values] = {}
        self._offsets: dict[str, Values] = {}
        """For loads and windows: stop i has the entries from offset i up to offset i + 1."""
        for name, declared in _STORED.items():
            values = [row[name] for row in rows]
            if all(value == declared.default for value in values):
                continue
            if declared.kind in _RAGGED:
                self._offsets[name] = np.cumsum([0, *map(len, values)])
                array = np.array(list(itertools.chain.from_iterable(values)), dtype=np.float64)
            else:
                is_numeric = declared.kind in _NUMERIC and None not in values
                array = np.fromiter(values, np.float64 if is_numeric else object, len(values))
            array.flags.writeable = False
            self._arrays[name] = array

    def column(self, name: str) -> Values:
        """One attribute of every stop. A load has a row for each, filled up with zeros."""
        if (declared := _STORED.get(name)) is None:
            default = Stop.declaration(name).default
            values = (dict(own).get(name, default) for own in self.column("rule_fields"))
            return np.fromiter(values, object, len(self))
        if declared.kind is Kind.LOAD:
            lengths = np.diff(self._offsets.get(name, np.zeros(len(self) + 1, dtype=int)))
            table = np.zeros((len(self), lengths.max(initial=0)))
            table[np.arange(table.shape[1]) < lengths[:, None]] = self._arrays.get(name, ())
            return table
        if name in self._arrays and name not in self._offsets:
            return self._arrays[name]
        is_numeric = declared.kind in _NUMERIC and declared.default is not None
        stored = self._values(name, 0, len(self))
        return np.fromiter(stored, np.float64 if is_numeric else object, len(self))

    def given_fields(self) -> set[str]:
        """The fields of rules that some stop has."""
        return {name for own in self._arrays.get("rule_fields", ()) for name, _ in own}

    def load_bound(self) -> Load:
        """An upper bound on what any route has on board, by dimension."""
        demands, pickups = self.column("demand").T, self.column("pickup").T
        pairs = itertools.zip_longest(demands, pickups, fillvalue=0.0)
        return tuple(float(np.maximum(demand, pickup).sum()) for demand, pickup in pairs)

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> Stop: ...
    @overload
    def __getitem__(self, index: slice) -> list[Stop]: ...
    def __getitem__(self, index: int | slice) -> Stop | list[Stop]:
        if isinstance(index, slice):
            return list(self)[index]
        index = range(len(self))[index]
        return next(self._stops(index, index + 1))

    def __iter__(self) -> Iterator[Stop]:
        return self._stops(0, len(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<{len(self):,} stops>"

    def _stops(self, first: int, stop: int) -> Iterator[Stop]:
        """The values were checked when they came in, so the constructor is bypassed."""
        defaults = {name: declared.default for name, declared in _STORED.items()}
        columns = [self._values(name, first, stop) for name in self._arrays]
        for row in zip(*columns, strict=True):
            made, values = object.__new__(Stop), defaults.copy()
            values.update(zip(self._arrays, row, strict=True))
            object.__setattr__(made, "__dict__", values)
            yield made

    def _values(self, name: str, first: int, stop: int) -> Iterable[Any]:
        if name not in self._arrays:
            return itertools.repeat(_STORED[name].default, stop - first)
        if name not in self._offsets:
            return list(self._arrays[name][first:stop].tolist())
        offsets = self._offsets[name][first : stop + 1]
        array = self._arrays[name][offsets[0] : offsets[-1]]
        entries = tuple(map(tuple, array.tolist()) if array.ndim > 1 else array.tolist())
        return (entries[a:b] for a, b in itertools.pairwise((offsets - offsets[0]).tolist()))
