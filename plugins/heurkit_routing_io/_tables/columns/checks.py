"""Checks the mapping against the cells, so that no column is misread or dropped in silence."""

import re

from heurkit_routing._model.attributes import Kind
from heurkit_routing._model.faults import quoted
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.cells.values import flag
from heurkit_routing_io._tables.cells.words import WORDS, is_blank, meanings
from heurkit_routing_io._tables.columns import inference
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.fields import plain_attributes
from heurkit_routing_io._tables.columns.header import Column, both_give
from heurkit_routing_io._tables.columns.positions import degrees_in
from heurkit_routing_io._tables.columns.ranges import ask_about_ranges, is_ban
from heurkit_routing_io._tables.columns.remarks import warn_of_groups, warn_of_stop_remarks
from heurkit_routing_io._tables.columns.states import skipping
from heurkit_routing_io._tables.columns.titles import TIMED, near_miss
from heurkit_routing_io._tables.files.rows import spreadsheet_error
from heurkit_routing_io._tables.questions import Answer, Overrides, Question

_SPELLED_UNITS = {word for word in meanings("units") if len(word) > 2}
_WAYS_TO_MODEL = {
    "breaks": "the driver's breaks go in problem.breaks",
    "closures": "a closure needs hours, such as 12:00-13:00 (problem.columns.closed)",
    "names of vehicles": "a stop can only name its vehicles (problem.columns.driver) or skills",
    "capacity": "what a vehicle carries goes in problem.capacity",
    "demand": "demands are not modeled without problem.capacity (problem.columns.demand)",
    "pickup": "pickups are not modeled without problem.capacity (problem.columns.pickup)",
    "spare": "the vehicles have no capacity for it (problem.columns.demand)",
    "skills": "skills are not modeled unless problem.vehicles lists some (problem.columns.skills)",
    "drivers": "drivers are not modeled without problem.vehicles or problem.columns.driver",
}
_TO_FINISH = '. If a visit must end by then, also set problem.within_window = "service"'
_UNLIKELY_SERVICE = re.compile(r"(0?[5-9]|1\d|2[0-3]):\d\d(:00)?")
_TIME_WORDS = {*WORDS["cells"]["always"], *WORDS["cells"]["closed"], "noon", "midnight"}


class ColumnCheck:
    def __init__(self, context: TableContext) -> None:
        self.mapping, self.context = context.mapping, context

    def warn(self, column: Column, cell: str, cause: str) -> None:
        self.context.warn(
            f"The column {quoted(column.label)} {cause} ({quoted(cell)}), but the route does not "
            "keep to it. Give it a role in problem.columns, or list it in problem.columns.ignore."
        )


