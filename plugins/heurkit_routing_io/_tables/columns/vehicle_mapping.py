"""Maps the columns of a table of vehicles to the keys of `problem.vehicles`."""

import difflib
import re
from collections.abc import Collection

from heurkit import InputError
from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.text import normalized, words_in
from heurkit_routing_io._tables.cells.weekdays import DAYS
from heurkit_routing_io._tables.cells.words import WORDS, meanings
from heurkit_routing_io._tables.columns.header import Column, both_give, columns_used
from heurkit_routing_io._tables.diagnostics import Diagnostics
from heurkit_routing_io._tables.files.rows import HeaderSearch

KINDS = {name: declared.kind for name, declared in Vehicle.attributes().items()}
KINDS |= {"count": Kind.COUNT, "break_duration": Kind.DURATION}
"""The kind of each column, by its key. Any other holds text."""
_CLOCK = re.compile(r"\d:\d\d|\d ?[ap]\.?m\b", re.I)
_ROWS_ABOVE_HEADER = 20
_MAY_BE_SEVERAL = "capacity", "skills", "weekday", "id", "name"


def vehicle_header() -> HeaderSearch:
    """The search for the row that names the most keys."""
    return HeaderSearch(
        lambda row: len(set(map(_key_in_title, row.cells[:200])) - {None}), _ROWS_ABOVE_HEADER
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
    if DAYS.fullmatch(normalized(title)):
        return "weekday"
    loads = {*WORDS["keywords"]["capacity"], *WORDS["keywords"]["demand"]}
    return "capacity" if loads.intersection(words) else None


def _key_of(column: Column, columns: list[Column], in_km: Collection[str]) -> str | None:
    """A column's key. The cells or the other titles decide for an ambiguous title."""
    key, words = _key_in_title(column.label), column.title.words
    if any(map(_CLOCK.search, column.cells)):
        return {"start": "shift_start", "end": "shift_end", "count": "shift"}.get(key or "", key)
    if words in (["quantity"], ["qty"]) and any("capacity" in c.title.words for c in columns):
        return "count"
    if key == "rate" and meanings("measures").keys() & words and key not in in_km:
        return None
    return key


def map_vehicle_columns(
    columns: list[Column], in_km: Collection[str], diagnostics: Diagnostics
) -> dict[str, list[Column]]:
    keys = {column: _key_of(column, columns, in_km) for column in columns}
    found: dict[str, list[Column]] = {}
    for column, key in keys.items():
        if key in found and key not in _MAY_BE_SEVERAL:
            raise InputError(both_give([found[key][0], column], key))
        if key:
            found.setdefault(key, []).append(column)
    used = {c: "" if key.split("_") == c.title.words else key for c, key in keys.items() if key}
    diagnostics.note(columns_used(used))
    if unread := [_with_likely_title(column) for column, key in keys.items() if not key]:
        diagnostics.warn(f"The plan does not keep to the columns {some(unread, 12)}.")
    names = [*found.get("id", []), *found.get("name", [])]
    return found | {"id": names[:1], "name": names[1:2]}


def _with_likely_title(column: Column) -> str:
    title, known = " ".join(column.title.words), ["capacity", *meanings("vehicles")]
    likely = [one for one in difflib.get_close_matches(title, known, 1, 0.8) if one != title]
    return quoted(column.label) + "".join(f" (did you mean {one!r}?)" for one in likely)
