"""The vehicles of a table: one for each shift of each that the settings ask for."""

import functools
from typing import NamedTuple

from heurkit import InputError
from heurkit_routing._model.faults import some
from heurkit_routing._model.limits import require_few_breaks, require_fleet_size
from heurkit_routing._model.vehicle import Break, Vehicle
from heurkit_routing._model.windows import Window
from heurkit_routing_io._common.remarks import Remarks
from heurkit_routing_io._tables.assembly.depot import ANYWHERE, Ends
from heurkit_routing_io._tables.assembly.shifts import shifts_of, states_start
from heurkit_routing_io._tables.assembly.stops import Assembly
from heurkit_routing_io._tables.assembly.vehicles import Van
from heurkit_routing_io._tables.cells.time_axis import Timeline


class _Turn(NamedTuple):
    van: Van
    ends: Ends
    shift: Window
    is_one_of_several: bool


class Crews:
    def __init__(
        self, vans: list[Van], ends: list[Ends], timeline: Timeline, remarks: Remarks
    ) -> None:
        self._remarks, self._turns, idle = remarks, list[_Turn](), []
        pairs = list(zip(vans, ends, strict=True))
        common = next(
            (own.depot for van, own in pairs if van.options.start in (None, ANYWHERE)), None
        )
        for van, own in pairs:
            if common and not (van.shift.hours or own.depot.hours):
                own = own._replace(depot=common)
            shifts = shifts_of(van.shift, own, common, timeline, remarks)
            self._turns += [_Turn(van, own, shift, len(shifts) > 1) for shift in shifts]
            if shifts:  # each break falls in one of them at least
                require_few_breaks(f"vehicle {van.id}", -(-len(van.breaks) // len(shifts)))
            idle += [] if shifts else [van.id]
            require_fleet_size("with a vehicle for each shift", len(self._turns) or 1)
        remarks.faults.check()
        if not self._turns:
            raise InputError("problem.vehicles: no vehicle has a shift while its depot is open")
        if idle:
            remarks.warnings.append(f"Not used, for want of a shift in depot hours: {some(idle)}.")
        self.shifts = {turn.shift for turn in self._turns}
        self._has_several_shifts = any(turn.is_one_of_several for turn in self._turns)

    def vehicles(self, assembly: Assembly) -> list[Vehicle]:
        depot, timeline = functools.cache(assembly.depot), assembly.timeline
        turns = enumerate(zip(self._turns, self._breaks(assembly), strict=True), 1)
        return [
            Vehicle(
                self._id(turn, number, assembly),
                depot(turn.ends.start),
                end=depot(turn.ends.end),
                name=self._name(turn, assembly),
                shift=turn.shift,
                just_in_time=not states_start((turn.van.shift, turn.ends.depot), timeline),
                breaks=breaks,
                **turn.van.attributes(assembly.length),
            )
            for number, (turn, breaks) in turns
        ]

    def _breaks(self, assembly: Assembly) -> list[tuple[Break, ...]]:
        """Where a break fits some of its shifts, the others go without it."""
        pairs = dict.fromkeys((one, turn.shift) for turn in self._turns for one in turn.van.breaks)
        rests = {(one, shift): assembly.rest(one, shift) for one, shift in pairs}
        fitting = {pair for pair, rest in rests.items() if _fits(rest, pair[1])}
        taken = {one for one, _ in fitting}
        skipped = [pair for pair in rests if pair not in fitting and pair[0] in taken]
        for one, shift in skipped[:5]:
            when = assembly.timeline.timescale.window(*shift)
            self._remarks.notes.append(f"The shift {when} goes without break {one.label}.")
        return [
            tuple(
                rests[one, turn.shift]
                for one in turn.van.breaks
                if (one, turn.shift) not in skipped
            )
            for turn in self._turns
        ]

    def _id(self, turn: _Turn, number: int, assembly: Assembly) -> int | str:
        """Like vehicles count on through their shifts."""
        if not self._has_several_shifts:
            return turn.van.id
        if isinstance(turn.van.id, int) and not turn.van.is_named:
            return number
        return f"{turn.van.id} {self._when(turn, assembly)}".strip()

    def _name(self, turn: _Turn, assembly: Assembly) -> str:
        van = turn.van
        if van.is_named or not isinstance(van.id, int) or not turn.is_one_of_several:
            return "" if van.options.id is None else van.options.name
        is_alone = all(other.van is van for other in self._turns)
        return ("" if is_alone else f"vehicle {van.id}, ") + self._when(turn, assembly)

    def _when(self, turn: _Turn, assembly: Assembly) -> str:
        """The day, with the time if the vehicle has another shift on it."""
        if not turn.is_one_of_several:
            return ""
        days = [assembly.day_of(other.shift[0]) for other in self._turns if other.van is turn.van]
        day = assembly.day_of(turn.shift[0])
        return (
            str(day) if days.count(day) == 1 else assembly.timeline.timescale.moment(turn.shift[0])
        )


def _fits(rest: Break, shift: Window) -> bool:
    return any(max(a, shift[0]) <= min(b, shift[1] - rest.duration) for a, b in rest.windows)
