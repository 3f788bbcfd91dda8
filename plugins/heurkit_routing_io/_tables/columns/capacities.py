"""Pairs the vehicles' capacities with the orders' loads, a pair for each dimension.

A number is a capacity only if some load measures the same thing. Columns that are left over on
both sides, and that would limit the plan if they were a pair, get a question.
"""

import itertools
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._tables.cells.terms import contains_term, strip_terms
from heurkit_routing_io._tables.cells.words import WORDS
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import amounts_in, holds_flags
from heurkit_routing_io._tables.columns.loads import (
    map_loads,
    measure,
    measure_the_same,
    names_goods,
    subject,
    titled_loads,
    warn_of_order,
)
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.questions import Answer

_MOST_ANSWERS = 4


class _Pair(NamedTuple):
    load: Column
    capacity: Column

    def __str__(self) -> str:
        return f"{quoted(self.capacity.label)} limits {quoted(self.load.label)}"

    @property
    def likeness(self) -> tuple[bool, bool, bool]:
        """Whether both measure the same, and then two signs that tell such pairs apart."""
        is_alike = measure_the_same(*self)
        is_same = subject(self.load) == subject(self.capacity)
        return is_alike, is_alike and self.capacity.is_about("limit"), is_alike and is_same

    @property
    def clashes(self) -> bool:
        return measure(self.load).clashes_with(measure(self.capacity))

    def amounts(self) -> tuple[list[float], list[float]]:
        """The loads and the capacities, in one unit."""
        try:
            factor = measure(self.load).factor_to(measure(self.capacity))
        except CellError:
            factor = 1.0
        return [factor * amount for amount in amounts_in(self.load)], amounts_in(self.capacity)


def titled_capacities(vehicles: TableContext) -> list[Column]:
    """The columns of capacities for goods: those that the settings name, or else by title."""

    def is_titled(column: Column) -> bool:
        is_bare_limit = column.is_about("limit") and not subject(column)
        is_implied = amounts_in(column) and (is_bare_limit or names_goods(column))
        return bool(is_implied) or not {*WORDS["keywords"]["capacity"]}.isdisjoint(
            column.title.words
        )

    titled = filter(is_titled, vehicles.unread())
    found = [column for column in titled if not column.is_about("no_goods")]
    return vehicles.mapping.chosen.get("capacity") or found


