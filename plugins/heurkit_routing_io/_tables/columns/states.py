"""Columns that say whether a row counts: an order's status, or whether a vehicle runs.

Rows are skipped unasked only where the title and every cell are known. Any other column that
looks like a state gets a question.
"""

import re
from typing import NamedTuple

from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.terms import (
    contains_term,
    is_term,
    starts_with_term,
    strip_terms,
)
from heurkit_routing_io._tables.cells.values import flag
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column, columns_labeled
from heurkit_routing_io._tables.columns.inference import holds_flags, inferred_type
from heurkit_routing_io._tables.columns.titles import read_end_title
from heurkit_routing_io._tables.files.rows import Row
from heurkit_routing_io._tables.questions import Answer, Question, refusal

_MOST_STATES = 12


class _Terms(NamedTuple):
    """The lists of terms for a row that is out and for one that counts, and words for messages."""

    out: tuple[str, ...]
    active: str
    rows_out: str


_TERMS = {
    "stop": _Terms(("cancelled", "done"), "due", "rows that need no visit"),
    "vehicle": _Terms(("off_road",), "running", "vehicles that do not run"),
}


class RowFilter:
    """The cells that mark a row as skipped: those that the settings list, and the known ones."""

    def __init__(self, context: TableContext) -> None:
        self._context, self._terms, key = context, _TERMS[context.noun], context.setting("skip")
        self._listed = {
            column: set(map(normalized, cells))
            for title, cells in context.options.skipped_cells(key).items()
            for column in columns_labeled(title, key, context.columns)
        }
        free = (column for column in context.unread() if column not in self._listed)
        known = {column: _known_marks(column, context) for column in free}
        self._marks = self._listed | {one: out for one, out in known.items() if out is not None}
        is_of_stops = context.noun == "stop"
        self._names = [c for c in context.columns if is_of_stops and c.title.role in ("id", "name")]
        ends = {column: read_end_title(column.label)[0] for column in context.columns}
        if {"pickup", "delivery"} <= set(ends.values()):  # a shipment may be picked up at the depot
            self._names = [column for column in self._names if not ends[column]]

    def mark_of(self, row: Row) -> Column | None:
        """The column that marks a row as skipped, if any. Only a setting skips the depot."""
        is_depot = any(normalized(column.of(row)) == "depot" for column in self._names)
        for column, marks in (self._listed if is_depot else self._marks).items():
            if marks & {normalized(column.written(row)), normalized(column.of(row))}:
                return column
        return None

    def kept(self) -> list[Row]:
        """The rows of the body that count. The others are reported."""
        context = self._context
        marked = [(row, self.mark_of(row)) for row in context.body]
        for column in self._marks:
            self._report(column, [row for row, mark in marked if mark is column])
        kept = [row for row, mark in marked if not mark]
        if not kept and (first := next((mark for _, mark in marked), None)):
            text = f"every row is skipped by {context.mention(first)}."
            raise refusal([Question(text, [skipping("To plan them", first, [], context)])])
        return kept

    def map_states(self) -> None:
        """Give the marking columns their role, unless they have another."""
        context, indexes = self._context, {column.index for column in self._marks}
        roles = context.mapping.all_roles()
        free = (column for column in context.columns if column not in roles)
        context.mapping.attributes["status"] = [one for one in free if one.index in indexes]

    def _report(self, column: Column, rows: list[Row]) -> None:
        context, label, marks = self._context, quoted(column.label), self._marks[column]
        for row in rows:
            cause = f"{column.label} is {quoted(column.written(row))}"
            context.fates[row.number] = Fate("skipped", cause)
        cells = list(dict.fromkeys(column.written(row) for row in rows))
        numbers = f"{'rows' if rows[1:] else 'row'} {some([row.number for row in rows], 8)}"
        text = f"Skipped {numbers}, where {label} is {some([quoted(cell) for cell in cells])}."
        if rows and column in self._listed:
            context.note(text)
        elif rows:
            context.warn(f"{text} {skipping('To confirm or change that', column, cells, context)}")
        left = (cell for cell in column.values if normalized(cell) not in marks)
        if marks and (out := [quoted(c) for c in left if starts_with_term(c, *self._terms.out)]):
            context.warn(
                f"Rows whose {label} is {some(out)} are planned, since "
                f"problem.{context.setting('skip')} does not list that."
            )


