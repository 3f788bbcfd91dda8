"""Decides which rows are separate visits, and which only add a window to an earlier row."""

from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.limits import require_few_windows, require_size
from heurkit_routing_io._common.report import Fate
from heurkit_routing_io._tables.assembly.records import Record
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.header import ROW_NUMBER, Column
from heurkit_routing_io._tables.columns.mapping import ColumnMapping
from heurkit_routing_io._tables.questions import Answer

_REPEATS = "A repeated row may only add one new window to the same place and service."
VISIT_EACH = Answer("For a visit each", {("columns", "id"): ROW_NUMBER})


def merge_visits(records: list[Record], context: TableContext) -> list[Record]:
    """Merge the rows of each id and type into one record. The mapping gets the column of ids."""
    mapping = context.mapping
    if column := _distinguishing_column(records, mapping):
        mapping.single["name"] = mapping.single.get("name", mapping.single["id"])
        mapping.single["id"] = column
        for record in records:
            record.id, record.name = column.of(record.row) or record.id, record.name_or_id
    found: dict[tuple[str, str], Record] = {}
    merged: dict[Record, list[Record]] = {}
    is_advised = False
    for record in records:
        first = found.setdefault((record.type, record.id), record)
        if not record.id:
            context.faults.add(f"row {record.row.number}", "the stop has no name")
        elif first is not record and _only_adds_a_window(first, record):
            first.hours = [*first.hours, *record.hours]
            first.closures = [*first.closures, *record.closures]
            first.merged.append(record.row)
            context.fates[record.row.number] = Fate("merged", f"a window of row {first.row.number}")
            require_few_windows(first.where, len(first.hours))
            merged.setdefault(first, [first]).append(record)
        elif first is not record:
            cause = f"the {'id' if column else 'name'} is repeated from {first.where}"
            advice = "" if is_advised else f". {_REPEATS} {VISIT_EACH}"
            context.faults.add(record.where, cause + advice)
            is_advised = True
        require_size(len(found) - 2)
    if merged:
        _report_merges(list(merged.values()), context)
    return list(found.values())


def _distinguishing_column(records: list[Record], mapping: ColumnMapping) -> Column | None:
    """An identifier column that tells apart rows with the same id, if there is one."""
    keys = {(one.type, one.id) for one in records}
    for column in mapping.identifiers if "id" in mapping.single else ():
        pairs = {((one.type, one.id), cell) for one in records if (cell := column.of(one.row))}
        named = {key for key, _ in pairs}
        is_parted = len(pairs) > len(named) or any(not id for _, id in named)
        ids = {(one.type, column.of(one.row) or one.id) for one in records}
        if is_parted and len(ids) >= len(keys):
            return column
    return None


def _only_adds_a_window(first: Record, more: Record) -> bool:
    is_same = more.point in (None, first.point) and more.service in ((0, None), first.service)
    known = [span for hours in first.hours for span in hours.spans]
    added = [span for hours in more.hours for span in hours.spans]
    is_new = len(added) == 1 and all(more.hours[0].rules != hours.rules for hours in first.hours)
    return is_same and more.end == first.end and bool(known) and is_new


def _report_merges(groups: list[list[Record]], context: TableContext) -> None:
    """Warn that merged rows may be separate visits, unless they are alike and have chosen ids."""
    read = {column.index for column, role in context.mapping.roles().items() if role != "name"}

    def differs(group: list[Record]) -> bool:
        columns = zip(*(record.row.cells for record in group), strict=False)
        unread = (cells for index, cells in enumerate(columns) if index not in read)
        return any(len(set(cells) - {""}) > 1 for cells in unread)

    rows = {group[0].id: some([record.row.number for record in group]) for group in groups}
    listed = [f"{quoted(id)} (rows {numbers})" for id, numbers in rows.items()]
    text = (
        f"Rows were merged into one stop, with one visit in any of their windows: {some(listed)}. "
        f"{VISIT_EACH}"
    )
    if "id" in context.mapping.chosen and not any(map(differs, groups)):
        context.note(text)
    else:
        same = Answer("If one visit is right", context.naming("id", context.mapping.single["id"]))
        context.warn(text if "id" in context.mapping.chosen else f"{text}. {same}")
