"""Tells which rows are visits of their own, and which only add a window to another."""

from heurkit_routing._model.faults import quoted, some
from heurkit_routing._model.limits import require_few_windows, require_size
from heurkit_routing_io._common.remarks import Remarks
from heurkit_routing_io._tables.assembly.records import Entry
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.mapping import Layout


def visits(entries: list[Entry], layout: Layout, remarks: Remarks) -> list[Entry]:
    """One entry for each id. Updates `layout` with the column that the ids came from."""
    if column := _telling_apart(entries, layout):
        layout.single["name"] = layout.single.get("name", layout.single["id"])
        layout.single["id"] = column
        for entry in entries:
            entry.id, entry.name = column.of(entry.row) or entry.id, entry.called
    found: dict[str, Entry] = {}
    merged: dict[Entry, list[Entry]] = {}
    for entry in entries:
        first = found.setdefault(entry.id, entry)
        if not entry.id:
            remarks.faults.add(f"row {entry.row.number}", "the stop has no name")
        elif first is not entry and _adds_a_window(first, entry):
            first.hours = [*first.hours, *entry.hours]
            first.merged.append(entry.row)
            require_few_windows(first.place, len(first.hours))
            merged.setdefault(first, [first]).append(entry)
        elif first is not entry:
            remarks.faults.add(
                entry.place,
                f"the {'id' if column else 'name'} is repeated from {first.place}. Give each visit "
                "its own name, or an id in a column that problem.columns.id names; a repeated "
                "row may only add one new window to the same place and service",
            )
        require_size(len(found) - 2)
    if merged:
        _tell_of_merges(list(merged.values()), layout, remarks)
    return list(found.values())


def _telling_apart(entries: list[Entry], layout: Layout) -> Column | None:
    """A column of ids that parts rows with one key. Where none does, the keys stay the ids."""
    keys = {entry.id for entry in entries}
    for column in layout.identifiers if "id" in layout.single else ():
        pairs = {(entry.id, cell) for entry in entries if (cell := column.of(entry.row))}
        is_parted = len(pairs) > len({key for key, _ in pairs}) or any(not key for key, _ in pairs)
        if is_parted and len({column.of(entry.row) or entry.id for entry in entries}) >= len(keys):
            return column
    return None


def _adds_a_window(first: Entry, more: Entry) -> bool:
    is_same = more.point in (None, first.point) and more.service in ((0, None), first.service)
    known = [span for hours in first.hours for span in hours.spans]
    added = [span for hours in more.hours for span in hours.spans]
    is_new = len(added) == 1 and all(more.hours[0].rules != hours.rules for hours in first.hours)
    return is_same and bool(known) and is_new


def _tell_of_merges(groups: list[list[Entry]], layout: Layout, remarks: Remarks) -> None:
    """Rows that differ in a column that is not read may be jobs of their own."""
    read = {column.place for column, role in layout.roles().items() if role != "name"}

    def differs(group: list[Entry]) -> bool:
        columns = zip(*(entry.row.cells for entry in group), strict=False)
        return any(
            len(set(own) - {""}) > 1 for place, own in enumerate(columns) if place not in read
        )

    listed = [
        f"{quoted(group[0].id)} (rows {some([entry.row.number for entry in group])})"
        for group in groups
    ]
    text = (
        f"Rows were merged into one stop, with one visit in any of their windows: {some(listed)}. "
        "For a visit each, give them ids (problem.columns.id)."
    )
    (remarks.warnings if any(map(differs, groups)) else remarks.notes).append(text)
