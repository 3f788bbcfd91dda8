"""An instance from Python, with no file."""

from collections.abc import Callable, Mapping, Sequence, Sized
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from heurkit import InputError, Values
from heurkit_routing._model.distances import euclidean, great_circle
from heurkit_routing._model.faults import Faults, is_number, repeated, some
from heurkit_routing._model.instance import Extra, Instance, between_nodes
from heurkit_routing._model.limits import require_few_windows, require_size
from heurkit_routing._model.stop import Stop, Window
from heurkit_routing._model.timescale import Timescale
from heurkit_routing_io._common.fleets import read_load, read_skills
from heurkit_routing_io._settings import DEFAULT_KMH

T = TypeVar("T")


def from_arrays(
    cls: Callable[..., T],
    /,
    *,
    travel: ArrayLike | None = None,
    cost: ArrayLike | None = None,
    xy: ArrayLike | None = None,
    latlon: ArrayLike | None = None,
    speed: float | None = None,
    time_windows: Sequence[Any] | Values | None = None,
    service: ArrayLike = 0.0,
    priority: ArrayLike = 0.0,
    demand: ArrayLike | None = None,
    pickup: ArrayLike | None = None,
    skills: Sequence[Any] | None = None,
    ids: Sequence[int | str] | None = None,
    end: int | None = 0,
    extra: Mapping[str, Sequence[Any] | Values] | None = None,
    **settings: Any,
) -> T:
    """The problem for arrays or lists that have an entry a node. Node 0 is the depot.

    Give `travel`, a matrix of times in which infinity means no road; or `xy`, driven at `speed`
    (1); or `latlon`, driven at `speed` km/h (30) with all times in minutes. `cost` is a matrix, if
    cost is neither time nor distance. A node's `time_windows` are None, a pair or a list of
    pairs, and the depot's is the shift. `end` is the node to finish at, or None for any stop.
    If not all stops fit, the least sum of `priority` is left out. A node's `demand` and `pickup`
    are a number or a row of them, and its `skills` a list. `extra` holds further columns by title,
    for plugins to read. Further keywords are the problem's settings, such as `vehicles=3`,
    `capacity=100`, `objective="duration"` or
    `breaks=[{"window": (720, 780), "duration": 45}]`.
    """
    if xy is not None and latlon is not None:
        raise InputError("give xy or latlon, not both")
    if speed is not None and (travel is not None or not (is_number(speed) and speed > 0)):
        raise InputError("speed: must be above 0, and goes with xy or latlon, not with travel")
    is_geographic = latlon is not None
    with Faults() as faults:
        points = _points(latlon if is_geographic else xy, is_geographic, faults)
        faults.check()
        if travel is not None:
            times = lengths = _matrix("travel", travel, faults)
        elif points and is_geographic:
            lengths = great_circle(np.array(points))
            times = lengths * (60 / (speed or DEFAULT_KMH))
        elif points:
            lengths = euclidean(np.array(points))
            times = lengths / (speed or 1)
        else:
            raise InputError("give travel, xy or latlon, with the depot first")
        lengths = lengths if cost is None else _matrix("cost", cost, faults)
        count = len(times)
        columns: dict[str, Any] = {
            "ids": range(count) if ids is None else np.array(ids, dtype=object).tolist(),
            "time_windows": [None] * count if time_windows is None else time_windows,
            "service": _by_node("service", service, count),
            "priority": np.nan_to_num(_by_node("priority", priority, count), posinf=np.inf),
            "coordinates": points or [None] * count,
            "demand": [None] * count if demand is None else _by_node("demand", demand, count),
            "pickup": [None] * count if pickup is None else _by_node("pickup", pickup, count),
            "skills": [None] * count if skills is None else skills,
        }
        for name, column in (columns | {"cost": lengths} | _titled(extra)).items():
            if len(column) != count:
                raise InputError(f"{name}: has {len(column)} entries, but there are {count} nodes")
        nodes = [_node(faults, *row) for row in zip(*columns.values(), strict=True)]
        if twice := repeated(node.id for node in nodes):
            faults.add("ids", f"an id is repeated: {some(twice)}")
        if len(nodes[0].windows) > 1:
            faults.add("time_windows", "the depot's window is the shift, so it can have only one")
        if end is not None and end not in range(count):
            faults.add("end", f"must be a node from 0 to {count - 1}, or None")
    rows = [row for row in range(1, count) if row != end]
    start, finish = (Stop(nodes[row].id, point=nodes[row].point) for row in (0, end or 0))
    uses_km = is_geographic and travel is None
    travel_matrix = between_nodes(times, 0, rows, end)
    instance = Instance(
        start,
        [nodes[row] for row in rows],
        None if end is None else finish,
        (max(0.0, nodes[0].windows[0][0]), min(nodes[row].windows[-1][1] for row in (0, end or 0))),
        travel_matrix,
        travel_matrix if lengths is times else between_nodes(lengths, 0, rows, end),
        is_geographic,
        Timescale(unit="minutes" if uses_km else ""),
        "km" if uses_km and cost is None else "",
        [f"Driven at {DEFAULT_KMH:g} km/h, which was assumed."] if uses_km and not speed else [],
        extras=tuple(
            _extra(title, cells, [0, *rows, end]) for title, cells in (extra or {}).items()
        ),
    )
    return cls(instance=instance, **settings)


