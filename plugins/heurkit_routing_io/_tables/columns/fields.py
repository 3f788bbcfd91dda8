"""Maps the columns of the attributes that are found and read by their declarations alone.

A plugin's fields take their columns before any other role. The built-in rules' fields have titles
that sheets also use for ids and notes, so they take a column only if all its cells fit.
"""

import json
import re
import shlex
from collections.abc import Iterable, Mapping

from heurkit import InputError
from heurkit_routing._model.attributes import Attribute, Kind
from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.text import words_in
from heurkit_routing_io._installed_rules import installed_fields
from heurkit_routing_io._tables.cells.notation import AmbiguityError, Notation
from heurkit_routing_io._tables.cells.values import flag, read_declared
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import Column, both_give
from heurkit_routing_io._tables.columns.inference import holds_clocks
from heurkit_routing_io._tables.columns.mapping import Field, conflict
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import spreadsheet_error
from heurkit_routing_io._tables.questions import Answer

_MAPPED_ELSEWHERE = "id name lat lon x y windows service priority demand pickup skills shipment"
_RELOAD_COLUMNS = {
    "reload": Attribute(Kind.FLAG, "", titles="reload, can reload, may reload, reloading, reloads"),
    "reload_max": Attribute(
        Kind.COUNT, "", titles="max reloads, maximum reloads, reload max, reloads, reload"
    ),
    "reload_service": Attribute(
        Kind.DURATION, "", titles="reload time, reload service, reload duration, reloading time"
    ),
    "reload_at": Attribute(
        Kind.TEXT, "", titles="reload at, reloads at, reload depot, reload place, reload location"
    ),
}


def plain_attributes(noun: str = "stop") -> dict[str, Attribute]:
    """The built-in attributes of a stop or a vehicle that need no code of their own."""
    if noun == "vehicle":
        skipped = {*Vehicle.own_attributes(), *Vehicle.plugin_fields()}
        return {
            n: one for n, one in Vehicle.attributes().items() if n not in skipped
        } | _RELOAD_COLUMNS
    skipped = {*_MAPPED_ELSEWHERE.split(), *Stop.plugin_fields()}
    return {n: one for n, one in Stop.attributes().items() if not (one.is_derived or n in skipped)}


def map_plugin_fields(context: TableContext) -> None:
    """Map the fields of the config's rules. They may share a column with a role that is named."""
    chosen = context.mapping.chosen
    ignored = *chosen.get("ignore", ()), *chosen.get("hide", ())
    columns = [column for column in context.columns if column not in ignored]
    for name, declared in _plugin_fields(context).items():
        found = titled(declared.titles, columns) or [
            one for one in _likely(declared, columns) if not _misfits(declared, one, context)
        ]
        if _are_too_many(found, declared):
            raise InputError(f"{both_give(found, name)}; name one in the rule's `columns`")
        if found:
            context.mapping.fields[name] = Field(declared, found)
            context.warnings += _unconverted(declared, found[0], context)
    context.unlisted_rules = {
        column: _how_to_list(kind, declared.name, column)
        for kind, declared in installed_fields(context.noun)
        if declared.name not in _plugin_fields(context)
        for column in titled(declared.titles, context.unread())
    }


def _how_to_list(kind: str, field: str, column: Column) -> str:
    """Any setting of a constraint lists it."""
    setting = f"constraints.{kind}.columns.{field} = {json.dumps(column.label, ensure_ascii=False)}"
    return (
        f"the rule {kind!r}, which is not listed under [[constraints]]. "
        f"To list it: --set {shlex.quote(setting)}"
    )


def warn_of_unlisted_rules(context: TableContext) -> None:
    for column in filter(context.unlisted_rules.__contains__, context.unread()):
        advice = context.unlisted_rules[column]
        context.warn(f"The column {quoted(column.label)} is not read. It may be for {advice}")


def _unconverted(declared: Attribute, column: Column, context: TableContext) -> list[str]:
    """A warning if the title of a plain number says more than the rule knows, such as a unit."""
    if declared.kind is not Kind.NUMBER or _key(column.label) in map(_key, declared.titles):
        return []
    warning = (
        f"The column {quoted(column.label)} gives {declared.name} as it stands: no unit is "
        "converted. If its numbers are in the rule's unit, name it in the rule's `columns`."
    )
    return [] if warning in context.warnings else [warning]


