"""Asks about the stops' unread hours, which may be their windows or their closures."""

import itertools

from heurkit_routing._model.faults import quoted
from heurkit_routing_io._tables.cells.terms import is_term, share_a_stem
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import (
    are_in_order,
    holds_clock_ranges,
    holds_numbers,
    inferred_type,
)
from heurkit_routing_io._tables.columns.titles import TIMED
from heurkit_routing_io._tables.questions import Answer


def ask_about_ranges(stops: TableContext) -> None:
    """Ask about ranges in one column, and about their ends in two adjacent ones."""
    has_windows = any(column.cells for column in stops.mapping.timed)
    free = [column for column in stops.unread() if _may_hold_hours(column, stops)]
    for column in filter(holds_clock_ranges, free):
        if has_windows or _names_a_closure(column):
            answers = _answers([column], has_windows, stops)
            stops.ask(column, "holds hours, but is not read", *answers)
    for first, second in itertools.pairwise(free):
        if _may_be_ends(first, second, has_windows) and are_in_order(first, second, stops.body):
            doubt = f"and {quoted(second.label)} hold hours, but are not read"
            stops.ask(first, doubt, *_answers([first, second], has_windows, stops), also=[second])
            return


def is_ban(column: Column) -> bool:
    """Whether a title says when a stop cannot be served."""
    return column.is_about("ban") or is_term("".join(column.title.words[:1]), "negation")


def _names_a_closure(column: Column) -> bool:
    return is_ban(column) or column.is_about("break")


def _may_hold_hours(column: Column, stops: TableContext) -> bool:
    """Not if it is for the record, for the depot alone, or displaced by a setting."""
    is_displaced = column.title.role and stops.mapping.chosen.keys() & TIMED
    is_filled = any(not is_blank(column.of(row)) for row in stops.body[1:])
    return is_filled and not (is_displaced or column.is_about("bookkeeping", "prose"))


def _may_be_ends(first: Column, second: Column, has_windows: bool) -> bool:
    """Plain numbers count only where there are no windows, and under titles that are alike."""
    if first.index + 1 != second.index:
        return False
    if inferred_type(first) == inferred_type(second) == "times":
        return True
    is_titled = share_a_stem(first.label, second.label) and second.is_about("end")
    return is_titled and not has_windows and holds_numbers(first) and holds_numbers(second)


def _answers(columns: list[Column], has_windows: bool, stops: TableContext) -> list[Answer]:
    shut = stops.naming("closed", *stops.mapping.attributes.get("closed", []), *columns)
    closure = Answer("If the stops are shut then", shut)
    if _names_a_closure(columns[0]):
        return [closure]
    windows = stops.naming("windows", columns[0])
    if columns[1:]:
        windows = stops.naming("open", columns[0]) | stops.naming("close", columns[1])
    if has_windows:
        return [closure, Answer("To keep to these hours instead", windows)]
    return [Answer("To keep to these hours", windows)]
