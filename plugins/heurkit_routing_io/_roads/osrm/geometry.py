"""The road geometry of each leg, for maps. A failure to fetch it never fails a plan."""

import contextlib
import json
import math
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from heurkit import Values
from heurkit_routing._model.roads import Leg
from heurkit_routing._model.stop import Point
from heurkit_routing_io._roads.osrm.address import Address
from heurkit_routing_io._roads.osrm.client import Client, ServerError, format_point, request_for
from heurkit_routing_io._roads.osrm.progress import LOG, Progress
from heurkit_routing_io._roads.osrm.table import CACHE
from heurkit_routing_io._roads.waypoints import km_along

_MOST_LEGS = 99
_BACKOFF_SECONDS = 60.0
"""The pause in requests after a failure, so that several outputs wait for a timeout only once."""
_OPTIONS = {
    "overview": "full",
    "geometries": "geojson",
    "continue_straight": "false",  # as in a table, a vehicle may turn around at a stop
    "generate_hints": "false",
}


class LegTracer:
    """Fetches each leg's polyline. They are cached by leg, so a new route needs few requests."""

    def __init__(self, address: Address, timeout: float, points: Iterable[Point]) -> None:
        self._address, self._timeout = address, timeout
        self._key = address.url("route", request_for(map(format_point, points), _OPTIONS))
        self._known: dict[Leg, Values] = {}
        self._retry_at = -math.inf

    def __call__(self, legs: Sequence[Leg]) -> dict[Leg, Values]:
        if not self._known.keys() >= set(legs):
            self._known |= _unpacked(CACHE.load(self._key) or b"[]")
        missing = [leg for leg in dict.fromkeys(legs) if leg not in self._known]
        if missing and time.monotonic() >= self._retry_at:
            self._fetch(missing)
        return {leg: self._known[leg] for leg in legs if leg in self._known}

    def _fetch(self, legs: list[Leg]) -> None:
        progress = Progress(f"asking {self._address} for the course of the roads", len(legs))
        progress.begin()
        try:
            with contextlib.closing(Client(self._address, self._timeout)) as client:
                for chain in _chains(legs):
                    self._request_chain(client, chain)
                    progress.advance(len(chain))
        except ServerError as error:
            self._retry_at = time.monotonic() + _BACKOFF_SECONDS
            count = sum(leg not in self._known for leg in legs)
            LOG.warning(
                "%s",
                f"{count:,} of the legs are drawn as straight lines, though the times are by road, "
                f"since {self._address} {error.cause}",
            )
        CACHE.store(self._key, _packed(self._known))

    def _request_chain(self, client: Client, chain: list[Leg]) -> None:
        try:
            reply = client.request("route", [chain[0][0], *(end for _, end in chain)], **_OPTIONS)
        except ServerError as error:
            if error.code not in ("TooBig", "NoRoute") or len(chain) == 1:
                raise
            self._request_chain(client, chain[: len(chain) // 2])
            self._request_chain(client, chain[len(chain) // 2 :])
            return
        try:
            self._known |= dict(zip(chain, _split(reply), strict=True))
        except (LookupError, TypeError, ValueError):
            raise client.error("sent a route that is not as OSRM writes it") from None


def _chains(legs: Iterable[Leg]) -> Iterator[list[Leg]]:
    """Group consecutive legs, as many as fit into one request."""
    chain: list[Leg] = []
    for leg in legs:
        if chain and (chain[-1][1] != leg[0] or len(chain) == _MOST_LEGS):
            yield chain
            chain = []
        chain.append(leg)
    yield chain


def _split(reply: dict[str, Any]) -> Iterator[Values]:
    """Cut a route's polyline at each waypoint. If it passes one twice, leg length decides."""
    route, first = reply["routes"][0], 0
    line = np.array(route["geometry"]["coordinates"], dtype=float)[:, [0, 1]]
    if not np.isfinite(line).all():
        raise ValueError
    along = km_along(line)
    for leg, waypoint in zip(route["legs"][:-1], reply["waypoints"][1:-1], strict=True):
        aside = np.abs(line[first:] - waypoint["location"]).sum(axis=1)
        astray = np.abs(along[first:] - along[first] - leg["distance"] / 1000)
        last = first + int(np.lexsort((astray, aside))[0])
        yield line[first : last + 1]
        first = last
    yield line[first:]


def _packed(lines: dict[Leg, Values]) -> bytes:
    return json.dumps([[*leg, line.tolist()] for leg, line in lines.items()]).encode()


def _unpacked(content: bytes) -> dict[Leg, Values]:
    return {(tuple(one), tuple(other)): np.array(line) for one, other, line in json.loads(content)}