class MappedColumnCheck(ColumnCheck):
    """Checks that the cells of each mapped column suit its role."""

    def check(self) -> None:
        """Refuse a column whose cells contradict its title, and two sets of hours for a stop."""
        for column, role in self.mapping.roles().items():
            cells = [normalized(cell) for cell in column.cells if not spreadsheet_error(cell)]
            if role == "date" and inference.inferred_type(column) in ("times", "windows"):
                self.warn(column, column.cells[-1], "has times besides its dates")
            if not cells or role not in (*TIMED, "service"):
                continue
            is_words = not any(re.search(r"\d", cell) or cell in _TIME_WORDS for cell in cells)
            if is_words and column not in self.mapping.named:
                self._ask_about_words(column, role)
            elif role == "service":
                self._service(column, [cell for cell in cells if cell.strip("0:")])
        for opens, closes in self.mapping.window_pairs:
            is_lone_start = opens and not closes and "start" in opens.title.words
            if opens and is_lone_start and opens not in self.mapping.named:
                self.context.warn(
                    f"A visit may begin at any time after its {quoted(opens.label)}. If those are "
                    f'appointments, set problem.columns.windows = "{opens.label}"; if not, .open.'
                )
        self._check_competing_hours()

    def _ask_about_words(self, column: Column, role: str) -> None:
        context, answers = self.context, []
        if inference.holds_flags(column):
            noes = [cell for cell in column.values if not flag(cell)]
            answers.append(skipping("To skip the others", column, noes, context))
            answers[0].settings |= context.ignoring(column)
        elif role == "windows":
            answers.append(context.hours_for_words(column, "08:00-12:00"))
        doubt = f"holds words, but its title means {role} (problem.columns.{role})"
        context.ask(column, doubt, *answers)

    def _service(self, column: Column, lengths: list[str]) -> None:
        title, is_named = column.title, column in self.mapping.named
        if lengths and all(map(_UNLIKELY_SERVICE.fullmatch, lengths)) and title.unit != "mm:ss":
            if title.unit == "minutes":
                self.context.ask(column, 'may be hours or minutes; title it "(hh:mm)" or "(mm:ss)"')
            elif "time" in title.words and not is_named:
                doubt = "may hold times of day or lengths of time"
                self.context.ask_for_role(column, doubt, "windows", "service")
        remark = re.search(r"[(\[]([^:]*[^\W\d][^:]*)$", column.label)
        if remark and not title.unit and any(re.fullmatch(r"[\d.,]+", cell) for cell in lengths):
            self.context.warn(
                f"The title {quoted(column.label)} names no unit that is known, so its numbers are "
                "minutes, or in the unit of the windows. Write (s), (min) or (h) to choose."
            )

    def _check_competing_hours(self) -> None:
        kinds: dict[str, list[Column]] = {}
        for column in self.mapping.timed:
            if column not in self.mapping.named and not column.title.days:
                stem = column.title.stem if column in self.mapping.window_lists else ""
                kinds.setdefault(stem, []).append(column)
        for row in self.context.body if len(kinds) > 1 else ():
            filled = ([c for c in group if not is_blank(c.of(row))] for group in kinds.values())
            if len(both := [group[0] for group in filled if group]) > 1:
                text = f"{both_give(both, 'hours')} in row {row.number}."
                answers = [self._keeping_to([one]) for one in kinds.values()]
                self.context.questions.append(
                    Question(text, [*answers, self._keeping_to([*kinds.values()])])
                )
                return

    def _keeping_to(self, kinds: list[list[Column]]) -> Answer:
        """The answer that reads these kinds of hours, of which a visit may keep to any."""
        roles, settings = self.mapping.roles(), Overrides()
        for role in TIMED:
            if columns := [one for kind in kinds for one in kind if roles[one] == role]:
                settings |= self.context.naming(role, *columns)
        return Answer(
            f"To keep to {' or '.join(quoted(kind[0].label) for kind in kinds)}", settings
        )


