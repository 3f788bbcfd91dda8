"""Pairs the orders' columns of loads with the vehicles' capacities, a pair for each dimension.

A number is a capacity only if some load measures the same thing. Columns that are left over on
both sides, and that would limit the plan if they were a pair, get a question.
"""

import itertools
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from heurkit import InputError
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._tables.cells.measures import Measure, measure_of
from heurkit_routing_io._tables.cells.terms import mentions, says, share_a_stem, without
from heurkit_routing_io._tables.cells.values import flag
from heurkit_routing_io._tables.cells.words import WORDS, meanings
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import (
    amounts_in,
    has_hint,
    holds_categories,
    holds_flags,
)
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.questions import Answer

_DEMAND, _PICKUP = (set(WORDS["keywords"][role]) for role in ("demand", "pickup"))
_GOODS = "weight", "volume", "pallets"


class _Pair(NamedTuple):
    load: Column
    capacity: Column


def titled_loads(stops: TableContext) -> dict[str, list[Column]]:
    """The columns of demands and of pickups: those that the settings name, or else by title."""
    amounts = [c for c in stops.unread() if amounts_in(c) and not has_hint(c, "duration")]
    amounts = [column for column in amounts if column.title.words[:1] != ["is"]]
    pickups = [column for column in amounts if _PICKUP.intersection(column.title.words)]
    demands = [column for column in amounts if column not in pickups and _names_goods(column)]
    chosen = stops.mapping.chosen
    return {"demand": chosen.get("demand") or demands, "pickup": chosen.get("pickup") or pickups}


def load_columns(stops: TableContext) -> list[Column]:
    """The columns that hold loads, whether or not a capacity limits them."""
    titled, mapped = titled_loads(stops), stops.mapping.attributes
    return list(
        dict.fromkeys(one for role in titled for one in (*mapped.get(role, ()), *titled[role]))
    )


def titled_capacities(vehicles: TableContext) -> list[Column]:
    """The columns of capacities for goods: those that the settings name, or else by title."""
    titled = (c for c in vehicles.unread() if "capacity" in c.title.words or _is_limit(c))
    found = [column for column in titled if not mentions(column.label, "no_goods")]
    return vehicles.mapping.chosen.get("capacity") or found


def map_loads_in_order(dimensions: int, stops: TableContext) -> None:
    """Map the loads for capacities that a setting gives, and that so have no titles."""
    for role, found in titled_loads(stops).items():
        if role not in stops.mapping.chosen and dimensions == 1:
            found = [column for column in found if column.title.words == [role]][:1] or found
        elif role not in stops.mapping.chosen and len(found) == dimensions:
            _warn_of_order(role, found, stops)
        _map(role, found, dimensions, [], stops)
    if not any(map(stops.mapping.attributes.get, ("demand", "pickup"))):
        raise InputError(
            "the vehicles have a capacity, but no column gives a demand; name it with "
            "problem.columns.demand. To limit the stops, use max_stops, not problem.capacity"
        )


