"""Columns that say whether a row counts: an order's status, or whether a vehicle runs.

Rows are skipped unasked only where the title and every cell are known. Any other column that
looks like a state gets a question.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from heurkit import InputError
from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.terms import contains_term, is_term, strip_terms
from heurkit_routing_io._tables.cells.values import flag
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column, columns_labeled, is_cell
from heurkit_routing_io._tables.columns.inference import (
    holds_categories,
    holds_flags,
    inferred_type,
)
from heurkit_routing_io._tables.files.rows import Row
from heurkit_routing_io._tables.questions import Answer, Question, refusal

_MOST_STATES = 12


class _Terms(NamedTuple):
    """The lists of terms for a row that is out and for one that counts, and words for messages."""

    out: str
    counts: str
    rows_out: str


_TERMS = {
    "stop": _Terms("done", "due", "rows that need no visit"),
    "vehicle": _Terms("off_road", "running", "vehicles that do not run"),
}


class RowFilter:
    """The cells that mark a row as skipped: those that the settings list, and the known ones."""

    def __init__(self, columns: list[Column], taken: set[Column], context: TableContext) -> None:
        self._context, self._terms = context, _TERMS[context.noun]
        self._listed = dict(self._from_settings(columns))
        free = (column for column in columns if column not in {*taken, *self._listed})
        found = {column: _known_marks(column, self._terms) for column in free}
        self._marks = self._listed | {one: out for one, out in found.items() if out is not None}

    def map_states(self) -> None:
        """Give the marking columns their role, unless they have another."""
        context, indexes = self._context, {column.index for column in self._marks}
        free = (column for column in context.columns if column not in context.mapping.all_roles())
        context.mapping.attributes["status"] = [one for one in free if one.index in indexes]

    def _from_settings(self, columns: list[Column]) -> Iterator[tuple[Column, set[str]]]:
        key = self._context.setting("skip")
        for label, given in self._context.options.by_title(key).items():
            cells = given if isinstance(given, list | tuple) else [given]
            if not all(map(is_cell, cells)):
                raise InputError(f'problem.{key}.{label}: must be a list such as ["Cancelled"]')
            for column in columns_labeled(label, key, columns):
                yield column, {normalized(str(cell)) for cell in cells}

    def mark_of(self, row: Row) -> Column | None:
        """The column that marks a row as skipped, if any."""
        for column, marks in self._marks.items():
            is_listed = column in self._listed
            cells = {normalized(column.written(row)), normalized(column.of(row))}
            if cells & marks and (is_listed or "depot" not in map(normalized, row.cells)):
                return column
        return None

    def kept(self, body: list[Row]) -> list[Row]:
        """The rows that count. The others are reported."""
        context, marked = self._context, {row.number: self.mark_of(row) for row in body}
        for column, marks in self._marks.items():
            rows = [row for row in body if marked[row.number] is column]
            for row in rows:
                cause = f"{column.label} is {quoted(column.written(row))}"
                context.fates[row.number] = Fate("skipped", cause)
            if rows:
                self._report(column, rows)
            left = (cell for cell in column.values if normalized(cell) not in marks)
            if marks and (out := [quoted(cell) for cell in left if is_term(cell, self._terms.out)]):
                context.warn(
                    f"Rows whose {quoted(column.label)} is {some(out)} are planned, since "
                    f"problem.{context.setting('skip')} does not list that."
                )
        if body and all(marked.values()):
            first = next(filter(None, marked.values()))
            keeping = Answer("To plan them", _skipping(first, [], context))
            raise refusal(
                [Question(f"every row is skipped by {context.mention(first)}.", [keeping])]
            )
        return [row for row in body if not marked[row.number]]

    def _report(self, column: Column, rows: list[Row]) -> None:
        cells = some([*dict.fromkeys(quoted(column.written(row)) for row in rows)])
        numbers = f"row{'s' * bool(rows[1:])} {some([row.number for row in rows], 8)}"
        text = f"Skipped {numbers}, where {quoted(column.label)} is {cells}"
        if column in self._listed or self._context.noun == "vehicle":
            self._context.note(f"{text}.")
        else:
            keeping = Answer("To plan them too", _skipping(column, [], self._context))
            self._context.warn(f"{text}. {keeping}")


def _known_marks(column: Column, terms: _Terms) -> set[str] | None:
    """The cells that mark a row as out, or None unless the title and all cells are known."""
    title = strip_terms(column.label, "status_filler")
    is_on, is_off = (
        is_term(title, one) or is_term(column.label, one) for one in (terms.counts, terms.out)
    )
    if holds_flags(column):
        is_running = is_on and terms.counts == "running" and not all(map(flag, column.values))
        out = [cell for cell in column.values if flag(cell) == is_off]
        return set(map(normalized, out)) if is_off or is_running else None
    is_known = all(is_term(cell, terms.out, terms.counts, "common_due") for cell in column.values)
    if not (column.cells and is_known and (is_on or is_term(title, "status"))):
        return None
    return {normalized(cell) for cell in column.values if is_term(cell, terms.out)}


def ask_about_states(context: TableContext) -> None:
    """Ask about each unread column that may say whether a row counts."""
    terms = _TERMS[context.noun]
    for column in context.unread():
        if (out := _suspected_marks(column, terms, context)) is not None:
            answer = Answer("To skip these", _skipping(column, out, context))
            context.ask(column, f"may mark {terms.rows_out}", answer)


def _suspected_marks(column: Column, terms: _Terms, context: TableContext) -> list[str] | None:
    """The cells that most likely mark a row as out, or None if the column holds no states."""
    label, values = column.label, column.values
    subject = strip_terms(label, "status", "status_filler").replace(
        "state", ""
    )  # of an order, or a land
    if contains_term(subject, "descriptive", "equipment", "cold"):
        return None
    if holds_flags(column):
        is_off, noes = contains_term(label, terms.out), [cell for cell in values if not flag(cell)]
        is_mixed = values[1:] or len(column.cells) < len(context.body) - (context.noun == "stop")
        is_titled = (
            is_off or contains_term(label, "status", terms.counts) or context.noun == "vehicle"
        )
        out = [cell for cell in values if cell not in noes] if is_off else noes or [""]
        return out if out and is_mixed and is_titled else None
    if out := [cell for cell in values if is_term(cell, terms.out)]:
        return out
    others = [cell for cell in values if not is_term(cell, terms.counts, "common_due")]
    if not others or len(values) > _MOST_STATES or inferred_type(column):
        return None
    is_code = all(re.fullmatch("[A-Z]{2}", cell) for cell in values)  # as of a federal state
    is_state = values[1:] and contains_term(label, "status", "running") and not is_code
    is_state = is_state or any(is_term(cell, terms.counts) for cell in values)
    if holds_categories(column, len(context.body)):
        out = [cell for cell in others if contains_term(cell, terms.out)]
        past = (
            cell
            for cell in others
            if is_term(cell, "participle") and not contains_term(cell, "cold")
        )
        is_state = is_state or out or (any(past) and not contains_term(label, "descriptive"))
    return (out or (others if others != values else values[-1:])) if is_state else None


def warn_of_categories(column: Column, context: TableContext) -> None:
    """Warn if an unread column sorts the rows into groups, which may be states in any words."""
    out = [cell for cell in column.values if is_term(cell, "done", "pickup")]
    is_known = column.is_about("descriptive", "depot") or column.is_about("harmless")
    is_unknown = not (is_known or column.title.role)
    if out or (is_unknown and holds_categories(column, len(context.body) - 1)):
        skipping = Answer("To skip some", _skipping(column, out or column.values[-1:], context))
        context.warn(
            f"All rows are planned alike, whatever the column {context.mention(column)} says. "
            f"To silence this, list it in problem.columns.ignore. {skipping}"
        )


def _skipping(
    column: Column, cells: list[str], context: TableContext
) -> dict[tuple[str, ...], list[str]]:
    return {(context.setting("skip"), column.label): cells}
