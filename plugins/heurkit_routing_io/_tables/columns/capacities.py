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
_FEWEST_SHUFFLED_IDS = 6
"""Fewer numbers out of order, such as 3, 4, 2 and 5, may be consecutive by chance."""
_LARGEST_COUNT = 100
_AXES = {"x", "y", "lat", "lon", "lng"}


class _Pair(NamedTuple):
    load: Column
    capacity: Column

    def __str__(self) -> str:
        return f"{quoted(self.capacity.label)} limits {quoted(self.load.label)}"

    @property
    def is_alike(self) -> bool:
        return measure_the_same(self.load, self.capacity)

    @property
    def is_stated(self) -> bool:
        """Whether the vehicles' title says that it is a limit, as "Payload" does."""
        return self.capacity.is_about("limit")

    @property
    def rank(self) -> tuple[bool, bool]:
        """Among alike pairs, higher is likelier. A payload and a maximum weight tie."""
        is_weight = self.is_stated and measure(self.load).quantity == "weight"
        return self.is_stated, is_weight or subject(self.load) == subject(self.capacity)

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
    return vehicles.mapping.chosen.get("capacity") or list(filter(_is_for_goods, vehicles.unread()))


def _is_for_goods(column: Column) -> bool:
    if column.is_about("no_goods"):
        return False
    if _says_capacity(column):
        return True
    is_bare_limit = column.is_about("limit") and not subject(column)
    is_titled = is_bare_limit or names_goods(column)
    return is_titled and bool(amounts_in(column)) and not column.is_about("own_weight", "current")


def _says_capacity(column: Column) -> bool:
    return not set(WORDS["keywords"]["capacity"]).isdisjoint(column.title.words)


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
        for pair in pairs:
            self._check(pair, pairs)
        self._ask_about_the_rest(pairs)
        self._ask_if_on_board(pairs)
        for column in _except(set(capacities), self._vehicles.mapping.chosen.get("capacity", [])):
            self._vehicles.warn(
                f"The capacity {quoted(column.label)} has no effect, since no column of the stops "
                "is its load (problem.columns.demand). If each stop takes up one, name it as "
                "problem.vehicle_columns.max_stops instead."
            )

    def _named_pairs(self) -> list[_Pair]:
        """The pairs, if the settings name the loads and leave no doubt about the capacities."""
        is_named = "capacity" in self._vehicles.mapping.chosen
        if not self._has_named_loads or not (is_named or len(self._capacities) == 1):
            return []
        map_loads(self._role, self._loads, len(self._capacities), self._stops)
        return list(map(_Pair, self._loads, itertools.cycle(self._capacities)))

    def _titled_pairs(self) -> list[_Pair]:
        """The pairs that measure the same, and then those that are left, if that is safe."""
        alike = [one for one in _all_pairs(self._loads, self._capacities) if one.is_alike]
        taken = {column for pair in alike for column in pair}
        loads, capacities = _except(taken, self._loads), _except(taken, self._capacities)
        if len(self._capacities) == 1:
            loads = [one for one in loads if one.title.words == [self._role]][:1] or loads
        if not loads and any(not subject(column) for column in capacities):
            alike = [pair for pair in alike if pair.is_stated]  # "Weight" beside "Capacity"
        rest = list(map(_Pair, loads, capacities)) if len(loads) == len(capacities) else []
        if not self._has_named_loads and any(pair.clashes for pair in rest):
            rest = []
        if taken:  # by elimination, if one title of the last pair says nothing of its own
            is_safe = len(rest) == 1 and not all(map(subject, rest[0]))
            return _unrivaled(alike) + (rest if is_safe else [])
        if rest[1:] and not self._has_named_loads:
            warn_of_order(self._role, loads, self._stops)
        return rest

    def _map_pickups(self, capacities: list[Column]) -> None:
        pairs = _unrivaled([one for one in _all_pairs(self._pickups, capacities) if one.is_alike])
        pairs.sort(key=lambda pair: capacities.index(pair.capacity))
        is_clear = len(pairs) == len(capacities) and "pickup" not in self._stops.mapping.chosen
        pickups = [pair.load for pair in pairs] if is_clear else self._pickups
        map_loads("pickup", pickups, len(capacities), self._stops)

    def _check(self, pair: _Pair, pairs: list[_Pair]) -> None:
        """Doubt a pair that no setting confirms, by its amounts or by its titles."""
        loads, limits = pair.amounts()
        confirming = self._answer("To keep to it", pairs)
        is_too_small = bool(loads and limits) and statistics.median(loads) > max(limits)
        if pairs[1:] and is_too_small and pair.capacity not in self._vehicles.mapping.named:
            doubt = f"is too small for most of {quoted(pair.load.label)}, so it may be no capacity"
            self._vehicles.ask(pair.capacity, doubt, confirming)
        elif all(map(subject, pair)) and not pair.is_alike and not self._has_named_loads:
            reading = f"for the load that {quoted(pair.capacity.label)} limits"
            self._stops.assume(pair.load, reading, confirming.settings)

    def _ask_about_the_rest(self, pairs: list[_Pair]) -> None:
        """Ask about the likeliest pairs among the numbers that are not read."""
        taken = {column for pair in pairs for column in pair}
        loads = _except(taken, [*self._loads, *filter(_may_be_amounts, self._stops.unread())])
        limits = _except(taken, [*self._capacities, *filter(amounts_in, self._vehicles.unread())])
        doubts = [one for one in _all_pairs(loads, limits) if self._is_plausible(one, bool(pairs))]
        if doubts:
            choices = _choices(doubts, may_add_up=not pairs)
            answers = (self._answer(f"If {some(new, 8)}", [*pairs, *new]) for new in choices)
            first, *others = dict.fromkeys(pair.capacity for new in choices for pair in new)
            labels = [*dict.fromkeys(quoted(pair.load.label) for new in choices for pair in new)]
            self._vehicles.ask(
                first, f"may be a capacity for {some(labels)}", *answers, also=others
            )
        elif not pairs and self._loads and self._capacities:
            load, limit = pair = _Pair(self._loads[0], self._capacities[0])
            mine, theirs = measure(limit).quantity, measure(load).quantity
            doubt = f"holds {mine}, but {quoted(load.label)} holds {theirs}"
            self._vehicles.ask(limit, doubt, self._answer("To pair them", [pair]))

    def _is_plausible(self, pair: _Pair, has_pairs: bool) -> bool:
        is_load, is_capacity = pair.load in self._loads, pair.capacity in self._capacities
        if pair.clashes or holds_flags(pair.capacity):
            return False
        if not is_capacity and not _may_be_amounts(pair.capacity):  # as of a tank, or gross
            return is_load and pair.is_alike and (not has_pairs or _says_capacity(pair.capacity))
        if holds_flags(pair.load):  # a count that is 0 or 1 in every row
            return pair.is_alike and pair.is_stated
        if pair.is_alike or (is_capacity and (is_load or not has_pairs)):
            return True
        loads, limits = pair.amounts()
        would_bind = loads and limits and min(limits) < sum(loads) and max(loads) <= max(limits)
        are_counts = all(map(_holds_counts, pair))
        return bool(would_bind) and (is_load or is_capacity or are_counts or not has_pairs)

    def _ask_if_on_board(self, pairs: list[_Pair]) -> None:
        """Ask about a second amount of the same goods, which is within the capacity."""
        for column, pair in itertools.product(self._vehicles.unread(), pairs):
            amounts, limits = amounts_in(column), amounts_in(pair.capacity)
            is_within = any(amounts) and limits and max(amounts) <= max(limits)
            is_goods = measure_the_same(pair.load, column) or column.is_about("load")
            is_titled = column.is_about("current", "own_weight") or column in self._capacities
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
    best = {one.load: one.rank for one in sorted(pairs, key=lambda pair: pair.rank)}
    pairs = [pair for pair in pairs if pair.rank == best[pair.load]]
    uses = Counter(column for pair in pairs for column in pair)
    return [pair for pair in pairs if uses[pair.load] == uses[pair.capacity] == 1]


