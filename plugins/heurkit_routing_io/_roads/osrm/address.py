"""A server's address. No message quotes what the user wrote, since it may hold credentials."""

import base64
import contextlib
import re
import urllib.parse
from collections.abc import Mapping

import attrs

from heurkit import InputError, suggest, without_credentials
from heurkit_routing._model.faults import quoted

_EXAMPLE = '"http://localhost:5000"'
_ADDRESS = re.compile(
    r"(?P<scheme>https?://) (?:(?P<login>[^/?#]*)@)? (?P<host>\[[\da-f:.]+\] | [\w.-]+)"
    r"(?P<port>:\d{1,5})? (?P<path>/[^?#@]*)? (?:\?(?P<query>[^#@]*))?",
    re.I | re.X,
)
_SERVICE = re.compile(r"(/(table|route|nearest|trip|match)/v1(/(?P<profile>[^/]*))?(/.*)?|/*)$")
_REPLY_OPTIONS = {
    *("sources", "destinations", "annotations", "generate_hints", "skip_waypoints", "waypoints"),
    *("alternatives", "steps", "geometries", "overview", "continue_straight"),
}
"""OSRM's options for the shape of a reply. A pasted request has them, but we set our own."""
_TABLE_OPTIONS = {"scale_factor", "fallback_speed", "fallback_coordinate"}
"""Options that OSRM's other services refuse."""


@attrs.frozen(repr=False)
class Address:
    """The address of the server for one profile."""

    root: str
    """The URL up to the name of the service, without the user and the password."""
    profile: str
    query: str
    login: str

    def __str__(self) -> str:
        return without_credentials(self.root)

    def url(self, service: str, request: str) -> str:
        """A request's URL, which is also its cache key. It omits the login, which may change."""
        profile = re.sub(r"[^\w.~-]", "-", self.profile, flags=re.A)  # OSRM refuses other signs
        dropped = _REPLY_OPTIONS if service == "table" else _REPLY_OPTIONS | _TABLE_OPTIONS
        kept = (one for one in self.query.split("&") if one and one.split("=")[0] not in dropped)
        return "&".join([f"{self.root}/{service}/v1/{profile}/{request}", *kept])

    def headers(self) -> dict[str, str]:
        return {"Authorization": f"Basic {self._token()}"} if self.login else {}

    def scrubbed(self, text: str) -> str:
        """A server's message, with any credentials that it echoes masked."""
        hidden = set(self.root.split("/")) - set(str(self).split("/"))
        values = (pair.rpartition("=")[2] for pair in self.query.split("&"))
        secrets = {*hidden, *values, *self.login.split(":", 1), self.login and self._token()}
        secrets |= set(map(urllib.parse.unquote, secrets))
        for secret in sorted(filter(None, secrets), key=len, reverse=True):
            text = re.sub(rf"(?<![^\W_]){re.escape(secret)}(?![^\W_])", "***", text)
        return text

    def _token(self) -> str:
        user, _, password = self.login.partition(":")
        return base64.b64encode(urllib.parse.unquote_to_bytes(f"{user}:{password}")).decode()


def address_for(roads: object, profile: str | None) -> Address:
    """A profile's address, out of one or one per profile. No profile takes the only one."""
    if not isinstance(roads, Mapping):
        return _parsed("problem.roads", roads, profile or "car")
    profile = profile or (next(iter(roads)) if len(roads) == 1 else "car")
    if profile not in roads:
        raise InputError(
            f"problem.roads: there is no address for the profile {quoted(profile)}; "
            f"{suggest(profile, map(str, roads))}"
        )
    return _parsed(f"problem.roads.{profile}", roads[profile], str(profile))


def _parsed(key: str, text: object, profile: str) -> Address:
    """Parse an address. A whole request's URL is accepted too, and then names the profile."""
    if not isinstance(text, str) or not text.strip().lower().startswith(("http://", "https://")):
        raise InputError(
            f"{key}: must be the address of an OSRM server, with http:// or https:// in front, as "
            f"in {_EXAMPLE}. A saved file of road times goes in problem.matrix"
        )
    if "***" in text:
        raise InputError(f"{key}: *** stands for credentials that were not stored; give them again")
    parts = None if re.search(r'[\s"\\]', text.strip()) else _ADDRESS.fullmatch(text.strip())
    with contextlib.suppress(UnicodeError):
        if parts and text.encode() and 0 < int((parts["port"] or ":1")[1:]) < 1 << 16:
            path = parts["path"] or ""
            service = _SERVICE.search(path)
            assert service
            root = f"{parts['scheme']}{parts['host']}{parts['port'] or ''}".lower()
            profile = service["profile"] or profile
            query, login = parts["query"] or "", parts["login"] or ""
            return Address(root + path[: service.start()], profile, query, login)
    raise InputError(
        f"{key}: is not a valid address, such as {_EXAMPLE}. In credentials, write a space as "
        "%20, / as %2F, ? as %3F, # as %23 and @ as %40"
    )
