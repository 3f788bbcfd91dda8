"""`read`, which hands a file to the installed readers."""

import functools
import logging
import os
from collections.abc import Callable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any, TypeAlias

from heurkit import InputError, PluginError
from heurkit_routing._model.instance import Instance

_log = logging.getLogger("heurkit")

Reader: TypeAlias = Callable[[Path, Mapping[str, Any]], Instance | None]
"""Takes a path and the settings, and gives None for a file that is not in its format."""


def read(path: str | os.PathLike[str], **settings: Any) -> Instance:
    """The instance in a file: a table, VROOM JSON, a benchmark format, or a plugin's format.

    The settings are the keys of `[problem]` that say how to read it, such as `vehicles=3`,
    `columns={"demand": "Weight"}` or `roads="http://localhost:5000"`.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read takes a path, not a {type(path).__name__}; give that to solve")
    for reader in readers():
        if (instance := reader(Path(path), settings)) is not None:
            return instance
    raise InputError(f"{path}: no installed reader knows this format")


@functools.cache
def readers() -> list[Reader]:
    """The installed readers. The built-in one comes last, since it takes any file for a table."""
    found = []
    entry_points = metadata.entry_points(group="heurkit_routing.readers")
    for entry in sorted(entry_points, key=lambda entry: (entry.name == "built-in", entry.name)):
        try:
            reader = entry.load()
        except Exception as error:  # a plugin's import can raise anything
            _log.warning("The reader %r failed to load: %r", entry.name, error)
            continue
        found.append(reader if entry.name == "built-in" else _checked(entry.name, reader))
    return found


def _checked(name: str, reader: Reader) -> Reader:
    """A plugin's reader, whose faults are reported under its name."""

    def checked_reader(path: Path, settings: Mapping[str, Any]) -> Instance | None:
        try:
            instance = reader(path, settings)
        except InputError as error:
            raise InputError(f"{path}: {str(error).removeprefix(f'{path}: ')}") from None
        except Exception as error:
            raise PluginError(f"{path}: the reader {name!r} failed: {error!r}") from error
        if not isinstance(instance, Instance | None):
            raise PluginError(f"the reader {name!r} must return an Instance or None")
        return instance

    return checked_reader