def map_built_in_fields(context: TableContext) -> None:
    mapping, doubts = context.mapping, dict[Column, str]()
    for name, declared in plain_attributes(context.noun).items():
        found = mapping.chosen.get(name) or _fitting(name, declared, doubts, context)
        if _are_too_many(found, declared):
            raise conflict(name, found, context.setting("columns"))
        if found:
            mapping.fields[name] = Field(declared, found)
            mapping.identifiers = [one for one in mapping.identifiers if one not in found]
    context.warnings += [doubts[column] for column in context.unread() if column in doubts]
    for name, declared in _plugin_fields(context).items():
        if name not in mapping.fields:
            context.note(f"No column gives {name}. Its title is {quoted(declared.titles[0])}.")


def _fitting(
    name: str, declared: Attribute, doubts: dict[Column, str], context: TableContext
) -> list[Column]:
    """The unread columns whose titles and cells fit. One that nearly fits goes into `doubts`."""
    found, free = [], context.unread()
    for column in titled(declared.titles, free) or _likely(declared, free):
        misfits = [] if name in Stop.own_attributes() else _misfits(declared, column, context)
        unread = f"The column {quoted(column.label)} is not read as {name}"
        if not misfits:
            found.append(column)
        elif declared.kind is Kind.TIME and all(cell.isdecimal() for cell in misfits):
            answer = Answer("If they are", context.naming(name, column))
            doubts[column] = f"{unread}, since no window shows that its numbers are times. {answer}"
        elif len(misfits) < len(column.values):
            cells = some([quoted(cell) for cell in misfits], 3)
            answer = Answer("If it is only a note", context.ignoring(column))
            doubts[column] = f"{unread}, because of {cells}. {answer}"
    return found


def _are_too_many(columns: list[Column], declared: Attribute) -> bool:
    """Only loads and labels may have several columns."""
    return len(columns) > 1 and declared.kind not in (Kind.LOAD, Kind.LABELS)


def titled(titles: Iterable[str], columns: list[Column]) -> list[Column]:
    """The columns with these titles, in their order. Failing those, a remark may follow."""
    whole = {one: _key(one.label) for one in columns}
    main = {one: (one.title.stem, _key(re.split(r"[(\[]", one.label)[0])[1]) for one in columns}
    wanted = dict.fromkeys(map(_key, titles))
    found = (
        [one for key in wanted for one in columns if keys[one] == key] for keys in (whole, main)
    )
    return next(filter(None, found), [])


def _key(title: str) -> tuple[str, str]:
    return "".join(words_in(title)), "".join(re.findall(r"\d", title))


def _plugin_fields(context: TableContext) -> Mapping[str, Attribute]:
    return (Vehicle if context.noun == "vehicle" else Stop).plugin_fields()


def _likely(declared: Attribute, columns: list[Column]) -> list[Column]:
    marked = [one for one in columns if set(declared.title_words) & set(one.title.words)]
    return titled(declared.likely_titles, columns) or marked


def _misfits(declared: Attribute, column: Column, context: TableContext) -> list[str]:
    """The cells that show a column to hold something else. A bad value of the right type fits."""
    notation = Notation(column.cells, context.options.decimal_mark, context.options.date_order)
    cells = [cell for cell in column.values if not spreadsheet_error(cell)]
    is_timed = declared.kind is Kind.TIME and context.noun == "stop"
    latest = _latest_number(context) if is_timed else 0.0

    def fits(cell: str) -> bool:
        if declared.kind is Kind.ID:
            return cell.isdigit() or flag(cell) is None
        try:
            value = read_declared(declared, cell.lstrip("-−"), notation, None)
        except CellError as error:
            return isinstance(error, AmbiguityError) and (not is_timed or _has_dates(context))
        if is_timed and value and value.day:
            return value.minutes is not None and _has_dates(context)
        return not (is_timed and value and value.number) or value.number <= latest

    return [cell for cell in cells if not fits(cell)] if cells else column.values


def _latest_number(stops: TableContext) -> float:
    """The latest time in windows that are bare numbers. Only beside those is a number a time."""
    timed = stops.mapping.timed
    cells = [] if any(map(holds_clocks, timed)) else [c for one in timed for c in one.values]
    return max((float(n) for cell in cells for n in re.findall(r"\d+", cell, re.A)), default=0.0)


def _has_dates(stops: TableContext) -> bool:
    mapping = stops.mapping
    has_dated_cell = any(
        re.search(r"\b20\d\d\b.*:", c) for one in mapping.timed for c in one.values
    )
    return bool(stops.options.date) or "date" in mapping.single or has_dated_cell
