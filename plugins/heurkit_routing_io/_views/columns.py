"""The rows and columns that every view of a plan is made of.

To show something new in all views, give `ItineraryRow` or `Totals` a field, and list its column.
"""

import enum
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import attrs

from heurkit_routing._model.stop import Stop
from heurkit_routing._model.windows import Window

Absence: TypeAlias = Literal["left out", "skipped", "not chosen"]
"""The ways in which a plan does not serve a stop."""


class ItineraryRow(NamedTuple):
    """A line of an itinerary, or an unserved stop, in the result's units. None is a blank cell."""

    role: Literal["start", "stop", "reload", "break", "end"] | Absence
    stop: str
    """The label of the place or of the break."""
    place: Stop | None = None
    vehicle: str | None = None
    order: int | None = None
    stop_id: str | None = None
    """Only for an order, and not for a depot or a break."""
    stop_type: str | None = None
    """Only for a reload or an end of a shipment."""
    trip: int | None = None
    """From 1, and only if the vehicle may reload."""
    task: str | None = None
    """What to load for a trip, or the other end of a shipment, in words."""
    goods_ready: float | None = None
    """Where a trip is loaded: the latest release of its stops."""
    arrival: float | None = None
    wait: float | None = None
    start: float | None = None
    window: Window | None = None
    departure: float | None = None
    missed: float | None = None
    leg_distance: float | None = None
    delivery: Sequence[float] | None = None
    pickup: Sequence[float] | None = None
    on_board: Sequence[float] | None = None
    skills: str | None = None
    reason: str | None = None
    lost_prize: float | None = None
    instead: str | None = None
    """The alternative that is served in its place."""


class Totals(NamedTuple):
    """A route in one line."""

    vehicle: str
    stops: int
    departure: float | None = None
    finish: float | None = None
    travel: float | None = None
    wait: float | None = None
    distance: float | None = None
    delivery: Sequence[float] | None = None
    pickup: Sequence[float] | None = None
    peak: Sequence[float] | None = None
    capacity: Sequence[float] | None = None
    skills: str | None = None
    cost: float | None = None
    trips: int | None = None
    shipments: int | None = None
    shipped: Sequence[float] | None = None
    """The amount of the shipments, which is part of neither `delivery` nor `pickup`."""


class CellType(enum.Enum):
    """The type of a column's values, which tells each view how to show them."""

    TEXT = enum.auto()
    NUMBER = enum.auto()
    TIME = enum.auto()
    WINDOW = enum.auto()
    DURATION = enum.auto()
    DISTANCE = enum.auto()
    LOAD = enum.auto()


class Detail(enum.IntEnum):
    """How much room a view has. It shows the columns of its own level, and of those before."""

    TERMINAL = enum.auto()
    PAGE = enum.auto()
    FILE = enum.auto()


@attrs.frozen
class OutputColumn:
    key: str
    """The name in CSV and GeoJSON, and by default the field that holds the value."""
    title: str
    kind: CellType = CellType.TEXT
    detail: Detail = Detail.TERMINAL
    value: Callable[[Any], Any] = attrs.Factory(
        lambda column: operator.attrgetter(column.key), takes_self=True
    )
    hides_zero: bool = False
    """Whether people see a zero as a blank."""
    limit: str = ""
    """The field with a load's limit, which people see beside it."""
    decimals: int | None = None
    """The most that a spreadsheet shows, where the usual two would claim too much precision."""
    number_format: str = ""
    """A spreadsheet's format for the user's own numbers, which are never rounded."""
    is_sparse: bool = False
    """Whether few rows fill it, so that a narrow view shows it as a remark on those."""
    is_for_drivers: bool = True
    """Whether a driver's sheet may show it."""

    @property
    def is_text(self) -> bool:
        """Whether its cells are aligned left."""
        return self.kind in (CellType.TEXT, CellType.WINDOW)


VEHICLE = OutputColumn("vehicle", "Vehicle", detail=Detail.FILE)
ORDER = OutputColumn("order", "#", CellType.NUMBER)
STOP = OutputColumn("stop", "Stop")
TIMES = (
    OutputColumn("arrival", "Arrival", CellType.TIME),
    OutputColumn("wait", "Wait", CellType.DURATION, hides_zero=True),
    OutputColumn("start", "Start", CellType.TIME),
    OutputColumn("window", "Window", CellType.WINDOW),
    OutputColumn("departure", "Departure", CellType.TIME),
    OutputColumn("missed", "Off by", CellType.DURATION),
)
SCHEDULE = ORDER, STOP, *TIMES
"""CSV has exactly these first, as text, for the scripts that rely on them. Add to `MEASURES`."""
TASK = OutputColumn("task", "Task")
MEASURES = (
    TASK,
    OutputColumn("goods_ready", "Goods ready", CellType.TIME, is_sparse=True),
    OutputColumn("trip", "Trip", CellType.NUMBER, Detail.FILE),
    OutputColumn("leg_distance", "Leg", CellType.DISTANCE, hides_zero=True),
    OutputColumn("delivery", "Deliver", CellType.LOAD, Detail.PAGE),
    OutputColumn("pickup", "Pick up", CellType.LOAD, Detail.PAGE),
    OutputColumn("on_board", "On board", CellType.LOAD),
    OutputColumn("skills", "Needs"),
)
STOP_ID = OutputColumn("stop_id", "Stop id", detail=Detail.FILE)
STOP_TYPE = OutputColumn("stop_type", "Stop type", detail=Detail.FILE)
IDENTITY = STOP_ID, STOP_TYPE
REASON = OutputColumn("reason", "Reason")
LOST_PRIZE = OutputColumn("lost_prize", "Lost prize", CellType.NUMBER)
INSTEAD = OutputColumn("instead", "Served instead")

_ROUTE_SCHEDULE = (
    OutputColumn("vehicle", "Vehicle"),
    OutputColumn("stops", "Stops", CellType.NUMBER),
    OutputColumn("departure", "Departure", CellType.TIME),
    OutputColumn("finish", "Finish", CellType.TIME),
    OutputColumn("travel", "Travel", CellType.DURATION),
    OutputColumn("wait", "Wait", CellType.DURATION, hides_zero=True),
)
ROUTE_MEASURES = (
    OutputColumn("trips", "Trips", CellType.NUMBER),
    OutputColumn("shipments", "Shipments", CellType.NUMBER),
    OutputColumn("distance", "Distance", CellType.DISTANCE),
    OutputColumn("delivery", "Delivered", CellType.LOAD, Detail.FILE),
    OutputColumn("pickup", "Picked up", CellType.LOAD, Detail.FILE),
    OutputColumn("shipped", "Shipped", CellType.LOAD, Detail.FILE),
    OutputColumn("peak", "Peak load", CellType.LOAD, limit="capacity"),
    OutputColumn("capacity", "Capacity", CellType.LOAD, Detail.FILE),
    OutputColumn("skills", "Needs", detail=Detail.FILE),
)
SUMMARY = *_ROUTE_SCHEDULE, *ROUTE_MEASURES, OutputColumn("cost", "Cost", CellType.NUMBER)


def filled(
    columns: Iterable[OutputColumn],
    rows: Sequence[ItineraryRow | Totals],
    detail: Detail = Detail.FILE,
) -> list[OutputColumn]:
    """The columns that a view has room for, and in which some row has a value."""
    shown = (column for column in columns if column.detail <= detail)
    return [column for column in shown if any(column.value(row) is not None for row in rows)]
