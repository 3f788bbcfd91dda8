"""The vocabulary in `words.toml`, and the form of text that it is matched against."""

import functools
import re
import tomllib
from collections.abc import Iterable
from importlib import resources

from heurkit_routing_io._common.text import normal

WORDS: dict[str, dict[str, list[str]]] = {
    section: {
        name: re.split(r",\s+", words) if isinstance(words, str) else words
        for name, words in lists.items()
    }
    for section, lists in tomllib.loads(
        resources.files(__package__).joinpath("words.toml").read_text(encoding="utf-8")
    ).items()
}


@functools.cache
def meanings(section: str) -> dict[str, str]:
    """Each word of a section, with the name of the list that it stands in."""
    return {word: name for name, words in WORDS[section].items() for word in words}


def any_of(words: Iterable[str]) -> str:
    """A pattern for the longest of `words` that fits."""
    return f"(?:{'|'.join(map(re.escape, sorted(words, key=len, reverse=True)))})"


def is_blank(cell: str) -> bool:
    return normal(cell) in WORDS["cells"]["blank"]


def typed_id(name: str) -> int | str:
    """Whole numbers stay numbers, unless that would change how they are written."""
    return int(name) if re.fullmatch(r"0|[1-9][0-9]{0,14}", name) else str(name)
