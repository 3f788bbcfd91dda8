"""Keys that VROOM's JSON does not define: misspellings, unsupported rules, and users' own keys."""

import difflib
import functools
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from heurkit_routing._model.faults import Faults, is_number, quoted, some
from heurkit_routing_io._common.text import words_in
from heurkit_routing_io._formats.vroom.keys import KEYS, NOT_MODELED

_RULES: dict[tuple[str, str], tuple[str, Callable[[Any], bool]]] = {
    ("job", "release"): ("a release time", lambda value: is_number(value) and value > 0),
    ("job", "prize"): ("a prize for an optional job", is_number),
    ("job", "one_of"): ("a choice among alternative jobs", lambda value: value not in (None, "")),
    ("job", "order"): ("coming first or last", lambda value: value in ("first", "last")),
    ("vehicle", "reload"): ("reloading", lambda value: value is True or isinstance(value, dict)),
    ("matrices", "traffic"): ("time-dependent travel", lambda value: isinstance(value, dict)),
}
"""Unsupported rules, each with a test of whether a value states it. An order number does not."""
_WORDS = {
    "account",
    "count",
    "delivered",
    "device",
    "ended",
    "server",
    "serviced",
    "started",
    "state",
}
"""Ordinary words that resemble a key. With a text or a flag for a value, they are the user's."""
_UNITS = {"s", "sec", "secs", "min", "mins", "h", "m", "km", "kg", "l"}
_SYNONYMS = {
    "duration": "service",
    "serviceduration": "service",
    "servicetime": "service",
    "setupduration": "setup",
    "setuptime": "setup",
}
"""Other tools' names for VROOM's keys, written without separators or a unit."""
_MOST_NAMED = 30


class KeyChecker:
    """Refuses the unknown keys of a request that stand for a rule, and collects the others."""

    def __init__(self, faults: Faults) -> None:
        self._faults = faults
        self._ignored: dict[str, set[str]] = {}
        """By the kind of object that has them."""
        self._synonyms: dict[str, str] = {}
        """For each ignored synonym, the key of VROOM's that its object lacks."""

    def check(self, kind: str, where: str, table: dict[str, Any]) -> None:
        for key in sorted(table.keys() - KEYS[kind]):
            rule = _RULES.get((kind, key))
            if rule and rule[1](table[key]):
                self._faults.add(f"{where}, {key}", f"{rule[0]} {NOT_MODELED}")
            elif meant := _intended_key(kind, key, table):
                self._faults.add(where, f"unknown key {quoted(key)}; did you mean {meant!r}?")
            elif meant := _synonym_of(kind, key, table):
                self._synonyms[key] = meant
            else:
                self._ignored.setdefault(kind, set()).add(key)

    def warnings(self) -> Iterator[str]:
        """One for each synonym, and one for each kind of object that has other ignored keys."""
        for key, meant in self._synonyms.items():
            yield f"Ignored {quoted(key)}, so the plan lacks that time; write it as {meant!r}."
        for kind, keys in self._ignored.items():
            names = some([quoted(key) for key in sorted(keys)], _MOST_NAMED)
            yield f"Ignored the unknown {kind} {'keys' if len(keys) > 1 else 'key'} {names}."


def _synonym_of(kind: str, key: str, table: dict[str, Any]) -> str | None:
    meant = _SYNONYMS.get("".join(_words_without_unit(key[:40])))
    return meant if meant in KEYS[kind] and meant not in table else None


def _intended_key(kind: str, key: str, table: dict[str, Any]) -> str | None:
    """The known key that `key` misspells. A second id or description, such as `_id`, is none."""
    for known in _similar_keys(kind, key[:40]):
        is_second_label = known in ("id", "description") and known in table
        if not is_second_label and _misspells(key[:40], table[key], known):
            return known
    return None


@functools.lru_cache(maxsize=256)
def _similar_keys(kind: str, key: str) -> list[str]:
    return _similar(key.lower(), KEYS[kind])


def _similar(word: str, others: Iterable[str]) -> list[str]:
    return difflib.get_close_matches(word, others, cutoff=0.75)


def _misspells(key: str, value: Any, known: str) -> bool:
    """A key with a word of its own, as in `pickup_id`, is the user's."""
    words, known_words = _words_without_unit(key), known.split("_")
    if _singular(words) == _singular(known_words):
        return True
    spellings = *known_words, "".join(known_words)
    is_near = all(_similar(word, spellings) for word in words)
    return is_near and not _means_something_else(words, value, known)


@functools.lru_cache(maxsize=256)
def _words_without_unit(key: str) -> list[str]:
    return [word for word in words_in(key) if word not in _UNITS]


def _singular(words: list[str]) -> str:
    return re.sub("(ies|y|s)$", "", "".join(words))


def _means_something_else(words: list[str], value: Any, known: str) -> bool:
    """Whether a key is spelled rightly for another meaning, which its value bears out."""
    if known == "_per_".join(words):  # such as service_type
        return not isinstance(value, dict)
    return "".join(words) in _WORDS and isinstance(value, str | bool)
