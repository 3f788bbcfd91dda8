"""The itinerary in words, which every view shares."""

from typing import Any, NamedTuple

from heurkit import Result
from heurkit_mtwtsp._model.instance import Instance
from heurkit_mtwtsp._model.segments import TOLERANCE
from heurkit_mtwtsp._model.stop import Stop, Window
from heurkit_mtwtsp._model.timescale import plain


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


class Rest(NamedTuple):
    """A break as it is taken."""

    label: str
    windows: tuple[Window, ...]
    entry: dict[str, Any]
    row: int
    """How many of the start, the visits and the end come before it."""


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
        self.rests = [
            Rest(_break_label(one), one.windows, entry, self._row_of(entry))
            for one, entry in zip(instance.breaks, self.solution.get("breaks", []), strict=False)
        ]

    def _row_of(self, entry: dict[str, Any]) -> int:
        is_before = (
            not entry["stops_before"] and entry["end"] <= self.solution["departure"] + TOLERANCE
        )
        is_after = (
            entry["stops_before"] == len(self.visits)
            and entry["start"] >= self.solution["finish"] - TOLERANCE
        )
        return int(entry["stops_before"] + (not is_before) + is_after)

    def _leg(self, rest: Rest) -> tuple[float, float]:
        """When the leg begins and ends that it is counted to."""
        solution, leg = self.solution, rest.entry["stops_before"]
        arrivals = [*(visit["arrival"] for visit in solution["stops"]), solution["finish"]]
        return [solution, *solution["stops"]][leg]["departure"], arrivals[leg]

    def _where(self, rest: Rest) -> str:
        """Nothing for the place of the line above, or for a break outside the route."""
        if not 0 < rest.row <= len(self.visits) + 1:
            return ""
        left, arrival = self._leg(rest)
        if rest.entry["start"] <= left + TOLERANCE:
            return ""
        return ", on the road" if rest.entry["start"] < arrival else ", at the next stop"

    def point_of(self, rest: Rest) -> tuple[float, float]:
        """Where it is taken, which on the road is a share of the straight way."""
        places = [self.instance.start, *(stop for stop, _ in self.visits), self.instance.end]
        leg, (left, arrival) = rest.entry["stops_before"], self._leg(rest)
        ends = [stop.point for stop in places[leg : leg + 2] if stop and stop.point]
        on_the_way = (one.entry for one in self.rests if left <= one.entry["start"] < arrival)
        paused = [(one["start"], one["end"] - one["start"]) for one in on_the_way]
        driven = rest.entry["start"] - left - sum(n for t, n in paused if t < rest.entry["start"])
        share = min(max(driven / max(arrival - left - sum(n for _, n in paused), TOLERANCE), 0), 1)
        (x, y), (next_x, next_y) = ends[0], ends[-1]
        return (
            (next_x, next_y) if share == 1 else (x + share * (next_x - x), y + share * (next_y - y))
        )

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

        def window(entry: dict[str, Any]) -> str:
            return scale.window(*(float("inf") if end is None else end for end in entry["window"]))

        lines = [
            Line(
                str(order),
                printable(stop.label),
                scale.moment(visit["arrival"]),
                length(visit["wait"]),
                scale.moment(visit["start"]),
                window(visit),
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
        for rest in reversed(self.rests):
            label, entry, row = rest.label + self._where(rest), rest.entry, rest.row
            times = {"start": scale.moment(entry["start"]), "departure": scale.moment(entry["end"])}
            lines.insert(max(0, row - (not start)), Line("", label, window=window(entry), **times))
        return lines

    def columns(self) -> list[int]:
        """The fields of a line that are worth showing."""
        is_off = any(line.missed for line in self.lines())
        return list(range(len(TITLES) - (not is_off)))

    def headline(self) -> str:
        """The route's own cost and lateness, and then what the constraints add."""
        shares = self.result.constraints
        added, breach = (sum(share[key] for share in shares) for key in ("cost", "penalty"))
        cost = f"{plain(self.result.cost - added)} {self.solution['cost_unit'] or ''}".strip()
        cost += f", plus {plain(added)} from constraints" if added else ""
        cost += "; a constraint is broken" if breach > TOLERANCE else ""
        served = f"{len(self.visits):,} of {len(self.instance.stops):,} stops served"
        if self.result.complete and (missed := self.result.penalty - breach) > TOLERANCE:
            return f"{served}, windows missed by {self._duration(missed)}; cost {cost}"
        return f"{served} on time; cost {cost}"

    def summary(self) -> list[str]:
        totals, scale = self.solution["totals"], self.instance.timescale
        shown = {name: time for name, time in totals.items() if time or name != "breaks"}
        spent = ", ".join(f"{name} {self._duration(time)}" for name, time in shown.items())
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
        would_help = (
            not self.instance.breaks
            and self.result.config["problem"].get("objective", "travel") == "travel"
            and not any(stop.is_closed or why.startswith("no road") for stop, why in self.left_out)
        )
        return [*lines, advice] if lines and would_help else lines

    def _duration(self, time: float) -> str:
        return self.instance.timescale.duration(time)


def _break_label(one: Stop) -> str:
    return printable(f"Break ({one.description})" if one.description else "Break")


def printable(text: str) -> str:
    """Text without line breaks and control characters, which a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)