class UnmappedColumnCheck(ColumnCheck):
    """Checks that no unmapped column seems to hold a constraint."""

    def __init__(self, context: TableContext) -> None:
        super().__init__(context)
        self._unremarked: list[Column] = []

    def check(self) -> None:
        mapping, read = self.mapping, self.mapping.all_roles()
        for role in ("demand", "pickup", "skills"):
            unread = (column for column in mapping.chosen.get(role, []) if column not in read)
            self.context.warnings += [_not_modeled(column.label, role) for column in unread]
        ask_about_ranges(self.context)
        settled = {*read, *mapping.named, *self.context.in_question}
        remarked = warn_of_stop_remarks(self.context)
        for column in self.context.columns:
            if column not in settled:
                self._check_column(column)
        warn_of_groups([one for one in self._unremarked if one not in remarked], self.context)

    def _check_column(self, column: Column) -> None:
        cell_type = inference.inferred_type(column) or self._type_as_other_end(column)
        roles = self._open_roles(column, cell_type) if cell_type else ()
        kind = next(filter(None, map(meanings("keywords").get, column.title.words)), None)
        # "Pickup window" and "Load time" may be the table's only windows and its only service.
        is_timely = column.is_about("duration") or not inference.holds_numbers(column)
        may_fill = roles and is_timely and kind != "breaks"
        cells = set(map(normalized, column.cells))
        if column.title.role in ("lat", "lon") and degrees_in(column):
            self.warn(column, column.cells[0], "gives further places")
        elif cells and not may_fill and inference.hints_at_priorities(column):
            self.warn(column, column.cells[0], "may hold priorities")
        elif kind and cells and not may_fill:
            self.context.warn(_not_modeled(column.label, self._lacking(column, kind)))
        elif is_ban(column) and (roles or (cells and self._misspelled(column))):
            self.context.ask_for_role(column, "seems to say when a stop is shut", "closed")
        elif role := self._misspelled(column):
            self.context.ask_for_role(column, f"may be meant as {role!r}", role)
        elif roles:
            more = _TO_FINISH if column.is_about("completion") else ""
            doubt = f"looks like {cell_type}, but is not read{more}"
            self.context.ask_for_role(column, doubt, *roles)
        elif cells and cells <= _SPELLED_UNITS and "service" in self.mapping.single:
            if set(map(meanings("units").get, cells)) != {"minutes"}:
                doubt = "seems to give units. Write them with the service times, as in 2 h"
                self.context.ask(column, doubt)
        elif cell_type:
            self.warn(column, column.cells[0], f"looks like {cell_type}")
        else:
            self._check_single_cells(column, cells)

    def _lacking(self, column: Column, kind: str) -> str:
        """The key of `_WAYS_TO_MODEL` for a column whose title has a keyword of this kind."""
        if kind in ("demand", "pickup") and "demand" in self.mapping.attributes:
            return "spare"
        if kind == "drivers" and "driver" in self.mapping.attributes:
            return "names of vehicles"
        return "closures" if kind == "breaks" and column.is_about("ban") else kind

    def _check_single_cells(self, column: Column, cells: set[str]) -> None:
        """Warn of single cells that may matter, in a column that seems to hold no constraint."""
        if cell := inference.mention_of_time(column):
            self.warn(column, cell, "may speak of times")
        elif "service" not in self.mapping.single and inference.may_be_minutes(column):
            self.warn(column, column.cells[-1], "may hold service times")
        elif cells and all(map(spreadsheet_error, column.cells)):
            self.warn(column, column.cells[0], "has only errors or unsaved formulas")
        elif cells:
            self._unremarked.append(column)

    def _open_roles(self, column: Column, cell_type: inference.InferredType) -> tuple[str, ...]:
        """The unfilled roles that a column of this type could take."""
        mapping = self.mapping
        if cell_type == "durations":
            if (service := mapping.single.get("service")) and service.cells:
                return ()
            lengths = {n for n, one in plain_attributes().items() if one.kind is Kind.DURATION}
            return *(word for word in column.title.words if word in lengths), "service"
        is_timed = any(timed.cells for timed in mapping.timed)
        if cell_type == "dates" or (is_timed and column.title.role == "date"):
            is_one_day = len(set(column.cells)) == 1 and not self.context.options.date
            is_record = column.is_about("bookkeeping")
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

    def _type_as_other_end(self, column: Column) -> inference.InferredType | None:
        """The type "times", for numbers where the missing half of a window pair would stand."""
        for opens, closes in self.mapping.window_pairs:
            beside = opens.index + 1 if opens and not closes else None
            beside = closes.index - 1 if closes and not opens else beside
            if column.index == beside and column.cells and inference.holds_numbers(column):
                is_other = column.is_about("harmless") or column in self.mapping.identifiers
                return None if is_other or column.is_about("duration") else "times"
        return None

    def _misspelled(self, column: Column) -> str | None:
        role = None if column.title.role else near_miss(column.title)
        filled = {(taken, one.title.ordinal) for one, taken in self.mapping.roles().items()}
        return None if (role, column.title.ordinal) in filled else role


def _not_modeled(label: str, what: str) -> str:
    return (
        f"The route does not keep to the column {quoted(label)}: "
        f"{_WAYS_TO_MODEL.get(what, f'{what} are not modeled')}. "
        "To silence this, list it in problem.columns.ignore."
    )
