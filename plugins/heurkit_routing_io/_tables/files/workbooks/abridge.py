"""Cuts each sheet of an xlsx or ods workbook down to its first rows, without parsing the rest."""

import io
import itertools
import re
import zipfile
from collections.abc import Iterator

_CHUNK = 1 << 20
_ROW_END = re.compile(rb"</(?:row|table:table-row)>")
_SHEET_ENDS = b"</sheetData>", b"</table:table>"


def abridged(archive: zipfile.ZipFile, rows: int) -> bytes | None:
    """A copy of the workbook with at most `rows` rows per sheet, or None if none has more."""
    parts = [one for one in archive.namelist() if one.endswith((".xml", ".rels"))]
    if not any(_has_more(archive, part, rows) for part in parts):
        return None
    with zipfile.ZipFile(content := io.BytesIO(), "w") as copy:
        for part in parts:
            with copy.open(part, "w") as file:
                for piece in _first_rows(archive, part, rows):
                    file.write(piece)
    return content.getvalue()


def chunks(archive: zipfile.ZipFile, part: str | zipfile.ZipInfo) -> Iterator[bytes]:
    """The content of a part, cut only between the tags of its XML."""
    rest = bytearray()
    with archive.open(part) as file:
        while chunk := file.read(_CHUNK):
            if (cut := chunk.rfind(b"<")) < 0:
                rest += chunk
                continue
            yield bytes(rest + chunk[:cut])
            rest = bytearray(chunk[cut:])
    yield bytes(rest)


def _has_more(archive: zipfile.ZipFile, part: str, rows: int) -> bool:
    counts = (len(_ROW_END.findall(chunk)) for chunk in chunks(archive, part))
    return any(count > rows for count in itertools.accumulate(counts))


def _first_rows(archive: zipfile.ZipFile, part: str, rows: int) -> Iterator[bytes]:
    left = rows
    for chunk in chunks(archive, part):
        while chunk:
            mark = next((mark for mark in _SHEET_ENDS if mark in chunk), None)
            text, end, chunk = chunk.partition(mark) if mark else (chunk, b"", b"")
            if left:
                stops = [row.end() for row in itertools.islice(_ROW_END.finditer(text), left)]
                left -= len(stops)
                yield text if left else text[: stops[-1]]
            if end:
                left = rows
                yield end