class CapacityMatcher:
    """Maps the capacities of a table of vehicles, and the loads of a table of stops."""

    def __init__(self, stops: TableContext, vehicles: TableContext) -> None:
        self._stops, self._vehicles = stops, vehicles
        titled = titled_loads(stops)
        self._role = "pickup" if titled["pickup"] and not titled["demand"] else "demand"
        self._pickups = titled["pickup"] if self._role == "demand" else []
        self._loads, self._capacities = titled[self._role], titled_capacities(vehicles)
        self._has_named_loads = self._role in stops.mapping.chosen

    def match(self) -> None:
        pairs = self._named_pairs() or self._titled_pairs()
        pairs.sort(key=lambda pair: self._capacities.index(pair.capacity))
        capacities = list(dict.fromkeys(pair.capacity for pair in pairs))
        self._vehicles.mapping.attributes["capacity"] = capacities
        map_loads(self._role, [pair.load for pair in pairs], len(capacities), self._stops)
        if capacities and self._pickups:
            self._map_pickups(capacities)
        for pair in pairs if capacities[1:] else ():
            self._ask_if_too_small(pair, pairs)
        self._ask_about_the_rest(pairs)
        self._ask_if_on_board(pairs)

    def _named_pairs(self) -> list[_Pair]:
        """The pairs, if the settings name the loads and leave no doubt about the capacities."""
        is_named = "capacity" in self._vehicles.mapping.chosen
        if not self._has_named_loads or not (is_named or len(self._capacities) == 1):
            return []
        map_loads(self._role, self._loads, len(self._capacities), self._stops)
        return list(map(_Pair, self._loads, itertools.cycle(self._capacities)))

    def _titled_pairs(self) -> list[_Pair]:
        """The pairs that measure the same, and then those that are left, if that is safe."""
        alike = [one for one in _all_pairs(self._loads, self._capacities) if one.likeness[0]]
        taken = {column for pair in alike for column in pair}
        loads, capacities = _except(taken, self._loads), _except(taken, self._capacities)
        if len(self._capacities) == 1:
            loads = [one for one in loads if one.title.words == [self._role]][:1] or loads
        rest = list(map(_Pair, loads, capacities)) if len(loads) == len(capacities) else []
        if not self._has_named_loads and any(pair.clashes for pair in rest):
            rest = []
        if alike:  # by elimination, if one title of the last pair says nothing of its own
            is_safe = len(rest) == 1 and not all(map(subject, rest[0]))
            return _unrivaled(alike) + rest * is_safe
        if rest[1:] and not self._has_named_loads:
            warn_of_order(self._role, loads, self._stops)
        return rest

    def _map_pickups(self, capacities: list[Column]) -> None:
        pairs = _unrivaled(
            [one for one in _all_pairs(self._pickups, capacities) if one.likeness[0]]
        )
        pairs.sort(key=lambda pair: capacities.index(pair.capacity))
        is_clear = len(pairs) == len(capacities) and "pickup" not in self._stops.mapping.chosen
        pickups = [pair.load for pair in pairs] if is_clear else self._pickups
        map_loads("pickup", pickups, len(capacities), self._stops)

    def _ask_if_too_small(self, pair: _Pair, pairs: list[_Pair]) -> None:
        loads, limits = pair.amounts()
        is_named = pair.capacity in self._vehicles.mapping.named
        if loads and limits and statistics.median(loads) > max(limits) and not is_named:
            doubt = f"is too small for most of {quoted(pair.load.label)}, so it may be no capacity"
            self._vehicles.ask(pair.capacity, doubt, self._answer("To keep to it", pairs))

    def _ask_about_the_rest(self, pairs: list[_Pair]) -> None:
        """Ask about the likeliest pairs among the numbers that are not read."""
        taken = {column for pair in pairs for column in pair}
        loads = _except(taken, [*self._loads, *filter(_may_be_amounts, self._stops.unread())])
        limits = _except(
            taken, [*self._capacities, *filter(_may_be_amounts, self._vehicles.unread())]
        )
        doubts = [one for one in _all_pairs(loads, limits) if self._is_plausible(one, bool(pairs))]
        if not doubts and not pairs:  # the capacities measure other things than the loads
            doubts = _all_pairs(self._loads, self._capacities)
        if not doubts:
            return
        alike = [one for one in doubts if one.likeness[0]]
        choices = [[one] for one in alike or doubts][:_MOST_ANSWERS]
        if together := _unrivaled(alike):
            choices = [together]
        elif len({one.capacity for one in alike}) == 1 and alike[1:] and not pairs:
            choices.insert(0, alike)
        answers = (self._answer(f"If {some(new, 8)}", [*pairs, *new]) for new in choices)
        first, *others = dict.fromkeys(pair.capacity for new in choices for pair in new)
        doubt = "may be a capacity"
        if doubts[0].clashes:
            quantities = [measure(column).quantity for column in doubts[0]]
            doubt = (
                f"holds {quantities[1]}, but {quoted(doubts[0].load.label)} holds {quantities[0]}"
            )
        self._vehicles.ask(first, doubt, *answers, also=others)

    def _is_plausible(self, pair: _Pair, has_pairs: bool) -> bool:
        is_load, is_capacity = pair.load in self._loads, pair.capacity in self._capacities
        if pair.clashes or holds_flags(pair.capacity):
            return False
        if holds_flags(pair.load):  # a count that is 0 or 1 in every row
            return pair.likeness[1]
        if pair.likeness[0] or (is_capacity and (is_load or not has_pairs)):
            return True
        loads, limits = pair.amounts()
        would_bind = loads and limits and min(limits) < sum(loads) and max(loads) <= max(limits)
        return bool(would_bind) and (is_load or is_capacity or not has_pairs)

    def _ask_if_on_board(self, pairs: list[_Pair]) -> None:
        """Ask about a second amount of the same goods, which is within the capacity."""
        for column, pair in itertools.product(self._vehicles.unread(), pairs):
            amounts, limits = amounts_in(column), amounts_in(pair.capacity)
            is_within = any(amounts) and limits and max(amounts) <= max(limits)
            is_goods = measure_the_same(pair.load, column) or "load" in column.title.words
            is_titled = column.is_about("current") or column in self._capacities
            if is_within and is_goods and is_titled and column not in self._vehicles.in_question:
                doubt = f"may be on board already. If so, take it off {quoted(pair.capacity.label)}"
                self._vehicles.ask(column, doubt)

    def _answer(self, reading: str, pairs: Sequence[_Pair]) -> Answer:
        loads = self._stops.naming(self._role, *(pair.load for pair in pairs))
        capacities = dict.fromkeys(pair.capacity for pair in pairs)
        if len(capacities) < len(pairs):
            reading = f"If {quoted(pairs[0].capacity.label)} limits the sum of these"
        return Answer(reading, loads | self._vehicles.naming("capacity", *capacities))


def _all_pairs(loads: Iterable[Column], capacities: Iterable[Column]) -> list[_Pair]:
    return list(itertools.starmap(_Pair, itertools.product(loads, capacities)))


def _except(taken: set[Column], columns: Iterable[Column]) -> list[Column]:
    return [column for column in dict.fromkeys(columns) if column not in taken]


def _unrivaled(pairs: list[_Pair]) -> list[_Pair]:
    """The likeliest pair of each load, unless it ties, or another load has the same capacity."""
    likeness = {pair: pair.likeness for pair in pairs}
    best = {
        one.load: max(likeness[pair] for pair in pairs if pair.load is one.load) for one in pairs
    }
    # Of two stated limits, such as a payload and a maximum weight, the closer title is no surer.
    pairs = [
        pair
        for pair in pairs
        if likeness[pair] == best[pair.load]
        or (likeness[pair][1] and measure(pair.load).quantity == "weight")
    ]
    uses = Counter(column for pair in pairs for column in pair)
    return [pair for pair in pairs if uses[pair.load] == uses[pair.capacity] == 1]


def _may_be_amounts(column: Column) -> bool:
    """Whether a column holds numbers that are not known to be ids, times, money or the like."""
    amounts = sorted(amounts_in(column))
    is_numbering = len(amounts) > 2 and all(b - a == 1 for a, b in itertools.pairwise(amounts))
    words = strip_terms(column.label, "amount_filler")
    is_other = bool(not words or column.title.role)
    is_other |= contains_term(words, "harmless", "duration", "time")
    is_other |= column.is_about("no_goods", "descriptive")
    return any(amounts) and not (is_numbering or is_other)
