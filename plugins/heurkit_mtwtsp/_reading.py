"""Recognizes an instance file by its content, and hands it to its reader."""

import re
from pathlib import Path

from heurkit import InputError, decode, read_bytes
from heurkit_mtwtsp._formats.options import ReadOptions
from heurkit_mtwtsp._formats.tsptw import read_tsptw
from heurkit_mtwtsp._formats.vroom import read_vroom
from heurkit_mtwtsp._model.instance import Instance

_WORKBOOK_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TSPLIB_KEY = re.compile(r"^[ \t]*(DIMENSION[ \t]*[: ]|[A-Z_]+_SECTION[ \t:]*$)", re.I | re.M)
_JSON_START = re.compile(r'\{|\[\s*($|[\[\]{"\d])')
_VROOM_KEY = re.compile(r'"(vehicles|jobs)"\s*:\s*\[')
_NUMBERS_ALONE = re.compile(r"[-+]?\d[-+\d.e\s]*", re.I | re.A)
_HEAD = 1 << 16


def read_instance(path: Path, options: ReadOptions) -> Instance:
    content = read_bytes(path)
    try:
        return parse_instance(content, options)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_instance(content: bytes, options: ReadOptions) -> Instance:
    if content.startswith(_WORKBOOK_MARKS):
        from heurkit_mtwtsp._tables.sources import read_workbook

        return read_workbook(content, options)
    text, charset = decode(content, options.charset)
    lines = (line.partition("#")[0].strip() for line in text.lstrip()[:_HEAD].split("\n"))
    first = next(filter(None, lines), "")
    if not text or text.isspace():
        raise InputError("the file is empty")
    if _JSON_START.match(first) or _VROOM_KEY.search(text, 0, _HEAD):
        return read_vroom(text, options)
    if _TSPLIB_KEY.search(text, 0, _HEAD):
        from heurkit_mtwtsp._formats.tsplib import read_tsplib

        options.require_only("a TSPLIB file", "charset", "breaks")
        return add_breaks(read_tsplib(text), options)
    if _NUMBERS_ALONE.fullmatch(first) and not re.search(r"\d-", first):
        options.require_only("a TSPTW matrix file", "charset", "breaks")
        return add_breaks(read_tsptw(text), options)
    from heurkit_mtwtsp._tables.sources import read_csv

    return read_csv(text, charset, options)


def add_breaks(instance: Instance, options: ReadOptions) -> Instance:
    """For an instance whose format has no word for them."""
    if not options.breaks:
        return instance
    from heurkit_mtwtsp._tables.breaks import with_breaks

    return with_breaks(instance, options.breaks)
