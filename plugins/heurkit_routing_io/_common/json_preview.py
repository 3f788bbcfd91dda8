"""Checks the lengths of the lists in a JSON text as it streams by, without parsing it."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TextIO, TypeAlias

import attrs

from heurkit_routing._model.limits import MAX_PLACES, MAX_STOPS, LimitError

_CHUNK = 1 << 20
_MOST_TOKENS = 2_000_000
"""The scan stops after this many tokens, so that it does not slow down a valid file."""
# A string, which the chunk may cut short; a bracket; or what lies between those.
_TOKEN = re.compile(r'"[^"\\]*+(?:\\.?[^"\\]*+)*+"?|[\[\]{}]|[^"\[\]{}]+', re.S)


class Limit(NamedTuple):
    entries: int
    words: str


Limits: TypeAlias = Mapping[str, Limit]
"""Limits by a regular expression for a list's path without indexes, as in `jobs.time_windows`."""

MATRIX = Limit(MAX_PLACES, f"{MAX_STOPS:,} stops")


@attrs.define
class _Level:
    """An object or a list that has not been closed yet."""

    path: str
    is_list: bool
    limit: Limit | None = None
    key: str = ""
    commas: int = 0


def require_short_lists(text: TextIO, limits: Limits) -> None:
    levels, known = [_Level("", False)], dict[str, Limit | None]()
    for token in _tokens(text):
        level, first = levels[-1], token[0]
        if first == '"':
            level.key = token[1:-1][:80]
        elif first in "[{":
            path = level.path if level.is_list else f"{level.path}.{level.key}".lstrip(".")
            path += "[]" * (level.is_list and first == "[")
            if path not in known:
                known[path] = next((v for k, v in limits.items() if re.fullmatch(k, path)), None)
            levels.append(_Level(path, first == "[", known[path] if first == "[" else None))
            if len(levels) > 20:
                return
        elif first in "]}":
            levels.pop()
            if len(levels) < 2:
                return
        elif level.limit:
            level.commas += token.count(",")
            if level.commas >= level.limit.entries:
                raise LimitError.of(f"{_where(levels)}: there are", level.limit.words)


def _where(levels: list[_Level]) -> str:
    steps = (
        f".{one.key}" if not one.is_list else f"[{one.commas}]" if one.limit else "[…]"
        for one in levels[1:-1]
    )
    return "".join(steps).lstrip(".") or "the matrix"


def _tokens(text: TextIO) -> Iterator[str]:
    rest, count = "", 0
    while count < _MOST_TOKENS and len(rest) < _CHUNK and (chunk := text.read(_CHUNK)):
        tokens = _TOKEN.findall(rest + chunk)
        rest = tokens.pop() if tokens[-1][0] == '"' else ""
        count += len(tokens)
        yield from tokens
