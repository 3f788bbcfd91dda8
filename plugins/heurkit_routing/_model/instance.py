"""An instance in the input's own names and units, whatever format it came in."""

import datetime
from collections.abc import Callable, Iterable, Sequence

import attrs
import numpy as np

from heurkit import Values
from heurkit_routing._model.matrices import Matrix
from heurkit_routing._model.stop import OPEN_SHIFT, Stop, Window
from heurkit_routing._model.stored import stored_in
from heurkit_routing._model.streets import Streets
from heurkit_routing._model.timescale import Timescale
from heurkit_routing._model.vehicle import Driving, Roads, Vehicle


@stored_in("heurkit_mtwtsp._model.instance")
@attrs.frozen
class Extra:
    """A column of the input, kept for plugins to read."""

    title: str
    cells: list[str]
    """By node. A blank cell is empty."""
    number: Callable[[str], float] = float
    """Reads a cell as the input writes numbers, or raises a `ValueError` that says why not."""


@stored_in(
    "heurkit_mtwtsp._instance",
    later=["extras", "breaks", "states_start", "vehicles", "streets", "day", "vehicle_label"],
)
@attrs.frozen(eq=False)
class Instance:
    """Node 0 is the start, nodes 1 to n are the stops, and node n + 1 is the end.

    Each further vehicle has the next two nodes as its start and its end. The fields that speak of
    one vehicle are then those of the first, and the matrices are by site, as in `Roads`.
    """

    start: Stop | None
    """None if the route may begin at any stop, as `end` is if it may finish at any."""
    stops: list[Stop]
    end: Stop | None
    shift: Window
    travel: Matrix
    """The time from each node to each, or infinity where there is no road."""
    cost: Values
    """The same array as `travel`, where cost is time."""
    is_geographic: bool = False
    timescale: Timescale = attrs.Factory(Timescale)
    cost_unit: str = ""
    notes: list[str] = attrs.Factory(list)
    warnings: list[str] = attrs.Factory(list)
    extras: tuple[Extra, ...] = ()
    breaks: tuple[Stop, ...] = ()
    """In order. Each has its length as its `service`, and no place."""
    states_start: bool | None = None
    """Whether the input says when the shift starts. None means yes, unless it is `OPEN_SHIFT`."""
    vehicles: tuple[Vehicle, ...] = ()
    """None are listed for a plain tour, whose vehicle the fields above describe in full."""
    streets: tuple[Streets, ...] = ()
    """Those of each vehicle of the `fleet`, if the times came from a map."""
    day: datetime.date | None = None
    """The one that is planned, if the times have no dates."""
    vehicle_label: str = ""
    """What the input calls the vehicle of a plain tour."""

    @property
    def fleet(self) -> tuple[Vehicle, ...]:
        """The vehicles, listed or not."""
        if self.vehicles:
            return self.vehicles
        sites, driving = (0, len(self.stops) + 1), Driving(Roads(self.travel, self.cost))
        times = self.shift, self.has_shift_start, self.breaks
        return (Vehicle(1, self.start, self.end, sites, driving, *times),)

    def with_vehicles(self, vehicles: Sequence[Vehicle]) -> "Instance":
        first = vehicles[0]
        travel, cost = first.driving.matrices()
        return attrs.evolve(
            self,
            start=first.start,
            end=first.end,
            shift=first.shift,
            travel=travel,
            cost=cost,
            breaks=first.breaks,
            states_start=first.has_shift_start,
            vehicles=tuple(vehicles),
        )

    @property
    def depots(self) -> list[Stop]:
        """Each place at which some vehicle starts or ends."""
        ends = (end for vehicle in self.fleet for end in (vehicle.start, vehicle.end))
        return list(dict.fromkeys(filter(None, ends)))

    @property
    def has_shift_start(self) -> bool:
        return self.shift != OPEN_SHIFT if self.states_start is None else self.states_start

    @property
    def has_points(self) -> bool:
        return all(stop.point for stop in (*self.depots, *self.stops))

    @property
    def nodes(self) -> list[Stop]:
        start, *others = (
            end
            for vehicle in self.fleet
            for end in (vehicle.start or Stop("start"), vehicle.end or Stop("end"))
        )
        return [start, *self.stops, *others]


def between_nodes(
    matrix: Matrix | Callable[[Values], Values],
    start: int | None,
    stops: Iterable[int],
    *ends: int | None,
) -> Values:
    """The rows and columns of `matrix` for each site. An absent start or end is 0 from all.

    The first of `ends` is the end of the first vehicle, and any others are further depots.
    In place of the matrix, a function may make it for the rows that it is given.
    """
    places = [start, *stops, *ends]
    rows = np.array([place or 0 for place in places])
    sites = matrix(rows) if callable(matrix) else matrix[np.ix_(rows, rows)]
    sites = sites.astype(np.float64, copy=False)
    for row in np.flatnonzero(np.bincount(rows) > 1):  # the diagonal means nothing
        sites[np.ix_(rows == row, rows == row)] = 0
    np.fill_diagonal(sites, 0)
    absent = [site for site, place in enumerate(places) if place is None]
    sites[absent, :] = sites[:, absent] = 0
    depots = [0, *range(-len(ends), 0)]
    sites[np.ix_(depots, depots)] = 0  # a vehicle with nothing to do stays where it is
    return sites