class LoadMatcher:
    """Maps the loads of a table of stops and the capacities of a table of vehicles."""

    def __init__(self, stops: TableContext, vehicles: TableContext) -> None:
        self._stops, self._vehicles, self._titled = stops, vehicles, titled_loads(stops)
        self._role = "pickup" if self._titled["pickup"] and not self._titled["demand"] else "demand"
        self._loads, self._capacities = self._titled[self._role], titled_capacities(vehicles)
        self._pairs: list[_Pair] = []

    def match(self) -> None:
        self._pair_titled_columns()
        self._pairs.sort(key=lambda pair: self._capacities.index(pair.capacity))
        capacities = [pair.capacity for pair in self._pairs]
        self._vehicles.mapping.attributes["capacity"] = capacities
        self._stops.mapping.attributes[self._role] = [pair.load for pair in self._pairs]
        if capacities and self._role == "demand" and (pickups := self._titled["pickup"]):
            alike = [[one for one in pickups if _are_alike(one, limit)] for limit in capacities]
            is_clear = "pickup" not in self._stops.mapping.chosen and {*map(len, alike)} == {1}
            pickups = [group[0] for group in alike] if is_clear else pickups
            _map("pickup", pickups, len(capacities), capacities, self._stops)
        for pair in self._pairs:
            self._check(pair)
        self._ask_about_the_rest()

    def _pair_titled_columns(self) -> None:
        loads, capacities = self._loads, self._capacities
        are_named = (
            self._role in self._stops.mapping.chosen,
            "capacity" in self._vehicles.mapping.chosen,
        )
        if all(are_named):
            _map(self._role, loads, len(capacities), capacities, self._stops)
            self._pairs = list(map(_Pair, loads, capacities))
            return
        alike = [_Pair(a, b) for a in loads for b in capacities if _are_alike(a, b)]
        stated = {pair.load for pair in alike if mentions(pair.capacity.label, "limit")}
        best = [
            one for one in alike if one.load not in stated or mentions(one.capacity.label, "limit")
        ]
        taken = [column for pair in best for column in pair]
        self._pairs = [pair for pair in best if all(taken.count(one) == 1 for one in pair)]
        loads = [one for one in loads if all(one is not pair.load for pair in alike)]
        capacities = [one for one in capacities if all(one is not pair.capacity for pair in alike)]
        if len(self._capacities) == 1:
            loads = [one for one in loads if one.title.words == [self._role]][:1] or loads
        rest = list(map(_Pair, loads, capacities))
        if len(loads) != len(capacities) or not rest:
            return
        if not are_named[0] and any(_measure(a).clashes_with(_measure(b)) for a, b in rest):
            return
        if not alike and rest[1:] and not are_named[0]:
            _warn_of_order(self._role, loads, self._stops)
        if not alike or (len(rest) == 1 and not all(map(_subject, rest[0]))):
            self._pairs += rest

    def _check(self, pair: _Pair) -> None:
        """Doubt a pair whose capacity takes few of the loads, or is about something else too."""
        if pair.capacity in self._vehicles.mapping.named or not self._pairs[1:]:
            return
        loads, limits = _in_one_unit(pair)
        if limits and loads and statistics.median(loads) > max(limits):
            doubt = f"is too small for most of {quoted(pair.load.label)}, so it may be no capacity"
            self._vehicles.ask(pair.capacity, doubt, self._answer("To keep to it", self._pairs))

    def _ask_about_the_rest(self) -> None:
        """Ask about each unread number of the orders that an unread one of the vehicles may limit."""
        loads = [*self._loads, *filter(_may_be_amounts, self._stops.unread())]
        limits = [*self._capacities, *filter(_may_be_amounts, self._vehicles.unread())]
        paired = {column for pair in self._pairs for column in pair}
        loads, limits = (
            [c for c in dict.fromkeys(cs) if c not in paired] for cs in (loads, limits)
        )
        doubts = list(
            filter(self._is_plausible, itertools.starmap(_Pair, itertools.product(loads, limits)))
        )
        if doubts:
            doubts.sort(key=lambda pair: not _are_alike(*pair))
            answers = (
                self._answer(
                    f"If {quoted(b.label)} limits {quoted(a.label)}", [*self._pairs, _Pair(a, b)]
                )
                for a, b in doubts[:4]
            )
            first, *others = dict.fromkeys(pair.capacity for pair in doubts)
            self._vehicles.ask(first, "may be a capacity", *answers, also=others)
        elif not self._pairs and self._loads and self._capacities:
            load, limit = self._loads[0], self._capacities[0]
            doubt = f"holds {_measure(limit).quantity}, but {quoted(load.label)} holds {_measure(load).quantity}"
            self._vehicles.ask(limit, doubt, self._answer("To pair them", [_Pair(load, limit)]))
        for column in self._vehicles.unread():
            self._ask_if_on_board(column)

    def _is_plausible(self, pair: _Pair) -> bool:
        is_titled = pair.load in self._loads, pair.capacity in self._capacities
        if _measure(pair.load).clashes_with(_measure(pair.capacity)):
            return False
        if all(is_titled) or (is_titled[1] and not self._pairs):
            return True
        loads, limits = _in_one_unit(pair)
        would_bind = (
            bool(loads and limits) and min(limits) < sum(loads) and max(loads) <= max(limits)
        )
        return _are_alike(*pair) or (would_bind and (any(is_titled) or not self._pairs))

    def _ask_if_on_board(self, column: Column) -> None:
        for pair in self._pairs:
            amounts, limits = amounts_in(column), amounts_in(pair.capacity)
            is_part = any(amounts) and bool(limits) and max(amounts) <= max(limits)
            is_goods = mentions(column.label, "current") or column in self._capacities
            if (
                is_part
                and is_goods
                and (_are_alike(pair.load, column) or "load" in column.title.words)
            ):
                doubt = f"may be on board already. If so, take it off {quoted(pair.capacity.label)}"
                self._vehicles.ask(column, doubt)
                return

    def _answer(self, reading: str, pairs: Sequence[_Pair]) -> Answer:
        loads, capacities = zip(*pairs, strict=True)
        naming = self._stops.naming(self._role, *loads) | self._vehicles.naming(
            "capacity", *capacities
        )
        return Answer(reading, naming)


