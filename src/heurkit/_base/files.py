"""Reading text in any encoding, and writing files atomically."""

import contextlib
import errno
import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from heurkit._base.charsets import detect
from heurkit._base.errors import InputError, prefix_errors

MAX_FILE_BYTES = 1 << 30


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file of at most `limit` bytes, or an `InputError` that says why not."""
    too_large = InputError(f"{path}: the file is larger than the limit of {limit >> 20:,} MB")
    chunks, length = list[bytes](), 0
    try:
        if (size := path.stat().st_size) > limit:
            raise too_large
        with path.open("rb") as file:
            # A file comes in one chunk, which is then not copied. A pipe has no size.
            while length <= limit and (chunk := file.read(max(size - length, 1 << 16))):
                chunks.append(chunk)
                length += len(chunk)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the name and the folder") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if length > limit:
        raise too_large
    return b"".join(chunks)


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text in `content`, with plain line ends, and the encoding that it was read in."""
    encoding = encoding or detect(content)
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
    with prefix_errors(path):
        return decode(content)[0]


def write_atomically(path: Path, content: bytes) -> None:
    """Replace `path` in one step. On failure the old file is unchanged, and no draft remains."""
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
