"""Maps the columns of a table of vehicles to the keys of `problem.vehicles`.

Capacities, and skills under other titles, depend on the orders: see `capacities` and `needs`.
"""

import difflib
import re
from collections.abc import Collection

from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.text import normalized, words_in
from heurkit_routing_io._settings import VehicleColumns
from heurkit_routing_io._tables.cells.terms import (
    contains_term,
    is_term,
    starts_with_term,
    strip_terms,
)
from heurkit_routing_io._tables.cells.weekdays import DAYS
from heurkit_routing_io._tables.cells.words import WORDS, meanings
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.fields import plain_attributes
from heurkit_routing_io._tables.columns.header import Column, columns_used, header_search
from heurkit_routing_io._tables.columns.inference import (
    amounts_in,
    holds_clock_ranges,
    holds_clocks,
    holds_flags,
    inferred_type,
)
from heurkit_routing_io._tables.files.rows import HeaderSearch
from heurkit_routing_io._tables.questions import Answer

KINDS = {name: declared.kind for name, declared in Vehicle.own_attributes().items()}
KINDS |= {"count": Kind.COUNT, "break_duration": Kind.DURATION}
"""The kind of each column, by its key. Any other holds text."""
_LARGEST_LIKELY_FACTOR = 5
_MAY_BE_SEVERAL = "skills", "weekday", "id", "name"
_AS_TIMES = {"start": "shift_start", "end": "shift_end", "count": "shift"}
"""The keys of titles such as "Start", if their cells are times."""


def vehicle_header(named: VehicleColumns | None) -> HeaderSearch:
    return header_search(key_in_header, named.labels() if named else {})


def key_in_header(title: str) -> str | None:
    """The key that a title may have, before its cells and the orders are known."""
    is_goods = set(WORDS["keywords"]["demand"]).intersection(words_in(title))
    return _key_in_title(title) or (
        "capacity" if is_goods or contains_term(title, "limit") else None
    )


def _key_in_title(title: str) -> str | None:
    words = words_in(re.split(r"[(\[]", title)[0])
    if key := meanings("vehicles").get(" ".join(words)):
        return key
    key = meanings("vehicles").get(" ".join(words[:-1]))
    if KINDS.get(key or "") is Kind.DURATION and words[-1] in meanings("units"):
        return key
    if key == "max_distance" and words[-1] in meanings("measures"):
        return key
    if key in ("fixed_cost", "rate") and is_term(words[-1], "currency"):
        return key
    return "weekday" if DAYS.fullmatch(normalized(title)) else None


def time_unit_of(column: Column) -> str | None:
    """The unit of a column of durations. "Max hours" has it in its name."""
    return column.title.unit or ("hours" if "hours" in column.title.words else None)


class VehicleMapper:
    """Maps the columns that the user names, and then the others by their titles."""

    def __init__(self, in_km: Collection[str], context: TableContext) -> None:
        self._in_km, self._context = in_km, context

    def map(self) -> None:
        context, found = self._context, self._context.mapping.attributes
        named = context.mapping.chosen
        for role in (
            one for one in named if one not in ("ignore", "capacity", *plain_attributes("vehicle"))
        ):
            is_position = role in ("start", "end") and len(named[role]) > 1
            found[f"{role}_position" if is_position else role] = list(named[role])
        titled: dict[str, list[Column]] = {}
        # A column of names is still one when problem.vehicle_skip lists some of its cells.
        names = [c for c in found["status"] if _key_in_title(c.label) in ("id", "name")]
        for column in sorted((*context.unread(), *names), key=lambda one: one.index):
            if (key := self._key_of(column)) and key not in named:
                titled.setdefault(key, []).append(column)
        for key, columns in titled.items():
            if columns[1:] and key not in _MAY_BE_SEVERAL and not _is_break_pair(key, columns):
                self._ask_which(key, columns)
            elif key == "count" and self._may_be_labels(columns[0]):
                self._ask_if_count(columns[0])
            else:
                found[key] = columns
        labels = [*found.get("id", []), *found.get("name", [])]
        has_both = "name" in named and len(labels) > 1
        found |= {"id": labels[:1], "name": named["name"] if has_both else labels[1:2]}

    def _key_of(self, column: Column) -> str | None:
        """A column's key. The cells or the other titles decide for an ambiguous title."""
        key, words, amounts = _key_in_title(column.label), column.title.words, amounts_in(column)
        if column.is_about("break") and key != "break_duration":
            return _key_of_break(column, key)
        if holds_clocks(column):
            return _AS_TIMES.get(key or "", key)
        if words in (["quantity"], ["qty"]):
            return "count" if any(one.is_about("limit") for one in self._context.columns) else None
        if words == ["number"] and not amounts:
            return "id"
        if key is None and amounts and is_term(column.label, "vehicle_sheet"):
            return "count" if words[0].endswith("s") else None  # as under "Vans"
        if key == "rate" and meanings("measures").keys() & words and key not in self._in_km:
            return None
        if is_term(column.label, "running") and not any(re.search(r"\d", c) for c in column.cells):
            return key if key == "shift" and inferred_type(column) else None  # a state is no count
        if key == "shift" and "hours" in words and amounts and max(amounts) <= 24:
            return "max_duration"
        return key

    def _ask_which(self, key: str, columns: list[Column]) -> None:
        context = self._context
        answers = (Answer(f"To read {quoted(c.label)}", context.naming(key, c)) for c in columns)
        doubt = f"and {quoted(columns[1].label)} both give {key}"
        context.ask(columns[0], doubt, *answers, also=columns[1:])

    def _may_be_labels(self, column: Column) -> bool:
        """Whether numbers under "Number" all differ, in a table that lists no kinds of vehicle."""
        columns = self._context.columns
        has_kinds = any(one.is_about("kind") for one in columns)
        has_drivers = any(one.is_about("person") for one in columns)
        is_distinct = len(column.values) == len(self._context.body) and column.values != ["1"]
        return column.title.words == ["number"] and is_distinct and (has_drivers or not has_kinds)

    def _ask_if_count(self, column: Column) -> None:
        context = self._context
        as_id = Answer("If it is each vehicle's own number", context.naming("id", column))
        as_count = Answer("If it is how many there are", context.naming("count", column))
        context.ask(column, "may number the vehicles or count them", as_id, as_count)


