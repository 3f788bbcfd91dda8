"""Matches titles and cells against the lists in `terms.toml`, and against each other."""

import functools
import re
import tomllib
from importlib import resources

from heurkit_routing_io._common.text import words_in

_TERMS = tomllib.loads(resources.files(__package__).joinpath("terms.toml").read_text("utf-8"))
_LONGEST_TEXT = 200
_SHORTEST_STEM = 4
_SHARED_PREFIX = 6


def is_term(text: str, *lists: str) -> bool:
    """Whether the whole text is a term in one of the lists."""
    return any(_pattern(name).fullmatch(_folded(text)) for name in lists)


def contains_term(text: str, *lists: str) -> bool:
    """Whether the text holds a term of one of the lists."""
    return any(_pattern(name).search(_folded(text)) for name in lists)


def starts_with_term(text: str, *lists: str) -> bool:
    return any(_pattern(name).match(_folded(text)) for name in lists)


def strip_terms(text: str, *lists: str) -> str:
    """The words of the text, except the terms in the lists."""
    text = _folded(text)
    for name in lists:
        text = _pattern(name).sub("", text)
    return " ".join(text.split())


def share_a_stem(one: str, other: str) -> bool:
    """Whether two texts have a word in common, such as "Pallets" and "Pallet spaces" do."""
    return any(
        a == b
        or (len(a) >= _SHARED_PREFIX and a[:_SHARED_PREFIX] == b[:_SHARED_PREFIX])
        or (min(len(a), len(b)) >= _SHORTEST_STEM and (b.startswith(a) or a.startswith(b)))
        for a in _folded(one).split()
        for b in _folded(other).split()
    )


@functools.lru_cache(maxsize=4096)
def _folded(text: str) -> str:
    """The words in lower case and without accents, or the text itself if it has none."""
    return " ".join(words_in(text[:_LONGEST_TEXT])) or text[:_LONGEST_TEXT]


@functools.cache
def _pattern(name: str) -> re.Pattern[str]:
    terms = sorted(re.split(r",\s+", _TERMS[name]), key=len, reverse=True)
    folded = (re.sub(r"[^\W\d]+", lambda word: _folded(word[0]), term) for term in terms)
    choices = "|".join(folded).replace("*", r"\w*").replace("?", r"\w")
    return re.compile(rf"\b(?:{choices})\b")
