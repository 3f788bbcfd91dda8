"""Redacts the credentials in URLs."""

import re

_ADDRESS = re.compile(
    r"""(?P<scheme>\bhttps?://?) (?:(?:(?!https?://)[^\s"])*@)?
    (?P<place>[^\s"'?]*) (?P<query>\?[^\s"']+)?""",
    re.I | re.X,
)
_WORDS = re.compile(r"([A-Z]?[a-z]{0,14}\d{0,4}([\W_]|$))*")


def without_credentials(text: str) -> str:
    """Redact URLs: drop the user and password, and mask the query and token-like path parts."""

    def shown(address: re.Match[str]) -> str:
        host, *path = address["place"].split("/")
        place = "/".join([host, *(part if _WORDS.fullmatch(part) else "***" for part in path)])
        return address["scheme"] + place + ("?***" if address["query"] else "")

    return _ADDRESS.sub(shown, text)
