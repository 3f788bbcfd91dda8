"""What heurkit raises and warns of."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A config, an instance or an option is wrong. The message names the place and the cause."""


class PluginError(RuntimeError):
    """A component broke its interface. The message names the component."""


class PlainPythonWarning(UserWarning):
    """A component could not be compiled, and runs slowly."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown `word`: the nearest known one, or else all of them."""
    known = sorted(known)
    nearest = difflib.get_close_matches(word.lower()[:80], known, n=1, cutoff=0.5)
    if nearest:
        return f"did you mean {nearest[0]!r}?"
    return f"choose from {', '.join(known)}" if known else "there are none"
