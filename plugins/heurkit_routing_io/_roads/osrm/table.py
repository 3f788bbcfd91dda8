"""Fetches the duration and distance matrices from OSRM's table service, in cached blocks."""

import datetime
import io
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from heurkit import Cache, Values
from heurkit_routing._model.limits import MAX_VALUE
from heurkit_routing._model.matrices import empty_square
from heurkit_routing._model.stop import Point
from heurkit_routing_io._common.sequences import even_slices
from heurkit_routing_io._roads.osrm.client import Client, ServerError, format_point, request_for
from heurkit_routing_io._roads.osrm.progress import Progress
from heurkit_routing_io._roads.waypoints import km_apart, read_waypoints

CACHE = Cache("roads")
_BLOCK = 100
"""The side of a block. By default, a server accepts 100 sources with 100 destinations."""


class Block(NamedTuple):
    """A block of the matrices, from some sources to some destinations. Infinity means no road."""

    seconds: Values
    meters: Values
    """The distances, with NaN where the server gives none."""
    snapped: Values
    """The km from each source to the point on a road that it was snapped to."""
    day: int
    """The date, as an ordinal, on which the oldest part was fetched."""


class MatrixFetcher:
    def __init__(self, client: Client, points: Sequence[Point]) -> None:
        self._client, self._points, self._most = client, points, _BLOCK
        self._annotations = "duration,distance"
        self._places = list(map(format_point, points))
        task = f"asking {client.address} for the roads between {len(points):,} places"
        self._progress = Progress(task, len(points) ** 2)

    def read(self, check: Callable[[Values], object]) -> Block:
        """Fetch all blocks. `check` may refuse the snapping distances, and nothing is cached before
        it passes, since the server may be given the right map next.
        """
        size, bands = len(self._points), _bands(len(self._points), _BLOCK)
        diagonal = [self._block(band, band) for band in bands]
        check(snapped := np.concatenate([block.snapped for block, _ in diagonal]))
        seconds, meters, days = empty_square(size), empty_square(size), set()
        pairs = [*zip(bands, bands, strict=True), *itertools.permutations(bands, 2)]
        for index, (rows, columns) in enumerate(pairs):
            block, new_key = diagonal[index] if rows == columns else self._block(rows, columns)
            if new_key:
                CACHE.store(new_key, _packed(block))
            seconds[rows, columns], meters[rows, columns] = block.seconds, block.meters
            days.add(block.day)
        return Block(seconds, meters, snapped, min(days))

    def _block(self, rows: slice, columns: slice) -> tuple[Block, str | None]:
        """A block, and the key to cache it under, or None if it came from the cache."""
        sources, targets = self._points[rows], self._points[columns]
        places = self._places[rows] + self._places[columns]
        request = request_for(places, {"sources": str(len(sources))})
        key = self._client.address.url("table", request)
        if (stored := CACHE.load(key)) is not None:
            self._progress.skip(len(sources) * len(targets))
            return _unpacked(stored), None
        self._progress.begin()
        return self._in_parts(sources, targets), key

    def _in_parts(self, sources: Sequence[Point], targets: Sequence[Point]) -> Block:
        """Fetch a block in as few requests as allowed. Each TooBig halves the request size."""
        if (side := max(len(sources), len(targets))) <= self._most:
            try:
                return self._request_block(sources, targets)
            except ServerError as error:
                if error.code != "TooBig" or side == 1:
                    raise
                self._most = math.ceil(side / 2)
        down, across = _bands(len(sources), self._most), _bands(len(targets), self._most)
        parts = [[self._in_parts(sources[one], targets[other]) for other in across] for one in down]
        return Block(
            np.block([[part.seconds for part in row] for row in parts]),
            np.block([[part.meters for part in row] for row in parts]),
            np.concatenate([row[0].snapped for row in parts]),
            parts[0][0].day,
        )

    def _request_block(self, sources: Sequence[Point], targets: Sequence[Point]) -> Block:
        options, shape = dict[str, str](), (len(sources), len(targets))
        points = sources if sources == targets and sources[1:] else [*sources, *targets]
        if points is not sources:
            options["sources"] = ";".join(map(str, range(len(sources))))
            options["destinations"] = ";".join(map(str, range(len(sources), len(points))))
        reply = self._request(points, options)
        seconds, meters = self._matrix(reply, "durations", shape), np.full(shape, math.nan)
        if reply.get("distances") is not None:
            meters = self._matrix(reply, "distances", shape)
            meters[np.isinf(meters) & np.isfinite(seconds)] = math.nan
        snapped = np.zeros(len(sources))
        for row, (point, km) in enumerate(read_waypoints(reply.get("sources"))[: len(sources)]):
            snapped[row] = max(km, km_apart(point, sources[row]) if point else 0.0)
        self._progress.advance(math.prod(shape))
        return Block(seconds, meters, snapped, datetime.date.today().toordinal())

    def _request(self, points: Sequence[Point], options: dict[str, str]) -> dict[str, Any]:
        """A table reply. It has no distances if the server lacks them, as older ones under MLD."""
        try:
            return self._client.request(
                "table", points, annotations=self._annotations, **options, generate_hints="false"
            )
        except ServerError as error:
            if error.code != "NotImplemented" or self._annotations == "duration":
                raise
        self._annotations = "duration"
        return self._request(points, options)

    def _matrix(self, reply: dict[str, Any], key: str, shape: tuple[int, int]) -> Values:
        try:
            matrix = np.array(reply[key], dtype=float)
        except (KeyError, TypeError, ValueError, OverflowError):
            matrix = np.empty(0)
        if key == "distances":  # between near places, OSRM's can fall just below 0
            matrix = np.maximum(matrix, 0)
        if matrix.shape != shape or ((matrix < 0) | (matrix > MAX_VALUE)).any():
            raise self._client.error(
                f"sent no valid {key}: {shape[0]} rows of {shape[1]} were asked for, each 0 or more"
            )
        return np.where(np.isnan(matrix), math.inf, matrix)


def _bands(count: int, most: int) -> list[slice]:
    """The fewest even slices. A small last one could be snapped to a road that leads nowhere."""
    return even_slices(count, math.ceil(count / most))


def _packed(table: Block) -> bytes:
    np.savez_compressed(file := io.BytesIO(), *table)
    return file.getvalue()


def _unpacked(content: bytes) -> Block:
    with np.load(io.BytesIO(content)) as arrays:
        seconds, meters, snapped, day = arrays.values()
    return Block(seconds, meters, snapped, int(day))
