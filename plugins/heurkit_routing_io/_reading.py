"""Recognizes an instance file by its content, and hands it to its reader."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import attrs

from heurkit import InputError, decode, read_bytes, suggest
from heurkit_routing._model.faults import blamed_on
from heurkit_routing._model.instance import Instance
from heurkit_routing_io._common.json_preview import require_short_lists
from heurkit_routing_io._common.preview import limits_only, preview_of
from heurkit_routing_io._formats import solomon
from heurkit_routing_io._formats.tsplib import reader as tsplib
from heurkit_routing_io._formats.tsptw import preview_tsptw, read_tsptw
from heurkit_routing_io._formats.vroom.reader import (
    VROOM_LIMITS,
    lists_several_vehicles,
    read_vroom,
)
from heurkit_routing_io._settings import FLEET_SETTINGS, ReadOptions
from heurkit_routing_io._tables.files.rows import WORKBOOK_MARKS

if TYPE_CHECKING:
    from heurkit_routing_io._tables.stop_table import StopTable

_DATE = re.compile(r"\b(19|20)\d\d\b|\d[-/.]\w+[-/.]\d")
_TSPLIB_KEY = re.compile(r"^[ \t]*(DIMENSION[ \t]*[: ]|[A-Z_]+_SECTION[ \t:]*$)", re.I | re.M)
_JSON_START = re.compile(r'\{|\[\s*($|[\[\]{"\d])')
_VROOM_KEY = re.compile(r'"(vehicles|jobs)"\s*:\s*\[')
_NUMBERS_ALONE = re.compile(r"[-+]?\d[-+\d.e\s]*", re.I | re.A)
_HEAD = 1 << 16

Format: TypeAlias = Literal["workbook", "vroom", "solomon", "tsplib", "tsptw", "csv"]


def read_file(path: Path, settings: Mapping[str, Any]) -> Instance:
    """The built-in reader."""
    known = attrs.fields_dict(ReadOptions)
    if unknown := [key for key in settings if key not in known]:
        raise InputError(f"{unknown[0]}: unknown setting; {suggest(unknown[0], known)}")
    options = ReadOptions(**settings)
    with blamed_on(path), limits_only():
        _preview(path, options)
    content = read_bytes(path)
    with blamed_on(path):
        return _parse(content, options)


def _preview(path: Path, options: ReadOptions) -> None:
    if not (preview := preview_of(path, options.charset)):
        return
    kind, head, _ = _recognized(preview.head, options)
    if kind == "tsplib":
        tsplib.preview_tsplib(head)
    elif kind == "tsptw":
        preview_tsptw(head)
    elif kind == "solomon":
        with preview.open() as text:
            solomon.preview_solomon(text)
    elif kind == "vroom":
        with preview.open() as text:
            require_short_lists(text, VROOM_LIMITS)
    else:
        from heurkit_routing_io._tables.sources import preview_csv, preview_workbook

        if kind == "csv":
            preview_csv(preview, head, options)
        else:
            preview_workbook(preview, options)


def _parse(content: bytes, options: ReadOptions) -> Instance:
    kind, text, charset = _recognized(content, options)
    if kind == "vroom":
        return read_vroom(text, options)
    if kind == "solomon":
        options.require_only("a Solomon file", "charset", "rounding", *FLEET_SETTINGS)
        return with_fleet_settings(solomon.read_solomon(text, options), options)
    if kind == "tsplib":
        options.require_only("a TSPLIB file", "charset", "rounding", *FLEET_SETTINGS)
        return with_fleet_settings(tsplib.read_tsplib(text, options), options)
    if kind == "tsptw":
        options.require_only("a TSPTW matrix file", "charset", *FLEET_SETTINGS)
        return with_fleet_settings(read_tsptw(text), options)
    return _table(content, text, charset, options).instance()


def file_holds_fleet(path: Path, options: ReadOptions) -> bool:
    """A quick look, before the file is read. Only a file that is past a limit is refused yet."""
    with blamed_on(path), limits_only():
        _preview(path, options)
        return _shows_fleet(read_bytes(path), options)
    return False


def _shows_fleet(content: bytes, options: ReadOptions) -> bool:
    kind, text, charset = _recognized(content, options)
    may_have_dates = kind == "workbook" or (kind == "csv" and _DATE.search(text))
    if may_have_dates and _table(content, text, charset, options).has_several_shifts():
        return True
    if kind == "vroom":
        return lists_several_vehicles(text)
    is_typed = kind == "solomon" or (kind == "tsplib" and tsplib.FLEET_TYPE.search(text))
    return options.vehicles is None and bool(is_typed)


def with_fleet_settings(instance: Instance, options: ReadOptions) -> Instance:
    """The settings are written as cells are, and the code for cells is loaded only if needed."""
    if not options.breaks and options.vehicles is None and options.capacity is None:
        return instance
    from heurkit_routing_io._fleet_settings import apply_fleet_settings

    return apply_fleet_settings(instance, options)


def _table(content: bytes, text: str, charset: str, options: ReadOptions) -> "StopTable":
    from heurkit_routing_io._tables.columns.context import TableContext
    from heurkit_routing_io._tables.sources import read_csv, read_workbook
    from heurkit_routing_io._tables.stop_table import StopTable

    context = TableContext(options=options)
    rows = read_csv(text, charset, context) if text else read_workbook(content, context)
    return StopTable(rows, context)


def _recognized(content: bytes, options: ReadOptions) -> tuple[Format, str, str]:
    """The format, and the text with its encoding."""
    if content.startswith(WORKBOOK_MARKS):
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
