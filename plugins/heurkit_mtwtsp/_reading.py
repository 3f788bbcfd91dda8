"""Recognizes an instance file by its content, and hands it to its reader."""

import re
from pathlib import Path
from typing import Any, Literal, TypeAlias

from heurkit import InputError, decode, read_bytes
from heurkit_mtwtsp._formats import solomon, tsplib
from heurkit_mtwtsp._formats.faults import Faults
from heurkit_mtwtsp._formats.fleets import like_vehicles, read_load
from heurkit_mtwtsp._formats.options import ReadOptions
from heurkit_mtwtsp._formats.tsptw import read_tsptw
from heurkit_mtwtsp._formats.vroom import lists_several_vehicles, read_vroom
from heurkit_mtwtsp._model.instance import Instance

_WORKBOOK_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TSPLIB_KEY = re.compile(r"^[ \t]*(DIMENSION[ \t]*[: ]|[A-Z_]+_SECTION[ \t:]*$)", re.I | re.M)
_JSON_START = re.compile(r'\{|\[\s*($|[\[\]{"\d])')
_VROOM_KEY = re.compile(r'"(vehicles|jobs)"\s*:\s*\[')
_NUMBERS_ALONE = re.compile(r"[-+]?\d[-+\d.e\s]*", re.I | re.A)
_HEAD = 1 << 16
FLEET_SETTINGS = "breaks", "vehicles", "capacity"

Format: TypeAlias = Literal["workbook", "vroom", "solomon", "tsplib", "tsptw", "csv"]


def read_instance(path: Path, options: ReadOptions) -> Instance:
    content = read_bytes(path)
    try:
        return parse_instance(content, options)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_instance(content: bytes, options: ReadOptions) -> Instance:
    kind, text, charset = _recognized(content, options)
    if kind == "vroom":
        return read_vroom(text, options)
    if kind == "solomon":
        options.require_only("a Solomon file", "charset", "rounding", *FLEET_SETTINGS)
        return with_settings(solomon.read_solomon(text, options), options)
    if kind == "tsplib":
        options.require_only("a TSPLIB file", "charset", "rounding", *FLEET_SETTINGS)
        return with_settings(tsplib.read_tsplib(text, options), options)
    if kind == "tsptw":
        options.require_only("a TSPTW matrix file", "charset", *FLEET_SETTINGS)
        return with_settings(read_tsptw(text), options)
    from heurkit_mtwtsp._tables.sources import read_csv, read_workbook

    return read_csv(text, charset, options) if kind == "csv" else read_workbook(content, options)


def holds_fleet(path: Path, options: ReadOptions) -> bool:
    """A quick look, before the file is read. What is wrong with it is said then."""
    if options.vehicles is not None:
        return options.vehicles != 1
    try:
        kind, text, _ = _recognized(read_bytes(path), options)
    except InputError:
        return False
    if kind == "vroom":
        return lists_several_vehicles(text)
    return kind == "solomon" or (kind == "tsplib" and bool(tsplib.FLEET_TYPE.search(text)))


def with_settings(instance: Instance, options: ReadOptions) -> Instance:
    """The breaks and the vehicles, for an instance that is no table."""
    changes: dict[str, Any] = {}
    if options.breaks:
        from heurkit_mtwtsp._tables.breaks import with_breaks

        instance = with_breaks(instance, options.breaks)
        changes["breaks"] = instance.breaks
    if options.capacity is not None:
        with Faults() as faults:
            changes["capacity"] = read_load("problem.capacity", options.capacity, faults, True)
    if options.vehicles is None and not changes:
        return instance
    count = len(instance.fleet) if options.vehicles is None else options.vehicles
    return like_vehicles(instance, count, **changes)


def _recognized(content: bytes, options: ReadOptions) -> tuple[Format, str, str]:
    """The format, and the text with its encoding."""
    if content.startswith(_WORKBOOK_MARKS):
        return "workbook", "", ""
    text, charset = decode(content, options.charset)
    lines = (line.partition("#")[0].strip() for line in text.lstrip()[:_HEAD].split("\n"))
    first = next(filter(None, lines), "")
    if not text or text.isspace():
        raise InputError("the file is empty")
    signs: dict[Format, object] = {
        "vroom": _JSON_START.match(first) or _VROOM_KEY.search(text, 0, _HEAD),
        "solomon": solomon.HEADING.search(text, 0, _HEAD),
        "tsplib": _TSPLIB_KEY.search(text, 0, _HEAD),
        "tsptw": _NUMBERS_ALONE.fullmatch(first) and not re.search(r"\d-", first),
    }
    return next((kind for kind, sign in signs.items() if sign), "csv"), text, charset