def map_direction(stops: TableContext) -> None:
    """Map the column that says whether a row's demand is delivered or picked up."""
    if not stops.mapping.attributes.get("demand"):
        return
    named = stops.mapping.chosen.get("type", [])
    for column in named or filter(lambda one: _may_give_direction(one, stops), stops.unread()):
        if holds_flags(column):
            is_pickup = not mentions(column.label, "delivery")
            column.translate(
                lambda cell, yes=is_pickup: "pickup" if flag(cell) == yes else "delivery"
            )  # type: ignore[misc]
        unknown = [cell for cell in column.values if flag(cell) is None and not _is_direction(cell)]
        is_titled = says(without(column.label, "status_of"), "kind") or holds_flags(column)
        if not unknown and (named or is_titled):
            stops.mapping.attributes["type"] = [column]
            return
        fetched = [cell for cell in column.values if mentions(cell, "pickup")] or unknown[-1:]
        meant = {cell: "pickup" if cell in fetched else "delivery" for cell in unknown}
        settings = stops.naming("type", column) | stops.translating(column, meant)
        answer = Answer(
            f"If the loads of {some([quoted(one) for one in fetched])} are picked up", settings
        )
        stops.ask(column, "may tell pickups from deliveries", answer)


def _may_give_direction(column: Column, stops: TableContext) -> bool:
    if holds_flags(column):
        return says(without(column.label, "having"), "pickup")
    if len(column.values) > 1 and not holds_categories(column, len(stops.body) + 1):
        return False
    others = [cell for cell in column.values if not _is_direction(cell)]
    is_pair = {*map(str.upper, column.values)} in ({"P", "D"}, {"C", "D"})
    has_delivery = any(says(cell, "delivery") for cell in column.values)
    return (
        is_pair
        or any(says(cell, "pickup") for cell in column.values)
        or bool(has_delivery and others)
    )


def _is_direction(cell: str) -> bool:
    return says(cell, "pickup", "delivery", "visit", "depot")


def _map(
    role: str, loads: list[Column], dimensions: int, capacities: list[Column], stops: TableContext
) -> None:
    if loads and len(loads) != dimensions:
        choice = stops.naming(role, *loads[:dimensions])
        advice = (
            Answer("To choose", choice) if loads[dimensions:] else f"Set problem.columns.{role}"
        )
        raise InputError(
            f"the loads differ in their number of dimensions: the capacity has {dimensions}"
            f"{_labels(capacities)}, but the {role} has {len(loads)}{_labels(loads)}. "
            f"Name a column for each dimension.\n  {advice}"
        )
    stops.mapping.attributes[role] = loads


def _warn_of_order(role: str, loads: list[Column], stops: TableContext) -> None:
    stops.warn(
        f"The capacities are taken to be for {some([quoted(c.label) for c in loads], 32)}, "
        f"in this order. To choose, set problem.columns.{role}."
    )


def _labels(columns: Sequence[Column]) -> str:
    return f" ({some([quoted(column.label) for column in columns])})" if columns else ""


def _names_goods(column: Column) -> bool:
    words = column.title.words
    is_titled = _DEMAND.intersection(words) or words in (["delivery"], ["deliveries"])
    is_titled = is_titled or _measure(column).quantity in _GOODS
    return bool(is_titled) and not {"id", "price", "cost", "ref"}.intersection(words)


def _is_limit(column: Column) -> bool:
    """Whether a title names goods, or a limit and nothing else."""
    is_bare = mentions(column.label, "limit") and not _subject(column)
    return bool(amounts_in(column)) and (_names_goods(column) or is_bare)


def _may_be_amounts(column: Column) -> bool:
    """Whether a column holds numbers that are not known to be ids, times, money or the like."""
    amounts = sorted(amounts_in(column))
    is_numbering = len(amounts) > 2 and all(b - a == 1 for a, b in itertools.pairwise(amounts))
    words = without(column.label, "generic").split()
    is_other = any(
        set(words) & set(WORDS["hints"][kind]) for kind in ("harmless", "duration", "time")
    )
    is_other = is_other or mentions(column.label, "no_goods", "descriptive") or not words
    return any(amounts) and not (
        is_numbering or is_other or column.title.role or holds_flags(column)
    )


def _measure(column: Column) -> Measure:
    try:
        return measure_of(column.heading, column.cells)
    except CellError:  # it is reported if the column is read
        return measure_of(column.heading, ())


def _subject(column: Column) -> str:
    """What a title says is measured, without the words that any load or capacity may have."""
    return without(column.heading, "limit", "generic")


def _are_alike(load: Column, capacity: Column) -> bool:
    mine, theirs = _measure(load).quantity, _measure(capacity).quantity
    return mine == theirs if mine and theirs else share_a_stem(_subject(load), _subject(capacity))


def _in_one_unit(pair: _Pair) -> tuple[list[float], list[float]]:
    try:
        factor = _measure(pair.load).factor_to(_measure(pair.capacity))
    except CellError:
        factor = 1.0
    return [factor * amount for amount in amounts_in(pair.load)], amounts_in(pair.capacity)


def unit_name(*columns: Column) -> str:
    """What to call the unit of a dimension, by its capacity and its loads."""
    units = (_measure(column).unit for column in columns)
    subjects = (_subject(column) for column in reversed(columns))
    counted = (
        one for one in subjects if meanings("quantities").get(one) not in ("weight", "volume")
    )
    return next(filter(None, itertools.chain(units, counted)), "").replace("3", "³")
