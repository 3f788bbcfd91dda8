"""Reading text however it was saved, and writing files whole or not at all."""

import codecs
import contextlib
import errno
import os
import secrets
import shutil
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from heurkit._errors import InputError

MAX_FILE_BYTES = 1 << 30

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("mac_roman", "cp850", "cp932", "gb18030", "big5", "cp949", "koi8_r"),
]


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file of at most `limit` bytes, or an `InputError` that says why not."""
    too_large = InputError(f"{path}: the file is larger than the limit of {limit >> 20:,} MB")
    content = bytearray()
    try:
        if path.stat().st_size > limit:
            raise too_large
        with path.open("rb") as file:
            while len(content) <= limit and (chunk := file.read(1 << 24)):  # a pipe has no size
                content += chunk
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the name and the folder") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(content) > limit:
        raise too_large
    return bytes(content)


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text in `content`, with plain line ends, and the encoding that it was read in."""
    encoding = encoding or _detect(content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(f"{encoding!r} is not an encoding; try utf-8 or cp1252") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line} is not {encoding} text; save the file as UTF-8") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError("the file is not text, nor in any other format that can be read")
    return text, encoding


def read_text(path: Path, limit: int = MAX_FILE_BYTES) -> str:
    """The text of a file in any common encoding, or an `InputError` that names the file."""
    content = read_bytes(path, limit)
    try:
        return decode(content)[0]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _detect(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    with contextlib.suppress(UnicodeError):
        content.decode()
        return "utf-8"
    if _reads_as_western(content[: 1 << 16]):
        return "cp1252"
    from charset_normalizer import from_bytes

    match = from_bytes(content, cp_isolation=_CODE_PAGES).best()
    return match.encoding if match else "utf-8"


def _reads_as_western(sample: bytes) -> bool:
    """Whether cp1252 gives plausible words. Detectors misjudge it on a few short names."""
    with contextlib.suppress(UnicodeError):
        text = sample.decode("cp1252")
        return not any(
            _is_garbled(text[index - 1 : index + 3])
            for index, character in enumerate(text)
            if index and not character.isascii()
        )
    return False


def _is_garbled(run: str) -> bool:
    """Whether `run[1]` starts three accents in a row, or is a symbol or capital inside a word."""
    if len(run) == 4 and not any(character.isascii() for character in run[1:]):
        return True
    inside = len(run) > 2 and run[0].isalpha() and run[2].islower()
    kind = unicodedata.category(run[1])
    return inside and kind not in ("Ll", "Pd", "Pf", "Zs") and run[1] != "´"


def write_whole(path: Path, content: bytes) -> None:
    """Replace `path` in one step. On failure the old file stands and nothing else is left."""
    if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
        path.write_bytes(content)
        return
    path = path.resolve()
    draft = path.with_name(f".heurkit-{secrets.token_hex(6)}")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def require_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse an output path that could not be written, or that is one of `inputs`."""
    try:
        if path.is_dir():
            raise OSError(errno.EISDIR, "it is a folder")
        if not path.resolve().parent.is_dir():
            raise OSError(errno.ENOENT, f"there is no folder {path.parent}")
        if path.exists() and any(other.exists() and path.samefile(other) for other in inputs):
            raise OSError(errno.EEXIST, "it is an input of this run; choose another name")
        if path.exists() and not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, "it is read-only")
        if path.is_file() or not path.exists():
            probe = path.resolve().with_name(f".heurkit-{secrets.token_hex(6)}")
            probe.touch(exist_ok=False)
            probe.unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