def _known_marks(column: Column, context: TableContext) -> set[str] | None:
    """The cells that mark a row as out, or None unless the title and all cells are known."""
    terms, titles = _TERMS[context.noun], (column.label, strip_terms(column.label, "status_filler"))
    says_active = any(is_term(title, terms.active) for title in titles)
    if holds_flags(column):
        if any(is_term(title, *terms.out) for title in titles):
            return {normalized(cell) for cell in column.values if flag(cell)}
        noes = {normalized(cell) for cell in column.values if not flag(cell)}
        is_clear = noes or len(column.cells) == len(context.body)  # else a blank may be the no
        return noes if says_active and is_clear and context.noun == "vehicle" else None
    is_known = all(is_term(cell, *terms.out, terms.active, "common_due") for cell in column.values)
    if is_known and (says_active or is_term(titles[1], "status")):
        return {normalized(cell) for cell in column.values if is_term(cell, *terms.out)}
    return None


def ask_about_states(context: TableContext) -> None:
    """Ask about each column that may say whether a row counts."""
    terms, unread = _TERMS[context.noun], context.unread()
    for column in context.columns:
        out = _suspected_marks(column, context) if column in unread else []
        if not out and context.noun == "vehicle" and _is_free_text(column, context):
            out = [cell for cell in column.values if starts_with_term(cell, "off_road")]
        if out:
            context.ask(column, f"may mark {terms.rows_out}", *_ways_to_skip(column, out, context))


def _ways_to_skip(column: Column, out: list[str], context: TableContext) -> list[Answer]:
    """The answer that skips `out`. If that leaves unknown states, a second one skips those too."""
    left = (cell for cell in column.values if cell not in out)
    unknown = [c for c in left if not is_term(c, _TERMS[context.noun].active, "common_due")]
    if not unknown or holds_flags(column) or len(column.values) > _MOST_STATES:
        return [skipping("To skip these", column, out, context)]
    listed = some([quoted(cell) for cell in unknown], _MOST_STATES)
    answers = [skipping(f"To skip these, but plan {listed}", column, out, context)]
    if len(out) + len(unknown) < len(column.values) or _has_blanks(column, context):
        answers.append(skipping(f"To skip {listed} too", column, out + unknown, context))
    return answers


def _has_blanks(column: Column, context: TableContext) -> bool:
    """Whether some cells are blank, besides that of a depot among the stops."""
    depots = 1 if context.noun == "stop" else 0
    return len(column.cells) < len(context.body) - depots


def _is_free_text(column: Column, vehicles: TableContext) -> bool:
    """Whether people may write "sick" there: in a note, or in place of the driver."""
    is_settled = column in {*vehicles.mapping.named, *vehicles.mapping.attributes["status"]}
    return column.is_about("prose", "person") and not is_settled


def _suspected_marks(column: Column, context: TableContext) -> list[str]:
    """The cells that most likely mark a row as out, if the column holds states at all."""
    terms, values = _TERMS[context.noun], column.values
    subject = strip_terms(column.label, "status", "status_filler").replace("state", "")
    if contains_term(subject, "descriptive", "equipment", "cold"):
        return []
    if holds_flags(column):
        return _suspected_flags(column, context)
    if any(is_term(cell, *terms.out) for cell in values):
        matches = is_term if column.is_about("prose") else starts_with_term
        return [cell for cell in values if matches(cell, *terms.out)]
    if _has_blanks(column, context) and column.is_about(*terms.out) and not column.is_about("ban"):
        return values  # as under "Delivered on" or "Off road until"
    others = [cell for cell in values if not is_term(cell, terms.active, "common_due")]
    if not others or len(values) > _MOST_STATES or inferred_type(column):
        return []
    if out := [cell for cell in others if starts_with_term(cell, *terms.out)]:
        return out
    are_regions = all(re.fullmatch("[A-Z]{2}", cell) for cell in values)  # as under "Estado"
    is_titled = bool(values[1:]) and column.is_about("status", "running") and not are_regions
    if not (is_titled or is_term(values[0], terms.active)):
        return []
    return others if others != values else values[-1:]


def _suspected_flags(column: Column, context: TableContext) -> list[str]:
    terms = _TERMS[context.noun]
    yeses = [cell for cell in column.values if flag(cell)]
    noes = [cell for cell in column.values if not flag(cell)]
    if not noes and not _has_blanks(column, context):
        return []
    if is_term(strip_terms(column.label, "status_filler", "negation"), *terms.out):
        return noes if column.is_about("negation") else yeses
    is_mostly_yes = 2 * sum(map(bool, map(flag, column.cells))) > len(context.body)
    if column.is_about("status", terms.active) or (context.noun == "vehicle" and is_mostly_yes):
        return noes or [""]
    return []


def skipping(reading: str, column: Column, cells: list[str], context: TableContext) -> Answer:
    return Answer(reading, {(context.setting("skip"), column.label): cells})
