"""Warns of free text and unknown words that may take a row out, or turn its load around.

These cells are too vague for a question, since a sheet with notes must pass.
"""

from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._tables.cells.terms import (
    contains_term,
    is_term,
    starts_with_term,
    strip_terms,
)
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.direction import as_pickups
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import holds_categories, holds_flags
from heurkit_routing_io._tables.columns.states import skipping


def warn_of_stop_remarks(stops: TableContext) -> list[Column]:
    """Warn of notes and names that call an order off, or call it a pickup. Returns the columns."""
    single, warned = stops.mapping.single, []
    names = [single[role] for role in ("id", "name") if role in single]
    for column in dict.fromkeys((*names, *stops.unread())):
        if column.is_about("address") or stops.has_skip_list(column):
            continue
        if out := list(filter(_calls_off, column.values)):
            _warn_of_cells(column, out, skipping("To skip them", column, out, stops), stops)
            warned.append(column)
        notes = [] if column in names else column.values
        if fetched := [note for note in notes if starts_with_term(note, "pickup")]:
            advice = 'To pick a load up, write "pickup" in a column "Type".'
            _warn_of_cells(column, fetched, advice, stops)
            warned.append(column)
    return warned


def _calls_off(cell: str) -> bool:
    """True of "Order cancelled" and "Already delivered", but not of "Delivered late last time"."""
    if contains_term(cell, "cancelled"):
        return True
    if not contains_term(cell, "past"):
        return False
    return is_term(strip_terms(cell, "past", "status_filler"), "done")


def warn_of_vehicle_remarks(vehicles: TableContext) -> None:
    """Warn of names that take a vehicle off the road, and of all notes, since there are few."""
    mapped = vehicles.mapping.attributes
    notes = [column for column in vehicles.unread() if column.is_about("prose")]
    for column in (*mapped["id"], *mapped["name"], *notes):
        out = [cell for cell in column.values if contains_term(cell, "off_road")]
        if out and not vehicles.has_skip_list(column):
            _warn_of_cells(column, out, skipping("To skip them", column, out, vehicles), vehicles)
        elif column in notes:
            mention = vehicles.mention(column, with_source=False)
            vehicles.warn(
                f"The plan does not keep to the notes {mention}. "
                "To silence this, list them in problem.vehicle_columns.ignore. "
                f"{skipping('To skip a vehicle', column, column.values[-1:], vehicles)}"
            )


def warn_of_depot_states(depots: TableContext) -> None:
    for column in depots.unread():
        is_titled = column.is_about("status") or is_term(column.label, "running")
        is_state = is_titled and len(column.values) > 1
        if is_state or any(starts_with_term(cell, "done", "off_road") for cell in column.values):
            depots.warn(
                f"Each depot is used, whatever {depots.mention(column, with_source=False)} says. "
                "To close one, give its vehicles another start."
            )


def warn_of_groups(columns: list[Column], stops: TableContext) -> None:
    """Warn of columns that put the orders in groups, which may be states in any words."""
    unknown = [
        column
        for column in columns
        if holds_categories(column, len(stops.body) - 1)
        and not (column.title.role or column.is_about("descriptive", "depot", "harmless"))
    ]
    if not unknown:
        return
    first, rarest = unknown[0], unknown[0].values[-1:]
    answers = str(skipping("To skip rows", first, rarest, stops))
    mapped, has_two_words = stops.mapping.attributes, len(first.values) == 2
    if has_two_words and not holds_flags(first) and mapped.get("demand") and "type" not in mapped:
        answers += f"\n{as_pickups(first, rarest, stops)}"
    stops.warn(
        f"All rows are planned alike, whatever these columns say: "
        f"{some([stops.mention(column) for column in unknown], 8)}. To silence this, list them "
        f"in problem.columns.ignore. {answers}"
    )


def _warn_of_cells(column: Column, cells: list[str], advice: object, context: TableContext) -> None:
    context.warn(
        f"The column {quoted(column.label)} says {some([quoted(cell) for cell in cells], 3)}, "
        f"but those rows are planned like the others. {advice}"
    )
