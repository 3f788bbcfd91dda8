"""Keys that VROOM's JSON does not define: misspellings, unsupported rules, and users' own keys."""

import difflib
import functools
import re
from collections.abc import Iterable, Iterator
from typing import Any

from heurkit_routing._model.entity import ExtensibleEntity
from heurkit_routing._model.faults import Faults, quoted, some
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.text import words_in
from heurkit_routing_io._formats.vroom.fields import expected_form, fields_of, states_rule
from heurkit_routing_io._formats.vroom.keys import KEYS, NOT_MODELED
from heurkit_routing_io._installed_rules import installed_fields

_MODELS: dict[str, type[ExtensibleEntity]] = {
    **dict.fromkeys(("job", "shipment", "shipment step"), Stop),
    "vehicle": Vehicle,
}
"""The kinds of object that may have the fields of rules."""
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
        self._near_misses: dict[str, str] = {}
        """By key: the warning of an ignored one that was probably meant to be read."""
        self._fields = {kind: fields_of(model) for kind, model in _MODELS.items()}

    def check(self, kind: str, where: str, table: dict[str, Any]) -> dict[str, Any]:
        """The part of `table` that is read."""
        known = {key: value for key, value in table.items() if self._is_read(kind, key, value)}
        for key in sorted(table.keys() - known.keys()):
            if (kind, key) == ("matrices", "traffic") and isinstance(table[key], dict):
                self._faults.add(f"{where}, {key}", f"time-dependent travel {NOT_MODELED}")
            elif meant := _intended_key(kind, key, table):
                self._faults.add(where, f"unknown key {quoted(key)}; did you mean {meant!r}?")
            elif warning := self._near_miss(kind, where, key, table):
                self._near_misses.setdefault(key, warning)
            else:
                self._ignored.setdefault(kind, set()).add(key)
        return known

    def _is_read(self, kind: str, key: str, value: Any) -> bool:
        if field := self._fields.get(kind, {}).get(key):
            return states_rule(_MODELS[kind], field, value)
        return key in KEYS[kind]

    def _near_miss(self, kind: str, where: str, key: str, table: dict[str, Any]) -> str | None:
        fields, value = self._fields.get(kind, {}), table[key]
        if key in fields:
            form = expected_form(fields[key], value)
            return form and (
                f"Ignored the {key} {quoted(value)} of {where}, so the plan lacks that rule; "
                f"write it as {form}."
            )
        if meant := _synonym_of(kind, key, table):
            return f"Ignored {quoted(key)}, so the plan lacks that time; write it as {meant!r}."
        for meant, field in fields.items():
            is_meant = value and meant not in table and _respells(key[:40], meant, *field.titles)
            if is_meant and states_rule(_MODELS[kind], field, value):
                return f"Ignored {quoted(key)}, so the plan lacks that rule; write it as {meant!r}."
        for rule, field in installed_fields(_MODELS[kind].noun) if fields else ():
            if field.json == key:
                return (
                    f"Ignored {quoted(key)}; for the rule {rule!r}, list it under [[constraints]]."
                )
        return None

    def warnings(self) -> Iterator[str]:
        """One for each near miss, and one for each kind of object that has other ignored keys."""
        yield from self._near_misses.values()
        for kind, keys in self._ignored.items():
            names = some([quoted(key) for key in sorted(keys)], _MOST_NAMED)
            yield f"Ignored the unknown {kind} {'keys' if len(keys) > 1 else 'key'} {names}."


@functools.lru_cache(maxsize=1024)
def _respells(key: str, *names: str) -> bool:
    """Whether a key is a field's name in another style, as `oneOf` and `releaseTime` are."""
    spellings = (_singular(words_in(name)) for name in names)
    return _singular(_words_without_unit(key)) in spellings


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
