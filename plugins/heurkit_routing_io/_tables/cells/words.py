"""The vocabulary of tables: `words.toml`, and the titles that the attributes declare."""

import functools
import re
import tomllib
from collections.abc import Iterable
from importlib import resources

from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.text import normalized

WORDS: dict[str, dict[str, list[str]]] = {
    section: {
        name: re.split(r",\s+", words) if isinstance(words, str) else words
        for name, words in lists.items()
    }
    for section, lists in tomllib.loads(
        resources.files(__package__).joinpath("words.toml").read_text(encoding="utf-8")
    ).items()
}
_STOP, _VEHICLE = Stop.own_attributes(), Vehicle.own_attributes()
WORDS["titles"] |= {name: list(one.titles) for name, one in _STOP.items()}
WORDS["likely"] |= {name: list(one.likely_titles) for name, one in _STOP.items()}
WORDS["vehicles"] |= {name: list(one.titles) for name, one in _VEHICLE.items()}
WORDS["keywords"] |= {
    one.name: list(one.title_words)
    for one in (_STOP["demand"], _STOP["pickup"], _STOP["skills"], _VEHICLE["capacity"])
}


@functools.cache
def meanings(section: str) -> dict[str, str]:
    """Each word of a section, with the name of the list that it stands in."""
    return {word: name for name, words in WORDS[section].items() for word in words}


def any_of(words: Iterable[str]) -> str:
    """A pattern for the longest of `words` that fits."""
    return f"(?:{'|'.join(map(re.escape, sorted(words, key=len, reverse=True)))})"


def is_blank(cell: str) -> bool:
    return normalized(cell) in WORDS["cells"]["blank"]


def typed_id(name: str) -> int | str:
    """An id as an int, unless that would change how it is written."""
    return int(name) if re.fullmatch(r"0|[1-9][0-9]{0,14}", name) else str(name)
