"""The problem's settings that say how to read an instance."""

import contextvars
import datetime
import math
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal, TypeVar

import attrs

from heurkit import InputError, Settings, setting
from heurkit_routing._model.attributes import Attribute, Kind
from heurkit_routing._model.entity import Entity
from heurkit_routing._model.limits import MAX_VEHICLES
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.timescale import TimeUnit
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._installed_rules import misplaced_fields

DEFAULT_TIMEOUT = 20.0
VEHICLE_DEFAULTS = "reload", "fixed_cost"
"""The settings for each vehicle that has none of its own."""
FLEET_SETTINGS = (
    *("breaks", "vehicles", "capacity", "vehicle_columns", "vehicle_skip", "cells"),
    *VEHICLE_DEFAULTS,
)
PLACE_ROLES = "lat", "lon", "x", "y", "position"
OF_EACH_END = *PLACE_ROLES, "service"
"""The roles of one column that take two if a row is a shipment: the pickup's and the delivery's."""
_VEHICLE_KEYS: dict[Kind, tuple[Any, Any]] = {
    Kind.NUMBER: (float | None, None),
    Kind.COUNT: (int | None, None),
    Kind.DURATION: (float | str | None, None),
    Kind.TIME: (float | str | None, None),
    Kind.CAPACITY: (float | list[float] | None, None),
    Kind.LOAD: (float | list[float] | None, None),
    Kind.FLAG: (bool | None, None),
    Kind.LABELS: (str | list[int | str], ""),
    Kind.TEXT: (str | None, None),
}
"""The type and the default of the setting for each kind of attribute."""
_Class = TypeVar("_Class", bound=type)


def _with_keys(
    model: type[Entity], key_for: Callable[[Attribute], tuple[Any, Any]]
) -> Callable[[_Class], _Class]:
    """Give a class of settings a key for each attribute of `model` that it does not have itself."""

    def decorate(cls: _Class) -> _Class:
        # In an empty context, no plugin's fields are in effect.
        for name, declared in contextvars.Context().run(model.attributes).items():
            if name not in cls.__annotations__ and not declared.is_derived:
                cls.__annotations__[name], key = key_for(declared)
                setattr(cls, name, key)
        return cls

    return decorate


def _column_key(declared: Attribute) -> tuple[Any, Any]:
    single = Kind.ID, Kind.TEXT, Kind.NUMBER, Kind.COUNT, Kind.DURATION, Kind.TIME, Kind.FLAG
    is_single = declared.kind in single and declared.name not in OF_EACH_END
    hint = str | None if is_single else str | list[str] | None
    return hint, setting(None, declared.help, later=True)


def _vehicle_key(declared: Attribute) -> tuple[Any, Any]:
    hint, default = _VEHICLE_KEYS[declared.kind]
    has_default = declared.default not in (None, math.inf) and declared.name not in VEHICLE_DEFAULTS
    if declared.kind is Kind.NUMBER and has_default:
        hint, default = float, declared.default
    minimum = None if declared.kind is Kind.CAPACITY else declared.minimum
    maximum = declared.maximum if hint is float else None
    return hint, setting(default, declared.help, minimum=minimum, maximum=maximum, later=True)


class _Titles(Settings):
    def labels(self) -> dict[str, list[str]]:
        """The titles for each role that has any."""
        given = {role: value for role, value in attrs.asdict(self).items() if value}  # type: ignore[arg-type]
        return {role: [value] if isinstance(value, str) else value for role, value in given.items()}


@attrs.frozen
@_with_keys(Stop, _column_key)
class Columns(_Titles):
    """Which column of a table holds what, by its title. Each attribute of a stop is a key too."""

    position: str | list[str] | None = setting(None, "Latitude and longitude in one cell.")
    open: str | list[str] | None = setting(None, "When a window opens.")
    close: str | list[str] | None = setting(None, "When a window closes.")
    date: str | None = setting(None, "The day on which a row is to be served.")
    driver: str | None = setting(None, "Which vehicle must come.", later=True)
    closed: str | list[str] | None = setting(None, "Hours to take out of the windows.", later=True)
    type: str | None = setting(None, "Whether a row is a pickup or a delivery.", later=True)
    ignore: str | list[str] | None = setting(None, "Columns that hold no constraint.")
    hide: str | list[str] | None = setting(
        None, "Columns that are ignored, and reach no output either.", later=True
    )


