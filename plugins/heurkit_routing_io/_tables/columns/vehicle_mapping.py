"""Maps the columns of a table of vehicles to the keys of `problem.vehicles`.

Capacities, and skills under other titles, depend on the orders: see `loads` and `needs`.
"""

import difflib
import re
from collections.abc import Collection

from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.text import normalized, words_in
from heurkit_routing_io._settings import VehicleColumns
from heurkit_routing_io._tables.cells.terms import contains_term, is_term
from heurkit_routing_io._tables.cells.weekdays import DAYS
from heurkit_routing_io._tables.cells.words import WORDS, meanings
from heurkit_routing_io._tables.columns import inference
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column, columns_used, header_search
from heurkit_routing_io._tables.files.rows import HeaderSearch
from heurkit_routing_io._tables.questions import Answer

KINDS = {name: declared.kind for name, declared in Vehicle.attributes().items()}
KINDS |= {"count": Kind.COUNT, "break_duration": Kind.DURATION}
"""The kind of each column, by its key. Any other holds text."""
_CLOCK = re.compile(r"\d:\d\d|\d ?[ap]\.?m\b", re.I)
_MAY_BE_SEVERAL = "skills", "weekday", "id", "name"
_SHIFT_ENDS = ["shift_start", "shift_end"]
_SHORTEST_USUAL_SHIFT_HOURS = 3
_BREAK = set(WORDS["keywords"]["breaks"])


def vehicle_header(named: VehicleColumns | None) -> HeaderSearch:
    def role_of(title: str) -> str | None:
        is_goods = set(WORDS["keywords"]["demand"]).intersection(words_in(title))
        return _key_in_title(title) or (
            "capacity" if is_goods or contains_term(title, "limit") else None
        )

    return header_search(role_of, named.labels() if named else {})


def _key_in_title(title: str) -> str | None:
    words = words_in(re.split(r"[(\[]", title)[0])
    if key := meanings("vehicles").get(" ".join(words)):
        return key
    key = meanings("vehicles").get(" ".join(words[:-1]))
    if KINDS.get(key or "") is Kind.DURATION and words[-1] in meanings("units"):
        return key
    if key == "max_distance" and words[-1] in meanings("measures"):
        return key
    return "weekday" if DAYS.fullmatch(normalized(title)) else None