def _key_of_break(column: Column, key: str | None) -> str | None:
    """Whether a column such as "Break" holds the break's length or its window."""
    cell_type = inferred_type(column)
    if not (amounts_in(column) or cell_type == "durations"):
        return "breaks" if cell_type else key
    names_a_break = key == "breaks" or is_term(column.label, "break")
    is_length = cell_type == "durations" or column.is_about("duration") or column.title.unit
    return "break_duration" if names_a_break or is_length else None


def _is_break_pair(key: str, columns: list[Column]) -> bool:
    return key == "breaks" and len(columns) == 2 and not any(map(holds_clock_ranges, columns))


def map_labels(context: TableContext) -> None:
    """Show a first column of text and the drivers as names, where no title has given any.

    The ids stay as they are, unless rows with one label have shifts: they are then one vehicle.
    """
    found, unread, first = context.mapping.attributes, context.unread(), context.columns[0]
    if found["name"] or found.get("count"):
        return
    found["id"] = found["id"] or list(filter(_holds_fleet_numbers, unread))[:1]
    is_text = first in unread and not (amounts_in(first) or holds_flags(first))
    labels = (
        [first] if is_text and not found["id"] and len(first.cells) == len(context.body) else []
    )
    has_shifts = found.keys() & {"shift", "shift_start"} and not first.is_about("kind")
    if labels and has_shifts and first.has_repeats:
        found["id"], labels = labels, []
    drivers = [one for one in unread if is_term(one.label, "person") and not amounts_in(one)]
    found["name"] = list(dict.fromkeys(labels + drivers[:1]))


def _holds_fleet_numbers(column: Column) -> bool:
    """Whether a title is like "Van no", unlike "No of vans", and no number is repeated."""
    is_titled = starts_with_term(column.label, "vehicle") and column.is_about("number")
    says_more = strip_terms(column.label, "vehicle", "number")
    return is_titled and not says_more and not column.has_repeats


def report_columns(context: TableContext) -> None:
    """Note the columns that are read or only describe, and warn of the others."""
    roles, unread = context.mapping.all_roles(), context.unread()
    keys = {column: roles[column] for column in context.columns if column in roles}
    is_plain = {column: key.split("_") == column.title.words for column, key in keys.items()}
    context.note(columns_used({one: "" if is_plain[one] else key for one, key in keys.items()}))
    _warn_of_speeds_as_factors(context)
    limits = [c for c in unread if c.is_about("limit", "depot") or not c.is_about("descriptive")]
    context.note_ignored(column for column in unread if column not in limits)
    if limits := [column for column in limits if column not in context.unlisted_rules]:
        titles = some([_title_with_hint(column) for column in limits], 12)
        context.warn(
            f"The plan does not keep to the columns {titles}. "
            "Give each a role in problem.vehicle_columns. "
            f"{Answer('If none matters', context.ignoring(*limits))}"
        )


def _warn_of_speeds_as_factors(context: TableContext) -> None:
    for column in context.mapping.attributes.get("speed_factor", []):
        if max(amounts_in(column), default=0) > _LARGEST_LIKELY_FACTOR:
            context.warn(
                f"The column {context.mention(column, with_source=False)} multiplies the speed. "
                "If it holds speeds, set problem.speed instead, which gives one for all."
            )


def _title_with_hint(column: Column) -> str:
    """A column's title, with the role or the setting that it may be meant for."""
    label = quoted(column.label)
    if column.is_about("speed"):
        return f"{label} (problem.speed gives one for all)"
    if _key_in_title(column.label) == "rate":
        return f"{label} (for the stops' unit of distance, it is the rate)"
    if "range" in column.title.words:
        return f"{label} (did you mean 'max_distance'?)"
    title, known = " ".join(column.title.words), ["capacity", *meanings("vehicles")]
    likely = [one for one in difflib.get_close_matches(title, known, 1, 0.8) if one != title]
    return label + "".join(f" (did you mean {one!r}?)" for one in likely)
