"""What heurkit raises and warns of."""

import contextlib
import difflib
import linecache
import re
import traceback
from collections.abc import Iterable, Iterator
from pathlib import Path

_HINTS = {
    "'Reference' object": "a field was never set, such as a solution's problem",
    r"unpack.*\.score\(": "a score must return (cost, penalty)",
}
"""By a pattern for an exception's text and the line that raised it."""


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


def explain(error: Exception) -> str:
    """A component's exception, with the line that raised it if it ran uncompiled."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    is_ours = Path(frame.filename).is_relative_to(Path(__file__).parents[1])
    place = "" if is_ours else f" ({frame.filename}, line {frame.lineno})"
    hints = (
        hint for symptom, hint in _HINTS.items() if re.search(symptom, f"{error} {frame.line}")
    )
    return "; ".join([f"{type(error).__name__}: {error}{place}", *hints])


def quote_line(path: str, line: int) -> str:
    """A line of source with its place, for the end of a message."""
    return f"  {path}, line {line}: {linecache.getline(path, line).strip()}".rstrip(": ")


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown `word`: the nearest known one, or else all of them."""
    known = sorted(known)
    spelled = {name.lower(): name for name in known}
    for nearest in difflib.get_close_matches(word.lower()[:80], spelled, n=1, cutoff=0.5):
        return f"did you mean {spelled[nearest]!r}?"
    return f"choose from {', '.join(known)}" if known else "there are none"
