"""The itinerary in words, which every view shares."""

from typing import Any, NamedTuple

from heurkit import Result
from heurkit_mtwtsp._model.instance import Instance, Stop
from heurkit_mtwtsp._model.timescale import plain
from heurkit_mtwtsp._model.timetable import TOLERANCE


class Line(NamedTuple):
    order: str
    stop: str
    arrival: str = ""
    wait: str = ""
    start: str = ""
    window: str = ""
    departure: str = ""
    missed: str = ""


TITLES = Line("#", "Stop", "Arrival", "Wait", "Start", "Window", "Departure", "Off by")


class Plan:
    def __init__(self, instance: Instance, result: Result) -> None:
        self.instance, self.result, self.solution = instance, result, result.solution
        stops = {stop.id: stop for stop in instance.stops}
        self.visits: list[tuple[Stop, dict[str, Any]]] = [
            (stops[visit["id"]], visit) for visit in self.solution["stops"]
        ]
        self.left_out: list[tuple[Stop, str]] = [
            (stops[entry["id"]], entry["reason"]) for entry in self.solution["left_out"]
        ]

    def route(self) -> list[Stop]:
        """The places in driving order, with the start and the end."""
        stops = self.instance.start, *(stop for stop, _ in self.visits), self.instance.end
        return [stop for stop in stops if stop]

    def lines(self) -> list[Line]:
        start, end, scale = self.instance.start, self.instance.end, self.instance.timescale

        def length(time: float) -> str:
            if time <= 1e-6:
                return ""
            return plain(time) if scale.style == "number" else scale.duration(time)

        lines = [
            Line(
                str(order),
                printable(stop.label),
                scale.moment(visit["arrival"]),
                length(visit["wait"]),
                scale.moment(visit["start"]),
                scale.window(*(float("inf") if end is None else end for end in visit["window"])),
                scale.moment(visit["departure"]),
                length(visit["penalty"]),
            )
            for order, (stop, visit) in enumerate(self.visits, 1)
        ]
        if start:
            leaves = scale.moment(self.solution["departure"])
            lines.insert(0, Line("", printable(start.label), departure=leaves))
        if end:
            arrives, late = scale.moment(self.solution["finish"]), length(self.solution["overtime"])
            lines.append(Line("", printable(end.label), arrives, missed=late))
        return lines

    def columns(self) -> list[int]:
        """The fields of a line that are worth showing."""
        is_off = any(line.missed for line in self.lines())
        return list(range(len(TITLES) - (not is_off)))

    def headline(self) -> str:
        """The route's own cost and lateness, and then what the constraints add."""
        shares = self.result.constraints
        added, breach = (sum(share[key] for share in shares) for key in ("cost", "penalty"))
        cost = f"{plain(self.result.cost - added)} {self.instance.cost_unit}".strip()
        cost += f", plus {plain(added)} from constraints" if added else ""
        cost += "; a constraint is broken" if breach > TOLERANCE else ""
        served = f"{len(self.visits):,} of {len(self.instance.stops):,} stops served"
        if self.result.complete and (missed := self.result.penalty - breach) > TOLERANCE:
            return f"{served}, windows missed by {self._duration(missed)}; cost {cost}"
        return f"{served} on time; cost {cost}"

    def summary(self) -> list[str]:
        totals, scale = self.solution["totals"], self.instance.timescale
        spent = ", ".join(f"{name} {self._duration(time)}" for name, time in totals.items())
        lines = [
            f"{self.headline()}.",
            f"{spent.capitalize()}; finish at {scale.moment(self.solution['finish'])}.",
        ]
        if self.visits and (latest := self.solution["latest_departure"]) is not None:
            verb = (
                f"leave {printable(self.instance.start.label)}" if self.instance.start else "begin"
            )
            doubt = "; constraints were not checked for that" if self.result.constraints else ""
            moment = scale.moment(latest, True)
            lines.append(f"The latest time to {verb} and keep every window is {moment}{doubt}.")
        return lines

    def shortfall(self) -> list[str]:
        lines = [f"Left out {printable(stop.label)}: {reason}." for stop, reason in self.left_out]
        if self.result.constraints and not all(one["proved"] for one in self.solution["left_out"]):
            kinds = ", ".join(dict.fromkeys(share["kind"] for share in self.result.constraints))
            return [
                *lines,
                f"The constraints ({kinds}) and the windows together may leave no place.",
            ]
        advice = "Soft windows would visit them all, late: --set problem.windows=soft"
        would_help = not any(
            stop.is_closed or why.startswith("no road") for stop, why in self.left_out
        )
        return [*lines, advice] if lines and would_help else lines

    def _duration(self, time: float) -> str:
        return self.instance.timescale.duration(time)


def printable(text: str) -> str:
    """Text without line breaks and control characters, which a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)
