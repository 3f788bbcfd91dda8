"""Holds the columns that are read against their cells, so that none is misread in silence."""

import re

from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.words import WORDS, is_blank
from heurkit_routing_io._tables.columns.check import ColumnCheck
from heurkit_routing_io._tables.columns.header import Column
from heurkit_routing_io._tables.columns.inference import inferred_type
from heurkit_routing_io._tables.columns.mapping import settings_advice
from heurkit_routing_io._tables.columns.titles import TIMED
from heurkit_routing_io._tables.files.rows import Row, spreadsheet_error

_UNLIKELY_SERVICE = re.compile(r"(0?[5-9]|1\d|2[0-3]):\d\d(:00)?")
_TIME_WORDS = {*WORDS["cells"]["always"], *WORDS["cells"]["closed"], "noon", "midnight"}


class MappedColumnCheck(ColumnCheck):
    def check(self, body: list[Row]) -> None:
        """Refuse a title that its cells belie, and two sets of hours for one stop."""
        for column, role in self.mapping.roles().items():
            cells = [normalized(cell) for cell in column.cells if not spreadsheet_error(cell)]
            if role == "date" and inferred_type(column) in ("times", "windows"):
                self.warn(column, column.cells[-1], "has times besides its dates")
            if not cells or role not in (*TIMED, "service"):
                continue
            is_words = not any(re.search(r"\d", cell) or cell in _TIME_WORDS for cell in cells)
            if is_words and column not in self.mapping.named:
                self.refuse(
                    column,
                    f"holds words, but its title means {role}. Name the right one with "
                    f'problem.columns.{role}, or set problem.columns.ignore = ["{column.label}"]',
                )
            elif role == "service":
                self._service(column, [cell for cell in cells if cell.strip("0:")])
        for opens, closes in self.mapping.window_pairs:
            if (
                opens
                and not closes
                and "start" in opens.title.words
                and opens not in self.mapping.named
            ):
                self.diagnostics.warnings.append(
                    f"A visit may begin at any time after its {quoted(opens.label)}. If those are "
                    f'appointments, set problem.columns.windows = "{opens.label}"; if not, .open.'
                )
        self._check_competing_hours(body)

    def _service(self, column: Column, lengths: list[str]) -> None:
        title, is_named = column.title, column in self.mapping.named
        if lengths and all(map(_UNLIKELY_SERVICE.fullmatch, lengths)) and title.unit != "mm:ss":
            if title.unit == "minutes":
                self.refuse(column, 'may be hours or minutes; title it "(hh:mm)" or "(mm:ss)"')
            elif "time" in title.words and not is_named:
                cause = "may hold times of day (windows) or lengths of time (service)"
                self.refuse(column, f"{cause}. {settings_advice(column, 'windows', 'service')}")
        remark = re.search(r"[(\[]([^:]*[^\W\d][^:]*)$", column.label)
        if remark and not title.unit and any(re.fullmatch(r"[\d.,]+", cell) for cell in lengths):
            self.diagnostics.warnings.append(
                f"The title {quoted(column.label)} names no unit that is known, so its numbers are "
                "minutes, or in the unit of the windows. Write (s), (min) or (h) to choose."
            )

    def _check_competing_hours(self, body: list[Row]) -> None:
        kinds: dict[str, list[Column]] = {}
        for column in self.mapping.timed:
            if column not in self.mapping.named and not column.title.days:
                stem = column.title.stem if column in self.mapping.window_lists else ""
                kinds.setdefault(stem, []).append(column)
        for row in body if len(kinds) > 1 else ():
            filled = ([c for c in own if not is_blank(c.of(row))] for own in kinds.values())
            if len(both := [own[0] for own in filled if own]) > 1:
                self.diagnostics.faults.add(
                    f"row {row.number}",
                    f"{quoted(both[0].label)} and {quoted(both[1].label)} both give hours. "
                    "Choose with problem.columns.windows or problem.columns.ignore, or name "
                    "them all if a visit may keep to either",
                )
                return
