"""The recipes of this release and of earlier ones, by window rule or as "fleet"."""

import tomllib
from collections.abc import Iterator
from importlib import resources
from typing import Any

_FILES = resources.files(__package__)
_RELEASES = "0.7", "0.6", "0.5"
_STRICT_SHARE = 0.75


def text_of(name: str) -> str:
    """A file of this package."""
    return _FILES.joinpath(name).read_text(encoding="utf-8")


def present(name: str) -> dict[str, Any]:
    """Lateness is a poor guide with several windows, so `soft` first tries to stay on time."""
    if name != "soft":
        return tomllib.loads(text_of(f"recipes/{name}.toml"))
    hard = present("hard")
    return hard | {"search": hard["search"] | {"strict_share": _STRICT_SHARE}}


def former(name: str) -> Iterator[dict[str, Any]]:
    """One for each release, the latest first. A file is named for the last release that had it."""
    recipe = present(name)
    for release in _RELEASES:
        if _FILES.joinpath(path := f"_former/recipes/{name}-{release}.toml").is_file():
            recipe = tomllib.loads(text_of(path))
        yield recipe