def _choices(doubts: list[_Pair], may_add_up: bool) -> list[list[_Pair]]:
    """The sets of pairs to offer: all that are clear at once, or else one at a time."""
    alike = [pair for pair in doubts if pair.is_alike]
    stated = [pair for pair in doubts if pair.is_stated and not subject(pair.capacity)]
    if not stated and (clear := _unrivaled(alike)):
        return [clear]
    likely = sorted(
        dict.fromkeys([*alike, *stated]) or doubts, key=lambda pair: pair.rank, reverse=True
    )
    choices = [[pair] for pair in likely[:_MOST_ANSWERS]]
    if may_add_up and alike[1:] and len({pair.capacity for pair in alike}) == 1:
        return [alike, *choices]
    return choices


def _holds_counts(column: Column) -> bool:
    """Whether a column holds small whole numbers, as of pallets or of places for them."""
    return all(one.is_integer() and 0 <= one <= _LARGEST_COUNT for one in amounts_in(column))


def _may_be_amounts(column: Column) -> bool:
    """Whether a column holds numbers that are not known to be ids, times, money or the like."""
    amounts = amounts_in(column)
    series = sorted(amounts) if len(amounts) >= _FEWEST_SHUFFLED_IDS else amounts
    is_numbering = len(series) > 2 and all(b - a == 1 for a, b in itertools.pairwise(series))
    words = strip_terms(column.label, "amount_filler")
    is_other = bool(not words or column.title.role or _AXES.intersection(column.title.words))
    is_other |= contains_term(words, "duration", "time")
    is_other |= contains_term(words, "harmless") and not column.is_about("limit")
    is_other |= column.is_about("no_goods", "own_weight", "current", "descriptive")
    return any(amounts) and not (is_numbering or is_other)
