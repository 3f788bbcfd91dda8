"""Maps the column that says whether a row's load is delivered or picked up."""

from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._tables.cells.terms import contains_term, is_term, strip_terms
from heurkit_routing_io._tables.cells.values import flag
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import holds_flags
from heurkit_routing_io._tables.questions import Answer

_MOST_KINDS = 12
_INITIALS = {"P", "D"}, {"C", "D"}


def map_direction(stops: TableContext) -> None:
    """Map a column whose title and cells are all known, and ask about any other that may be it."""
    if not stops.mapping.attributes.get("demand"):
        return
    named = stops.mapping.chosen.get("type", [])
    for column in named or [one for one in stops.unread() if _may_give_direction(one, stops)]:
        if holds_flags(column):
            _translate_flags(column)
        elif _unknown_cells(column) or not (
            named or is_term(strip_terms(column.label, "status_filler") or "type", "kind")
        ):
            _ask(column, stops)
            continue
        stops.mapping.attributes["type"] = [column]
        return


def _may_give_direction(column: Column, stops: TableContext) -> bool:
    if holds_flags(column):
        return is_term(strip_terms(column.label, "need_filler"), "pickup")
    if len(column.values) > _MOST_KINDS:
        return False
    if {*map(str.upper, column.values)} in _INITIALS or any(
        is_term(c, "pickup") for c in column.values
    ):
        return not column.is_about("prose")
    return any(is_term(cell, "delivery") for cell in column.values) and bool(_unknown_cells(column))


def _unknown_cells(column: Column) -> list[str]:
    return [
        cell for cell in column.values if not is_term(cell, "pickup", "delivery", "visit", "depot")
    ]


def _translate_flags(column: Column) -> None:
    is_pickup = not column.is_about("delivery")
    column.translate(lambda cell: "pickup" if flag(cell) == is_pickup else "delivery")


def _ask(column: Column, stops: TableContext) -> None:
    unknown = _unknown_cells(column)
    fetched = [
        cell for cell in column.values if contains_term(cell, "pickup") or cell in "pPcC"
    ] or unknown[-1:]
    meant = {cell: "pickup" if cell in fetched else "delivery" for cell in unknown}
    reading = f"If the loads of {some([quoted(cell) for cell in fetched])} are picked up"
    answer = Answer(reading, stops.naming("type", column) | stops.translating(column, meant))
    stops.ask(column, "may tell pickups from deliveries", answer)
