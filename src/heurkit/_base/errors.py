"""Exceptions, warnings, and helpers for their messages."""

import contextlib
import difflib
import linecache
import re
import sys
import traceback
from collections.abc import Iterable, Iterator
from pathlib import Path

from heurkit._base.namesakes import OUR_PACKAGES

_CORE = Path(__file__).parents[1]
_HINTS = {
    "'Reference' object": "a field was never set, such as a solution's problem",
    "number, not None|got None": "a kernel may end without a return",
    r"unpack.*\.score\(": "a score must return (cost, penalty)",
}
"""Hints, by a pattern for an exception's text and the line that raised it."""


class InputError(ValueError):
    """A config, an instance or an option is wrong. The message names the place and the cause."""


class PluginError(RuntimeError):
    """A component broke its interface. The message names the component."""


class KernelError(PluginError):
    """A compiled kernel cannot give Python's answer. The message says what to write instead."""


class PlainPythonWarning(UserWarning):
    """A component could not be compiled, and runs slowly."""


@contextlib.contextmanager
def prefix_errors(place: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def explain(error: Exception) -> str:
    """Describe a component's exception, with the innermost line of user code, if any."""
    stack = list(traceback.walk_tb(error.__traceback__))
    places = [(frame.f_code.co_filename, line) for frame, line in stack]
    path, line = next((one for one in places[::-1] if not _is_ours(one[0])), places[-1])
    place = "" if Path(path).is_relative_to(_CORE) else f" ({path}, line {line})"
    seen = f"{error} {linecache.getline(*places[-1])}"
    hints = (hint for symptom, hint in _HINTS.items() if re.search(symptom, seen))
    return "; ".join([f"{type(error).__name__}: {error}{place}", *hints])


def _is_ours(path: str) -> bool:
    """Whether a file belongs to heurkit, its built-in plugins, NumPy, numba or contextlib."""
    modules = (sys.modules.get(name) for name in (*OUR_PACKAGES, "numpy", "numba"))
    folders = [folder for module in modules for folder in getattr(module, "__path__", ())]
    is_ours = any(map(Path(path).is_relative_to, folders))
    return is_ours or Path(path).parent == Path(contextlib.__file__).parent


def quote_line(path: str, line: int) -> str:
    """A line of source with its path and number, for the end of a message."""
    return f"  {path}, line {line}: {linecache.getline(path, line).strip()}".rstrip(": ")


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown `word`: the nearest known one, or else all of them."""
    known = sorted(known)
    spelled = {name.lower(): name for name in known}
    for nearest in difflib.get_close_matches(word.lower()[:80], spelled, n=1, cutoff=0.5):
        return f"did you mean {spelled[nearest]!r}?"
    return f"choose from {', '.join(known)}" if known else "there are none"
