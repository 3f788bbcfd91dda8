"""A vehicle with its breaks and reloads, and the declaration of each of their attributes."""

import math
from collections.abc import Sequence

import attrs

from heurkit_routing._model.attributes import Kind, attribute
from heurkit_routing._model.entity import Entity, ExtensibleEntity, RuleFields
from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing._model.limits import require_few_breaks, with_leeway
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.windows import ALWAYS, OPEN_SHIFT, Window


@attrs.frozen(slots=False, repr=False)
class Break(Entity):
    """A rest that the driver takes once, at a stop or on the road."""

    noun = "break"

    id: int | str = attribute(Kind.ID, "What the plan calls the break.", json="id")
    name: str = attribute(
        Kind.TEXT, "A name to show beside the id.", "", json="description", is_reported=True
    )
    windows: Sequence[Window] = attribute(
        Kind.WINDOWS, "When the break may start.", (ALWAYS,), json="time_windows"
    )
    duration: float = attribute(Kind.DURATION, "How long it lasts.", 0.0, json="service")


@attrs.frozen(slots=False, repr=False)
class Reload(Entity):
    """How a vehicle may end a trip during its route, and load for the next."""

    noun = "reload"

    service: float = attribute(Kind.DURATION, "How long a reload takes.", 0.0, json="service")
    max: float = attribute(Kind.COUNT, "The most reloads on the route.", math.inf, json="max")
    at: Sequence[Stop] = attribute(
        Kind.DEPOTS, "The depots at which it may reload. With none, the vehicle's start.", ()
    )

    @property
    def title(self) -> str:
        return self.noun

    def _check_together(self, owner: str, faults: Faults) -> None:
        places = [self.at] if isinstance(self.at, Stop) else self.at
        if not (isinstance(places, list | tuple) and all(isinstance(p, Stop) for p in places)):
            faults.add(f"{owner}, at", f"must be a list of Stops, not {quoted(places)}")
            return
        vars(self)["at"] = tuple(dict.fromkeys(places))
        for place in places:
            _check_depot(f"{owner}, at", place, faults)