@attrs.frozen
@_with_keys(Vehicle, _column_key)
class VehicleColumns(_Titles):
    """Which column of a table of vehicles holds what. Each attribute of a vehicle is a key too."""

    count: str | None = setting(None, "How many there are.")
    shift_start: str | None = setting(None, "When the shift starts.")
    shift_end: str | None = setting(None, "When the shift ends.")
    date: str | None = setting(None, "The day of the shift.")
    break_duration: str | None = setting(None, "How long the break lasts.")
    reload: str | None = setting(None, "Whether it may reload.", later=True)
    reload_service: str | None = setting(None, "How long a reload takes.", later=True)
    reload_max: str | None = setting(None, "The most reloads on a route.", later=True)
    reload_at: str | None = setting(None, "Where it may reload.", later=True)
    ignore: str | list[str] | None = setting(None, "Columns that hold no constraint.")


@attrs.frozen
class DepotOptions(Settings):
    """The depot of a table that has no row for it."""

    name: str = setting("Depot", "What the plan calls it.")
    lat: float | None = setting(None, "The latitude.", minimum=-90, maximum=90)
    lon: float | None = setting(None, "The longitude.", minimum=-180, maximum=180)
    x: float | None = setting(None, "The first coordinate on a plane.")
    y: float | None = setting(None, "The second coordinate on a plane.")
    window: str | list[Any] | None = setting(None, 'When it is open, as in "08:00-18:00".')


@attrs.frozen
class BreakOptions(Settings):
    """A rest that the driver takes once."""

    window: str | list[Any] = setting(help='When it may start, as in "12:00-13:00; 14:00-14:30".')
    duration: float | str = setting(help='How long it lasts, as in 45 or "1h15".', minimum=0)
    name: str = setting("", "What the itinerary calls it.")


@attrs.frozen
class ReloadOptions(Settings):
    """How a vehicle may go back for further loads."""

    service: float | str | None = setting(None, 'How long it takes, as in "20 min".', minimum=0)
    max: int | None = setting(None, "The most reloads on a route. No limit if unset.", minimum=0)
    at: int | str | list[int | str] | None = setting(
        None, "The rows or depots at which it may reload. Its start if unset."
    )

    @property
    def places(self) -> list[int | str]:
        return self.at if isinstance(self.at, list) else [] if self.at is None else [self.at]


