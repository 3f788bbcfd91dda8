"""Road times, distances and geometry from the OSRM servers that `problem.roads` names."""

import contextlib
import datetime
import functools
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from heurkit import InputError, Values
from heurkit_routing._model.faults import blamed_on, quoted, some
from heurkit_routing._model.matrices import LazyMatrix, scaled
from heurkit_routing._model.roads import Roads, StreetMap
from heurkit_routing._model.stop import Point
from heurkit_routing_io._roads.osrm.address import Address, address_for
from heurkit_routing_io._roads.osrm.client import Client
from heurkit_routing_io._roads.osrm.geometry import LegTracer
from heurkit_routing_io._roads.osrm.table import CACHE, Block, MatrixFetcher
from heurkit_routing_io._roads.waypoints import check_snapping
from heurkit_routing_io._settings import DEFAULT_TIMEOUT, ReadOptions


class OsrmRoads:
    """Fetches the road matrices between some places, each of which has a name for messages."""

    def __init__(
        self, options: ReadOptions, places: Sequence[tuple[str, Point]], km_per_unit: float
    ) -> None:
        for key in ("speed", "matrix", "matrix_unit"):
            if getattr(options, key) is not None:
                raise InputError(f"problem.{key} has no effect beside problem.roads; remove one")
        self._roads, self._timeout = options.roads, options.roads_timeout or DEFAULT_TIMEOUT
        self._km_per_unit = km_per_unit
        # Sorted, so that the cache also serves a table whose rows were reordered.
        self._points = sorted({point for _, point in places})
        row_of = {point: row for row, point in enumerate(self._points)}
        self._names = [name for name, _ in places]
        self._rows = np.array([row_of[point] for _, point in places])
        self.notes, self.warnings = list[str](), list[str]()

    def roads(
        self, profiles: Mapping[str | None, bool], time_per_second: float
    ) -> dict[str | None, Roads]:
        """Roads by profile. `profiles` says which need distances. A leg costs its seconds."""
        addresses = {profile: address_for(self._roads, profile) for profile in profiles}
        tables = {address: self._table(address) for address in dict.fromkeys(addresses.values())}
        self._report(tables)
        if isinstance(self._roads, str):
            named = {name or server.profile: tables[server] for name, server in addresses.items()}
            self._check_profiles(named, next(iter(tables)))
        measured = {addresses[profile] for profile, is_needed in profiles.items() if is_needed}
        found = {
            address: self._as_roads(address, table, address in measured, time_per_second)
            for address, table in tables.items()
        }
        return {profile: found[address] for profile, address in addresses.items()}

    def _table(self, address: Address) -> Block:
        def check(snapped: Values) -> None:
            distances = dict.fromkeys(zip(self._names, snapped[self._rows].tolist(), strict=True))
            with blamed_on(f"problem.roads: {address}"):
                self.warnings += check_snapping(distances, "latitude and longitude are not swapped")

        with contextlib.closing(Client(address, self._timeout)) as client:
            return MatrixFetcher(client, self._points).read(check)

    def _as_roads(
        self, address: Address, table: Block, needs_distances: bool, time_per_second: float
    ) -> Roads:
        lengths = None if np.isnan(table.meters.max()) else table.meters
        if lengths is not None:
            lengths /= 1000 * self._km_per_unit
        elif needs_distances:
            raise InputError(
                f"problem.roads: {address} gives no distances, which a vehicle's limits or costs "
                "need"
            )
        seconds = self._by_place(table.seconds)
        tracer = LegTracer(address, self._timeout, self._points)
        return Roads(
            scaled(seconds, time_per_second),
            costs=seconds,
            distances=None if lengths is None else self._by_place(lengths),
            costs_are_times=True,
            street_map=StreetMap(tracer),
        )

    def _by_place(self, matrix: Values) -> LazyMatrix:
        return LazyMatrix(len(self._rows), functools.partial(_submatrix, matrix, self._rows))

    def _report(self, tables: dict[Address, Block]) -> None:
        for address, table in tables.items():
            whose = f" for the profile {address.profile!r}" * (len(tables) > 1)
            day = datetime.date.fromordinal(table.day)
            self.notes.append(f"Travel{whose} is in seconds by road, as {address} said on {day}.")
            if len(table.seconds) > 2 and not table.seconds.any():
                self.warnings.append(f"Every road time from {address} is 0.")
            if unreachable := self._unreachable(table.seconds):
                self.warnings.append(
                    f"No road{whose} leads both to and from {some(unreachable)}. Check the "
                    "coordinates, or move them to a through street."
                )
        if folder := CACHE.folder:
            self.notes.append(f"The replies are kept. To ask again, delete {_from_home(folder)}.")

    def _check_profiles(self, tables: dict[str, Block], address: Address) -> None:
        """Warn of profiles that one address may not serve: an OSRM server has only one."""
        first, *others = tables
        if not others and first not in ("car", "driving"):
            self.warnings.append(
                f"{address} gives the times of the profile that it was prepared with. If that is "
                f'{quoted(first)}, say so with problem.roads.{first} = "{address}".'
            )
        seconds = tables[first].seconds
        if alike := [name for name in others if np.array_equal(tables[name].seconds, seconds)]:
            self.warnings.append(
                f"The profiles {some([quoted(name) for name in (first, *alike)])} got the same "
                f"times from {address}, since an OSRM server has only one. Give each its own "
                f"address: problem.roads.{alike[0]} = ..., and so on."
            )

    def _unreachable(self, seconds: Values) -> list[str]:
        """The places outside the largest group within which one can drive there and back."""
        is_road = np.isfinite(seconds)
        is_joined = is_road & is_road.T
        group = is_joined[self._rows[is_joined.sum(axis=1)[self._rows].argmax()]]
        named = zip(self._names, self._rows, strict=True)
        return list(dict.fromkeys(name for name, row in named if not group[row]))


def _submatrix(matrix: Values, row_of_place: Values, places: Values) -> Values:
    return np.asarray(matrix[np.ix_(row_of_place[places], row_of_place[places])])


def _from_home(folder: Path) -> Path:
    """The path relative to ~, so that a result does not reveal the user's name."""
    with contextlib.suppress(ValueError, RuntimeError):
        return "~" / folder.relative_to(Path.home())
    return folder