@attrs.frozen(slots=False, repr=False)
class Vehicle(ExtensibleEntity):
    """A vehicle for one shift, which drives at most one route.

    The route leaves `start` and reaches `end` within the `shift`, includes the `breaks` in their
    order, and keeps to the `capacity` and to each `max_` limit. A vehicle that serves no stop costs
    nothing. One that does costs its `fixed_cost`, plus its legs at its rates.

    The fields of rules, such as `reload`, are keywords and attributes too.
    """

    noun = "vehicle"

    id: int | str = attribute(
        Kind.ID,
        "What the plan calls the vehicle. No two vehicles share one.",
        json="id",
        titles="id, vehicle id, vehicle, vehicle no, van, van id, truck, truck id, no, nr",
    )
    start: Stop | None = attribute(
        Kind.DEPOT,
        "The depot that the route starts from. With None, it starts at its first stop.",
        titles="start, start at, starts at, start location, start depot, from, depot, home, base",
    )
    end: Stop | None = attribute(
        Kind.DEPOT,
        "The depot that the route ends at, by default its start. With None, at its last stop.",
        attrs.Factory(lambda vehicle: vehicle.start, takes_self=True),
        titles="end, end at, ends at, end location, end depot, to, finish",
    )
    name: str = attribute(
        Kind.TEXT,
        "A name to show beside the id.",
        "",
        json="description",
        titles="name, vehicle name, driver, driver name, technician, crew, description",
    )
    shift: Window = attribute(
        Kind.WINDOW,
        "The earliest departure and the latest return.",
        OPEN_SHIFT,
        json="time_window",
        titles="shift, shifts, hours, working hours, window, windows, time window, availability",
    )
    just_in_time: bool | None = attribute(
        Kind.FLAG,
        "Leave so as not to wait at the first stop. By default, only if no shift is given.",
        None,
        is_derived=True,
    )
    breaks: Sequence[Break] = attribute(
        Kind.BREAKS,
        "The driver's breaks, in order.",
        (),
        titles="break, break window, lunch, lunch window",
    )
    capacity: Sequence[float] = attribute(
        Kind.CAPACITY,
        "The most that is on board at any time. With none, any load fits.",
        (),
        json="capacity",
        title_words="capacity, payload",
    )
    skills: Sequence[str] = attribute(
        Kind.LABELS,
        "What the vehicle has, of all that stops may need.",
        (),
        json="skills",
        titles="skills, skill, qualifications, equipment",
    )
    fixed_cost: float = attribute(
        Kind.NUMBER,
        "What it costs to use the vehicle at all.",
        0.0,
        unit="that of the objective",
        titles="fixed cost, fixed, cost per day, day rate, cost per route",
    )
    rate: float = attribute(
        Kind.NUMBER,
        "The factor on the cost of each leg, if the objective includes `travel`.",
        1.0,
        maximum=1e6,
        titles="rate, cost per km, cost per mile, rate per km, rate per mile",
    )
    distance_rate: float = attribute(
        Kind.NUMBER, "A further cost for each unit of distance.", 0.0, titles="distance rate"
    )
    speed_factor: float = attribute(
        Kind.NUMBER,
        "How much faster the vehicle drives. Where cost is time, that lowers its cost too.",
        1.0,
        minimum=0.01,
        maximum=100,
        titles="speed factor",
    )
    profile: str | None = attribute(
        Kind.TEXT, "Which of several roads it drives on.", None, titles="profile, routing profile"
    )
    max_stops: float = attribute(
        Kind.COUNT,
        "The most stops on the route.",
        math.inf,
        json="max_tasks",
        titles="max stops, max tasks, max jobs, max visits, max drops, max orders, maximum stops",
    )
    max_driving: float = attribute(
        Kind.DURATION,
        "The most time on the road.",
        math.inf,
        json="max_travel_time",
        titles="max driving, max driving time, max travel time, maximum driving",
    )
    max_distance: float = attribute(
        Kind.NUMBER,
        "The longest route.",
        math.inf,
        unit="that of the distances",
        json="max_distance",
        titles="max distance, max km, max miles, maximum distance",
    )
    max_duration: float = attribute(
        Kind.DURATION,
        "The most time from departure to return. The vehicle leaves when that makes it shortest.",
        math.inf,
        json="max_duration",
        titles="max duration, maximum duration, max route duration, max working time, max hours, "
        "max shift",
    )
    rule_fields: RuleFields = attrs.field(default=(), kw_only=True)

    def _check_together(self, owner: str, faults: Faults) -> None:
        for key, depot in (("start", self.start), ("end", self.end)):
            if not isinstance(depot, Stop | None):
                faults.add(f"{owner}, {key}", f"must be a Stop or None, not {quoted(depot)}")
            elif depot and (key == "start" or depot != self.start):
                _check_depot(f"{owner}, {key}", depot, faults)
        breaks = self.breaks
        if isinstance(breaks, list | tuple) and all(isinstance(one, Break) for one in breaks):
            require_few_breaks(owner, len(breaks))
            vars(self)["breaks"] = tuple(breaks)
        else:
            faults.add(f"{owner}, breaks", f"must be a list of Breaks, not {quoted(breaks)}")

    def _check_fields(self, owner: str, faults: Faults) -> None:
        if not isinstance(self.reload, Reload | None):
            faults.add(f"{owner}, reload", f"must be a Reload or None, not {quoted(self.reload)}")
        elif self.reload and self.reload.max and not self.reload_places:
            faults.add(f"{owner}, reload", "needs a place as `at`, since the vehicle has no start")

    @property
    def reload_places(self) -> Sequence[Stop]:
        """The depots at which it may reload."""
        if self.reload is None or not self.reload.max:
            return ()
        return tuple(filter(None, self.reload.at or [self.start]))

    @property
    def has_shift_start(self) -> bool:
        """Whether the vehicle leaves when its shift opens, and not just in time."""
        return self.shift != OPEN_SHIFT if self.just_in_time is None else not self.just_in_time

    @property
    def needs_distances(self) -> bool:
        return bool(self.distance_rate) or self.max_distance < math.inf

    @property
    def is_priced(self) -> bool:
        """Whether its costs are in a unit of its own, and not in that of the legs."""
        return (self.rate, self.distance_rate, self.fixed_cost) != (1, 0, 0)

    def is_skilled_for(self, stop: Stop) -> bool:
        return all(skill in self.skills for skill in stop.skills)

    def carries(self, load: Sequence[float]) -> bool:
        return all(a <= with_leeway(b) for a, b in zip(load, self.capacity, strict=False))


def _check_depot(where: str, depot: Stop, faults: Faults) -> None:
    if work := depot.given().keys() - depot.as_depot().given().keys():
        cause = f"the depot {quoted(depot.id)} cannot have {' or '.join(sorted(work))}"
        advice = "; give its hours as the shift" if "windows" in work else ""
        faults.add(where, cause + advice)
