"""The depots that a table of vehicles gives by coordinates, such as the drivers' homes."""

import itertools
import re
from collections.abc import Collection

import attrs

from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._tables.assembly.records import Record, read_point
from heurkit_routing_io._tables.cells.coordinates import coordinate_pairs
from heurkit_routing_io._tables.cells.words import is_blank
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import Row, require_value


@attrs.frozen
class OwnPlaces:
    """Collects a depot for each distinct point, as the vehicles' rows are read."""

    known: Collection[str] = ()
    """The normalized names of the places that the stops and the depots have."""
    axes: tuple[str, ...] = ()
    """The stops' coordinates: lat and lon, x and y, or none."""
    records: dict[tuple[float, float], Record] = attrs.Factory(dict)
    _names: set[str] = attrs.field(factory=set, init=False)

    def name_in(self, row: Row, end: str, context: TableContext) -> str:
        """The name of a row's start or end. A position counts unless it comes with a known name."""
        mapped = context.mapping.attributes
        names, position = mapped.get(end, []), mapped.get(f"{end}_position", [])
        name = next((cell for cell in (one.of(row) for one in names) if not is_blank(cell)), "")
        require_value(name)
        if normalized(name) in self.known:
            return name
        if not position and re.search(r"\d[.,]\d|°", name) and coordinate_pairs(normalized(name)):
            name, position = "", names
        if all(is_blank(column.of(row)) for column in position):
            return name
        roles = ("position",) if len(position) == 1 and "lat" in self.axes else self.axes
        if len(roles) != len(position):
            raise CellError("the stops have no such coordinates; give the name or id of a place")
        owner = next((column.of(row) for column in mapped["id"]), "")
        default = f"{end.capitalize()} of {owner}" if owner else end.capitalize()
        where = f"row {row.number}"
        point = read_point(row, dict(zip(roles, position, strict=True)), where, context)
        if point and point not in self.records:
            source = f"{context.source}, {where}"
            self.records[point] = Record.given_by(source, self._claim(name or default), point)
        return self.records[point].id if point else ""

    def _claim(self, name: str) -> str:
        """Reserve a name for a new depot, with a number if another place has it."""
        free, numbers = name, itertools.count(2)
        while normalized(free) in self._names or normalized(free) in self.known:
            free = f"{name} {next(numbers)}"
        self._names.add(normalized(free))
        return free
