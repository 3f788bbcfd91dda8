"""Tells whether stored runs came from the config at hand."""

import hashlib
import pickle
from pathlib import Path
from types import FunctionType
from typing import Any

from heurkit._components import Component
from heurkit._config import Config
from heurkit._files import read_bytes
from heurkit._jit.digest import code_digest, digest
from heurkit._registry import installed
from heurkit._settings import Settings, fields_of


def fingerprint(config: Config) -> str:
    """Changes whenever anything but the seed does that could change a result."""
    return digest([_identity(part) for part in (*config.components(), config.stop, config.engine)])


def _identity(value: Any) -> object:
    """Settings that differ from their defaults, files by content, and a third party's code.

    heurkit's own code and defaults are left out, so that a folder outlives a release.
    """
    if isinstance(value, Path):
        return hashlib.sha256(read_bytes(value)).hexdigest()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, list | tuple):
        return [_identity(item) for item in value]
    if isinstance(value, FunctionType):
        return code_digest([value])
    if not isinstance(value, Settings):
        return hashlib.sha256(pickle.dumps(value, protocol=5)).hexdigest()
    settings = sorted(
        (field.name, own)
        for field, _ in fields_of(type(value))
        if (own := _identity(getattr(value, field.name))) != field.default
    )
    if not isinstance(value, Component):
        return settings
    entry = installed().entry_of(value)
    is_ours = entry is not None and entry.distribution == "heurkit"
    return value.kind, settings, None if is_ours else code_digest(_own_methods(type(value)))


def _own_methods(cls: type) -> list[FunctionType]:
    """The methods that a third party wrote, without heurkit's and those that attrs made."""
    ours = {
        entry.component.__module__.partition(".")[0]
        for entry in installed().entries
        if entry.distribution == "heurkit"
    }
    bases = [
        base for base in cls.__mro__ if base.__module__.partition(".")[0] not in {"heurkit", *ours}
    ]
    members = (item for base in bases for item in sorted(vars(base).items()))
    return [
        value
        for name, value in members
        if isinstance(value, FunctionType) and not name.startswith("__")
    ]
