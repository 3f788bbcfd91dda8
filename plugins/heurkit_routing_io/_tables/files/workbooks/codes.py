"""Numbers that a workbook formats as codes: postal ones with leading zeros, and phone numbers."""

import re

from heurkit_routing_io._tables.files.rows import Numeric

_MARKUP = re.compile(r"""\[[^]]*]|["\\]""")
_PATTERN = re.compile(r"[-+() /]*[0#][-() /0#]*")


def as_code(cell: str, number_format: str) -> str:
    """Note on the cell what a format of digits and separators shows of it."""
    if not (isinstance(cell, Numeric) and cell.isdecimal()):
        return cell
    sections = number_format.split(";")
    is_long = sections[0].startswith("[<=") and len(cell) > sections[0].count("9")
    pattern = _MARKUP.sub("", sections[-1 if is_long else 0])
    if not _PATTERN.fullmatch(pattern):
        return cell
    first = len(pattern) - len(pattern.lstrip("-+() /"))
    digits, parts = list(cell), []
    for mark in reversed(pattern[first:]):
        parts.append(mark if mark not in "0#" else digits.pop() if digits else mark.strip("#"))
    return shown_as(cell, pattern[:first] + "".join(digits + parts[::-1]))


def shown_as(cell: str, text: str) -> str:
    """Note on the cell the `text` that a sheet shows, if that has the same digits."""
    is_code = re.fullmatch(r"[-+() /\d]+", text) and re.sub(r"\D", "", text).lstrip("0") == cell
    if is_code and isinstance(cell, Numeric):
        cell.shown = text.strip()
    return cell
