"""The locations of a VROOM request's stops and vehicles, and the matrices of each profile."""

from collections.abc import Iterable, Iterator
from typing import Any

from heurkit import InputError, Values
from heurkit_routing._model.distances import between_points, great_circle
from heurkit_routing._model.faults import Faults, is_number, quoted, some
from heurkit_routing._model.matrices import read_only, scaled
from heurkit_routing._model.roads import Roads
from heurkit_routing._model.stop import Point, coordinates
from heurkit_routing_io._common.strict_json import read_matrix
from heurkit_routing_io._formats.vroom.keys import ENDS, objects_of
from heurkit_routing_io._formats.vroom.unknown_keys import KeyChecker


class Locations:
    def __init__(
        self, document: dict[str, Any], profiles: Iterable[str], checker: KeyChecker, faults: Faults
    ) -> None:
        self._checker = checker
        self._document, self._faults, self.warnings = document, faults, list[str]()
        self._points: dict[Point, int] = {}
        self.named: list[tuple[str, Point]] = []
        """The first job or vehicle at each location, and its point, if there are no matrices."""
        self.matrices: dict[str, dict[str, Values]] = {}
        """The matrices by profile and name. If empty, travel is computed from coordinates."""
        if document.get("matrices"):
            self.matrices = {profile: self._of_profile(profile) for profile in profiles}
        elif document.get("matrix") is not None:
            old = {"durations": read_only(read_matrix("matrix", document["matrix"]))}
            self.matrices = dict.fromkeys(profiles, old)
            if len(self.matrices) > 1:
                self.warnings.append(
                    "All profiles use the one matrix, which VROOM applies to 'car' alone. Give "
                    "each its own under matrices."
                )
        self._given = list(_given_locations(document))
        pairs = (pair for _, pair in self._given)
        self._is_geographic = not self.matrices or all(map(_fits_the_globe, pairs))
        if not self._is_geographic:
            self.warnings.append("Some locations are no [lon, lat], so all are drawn on a plane.")

    def locate(self, owner: str, table: dict[str, Any], key: str) -> dict[str, Any]:
        """A stop's `location`, and its coordinates if it has any."""
        pair, index = table.get(key), table.get(f"{key}_index")
        point = self._point(f"{owner}, {key}", pair)
        if self.matrices:
            return self._at_row(owner, f"{key}_index", index, point)
        if point is None:
            self._faults.add(owner, f"needs {key} as [lon, lat], since there are no matrices")
        return self._at_point(owner if key == "location" else f"the {key} of {owner}", point)

    def locate_reload(self, owner: str, place: Any) -> dict[str, Any]:
        """As `locate`, for a row of the matrices, or for [lon, lat] if there are none."""
        where = f"{owner}, reload.at"
        if self.matrices:
            pair = next((pair for index, pair in self._given if index == place), None)
            return self._at_row(where, "a place", place, self._point(where, pair))
        if not isinstance(place, list):
            cause = f"a place must be [lon, lat], since there are no matrices, not {quoted(place)}"
            self._faults.add(where, cause)
            place = None
        return self._at_point(f"a reload place of {owner}", self._point(where, place))

    def _point(self, where: str, pair: Any) -> Point | None:
        if isinstance(pair, list) and len(pair) == 3 and is_number(pair[2]):
            pair = pair[:2]  # without the altitude
        return None if pair is None else self._faults.point(where, pair, self._is_geographic)

    def _at_point(self, name: str, point: Point | None) -> dict[str, Any]:
        if (known := point or (0.0, 0.0)) not in self._points:
            self.named.append((name, known))
        index = self._points.setdefault(known, len(self._points))
        return {"location": index, **coordinates(point, True)}

    def _at_row(self, where: str, what: str, index: Any, point: Point | None) -> dict[str, Any]:
        size = min(len(matrices["durations"]) for matrices in self.matrices.values())
        if not (is_number(index) and 0 <= index < size and index % 1 == 0):
            cause = f"{what} must be a row of the matrix, 0 to {size - 1}, not {quoted(index)}"
            self._faults.add(where, cause)
            index = 0
        return {"location": int(index), **coordinates(point, self._is_geographic)}

    def check_diagonals(self, shared: Iterable[int]) -> None:
        """Warn of diagonal entries that VROOM would count between two stops at one location."""
        matrices = [matrix for named in self.matrices.values() for matrix in named.values()]
        if rows := [row for row in sorted(shared) if any(one[row, row] for one in matrices)]:
            self.warnings.append(
                f"Travel within one location is free, though the diagonal is not 0 in row "
                f"{some(rows)}. To count it as VROOM does, give each job a row of its own."
            )

    def given_roads(self, profile: str) -> Roads:
        given = self.matrices[profile]
        return Roads(given["durations"], costs=given.get("costs"), distances=given.get("distances"))

    def straight_roads(self, kmh: float, is_priced: bool) -> Roads:
        """Great-circle roads. A leg costs its km, unless the vehicles put a price on time."""
        km = between_points(list(self._points), great_circle)
        costs = None if is_priced else km
        return Roads(scaled(km, 3600 / kmh), costs=costs, distances=scaled(km, 1000))

    def _of_profile(self, profile: str) -> dict[str, Values]:
        profiles = self._document["matrices"]
        given = profiles.get(profile) if isinstance(profiles, dict) else None
        if not isinstance(given, dict):
            raise InputError(
                f"matrices: there are none for the vehicle's profile {quoted(profile)}"
            )
        where = f"matrices.{profile}"
        self._checker.check("matrices", where, given)
        self._faults.check()
        if given.get("durations") is None:
            raise InputError(f"{where}: needs durations")
        names = [
            name for name in ("durations", "costs", "distances") if given.get(name) is not None
        ]
        matrices = {name: read_only(read_matrix(f"{where}.{name}", given[name])) for name in names}
        if len({len(matrix) for matrix in matrices.values()}) > 1:
            sizes = ", ".join(f"{name} has {len(matrices[name])} rows" for name in names)
            raise InputError(f"{where}: the matrices differ in size: {sizes}")
        return matrices


def _given_locations(document: dict[str, Any]) -> Iterator[tuple[Any, list[Any]]]:
    """The index and the coordinates of each stop and depot that has coordinates, unchecked."""
    jobs, shipments, vehicles = (
        objects_of(document, part, is_optional=True) for part in ("jobs", "shipments", "vehicles")
    )
    steps = [one[end] for one in shipments for end in ENDS if isinstance(one.get(end), dict)]
    for tables, key in (jobs + steps, "location"), (vehicles, "start"), (vehicles, "end"):
        for table in tables:
            if isinstance(table.get(key), list):
                yield table.get(f"{key}_index"), table[key]


def _fits_the_globe(pair: list[Any]) -> bool:
    parts = zip(pair, (180, 90), strict=False)
    return not any(is_number(degrees) and abs(degrees) > most for degrees, most in parts)
