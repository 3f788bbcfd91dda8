"""The problem's settings that say how to read an instance."""

import datetime
from collections.abc import Collection
from pathlib import Path
from typing import Any, Literal

import attrs

from heurkit import InputError, Settings, setting
from heurkit_routing._model.limits import MAX_VALUE, MAX_VEHICLES

DEFAULT_KMH = 30.0
DEFAULT_TIMEOUT = 20.0
TimeUnit = Literal["seconds", "minutes", "hours"]


@attrs.frozen
class Columns(Settings):
    """Which column of a table holds what, by its title."""

    id: str | None = setting(None, "What tells the rows apart.")
    name: str | None = setting(None, "What a stop is called.")
    lat: str | None = setting(None, "Latitude.")
    lon: str | None = setting(None, "Longitude.")
    position: str | None = setting(None, "Latitude and longitude in one cell.")
    x: str | None = setting(None, "The first coordinate on a plane.")
    y: str | None = setting(None, "The second.")
    service: str | None = setting(None, "How long a visit takes.")
    windows: str | list[str] | None = setting(None, "Whole windows, or appointments.")
    open: str | list[str] | None = setting(None, "When a window opens.")
    close: str | list[str] | None = setting(None, "When a window closes.")
    date: str | None = setting(None, "The day on which a row is to be served.")
    demand: str | list[str] | None = setting(None, "What is delivered, a column a dimension.")
    priority: str | None = setting(None, "How much a stop matters, if not all fit.")
    ignore: str | list[str] | None = setting(None, "Columns that hold no constraint.")
    pickup: str | list[str] | None = setting(None, "What is picked up.", later=True)
    skills: str | list[str] | None = setting(None, "What a vehicle must have.", later=True)
    driver: str | None = setting(None, "Which vehicle must come.", later=True)
    hide: str | list[str] | None = setting(
        None, "Columns that are ignored, and reach no output either.", later=True
    )

    def labels(self) -> dict[str, list[str]]:
        """The titles for each role that has any."""
        given = {role: value for role, value in attrs.asdict(self).items() if value}
        return {role: [value] if isinstance(value, str) else value for role, value in given.items()}


@attrs.frozen
class Break(Settings):
    """A rest that the driver takes once."""

    window: str | list[Any] = setting(help='When it may start, as in "12:00-13:00; 14:00-14:30".')
    duration: float | str = setting(help='How long it lasts, as in 45 or "1h15".', minimum=0)
    name: str = setting("", "What the itinerary calls it.")


@attrs.frozen
class VehicleOptions(Settings):
    """One vehicle, or several like ones. Times are written as those of breaks are."""

    id: int | str | None = setting(None, "Its name if unset, or else its number.")
    name: str = setting("", "What the itinerary calls it.")
    count: int = setting(1, "How many there are.", minimum=0, maximum=MAX_VEHICLES)
    start: int | str | None = setting(None, 'The row that it starts from, or "anywhere".')
    end: int | str | None = setting(None, "The row that it ends at. Its start if unset.")
    shift: str | list[Any] | None = setting(None, "When it works. Several dates are a route each.")
    breaks: list[Break] | None = setting(None, "They replace problem.breaks.")
    capacity: float | list[float] | None = setting(None, "It replaces problem.capacity.")
    skills: str | list[int | str] = setting("", "What it has, of all that stops may need.")
    fixed_cost: float = setting(0.0, "For each route that it drives.", minimum=0, maximum=MAX_VALUE)
    rate: float = setting(1.0, "What a unit of its travel costs.", minimum=0, maximum=1e6)
    speed_factor: float = setting(1.0, "How much faster it drives.", minimum=0.01, maximum=100)
    max_stops: int | None = setting(None, "On one route.", minimum=0)
    max_driving: float | str | None = setting(None, "The most time on the road.", minimum=0)
    max_distance: float | None = setting(None, "In the unit of the coordinates, or km.", minimum=0)
    max_duration: float | str | None = setting(None, "From departure to return.", minimum=0)
    profile: str | None = setting(None, "Which of problem.roads it drives on.", later=True)


@attrs.frozen(slots=False)
class ReadOptions(Settings):
    columns: Columns | None = setting(None, "Which column of a table holds what.")
    date: datetime.date | None = setting(None, "The day that a table is planned for.")
    clock: Literal[12, 24] | None = setting(
        None, "12 reads times with no am or pm as by day, and 24 as written."
    )
    speed: float | None = setting(
        None, "km/h for lat and lon (30 if unset); distance per time for x and y.", minimum=1e-6
    )
    matrix: Path | None = setting(None, "Road times for a table: a CSV or a provider's reply.")
    matrix_unit: TimeUnit | None = setting(None, "The unit of a CSV matrix.")
    time_unit: TimeUnit | None = setting(None, "The unit of a table's bare numbers.")
    date_order: Literal["dmy", "mdy"] | None = setting(None, "How to read 03/04/2027.")
    decimal_mark: Literal[".", ","] | None = setting(None, "How to read 1,234 and 1.234.")
    start_at: str | int | None = setting(
        None, 'The row that a table\'s route starts from, or "anywhere". The depot if unset.'
    )
    end_at: str | int | None = setting(
        None, 'The row that a table\'s route ends at, or "anywhere". The depot if unset.'
    )
    sheet: str | int | None = setting(None, "The sheet of a workbook, by name.")
    charset: str | None = setting(None, "The text encoding, such as cp1250; detected if unset.")
    breaks: list[Break] | None = setting(None, "The driver's breaks, in order.", later=True)
    vehicles: int | list[VehicleOptions] | Path | None = setting(
        None,
        "How many like vehicles, a list of them, or a table with a row for each.",
        minimum=0,
        maximum=MAX_VEHICLES,
        later=True,
    )
    capacity: float | list[float] | None = setting(
        None, "What each vehicle carries: a number, or one for each dimension.", later=True
    )
    rounding: Literal["nearest", "dimacs", "none"] | None = setting(
        None,
        "For distances in TSPLIB, VRPLIB and Solomon files; dimacs cuts to a tenth.",
        later=True,
    )
    roads: str | dict[str, str] | None = setting(
        None,
        "The address of an OSRM server, or a table with one for each profile.",
        instead_of="speed",
        later=True,
        credentials=True,
    )
    roads_timeout: float | None = setting(
        None, "The seconds that it may take to answer (20).", above=0, maximum=3600, later=True
    )

    def idle_rounding(self) -> list[str]:
        """A warning for a file that gives its matrix, and may be run beside others that do not."""
        return ["problem.rounding has no effect on a given matrix."] if self.rounding else []

    def require_only(self, what: str, *usable: str) -> None:
        """Refuse a setting that would have no effect."""
        for field in attrs.fields(ReadOptions):
            if field.name not in usable and getattr(self, field.name) is not None:
                raise InputError(f"problem.{field.name} does not apply to {what}; remove it")


def plain(options: ReadOptions, without: Collection[str] = ()) -> ReadOptions:
    """A problem's options alone, which a reader can evolve whatever fields a subclass has."""
    names = (name for name in attrs.fields_dict(ReadOptions) if name not in without)
    return ReadOptions(**{name: getattr(options, name) for name in names})
