"""A table of stops, from a CSV file or a workbook."""

import contextlib
import re

import attrs
import numpy as np

from heurkit import InputError, Values, suggest
from heurkit_mtwtsp._formats.cells import Notation
from heurkit_mtwtsp._formats.columns import Header, best_header, read_header
from heurkit_mtwtsp._formats.distances import euclidean, great_circle
from heurkit_mtwtsp._formats.entries import Entry, EntryReader, noting
from heurkit_mtwtsp._formats.faults import Faults, quoted, require_few_windows
from heurkit_mtwtsp._formats.grid import DELIMITERS, Row, csv_rows, workbook_sheets
from heurkit_mtwtsp._formats.options import DEFAULT_KMH, ReadOptions
from heurkit_mtwtsp._formats.road_times import read_road_times
from heurkit_mtwtsp._formats.timeline import Timeline
from heurkit_mtwtsp._instance import Instance, Stop, Window, between_nodes
from heurkit_mtwtsp._timescale import SECONDS_IN

ANYWHERE = "anywhere"
_TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.I)
_HEAD = 1 << 16
_NO_HEADER = (
    "no header was found. A table of stops needs a row of column names such as name, lat, lon, "
    "service and windows; the other formats are VROOM JSON, TSPLIB and a TSPTW matrix"
)


def read_csv(text: str, charset: str, options: ReadOptions) -> Instance:
    """The separator is the one that gives the best header."""
    if options.sheet is not None:
        raise InputError("problem.sheet does not apply to a CSV file; remove it")

    def score(delimiter: str) -> int:
        with contextlib.suppress(InputError):
            return best_header(csv_rows(text[:_HEAD], delimiter))[0]
        return 0

    delimiter = max(DELIMITERS, key=score)
    if not score(delimiter):
        raise InputError(_NO_HEADER)
    is_guessed = not (options.charset or charset.startswith("utf"))
    notes = [f"Read as {charset} text (problem.charset)."] if is_guessed else []
    return _read(list(csv_rows(text, delimiter)), options, notes, "." if delimiter == "," else None)


def read_workbook(content: bytes, options: ReadOptions) -> Instance:
    sheets = workbook_sheets(content)
    name = None if options.sheet is None else str(options.sheet)
    if name is None:
        name = max(sheets, key=lambda sheet: best_header(sheets[sheet])[0], default=None)
    if name not in sheets:
        raise InputError(
            f"problem.sheet: there is no sheet {quoted(name)}; {suggest(str(name), sheets)}"
        )
    notes = [f"Read the sheet {name!r}, of {len(sheets)} (problem.sheet)."] * (len(sheets) > 1)
    return _read(sheets[name], options, notes, ".")


def _read(
    rows: list[Row], options: ReadOptions, notes: list[str], usual_mark: str | None
) -> Instance:
    _, top = best_header(rows)
    if top is None:
        raise InputError(_NO_HEADER)
    header = read_header(top)
    if not (options.matrix or header.single.keys() & {"lat", "x"}):
        raise InputError(
            f"row {top.number}: the columns {quoted(top.cells)} do not say where the stops are; "
            "add lat and lon, or x and y, or set problem.matrix"
        )
    below = [row for row in rows if row.number > top.number and row.cells != top.cells]
    body, skipped = _without_remarks(below, header)
    if not body:
        raise InputError(f"there are no rows below the header in row {top.number}")
    used = {
        column.place for column in (*header.single.values(), *header.timed) if column.role != "name"
    }
    cells = (cell for row in body for place, cell in enumerate(row.cells) if place in used)
    notation = Notation(cells, options.decimal_mark, options.date_order)
    if notation.decimal_mark is None and usual_mark and not _has_grouped_commas(body, used):
        notation.decimal_mark = usual_mark
    with Faults() as faults:
        entries = EntryReader(header, notation, faults, not options.matrix).entries(body)
        notes = [*notes, *header.notes()]
        instance = _Table(header, entries, options, notes).instance(faults)
    return attrs.evolve(instance, warnings=[*skipped, *instance.warnings])