class VehicleMapper:
    """Maps the columns: those that the user names, then by titles, then by what the cells hold."""

    def __init__(self, in_km: Collection[str], context: TableContext) -> None:
        self._in_km, self._context = in_km, context
        self._found = context.mapping.attributes

    def map(self) -> None:
        context, found = self._context, self._found
        named = {key: columns for key, columns in context.mapping.chosen.items() if key != "ignore"}
        found |= {key: list(columns) for key, columns in named.items() if key != "capacity"}
        titled: dict[str, list[Column]] = {}
        for column in context.unread():
            if (key := self._key_of(column)) and key not in named:
                titled.setdefault(key, []).append(column)
        for key, columns in titled.items():
            if columns[1:] and key not in _MAY_BE_SEVERAL and not _is_break_pair(key, columns):
                self._ask_which(key, columns)
            elif not (key == "count" and self._asks_if_count(columns[0])):
                found[key] = columns
        names = [*found.get("id", []), *found.get("name", [])]
        found |= {"id": names[:1], "name": names[1:][-1:] if "name" in named else names[1:2]}
        self._map_times()
        self._check_break()

    def _key_of(self, column: Column) -> str | None:
        """A column's key. The cells or the other titles decide for an ambiguous title."""
        key, words = _key_in_title(column.label), column.title.words
        cell_type = inference.inferred_type(column)
        if _BREAK.intersection(words) and key != "break_duration":
            is_length = inference.amounts_in(column) or cell_type == "durations"
            is_bare = key == "breaks" or column.is_about("duration") or column.title.unit
            return (
                ("break_duration" if is_bare else None)
                if is_length
                else "breaks"
                if cell_type
                else key
            )
        if any(map(_CLOCK.search, column.cells)):
            return {"start": "shift_start", "end": "shift_end", "count": "shift"}.get(
                key or "", key
            )
        if words in (["quantity"], ["qty"]):
            others = (one.label for one in self._context.columns)
            return "count" if any(contains_term(label, "limit") for label in others) else None
        if key == "rate" and meanings("measures").keys() & words and key not in self._in_km:
            return None
        if is_term(column.label, "running") and not any(
            re.search(r"\d", cell) for cell in column.cells
        ):
            return key if key == "shift" and cell_type else None  # states are not counts
        if (
            key == "shift"
            and "hours" in words
            and 0 < max(inference.amounts_in(column), default=0) <= 24
        ):
            return "max_duration"
        return key

    def _ask_which(self, key: str, columns: list[Column]) -> None:
        context = self._context
        answers = (
            Answer(f"To read {quoted(one.label)}", context.naming(key, one)) for one in columns
        )
        doubt = f"and {quoted(columns[1].label)} both give {key}"
        context.ask(columns[0], doubt, *answers, also=columns[1:])

    def _asks_if_count(self, column: Column) -> bool:
        """Ask whether numbers that all differ, under the title "number", count or label."""
        context = self._context
        labels = [one.label for one in context.columns]
        has_kinds = any(contains_term(one, "kind") for one in labels) and not any(
            contains_term(one, "person") for one in labels
        )
        is_distinct = len(column.values) == len(context.body) and column.values != ["1"]
        if column.title.words != ["number"] or not is_distinct or has_kinds:
            return False
        as_id = Answer("If it is each vehicle's own number", context.naming("id", column))
        as_count = Answer("If it is how many there are", context.naming("count", column))
        context.ask(column, "may number the vehicles or count them", as_id, as_count)
        return True

    def _map_times(self) -> None:
        """Take the only hours for the shift if they are long enough, and ask about any others."""
        context, found = self._context, self._found
        timed = list(filter(_may_hold_working_hours, context.unread()))
        ranges = list(filter(inference.holds_clock_ranges, timed))
        moments = [c for c in timed if c not in ranges and inference.inferred_type(c) == "times"]
        missing = [key for key in _SHIFT_ENDS if not found.keys() & {key, "shift", "weekday"}]
        keys = {(1, 0): ["shift"], (0, 2): _SHIFT_ENDS}.get((len(ranges), len(moments)))
        if keys and len(missing) == 2 and _last_a_shift([*ranges, *moments]):
            found |= {key: [one] for key, one in zip(keys, [*ranges, *moments], strict=True)}
            return
        for column in (*ranges, *moments) if missing else ranges:
            free = (
                missing if column in moments else [k for k in ("shift", "breaks") if k not in found]
            )
            answers = (Answer(f"To read it as {key}", context.naming(key, column)) for key in free)
            context.ask(column, "holds times, but is not read", *answers)

    def _check_break(self) -> None:
        context, found = self._context, self._found
        if "break_duration" in found and "breaks" not in found and not context.in_question:
            column = found.pop("break_duration")[0]
            example = [{"window": "11:30-13:30", "duration": column.cells[0]}]
            ignored = [one.label for one in (*context.mapping.chosen.get("ignore", []), column)]
            settings = {("breaks",): example, ("vehicle_columns", "ignore"): ignored}
            answer = Answer("For one break for all, at hours of your choice", settings)
            context.ask(column, 'needs a column "break" that says when it may start', answer)


def _may_hold_working_hours(column: Column) -> bool:
    is_record = column.is_about("bookkeeping") or column.is_about("current")
    return not is_record and all(map(_CLOCK.search, column.values))


def _last_a_shift(columns: list[Column]) -> bool:
    """Whether each range, in one column or from one to the other, is too long for a break."""
    rows = (" ".join(cells) for cells in zip(*(column.cells for column in columns), strict=False))
    hours = [[int(hour) for hour in re.findall(r"(?<![\d:])(\d\d?):", row)] for row in rows]
    return all(one[1:] and one[-1] - one[0] >= _SHORTEST_USUAL_SHIFT_HOURS for one in hours)


def _is_break_pair(key: str, columns: list[Column]) -> bool:
    return (
        key == "breaks"
        and len(columns) == 2
        and not any(map(inference.holds_clock_ranges, columns))
    )


def map_label(context: TableContext) -> None:
    """Take a first column of text for the vehicles' names, if no title gives ids or counts."""
    found, first = context.mapping.attributes, context.columns[0]
    is_label = len(first.cells) == len(context.body) and not inference.holds_flags(first)
    if is_label and first in context.unread() and not (found["id"] or found.get("count")):
        found["name"] = [] if inference.amounts_in(first) else [first]


def report_columns(context: TableContext) -> None:
    roles = context.mapping.all_roles()
    keys = {column: roles[column] for column in context.columns if column in roles}
    context.note(
        columns_used({c: "" if key.split("_") == c.title.words else key for c, key in keys.items()})
    )
    if unread := [_with_likely_title(column) for column in context.unread()]:
        context.warn(
            f"The plan does not keep to the columns {some(unread, 12)}. Give each a role in "
            "problem.vehicle_columns, or list it in problem.vehicle_columns.ignore."
        )


def _with_likely_title(column: Column) -> str:
    title, known = " ".join(column.title.words), ["capacity", *meanings("vehicles")]
    likely = [one for one in difflib.get_close_matches(title, known, 1, 0.8) if one != title]
    return quoted(column.label) + "".join(f" (did you mean {one!r}?)" for one in likely)
