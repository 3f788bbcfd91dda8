"""Recognizes an instance file by its content, and hands it to its reader."""

import contextlib
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs

from heurkit import InputError, decode, read_bytes, suggest
from heurkit_routing._model.faults import blamed_on
from heurkit_routing._model.instance import Instance
from heurkit_routing_io._common.preview import Preview, limits_only, preview_of
from heurkit_routing_io._common.report import TableReport
from heurkit_routing_io._formats import pdptw
from heurkit_routing_io._formats.solomon import HEADING, preview_solomon, read_solomon
from heurkit_routing_io._formats.tsplib import reader as tsplib
from heurkit_routing_io._formats.tsptw import preview_tsptw, read_tsptw
from heurkit_routing_io._formats.vroom import reader as vroom
from heurkit_routing_io._settings import VEHICLE_DEFAULTS, ReadOptions, VehicleOptions
from heurkit_routing_io._tables.files.rows import WORKBOOK_MARKS

if TYPE_CHECKING:
    from heurkit_routing_io._tables.stop_table import StopTable

_DATE = re.compile(r"\b(19|20)\d\d\b|\d[-/.]\w+[-/.]\d")
_JSON_START = re.compile(r'\{|\[\s*($|[\[\]{"\d])')
_VROOM_KEY = re.compile(r'"(vehicles|jobs|shipments)"\s*:\s*\[')
_NUMBERS_ALONE = re.compile(r"[-+]?\d[-+\d.e\s]*", re.I | re.A)
_HEAD = 1 << 16


class _Format(NamedTuple):
    """The functions for one text format. A file in none of these formats is a table."""

    preview: Callable[[Preview], None]
    read: Callable[[str, ReadOptions], Instance]
    holds_fleet: Callable[[str, ReadOptions], bool]


def _keeps_its_fleet(_: str, options: ReadOptions) -> bool:
    return options.vehicles is None


_VROOM = _Format(
    vroom.preview_vroom, vroom.read_vroom, lambda text, _: vroom.lists_several_vehicles(text)
)
_SOLOMON = _Format(preview_solomon, read_solomon, _keeps_its_fleet)
_TSPLIB = _Format(tsplib.preview_tsplib, tsplib.read_tsplib, tsplib.lists_fleet)
_LI_LIM = _Format(pdptw.preview_li_lim, pdptw.read_li_lim, _keeps_its_fleet)
_SARTORI = _Format(pdptw.preview_sartori, pdptw.read_sartori, _keeps_its_fleet)
_TSPTW = _Format(preview_tsptw, read_tsptw, lambda *_: False)


def read_file(path: Path, settings: Mapping[str, Any]) -> Instance:
    """The built-in reader."""
    known = attrs.fields_dict(ReadOptions)
    if unknown := [key for key in settings if key not in known]:
        key, advice = unknown[0], suggest(unknown[0], known)
        if key in attrs.fields_dict(VehicleOptions):
            advice = f"give it to each vehicle, as in vehicles=[{{{key!r}: ...}}]"
        raise InputError(f"{key}: unknown setting; {advice}")
    options = ReadOptions(**settings)
    _check_size(path, options)
    content = read_bytes(path)
    with blamed_on(path):
        format, text, charset = _recognize(content, options)
        if format:
            return with_fleet_settings(format.read(text, options), options)
        return _table(content, text, charset, options).instance()


def file_holds_fleet(path: Path, options: ReadOptions) -> bool:
    """Whether a file has several vehicles. Only a file past a size limit is refused here."""
    with blamed_on(path), limits_only():
        _preview(path, options)
        format, text, charset = _recognize(content := read_bytes(path), options)
        if format:
            return format.holds_fleet(text, options)
        if not text or options.depot or _DATE.search(text):  # only dates give several shifts
            return _table(content, text, charset, options).holds_fleet()
    return False


def is_workbook(path: Path) -> bool:
    """False for a pipe, which could not be read again."""
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(4).startswith(WORKBOOK_MARKS)
    return False


def table_reports(path: Path, options: ReadOptions) -> list[TableReport]:
    """How the tables in a file are read. There are none in another format."""
    _check_size(path, options)
    with blamed_on(path):
        format, text, charset = _recognize(content := read_bytes(path), options)
        return [] if format else _table(content, text, charset, options).reports()


def with_fleet_settings(instance: Instance, options: ReadOptions) -> Instance:
    """Apply the fleet settings. They need the cell parsers, which are imported only if needed."""
    names = "vehicles", "capacity", *VEHICLE_DEFAULTS
    if not options.breaks and all(getattr(options, name) is None for name in names):
        return instance
    from heurkit_routing_io._fleet_settings import apply_fleet_settings

    return apply_fleet_settings(instance, options)


def _check_size(path: Path, options: ReadOptions) -> None:
    """Refuse a file whose beginning shows it to be past a limit, before all of it is read."""
    with blamed_on(path), limits_only():
        _preview(path, options)


def _preview(path: Path, options: ReadOptions) -> None:
    if not (preview := preview_of(path, options.charset)):
        return
    if format := _recognize(preview.head, options)[0]:
        format.preview(preview)
    else:
        from heurkit_routing_io._tables.sources import preview_table

        preview_table(preview, options)


def _table(content: bytes, text: str, charset: str, options: ReadOptions) -> "StopTable":
    from heurkit_routing_io._tables.sources import open_table

    return open_table(content, text, charset, options)


def _recognize(content: bytes, options: ReadOptions) -> tuple[_Format | None, str, str]:
    """A file's format (None for a table), its text (empty for a workbook) and its encoding."""
    if content.startswith(WORKBOOK_MARKS):
        return None, "", ""
    text, charset = decode(content, options.charset)
    lines = (line.partition("#")[0].strip() for line in text.lstrip()[:_HEAD].split("\n"))
    first = next(filter(None, lines), "")
    if not text or text.isspace():
        raise InputError("the file is empty")
    signs = {
        _VROOM: _JSON_START.match(first) or _VROOM_KEY.search(text, 0, _HEAD),
        _SOLOMON: HEADING.search(text, 0, _HEAD),
        _TSPLIB: tsplib.KEYWORD.search(text, 0, _HEAD),
        _LI_LIM: pdptw.LI_LIM.match(text, 0, _HEAD),
        _SARTORI: pdptw.SARTORI.search(text, 0, _HEAD),
        _TSPTW: _NUMBERS_ALONE.fullmatch(first) and not re.search(r"\d-", first),
    }
    return next((format for format, sign in signs.items() if sign), None), text, charset
