"""Fingerprints of configs, which tell whether stored runs are still valid."""

import functools
import hashlib
import pickle
import secrets
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple

from heurkit._base.files import read_bytes
from heurkit._base.namesakes import OUR_PACKAGES
from heurkit._compare.plugin_code import PluginCode, read_code
from heurkit._config.config import Config
from heurkit._former import format_1
from heurkit._interfaces.component import Component
from heurkit._interfaces.settings import Settings, fields_of, values_of
from heurkit._jit.digest import digest
from heurkit._jit.packages import package_of


class Fingerprint(NamedTuple):
    value: str
    """A hash of everything that could change a result, except the seed."""
    former: str
    """The fingerprint that the first release gave the same config."""
    unstable_reason: str | None = None
    """Why `value` is new each time, if it is."""


def fingerprints(configs: Sequence[Config]) -> tuple[list[Fingerprint], PluginCode]:
    """The fingerprint of each config, and the third-party code that they cover."""
    owned = [list(_third_party(config.components())) for config in configs]
    groups = {tuple(map(id, parts)): parts for parts in owned if parts}
    code = read_code(list(groups.values()))
    digests = dict(zip(groups, code.digests, strict=True))
    hash_file = functools.cache(lambda path: hashlib.sha256(read_bytes(path)).hexdigest())
    found = []
    for config, parts in zip(configs, owned, strict=True):
        settings = _digest(config, hash_file, lambda owner: None)
        if not parts:
            found.append(Fingerprint(settings, settings))
            continue
        known, _, unstable_reason = digests[tuple(map(id, parts))]
        value = secrets.token_hex(12) if unstable_reason else digest(settings, known)
        former = _digest(config, hash_file, format_1.code_digest)
        found.append(Fingerprint(value, former, unstable_reason))
    return found, code


def _third_party(value: Any) -> Iterator[Any]:
    if isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _third_party(item)
    elif isinstance(value, Settings):
        yield from _third_party(type(value))
        yield from _third_party(values_of(value))
    elif package_of(value) not in {"", "pathlib", *OUR_PACKAGES}:
        yield value


def _digest(
    config: Config, hash_file: Callable[[Path], str], code_of: Callable[[Any], str | None]
) -> str:
    """Hash the settings that differ from their defaults, with files by content.

    heurkit's own code and defaults are left out, so that a folder outlives a release.
    """

    def identity(value: Any) -> object:
        if isinstance(value, Path):
            return hash_file(value)
        if value is None or isinstance(value, bool | int | float | str):
            return value
        if isinstance(value, list | tuple):
            return [identity(item) for item in value]
        if isinstance(value, FunctionType):
            return code_of(value) or value.__qualname__
        if hasattr(value, "__fingerprint__"):  # bytes that, unlike its pickle, outlive a release
            return hashlib.sha256(value.__fingerprint__()).hexdigest()
        if not isinstance(value, Settings):
            return hashlib.sha256(pickle.dumps(value, protocol=5)).hexdigest()
        settings = sorted(
            (field.name, own)
            for field, _ in fields_of(type(value))
            if (own := identity(values_of(value)[field.name])) != field.default
        )
        if not isinstance(value, Component):
            return settings
        is_ours = package_of(type(value)) in OUR_PACKAGES
        return value.kind, settings, None if is_ours else code_of(type(value))

    return digest([identity(part) for part in (*config.components(), config.stop, config.engine)])
