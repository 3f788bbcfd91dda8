"""A config as the user wrote it: plain tables, their source, and overrides."""

import json
import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import attrs

from heurkit._base.credentials import without_credentials
from heurkit._base.errors import InputError
from heurkit._base.files import read_text
from heurkit._interfaces.settings import SettingError

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]

MAX_CONFIG_BYTES = 1 << 20
STUDY_TABLES = "compare", "variants", "tune"
"""The tables that describe many runs, and belong to no single one."""
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_SETTINGS = re.compile(r"[a-z0-9_-]+(\.[\w-]+)*")
_ASSIGNMENT = re.compile(rf'\s*((?:{_QUOTED}|[^="])+?)\s*=(.*)', re.S)


class ConfigError(InputError):
    """An error in one key of a config. The message also says where the key was set."""

    fault: SettingError


@attrs.frozen
class Document:
    tables: Mapping[str, Any]
    path: Path | None = None
    overrides: Mapping[str, Any] = attrs.Factory(dict)
    """Dotted keys, which change single settings after the recipe has filled the gaps."""
    recipe_age: int = 0
    """Which former recipe to use, counting back from the current one at 0."""
    varied: frozenset[str] = frozenset()
    """The overrides that a sweep or a tuning set. The others come from `--set`."""

    @property
    def folder(self) -> Path:
        """The folder to which the paths in the tables are relative."""
        return self.path.parent if self.path else Path()

    @property
    def is_comparison(self) -> bool:
        return "variants" in self.tables or "compare" in self.tables

    def under(self, table: str) -> dict[str, Any]:
        """The overrides within a table, without its name."""
        prefix = f"{table}."
        own = (key for key in self.overrides if key.startswith(prefix))
        return {key.removeprefix(prefix): self.overrides[key] for key in own}

    def error(self, key: str, cause: str) -> ConfigError:
        origin = f"{self.path}: " if self.path else ""
        for name in self.overrides:
            if f"{key}.".startswith(f"{name}."):
                origin = "" if name in self.varied else "--set "
        error = ConfigError(f"{origin}{key}: {cause}")
        error.fault = SettingError(key, cause)
        return error


def read_document(source: Source, overrides: Mapping[str, Any] | None = None) -> Document:
    if isinstance(source, Mapping):
        return Document(source, None, overrides or {})
    path = Path(source)
    text = read_text(path, MAX_CONFIG_BYTES)
    try:
        return Document(tomllib.loads(text), path, overrides or {})
    except RecursionError:
        raise InputError(f"{path}: the values are nested too deeply") from None
    except ValueError as error:
        hint = "" if path.suffix == ".toml" else "; to solve an instance file, use heurkit solve"
        raise InputError(f"{path}: not valid TOML: {error}{hint}") from None


def merge_overrides(overrides: Mapping[str, Any], later: Mapping[str, Any]) -> dict[str, Any]:
    """Merge with all of `later` last, since overlapping keys are applied in order."""
    return {key: value for key, value in overrides.items() if key not in later} | dict(later)


def flattened(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """A table by dotted keys, whether they were quoted or nested."""
    found: dict[str, Any] = {}
    for key, value in table.items():
        name = _joined(prefix, str(key))
        if isinstance(value, Mapping) and value:
            found |= flattened(value, name)
        else:
            found[name] = value
    return found


def _joined(prefix: str, key: str) -> str:
    """A dotted key with one more key of a table.

    Dots usually separate settings, as in "pressure.ratio". Within a setting, a key that is not
    spelled like settings is the user's own text, as in problem.skip."Ord. status".
    """
    is_within_setting = len(key_path(prefix)) > 1
    if key.startswith(('"', "'")):
        key = key.strip("\"'")
    if is_within_setting and "." in key and not _SETTINGS.fullmatch(key):
        key = json.dumps(key, ensure_ascii=False)
    return f"{prefix}.{key}" if prefix else key


def key_path(key: str) -> list[str]:
    """The parts of a dotted key. As in TOML, a part in double quotes may hold dots."""
    path: list[str] = []
    for part in re.findall(rf"(?:^|\.)({_QUOTED}(?=\.|$)|[^.]*)", key):
        try:
            path += tomllib.loads(f"{part} = 0") if part.startswith('"') else [part]
        except ValueError:
            path.append(part)
    return path


def format_value(value: Any) -> str:
    """A setting's value, much as `--set` takes it, for names and messages."""
    if isinstance(value, Mapping):
        return f"{{{assignments(value)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(format_value, value))}]"
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return str(value).lower() if isinstance(value, bool) else without_credentials(str(value))


def assignments(settings: Mapping[str, Any]) -> str:
    return ", ".join(f"{key}={format_value(value)}" for key, value in settings.items())


def parse_assignments(texts: Iterable[str]) -> dict[str, Any]:
    """Parse `table.key=value` texts, whose values are TOML or else bare words."""
    overrides = {}
    for assignment in texts:
        if not (found := _ASSIGNMENT.fullmatch(assignment)):
            raise InputError(f"--set {assignment}: write it as table.key=value")
        key, text = found[1], found[2].strip()
        try:
            value = tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            value = text
        is_plain = isinstance(value, bool | int | float | str | list | dict)
        overrides[key] = value if is_plain else text  # 08:00:00 is text here, not a TOML time
    return overrides
