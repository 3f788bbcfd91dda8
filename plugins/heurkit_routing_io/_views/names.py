"""Names for the columns, tabs and files of an output, which must differ even if case is ignored."""

import itertools
from collections.abc import Iterable


def free_name(name: str, taken: set[str], suffix: str) -> str:
    """`name`, with `suffix` as often as it takes to be new. It is added to `taken`."""
    while name.lower() in taken:
        name += suffix
    taken.add(name.lower())
    return name


def unique_names(names: Iterable[str], longest: int, reserved: Iterable[str]) -> list[str]:
    """The names, cut to `longest` characters. One that is reserved or repeated gets a number."""
    taken, found = set(map(_folded, reserved)), []
    for name in names:
        suffixes = itertools.chain([""], (f" ({n})" for n in itertools.count(2)))
        choices = (name[: longest - len(suffix)].rstrip() + suffix for suffix in suffixes)
        found.append(next(choice for choice in choices if _folded(choice) not in taken))
        taken.add(_folded(found[-1]))
    return found


def _folded(name: str) -> str:
    return name.upper().casefold()