def _without_remarks(rows: list[Row], header: Header) -> tuple[list[Row], list[str]]:
    """Set aside comment lines, totals, and rows that have nothing in any column that is used."""
    places = [column.place for column in (*header.single.values(), *header.timed)]
    body, warnings = [], []
    for row in rows:
        is_comment = row.cells[0].startswith("#") and not any(row.cells[1:])
        is_total = row is rows[-1] and _TOTAL.fullmatch(next(filter(None, row.cells)))
        is_blank = not any(row.cells[place] for place in places if place < len(row.cells))
        if is_comment or is_total or is_blank:
            text = next(filter(None, row.cells))
            warnings.append(f"Ignored row {row.number}, which is no stop: {quoted(text)}.")
        else:
            body.append(row)
    return body, warnings[:20]


def _has_grouped_commas(rows: list[Row], places: set[int]) -> bool:
    cells = (cell for row in rows for place, cell in enumerate(row.cells) if place in places)
    return any(re.fullmatch(r"-?\d{1,3},\d{3}", cell) for cell in cells)


class _Table:
    """Decides the units, the ends of the route and the travel times, and says what it decided."""

    def __init__(
        self, header: Header, entries: list[Entry], options: ReadOptions, notes: list[str]
    ) -> None:
        self.header, self.entries, self.options, self.notes = header, entries, options, notes
        self.is_geographic = "lat" in header.single
        self.warnings: list[str] = []

    def instance(self, faults: Faults) -> Instance:
        if not self.entries:
            faults.check()
        timeline = self._timeline()
        start, end, depot = self._terminals()
        shift = self._shift(timeline, depot, end, faults)
        rows = [row for row in range(len(self.entries)) if row not in (start, end, depot)]
        stops = [self._stop(row, timeline, shift, faults) for row in rows]
        faults.check()
        matrix, factor, unit = self._roads(timeline)
        cost = between_nodes(matrix, start, rows, end)
        first, last = (
            None if row is None else Stop(self._id(row), point=self.entries[row].point)
            for row in (start, end)
        )
        self.notes.append(
            f"The route starts {f'from {first.id}' if first else 'at any stop'} and ends "
            f"{f'at {last.id}' if last else 'at any stop'} (problem.start_at, problem.end_at)."
        )
        for row in {start, end, depot} - {None}:
            if row is not None and self.entries[row].service[0]:
                self.warnings.append(
                    f"Ignored the service time of {self._id(row)}, which is no stop."
                )
        travel = cost if factor == 1 else cost * factor
        scale = timeline.timescale
        return Instance(
            first,
            stops,
            last,
            shift,
            travel,
            cost,
            self.is_geographic,
            scale,
            unit,
            self.notes,
            self.warnings,
        )

    def _timeline(self) -> Timeline:
        spans = [span for entry in self.entries for _, span in entry.spans]
        named = {column.unit for column in self.header.timed if column.unit}
        unit = self.options.time_unit or (named.pop() if len(named) == 1 else None)
        timeline = Timeline(spans, unit)
        if timeline.timescale.style == "number" and unit is None:
            if self.is_geographic and not self.options.matrix and spans:
                raise self._unit_needed()
            if not spans and (self.is_geographic or self.options.matrix):
                timeline = Timeline(spans, "minutes")
        if timeline.timescale.style != "number":
            self.service_unit = "minutes"
            self.notes.append("Windows are clock times, and bare service times are minutes.")
        else:
            self.service_unit = timeline.timescale.unit
            self.notes.append(
                f"Bare numbers for times are {self.service_unit or 'all in one unit'}."
            )
        return timeline

    def _unit_needed(self) -> InputError:
        place = next(place for entry in self.entries for place, _ in entry.spans)
        return InputError(
            f"{place}: bare numbers may be hours or minutes; write clock times such as 09:00, "
            'or set problem.time_unit to "hours", "minutes" or "seconds"'
        )

    def _terminals(self) -> tuple[int | None, int | None, int]:
        """The rows of the start and the end, and the row whose window is the shift."""
        names = [entry.name.casefold() for entry in self.entries]

        def find(key: str, default: int) -> int | None:
            wanted = getattr(self.options, key)
            if wanted is None or str(wanted).casefold() in names:
                return default if wanted is None else names.index(str(wanted).casefold())
            if wanted != ANYWHERE:
                advice = suggest(str(wanted), [*names[:1000], ANYWHERE])[:200]
                raise InputError(f"problem.{key}: no row is called {quoted(wanted)}; {advice}")
            return None

        named = names.index("depot") if "depot" in names else None
        start = find("start_at", named or 0)
        depot = next((row for row in (named, start) if row is not None), 0)
        return start, find("end_at", depot), depot

    def _shift(self, timeline: Timeline, depot: int, end: int | None, faults: Faults) -> Window:
        """The depot's window, cut short by the close of a different end point."""
        opens, closes = 0.0, np.inf
        with noting(faults, self.entries[depot].place):
            opens, closes = timeline.shift([span for _, span in self.entries[depot].spans])
        if end is not None and end != depot:
            closes = min(closes, self._stop(end, timeline, (opens, closes), faults).windows[-1][1])
            if closes < opens:
                faults.add(self.entries[end].place, "the end point closes before the shift starts")
        return opens, closes

    def _stop(self, row: int, timeline: Timeline, shift: Window, faults: Faults) -> Stop:
        entry, windows, service = self.entries[row], [], 0.0
        for place, span in entry.spans:
            with noting(faults, place):
                windows += timeline.windows(span, shift)
            require_few_windows(entry.place, len(windows))
        with noting(faults, f"{entry.place}, service"):
            service = timeline.length(*entry.service)
        return Stop(self._id(row), windows, service, point=entry.point)

    def _id(self, row: int) -> int | str:
        """Whole numbers stay numbers, unless that would change how they are written."""
        name = self.entries[row].name
        return int(name) if re.fullmatch(r"0|[1-9][0-9]{0,14}", name) else name

    def _roads(self, timeline: Timeline) -> tuple[Values, float, str]:
        """The cost matrix, the time that a unit of cost takes, and the unit of cost."""
        options, axis = self.options, timeline.timescale.unit
        if options.matrix:
            return self._matrix(axis)
        if options.matrix_unit:
            raise InputError("problem.matrix_unit has no effect without problem.matrix; remove it")
        points = np.array([entry.point for entry in self.entries])
        hour = 3600 / SECONDS_IN[axis] if axis else 1.0
        assumed = "" if options.speed else ", which was assumed (problem.speed)"
        if self.is_geographic:
            speed = options.speed or DEFAULT_KMH
            self.notes.append(f"Cost is great-circle km, driven at {speed:g} km/h{assumed}.")
            return great_circle(points), hour / speed, "km"
        has_clock = timeline.timescale.style != "number"
        if has_clock and options.speed is None:
            raise InputError("x and y beside clock times need problem.speed, in distance per hour")
        speed, per = options.speed or 1.0, "hour" if has_clock else axis[:-1] or "unit of time"
        self.notes.append(
            f"Cost is straight-line distance, driven at {speed:g} per {per}{assumed}."
        )
        return euclidean(points), (hour if has_clock else 1.0) / speed, ""

    def _matrix(self, axis: str) -> tuple[Values, float, str]:
        options = self.options
        assert options.matrix
        if options.speed:
            raise InputError("problem.speed has no effect beside problem.matrix; remove one")
        names = [entry.name for entry in self.entries]
        matrix, fixed_unit, warnings = read_road_times(options.matrix, names, options.decimal_mark)
        self.warnings += warnings
        if fixed_unit and options.matrix_unit not in (None, fixed_unit):
            raise InputError(f"problem.matrix_unit: an OSRM table is in {fixed_unit}; remove it")
        unit = fixed_unit or options.matrix_unit or options.time_unit or axis
        if unit and not axis:
            raise self._unit_needed()
        is_assumed = unit and not (fixed_unit or options.matrix_unit or options.time_unit)
        self.notes.append(
            f"Cost is road time from {options.matrix.name}, in {unit or 'the unit of the windows'}"
            + (", which was assumed (problem.matrix_unit)." if is_assumed else ".")
        )
        return matrix, SECONDS_IN[unit] / SECONDS_IN[axis] if unit else 1.0, unit
