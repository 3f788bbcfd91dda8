"""Text normalization, for matching titles and cells against known words."""

import functools
import re
import unicodedata

_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−﹘~→"), "-")


@functools.lru_cache(maxsize=4096)
def normalized(cell: str) -> str:
    """The text in lower case, with plain digits, dashes and spaces."""
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(_DASHES)
    return " ".join(text.lower().split()).lstrip("'")


def words_in(text: str) -> list[str]:
    """The words of a title or a name, without accents. "OpenTo" and "OrderID" have two."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", letters).lower())