def _titled(extra: Any) -> dict[str, Any]:
    is_table = isinstance(extra, Mapping) and all(
        isinstance(column, Sized) and not isinstance(column, str) for column in extra.values()
    )
    if extra is not None and not is_table:
        raise InputError('extra: must map titles to lists, as in {"Zone": ["", "north", "south"]}')
    return {f"extra[{title!r}]": column for title, column in (extra or {}).items()}


def _extra(title: str, column: Any, rows: list[int | None]) -> Extra:
    """None and NaN are blank."""
    cells = ["" if cell is None or cell != cell else str(cell) for cell in column]
    return Extra(str(title), ["" if row is None else cells[row] for row in rows])


def _array(name: str, values: ArrayLike) -> Values:
    try:
        return np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name}: must be numbers, in rows of one length") from None


def _by_node(name: str, values: ArrayLike, count: int) -> Values:
    """One number stands for all nodes."""
    array = _array(name, values)
    return array if array.ndim else np.full(count, array)


def _matrix(name: str, values: ArrayLike, faults: Faults) -> Values:
    matrix = _array(name, values)
    if matrix.ndim != 2 or not 0 < len(matrix) == matrix.shape[1]:
        raise InputError(f"{name}: must be a square matrix, not one of shape {matrix.shape}")
    require_size(len(matrix) - 1)
    faults.matrix(name, matrix)
    return matrix


def _points(pairs: ArrayLike | None, is_geographic: bool, faults: Faults) -> list[Any]:
    name = "latlon" if is_geographic else "xy"
    rows = np.empty((0, 2)) if pairs is None else np.atleast_2d(_array(name, pairs))
    require_size(len(rows) - 1)
    rows = rows[:, ::-1] if is_geographic else rows
    return [faults.point(f"{name}[{node}]", row, is_geographic) for node, row in enumerate(rows)]


def _node(
    faults: Faults,
    name: int | str,
    given: Any,
    service: float,
    priority: float,
    point: Any,
    demand: Any,
    pickup: Any,
    skills: Any,
) -> Stop:
    place = f"node {name!r}"
    pairs = [] if given is None else list(given) if np.iterable(given) else [given]
    pairs = [pairs] if pairs and not np.iterable(pairs[0]) else pairs
    require_few_windows(place, len(pairs))
    windows: list[Window] = [faults.window(f"{place}, time_windows", pair) for pair in pairs]
    name = name.item() if isinstance(name, np.generic) else name
    service = faults.amount(f"{place}, service", service)
    priority = faults.amount(f"{place}, priority", priority)
    skills = [skills] if isinstance(skills, str | int) else skills
    return Stop(
        name,
        windows,
        service,
        point=point,
        priority=priority,
        delivery=read_load(f"{place}, demand", demand, faults),
        pickup=read_load(f"{place}, pickup", pickup, faults),
        skills=tuple(filter(None, read_skills(f"{place}, skills", skills, faults))),
    )
