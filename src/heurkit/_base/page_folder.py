"""A folder of generated HTML pages, renewed as a whole. It may hold the user's files too."""

import contextlib
import errno
import hashlib
import os
import unicodedata
from collections.abc import Mapping
from pathlib import Path

from heurkit._base.files import write_atomically


def replace_pages(folder: Path, pages: Mapping[str, bytes]) -> None:
    """Make `pages`, by file name, the only pages of ours in `folder`, and touch no other file.

    The earlier pages go first, so that none outlives a failure. No empty folder is left.
    """
    files = list(folder.iterdir()) if folder.is_dir() else []
    earlier = [file for file in files if _is_ours(file)]
    wanted = {name.casefold() for name in pages}
    obstacles = [file for file in set(files) - set(earlier) if file.name.casefold() in wanted]
    if pages and os.path.lexists(folder) and not folder.is_dir():
        obstacles.append(folder)
    if obstacles:
        cause = f"{min(obstacles)} is in the way, and heurkit did not write it; move it"
        raise OSError(errno.EEXIST, cause)
    for file in earlier:
        file.unlink()
    if pages:
        folder.mkdir(exist_ok=True)
    elif earlier:
        with contextlib.suppress(OSError):
            folder.rmdir()
    for name, content in pages.items():
        write_atomically(folder / name, content + _stamp(name))


def _stamp(name: str) -> bytes:
    """The last line of a page. It depends on the name, so a renamed copy is not ours."""
    digest = hashlib.sha256(os.fsencode(unicodedata.normalize("NFC", name))).hexdigest()
    return f"\n<!-- heurkit replaces or removes this page: {digest[:16]} -->\n".encode()


def _is_ours(file: Path) -> bool:
    stamp = _stamp(file.name)
    if file.is_symlink() or not file.is_file():
        return False
    with contextlib.suppress(OSError), file.open("rb") as content:
        content.seek(-len(stamp), os.SEEK_END)
        return content.read() == stamp
    return False
