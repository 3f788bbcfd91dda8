"""Reads xlsx, xls and ods workbooks. Each format's library is imported only when it is needed."""

import contextlib
import io
import zipfile
from collections.abc import Iterator
from pathlib import Path

from heurkit import InputError
from heurkit_routing._model.limits import LimitError
from heurkit_routing_io._tables.files.workbooks.abridge import abridged
from heurkit_routing_io._tables.files.workbooks.ods import read_ods
from heurkit_routing_io._tables.files.workbooks.worksheet import Worksheet
from heurkit_routing_io._tables.files.workbooks.xls import read_xls
from heurkit_routing_io._tables.files.workbooks.xlsx import read_xlsx, require_few_cells

MAX_UNPACKED_BYTES = 200 << 20


def read_sheets(content: bytes) -> list[Worksheet]:
    with _refusing_damage():
        return _read_archive(content) if content.startswith(b"PK") else read_xls(content)


def first_rows(path: Path, rows: int) -> bytes | None:
    """An xlsx or ods workbook cut down to so many rows a sheet, if it has more."""
    with _refusing_damage(), zipfile.ZipFile(path) as archive:
        _require_small(archive)
        if "xl/workbook.xml" in archive.namelist():
            require_few_cells(archive, is_sampled=True)
        return abridged(archive, rows)


@contextlib.contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise InputError(
            f"the workbook is damaged or has a password ({error}); save it again as xlsx or CSV"
        ) from None


def _require_small(archive: zipfile.ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise LimitError(f"the workbook unpacks to over the limit of {MAX_UNPACKED_BYTES >> 20} MB")


def _read_archive(content: bytes) -> list[Worksheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _require_small(archive)
        if "xl/workbook.xml" in archive.namelist():
            return read_xlsx(content, archive)
        if "content.xml" in archive.namelist():
            return read_ods(archive)
    raise InputError("this archive is no xlsx or ods workbook; save it as xlsx or CSV")
