"""The HTTP client for an OSRM server, with retries and a message for each way to fail."""

import contextlib
import json
import time
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import urllib3
from urllib3 import exceptions

from heurkit import InputError
from heurkit_routing._model.stop import Point
from heurkit_routing_io._roads.osrm.address import Address

PAUSES = 0.5, 1.0, 2.0
"""The seconds to wait before each retry."""
_LONGEST_PAUSE = 30.0
_MOST_BYTES = 1 << 26
_TRANSIENT = 408, 429, 500, 502, 503, 504
_TOO_LONG = 413, 414, 431
_HEADERS = {"User-Agent": "heurkit", "Accept": "application/json", "Accept-Encoding": "gzip"}


class ServerError(InputError):
    def __init__(self, address: Address, cause: str, code: str = "") -> None:
        super().__init__(f"problem.roads: {address} {cause}")
        self.cause, self.code = cause, code
        """OSRM's own error code, such as "TooBig", is in `code`."""


class _TransientError(Exception):
    """A failure that a retry may not meet."""

    def __init__(self, cause: str, pause: float = 0.0, most_tries: int = len(PAUSES) + 1) -> None:
        self.cause, self.pause, self.most_tries = cause, pause, most_tries


class Client:
    """A client for one server. It uses no redirect or proxy, so coordinates go nowhere else."""

    def __init__(self, address: Address, timeout: float) -> None:
        self.address, self._timeout = address, timeout
        self._pool = urllib3.PoolManager(
            headers=_HEADERS | address.headers(), retries=False, timeout=timeout
        )

    def close(self) -> None:
        self._pool.clear()

    def request(self, service: str, points: Iterable[Point], **options: str) -> dict[str, Any]:
        """Send a request, retrying transient failures, and return a reply whose code is "Ok"."""
        url, tries = self.address.url(service, request_for(map(format_point, points), options)), 0
        while True:
            try:
                return self._parse_reply(*self._fetch(url))
            except _TransientError as fault:
                if (tries := tries + 1) >= fault.most_tries:
                    raise self.error(f"{fault.cause} (tried {tries} times)") from None
                time.sleep(max(PAUSES[tries - 1], fault.pause))

    def error(self, cause: str, code: str = "") -> ServerError:
        return ServerError(self.address, cause, code)

    def _fetch(self, url: str) -> tuple[urllib3.BaseHTTPResponse, bytes]:
        deadline, body = time.monotonic() + self._timeout, bytearray()
        try:
            with self._pool.request("GET", url, redirect=False, preload_content=False) as reply:
                while chunk := reply.read1(1 << 20, decode_content=True):
                    body += chunk
                    if time.monotonic() > deadline:
                        raise TimeoutError
                    if len(body) > _MOST_BYTES:
                        raise self.error(f"sent more than {_MOST_BYTES >> 20} MB in one reply")
                return reply, bytes(body)
        except (exceptions.HTTPError, OSError) as error:
            raise self._translate_error(error) from None

    def _translate_error(self, error: Exception) -> Exception:
        detail = self._sanitized(getattr(error.__cause__, "strerror", None) or error)
        if isinstance(error, exceptions.NameResolutionError):
            return _TransientError(f"cannot be found: {detail}. Check its name and the network")
        if isinstance(error, exceptions.NewConnectionError):
            return _TransientError(f"cannot be reached: {detail}. Check that the server is running")
        if isinstance(error, exceptions.TimeoutError | TimeoutError):
            cause = (
                f"timed out: it did not answer within problem.roads_timeout, {self._timeout:g} s"
            )
            return _TransientError(cause, most_tries=2)
        if isinstance(error, exceptions.SSLError):
            return self.error(f"failed to secure the connection: {detail}. Does it serve https?")
        return _TransientError("broke off the connection, or does not speak HTTP")

    def _parse_reply(self, reply: urllib3.BaseHTTPResponse, body: bytes) -> dict[str, Any]:
        content = _json_object(body)
        code, status = content.get("code"), reply.status
        if status == 200 and code == "Ok":
            return content
        answer = f"answered with HTTP {status} {self._sanitized(reply.reason or '')}".strip()
        if isinstance(code, str) and code != "Ok":
            answer = f"answered with the error {self._sanitized(code)}"
        if message := content.get("message") or content.get("error"):
            answer += f": {self._sanitized(message)}"
        if status in _TRANSIENT and code != "TooBig":
            raise _TransientError(answer, _retry_after(reply))
        if target := reply.get_redirect_location():
            target = self._sanitized(target.partition("/v1/")[0].partition("?")[0])
            raise self.error(f"redirects to {target}. If that is the server, give its address")
        if status in (401, 403, 407):
            advice = (
                "Check the credentials in the address: user:password@ before the host, or a key"
            )
            raise self.error(f"{answer}. {advice}")
        if code or status in _TOO_LONG:
            raise self.error(answer, "TooBig" if status in _TOO_LONG else str(code))
        what = "a web page" if body.lstrip().startswith(b"<") else "something else"
        raise self.error(
            f"{answer}, and sent {what} in place of OSRM's JSON. Is that an OSRM server's address?"
        )

    def _sanitized(self, text: object) -> str:
        words = " ".join(self.address.scrubbed(str(text)[:2000]).split())
        return "".join(filter(str.isprintable, words))[:200].rstrip(".")


def format_point(point: Point) -> str:
    return ",".join(np.format_float_positional(part, 9, trim="-") for part in point)


def request_for(places: Iterable[str], options: Mapping[str, str]) -> str:
    """The last part of a request's URL, for points that went through `format_point`."""
    return f"{';'.join(places)}?{'&'.join(f'{key}={value}' for key, value in options.items())}"


def _json_object(body: bytes) -> dict[str, Any]:
    with contextlib.suppress(ValueError, RecursionError):
        if isinstance(content := json.loads(body), dict):
            return content
    return {}


def _retry_after(reply: urllib3.BaseHTTPResponse) -> float:
    with contextlib.suppress(exceptions.InvalidHeader, ValueError, OverflowError):
        return min(urllib3.Retry().get_retry_after(reply) or 0.0, _LONGEST_PAUSE)
    return 0.0
