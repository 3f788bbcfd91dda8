"""Maps the column that says whether a row's load is delivered or picked up."""

import functools

from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.terms import contains_term, is_term, strip_terms
from heurkit_routing_io._tables.cells.values import flag
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import holds_flags
from heurkit_routing_io._tables.columns.states import skipping
from heurkit_routing_io._tables.questions import Answer

FETCHED = "pickup", "return"
"""The lists of terms for a load that is picked up."""
_INBOUND = "P", "C", "IN"
_MOST_KINDS = 12


def map_direction(stops: TableContext) -> None:
    """Map a column whose title and cells are all known, and ask about any other that may be it."""
    if not stops.mapping.attributes.get("demand"):
        return
    named = stops.mapping.attributes.get("type") or stops.mapping.chosen.get("type", [])
    for column in named or filter(may_give_direction, stops.unread()):
        if holds_flags(column):
            column.translate(functools.partial(direction_in, column))
        elif _unknown_cells(column) or not (named or _is_titled(column)):
            _ask(column, stops)
            continue
        stops.mapping.attributes["type"] = [column]
        if not named:
            stops.assume(column, "to say which loads are picked up", stops.naming("type", column))
        return


def may_give_direction(column: Column) -> bool:
    if holds_flags(column):
        return is_term(strip_terms(column.label, "need_filler"), "pickup")
    if len(column.values) > _MOST_KINDS or column.is_about("prose", "address"):
        return False
    codes = set(map(str.upper, column.values))
    if codes in ({"P", "D"}, {"IN", "OUT"}):
        return True
    if codes == {"C", "D"} and not column.is_about("region"):
        return True
    matches = contains_term if column.is_about("kind") else is_term
    has_delivery = any(is_term(cell, "delivery") for cell in column.values)
    has_pickup = any(matches(cell, *FETCHED) for cell in column.values)
    return has_pickup or (has_delivery and bool(_unknown_cells(column)))


def _is_titled(column: Column) -> bool:
    return is_term(strip_terms(column.label, "status_filler") or column.label, "kind")


def _unknown_cells(column: Column) -> list[str]:
    known = *FETCHED, "delivery", "visit", "depot"
    meanings = {cell: column.synonyms.get(normalized(cell), cell) for cell in column.values}
    return [cell for cell, meaning in meanings.items() if not is_term(meaning, *known)]


def direction_in(column: Column, cell: str) -> str:
    """Whether a cell means "pickup" or "delivery". It is empty if it means neither."""
    if holds_flags(column):
        return "pickup" if flag(cell) == (not column.is_about("delivery")) else "delivery"
    if is_term(cell, *FETCHED) or normalized(cell) == "p":
        return "pickup"
    return "delivery" if is_term(cell, "delivery") or normalized(cell) == "d" else ""


def _ask(column: Column, stops: TableContext) -> None:
    fetched = [c for c in column.values if contains_term(c, *FETCHED) or c.upper() in _INBOUND]
    fetched = fetched or _unknown_cells(column)[-1:]
    answer = as_pickups(column, fetched, stops)
    as_no_work = skipping("If those rows need no visit", column, fetched, stops)
    stops.ask(column, "may tell pickups from deliveries", answer, as_no_work)


def as_pickups(column: Column, fetched: list[str], stops: TableContext) -> Answer:
    """The answer that makes pickups of the rows with these cells, and deliveries of the others."""
    meant = {cell: "pickup" if cell in fetched else "delivery" for cell in _unknown_cells(column)}
    reading = f"If the loads of {some([quoted(cell) for cell in fetched])} are picked up"
    return Answer(reading, stops.naming("type", column) | stops.translating(column, meant))
