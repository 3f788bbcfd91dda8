"""The sheets of an xlsx, xls or ods workbook. Each format loads its library when it is met."""

import io
import zipfile

from heurkit import InputError
from heurkit_mtwtsp._tables.workbooks.ods import read_ods
from heurkit_mtwtsp._tables.workbooks.sheet import Sheet
from heurkit_mtwtsp._tables.workbooks.xls import read_xls
from heurkit_mtwtsp._tables.workbooks.xlsx import read_xlsx

MAX_UNPACKED_BYTES = 200 << 20


def read_sheets(content: bytes) -> list[Sheet]:
    try:
        return _read_archive(content) if content.startswith(b"PK") else read_xls(content)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise InputError(
            f"the workbook is damaged or has a password ({error}); save it again as xlsx or CSV"
        ) from None


def _read_archive(content: bytes) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"the workbook unpacks to over the limit of {MAX_UNPACKED_BYTES >> 20} MB"
            )
        if "xl/workbook.xml" in archive.namelist():
            return read_xlsx(content, archive)
        if "content.xml" in archive.namelist():
            return read_ods(archive)
    raise InputError("this archive is no xlsx or ods workbook; save it as xlsx or CSV")
