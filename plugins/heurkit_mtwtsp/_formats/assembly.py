"""Makes an instance of the entries of a table."""

import re

import numpy as np

from heurkit import InputError, Values, suggest
from heurkit_mtwtsp._formats.columns import Header
from heurkit_mtwtsp._formats.distances import euclidean, great_circle
from heurkit_mtwtsp._formats.entries import Entry, noting
from heurkit_mtwtsp._formats.faults import Faults, quoted, require_few_windows
from heurkit_mtwtsp._formats.options import DEFAULT_KMH, ReadOptions
from heurkit_mtwtsp._formats.road_times import read_road_times
from heurkit_mtwtsp._formats.timeline import Timeline
from heurkit_mtwtsp._instance import Instance, Stop, Window, between_nodes
from heurkit_mtwtsp._timescale import SECONDS_IN

ANYWHERE = "anywhere"


class Assembly:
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
        return Instance(
            start=first,
            stops=stops,
            end=last,
            shift=shift,
            travel=cost if factor == 1 else cost * factor,
            cost=cost,
            is_geographic=self.is_geographic,
            timescale=timeline.timescale,
            cost_unit=unit,
            notes=self.notes,
            warnings=self.warnings,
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
        if timeline.timescale.style == "number":
            unit = timeline.timescale.unit or "all in one unit"
            self.notes.append(f"Bare numbers for times are {unit}.")
        else:
            self.notes.append("Windows are clock times, and bare service times are minutes.")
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
