"""Looks over the columns that are not read, so that no constraint is dropped in silence."""

import re

from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.words import WORDS, meanings
from heurkit_routing_io._tables.columns.check import ColumnCheck
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import (
    CellType,
    has_hint,
    hints_at_priorities,
    inferred_type,
    may_be_minutes,
    mention_of_time,
)
from heurkit_routing_io._tables.columns.mapping import settings_advice
from heurkit_routing_io._tables.columns.titles import TIMED, near_miss
from heurkit_routing_io._tables.files.rows import spreadsheet_error

_SPELLED_UNITS = {word for word in meanings("units") if len(word) > 2}
_NEGATIONS = [[word] for word in WORDS["hints"]["negation"]]
_WAYS_TO_MODEL = {
    "breaks": "the driver's breaks go in problem.breaks",
    "capacity": "what a vehicle carries goes in problem.capacity",
    "demand": "demands are not modeled without problem.capacity and problem.columns.demand",
    "pickup": "pickups are not modeled without problem.capacity and problem.columns.pickup",
    "spare": "the vehicles have no capacity for it (problem.columns.demand)",
    "skills": "skills are not modeled unless problem.vehicles lists some (problem.columns.skills)",
    "drivers": "drivers are not modeled without problem.vehicles or problem.columns.driver",
}
_TO_FINISH = '. If a visit must end by then, also set problem.within_window = "service"'


class UnmappedColumnCheck(ColumnCheck):
    def check(self, columns: list[Column], has_day: bool) -> None:
        """`has_day` says that `problem.date` is set."""
        mapping, read = self.mapping, self.mapping.all_roles()
        for role in ("demand", "pickup", "skills"):
            unread = (column for column in mapping.chosen.get(role, []) if column not in read)
            self.diagnostics.warnings += [_not_modeled(column.label, role) for column in unread]
        for column in columns:
            if column not in read and column not in mapping.named:
                self._check_column(column, has_day)

    def _check_column(self, column: Column, has_day: bool) -> None:
        cell_type = inferred_type(column) or self._type_as_other_end(column)
        roles = self._open_roles(column, cell_type, has_day) if cell_type else ()
        kind = next(filter(None, map(meanings("unmodeled").get, column.title.words)), None)
        # "Pickup window" and "Load time" may be the table's only windows and its only service.
        is_timely = has_hint(column, "duration") or not _is_numbers(column)
        may_fill = roles and is_timely and kind != "breaks"
        is_ban = has_hint(column, "ban") or column.title.words[:1] in _NEGATIONS
        cells = set(map(normalized, column.cells))
        if cells and not may_fill and hints_at_priorities(column):
            self.warn(column, column.cells[0], "may hold priorities")
        elif kind and cells and not may_fill:
            is_spare = kind in ("demand", "pickup") and "demand" in self.mapping.attributes
            self.diagnostics.warnings.append(
                _not_modeled(column.label, "spare" if is_spare else kind)
            )
        elif is_ban and (roles or (cells and self._misspelled(column))):
            self.refuse(
                column,
                "seems to say when a stop is shut, which is not read. Write when it is open, under "
                f'problem.columns.windows, and set problem.columns.ignore = ["{column.label}"]',
            )
        elif role := self._misspelled(column):
            question = f"is the column {quoted(column.label)} meant as {role!r}?"
            self.diagnostics.faults.add(self.where, f"{question} {settings_advice(column, role)}")
        elif roles:
            more = _TO_FINISH if has_hint(column, "completion") else ""
            advice = settings_advice(column, *roles) + more
            self.refuse(column, f"looks like {cell_type}, but is not read. {advice}")
        elif cells and cells <= _SPELLED_UNITS and "service" in self.mapping.single:
            if set(map(meanings("units").get, cells)) != {"minutes"}:
                self.refuse(
                    column,
                    "seems to give units. Write them with the service times, as in 2 h, and set "
                    f'problem.columns.ignore = ["{column.label}"]',
                )
        elif cell_type:
            self.warn(column, column.cells[0], f"looks like {cell_type}")
        else:
            self._check_single_cells(column, cells)

    def _check_single_cells(self, column: Column, cells: set[str]) -> None:
        """Warn of single cells that may matter, in a column that seems to hold no constraint."""
        if cell := mention_of_time(column):
            self.warn(column, cell, "may speak of times")
        elif states := sorted(cells.intersection(WORDS["cells"]["states"])):
            self.warn(column, states[0], "marks some rows")
        elif "service" not in self.mapping.single and may_be_minutes(column):
            self.warn(column, column.cells[-1], "may hold service times")
        elif cells and all(map(spreadsheet_error, column.cells)):
            self.warn(column, column.cells[0], "has only errors or unsaved formulas")

    def _open_roles(self, column: Column, cell_type: CellType, has_day: bool) -> tuple[str, ...]:
        """The roles that are open to a column of this look."""
        mapping = self.mapping
        if cell_type == "durations":
            return () if (own := mapping.single.get("service")) and own.cells else ("service",)
        is_timed = any(timed.cells for timed in mapping.timed)
        if cell_type == "dates" or (is_timed and column.title.role == "date"):
            is_one_day = len(set(column.cells)) == 1 and not has_day
            is_record = has_hint(column, "bookkeeping")
            is_filled = "date" in mapping.single or mapping.has_dated_windows
            role = "date" if cell_type == "dates" else "windows"
            return () if is_filled or is_one_day or is_record else (role,)
        if halves := [pair for pair in mapping.window_pairs if None in pair]:
            return (TIMED[1 + halves[0].index(None)] if cell_type == "times" else "windows",)
        if is_timed:
            return ()
        if cell_type == "windows":
            return ("windows",)
        return (column.title.role,) if column.title.role in TIMED else ("open", "close", "windows")

    def _type_as_other_end(self, column: Column) -> CellType | None:
        """Numbers next to half of a pair, on the side where the other half would stand."""
        for opens, closes in self.mapping.window_pairs:
            beside = opens.index + 1 if opens and not closes else None
            beside = closes.index - 1 if closes and not opens else beside
            if column.index == beside and column.cells and _is_numbers(column):
                is_other = has_hint(column, "harmless") or column in self.mapping.identifiers
                return None if is_other or has_hint(column, "duration") else "times"
        return None

    def _misspelled(self, column: Column) -> str | None:
        role = None if column.title.role else near_miss(column.title)
        filled = {(own, one.title.ordinal) for one, own in self.mapping.roles().items()}
        return None if (role, column.title.ordinal) in filled else role


def _is_numbers(column: Column) -> bool:
    return all(re.fullmatch(r"[\d.,]+", cell) for cell in column.cells)


def _not_modeled(label: str, what: str) -> str:
    return (
        f"The route does not keep to the column {quoted(label)}: "
        f"{_WAYS_TO_MODEL.get(what, f'{what} are not modeled')}. "
        "To silence this, list it in problem.columns.ignore."
    )