@attrs.frozen
@_with_keys(Vehicle, _vehicle_key)
class VehicleOptions(Settings):
    """One vehicle, or several like ones. Each attribute of a vehicle is a key.

    The keys that are listed here are written otherwise than the model holds them.
    """

    id: int | str | None = setting(None, "Its name if unset, or else its number.")
    name: str = setting("", "What the itinerary calls it.")
    count: int = setting(1, "How many there are.", minimum=0, maximum=MAX_VEHICLES)
    start: int | str | None = setting(None, 'The row that it starts from, or "anywhere".')
    end: int | str | None = setting(None, "The row that it ends at. Its start if unset.")
    shift: str | list[Any] | None = setting(None, "When it works. Several dates are a route each.")
    breaks: list[BreakOptions] | None = setting(None, "They replace problem.breaks.")
    reload: ReloadOptions | bool | None = setting(
        None, "Its keys replace those of problem.reload. With false, it may not reload.", later=True
    )

    def attribute_values(self) -> dict[Attribute, Any]:
        """The values that are set, of the generated keys: those that are `later`, but `reload`."""
        declared = Vehicle.attributes()
        fields = (field for field in attrs.fields(VehicleOptions) if field.metadata["later"])
        values = ((field, getattr(self, field.name)) for field in fields if field.name != "reload")
        return {declared[field.name]: value for field, value in values if value != field.default}

    def reload_with(self, common: ReloadOptions | bool | None) -> ReloadOptions | None:
        """How the vehicle reloads, if it may: by its own keys, and else by the common ones."""
        if not (common if self.reload is None else self.reload):
            return None
        tables = (
            attrs.asdict(one) for one in (common, self.reload) if isinstance(one, ReloadOptions)
        )
        return ReloadOptions(
            **{k: v for table in tables for k, v in table.items() if v is not None}
        )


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
    breaks: list[BreakOptions] | None = setting(None, "The driver's breaks, in order.", later=True)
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

    depot: DepotOptions | Path | None = setting(
        None, "The depot of a table that has no such row, or a table of depots.", later=True
    )
    vehicle_columns: VehicleColumns | None = setting(
        None, "Which column of a table of vehicles holds what.", later=True
    )
    skip: dict[str, Any] | None = setting(
        None, "For a column's title, the cells that mark a row as no stop.", later=True
    )
    vehicle_skip: dict[str, Any] | None = setting(
        None, "For a column's title, the cells that mark a vehicle as not running.", later=True
    )
    cells: dict[str, Any] | None = setting(
        None, "For a column's title, what to read in place of some cells.", later=True
    )
    reload: ReloadOptions | bool | None = setting(
        None, "Lets each vehicle go back for further loads.", later=True
    )
    fixed_cost: float | None = setting(
        None, "The cost of using a vehicle that has none of its own.", minimum=0, later=True
    )

    def __attrs_post_init__(self) -> None:
        try:
            super().__attrs_post_init__()
        except InputError as error:
            if cause := next(_misplaced_fields(self), None):
                raise InputError(cause) from error
            raise

    def skipped_cells(self, key: str) -> dict[str, list[str]]:
        """`skip` or `vehicle_skip`, checked: the cells under each title."""
        found = {}
        for title, given in _table_of_titles(key, getattr(self, key)).items():
            cells = given if isinstance(given, list | tuple) else [given]
            if not all(isinstance(cell, str | int | float) for cell in cells):
                raise InputError(f'problem.{key}.{title}: must be a list such as ["Cancelled"]')
            found[title] = list(map(str, cells))
        return found

    def synonyms(self) -> dict[str, dict[str, str]]:
        """`cells`, checked: what to read in place of some cells, under each title."""
        found = {}
        for title, given in _table_of_titles("cells", self.cells).items():
            meanings = given.values() if isinstance(given, Mapping) else [None]
            if not all(isinstance(one, str | int | float) for one in meanings):
                raise InputError(
                    f'problem.cells.{title}: must be a table such as {{ C = "pickup" }}'
                )
            found[title] = {str(cell): str(meaning) for cell, meaning in given.items()}
        return found

    def given_options(self) -> dict[str, Any]:
        """The options that are set, without any fields that a subclass adds."""
        values = ((name, getattr(self, name)) for name in attrs.fields_dict(ReadOptions))
        return {name: value for name, value in values if value is not None}

    def rounding_warnings(self) -> list[str]:
        """A warning, not an error, as a file with a matrix may be run beside ones without."""
        return ["problem.rounding has no effect on a given matrix."] if self.rounding else []

    def require_only(self, what: str, *usable: str) -> None:
        """Refuse a setting that would have no effect."""
        if self.roads_timeout and self.roads is None:
            raise InputError("problem.roads_timeout has no effect without problem.roads; remove it")
        if unusable := [name for name in self.given_options() if name not in usable]:
            raise InputError(f"problem.{unusable[0]} does not apply to {what}; remove it")


def _misplaced_fields(options: ReadOptions) -> Iterator[str]:
    of_stops, of_vehicles = attrs.fields_dict(Columns), attrs.fields_dict(VehicleColumns)
    for table in options.vehicles if isinstance(options.vehicles, list | tuple) else ():
        yield from misplaced_fields("vehicles", table, Vehicle, of_vehicles)
    yield from misplaced_fields("columns", options.columns, Stop, of_stops)
    yield from misplaced_fields("vehicle_columns", options.vehicle_columns, Vehicle, of_vehicles)


def _table_of_titles(key: str, given: Any) -> Mapping[str, Any]:
    if not isinstance(given, Mapping | None):
        raise InputError(f"problem.{key}: must be a table, as in problem.{key}.TITLE = ...")
    return given or {}
