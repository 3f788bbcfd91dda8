"""What heurkit raises and warns of."""

import contextlib
import difflib
import linecache
from collections.abc import Iterable, Iterator


class InputError(ValueError):
    """A config, an instance or an option is wrong. The message names the place and the cause."""


class PluginError(RuntimeError):
    """A component broke its interface. The message names the component."""


class PlainPythonWarning(UserWarning):
    """A component could not be compiled, and runs slowly."""


@contextlib.contextmanager
def blamed_on(place: object) -> Iterator[None]:
    """Put `place` in front of the message of an `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quote_line(path: str, line: int) -> str:
    """A line of source with its place, for the end of a message."""
    return f"  {path}, line {line}: {linecache.getline(path, line).strip()}".rstrip(": ")


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown `word`: the nearest known one, or else all of them."""
    known = sorted(known)
    nearest = difflib.get_close_matches(word.lower()[:80], known, n=1, cutoff=0.5)
    if nearest:
        return f"did you mean {nearest[0]!r}?"
    return f"choose from {', '.join(known)}" if known else "there are none"
