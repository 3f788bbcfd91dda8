"""The recipes of earlier releases, with which a stored comparison goes on."""

import tomllib
from collections.abc import Iterator
from typing import Any

from heurkit_mtwtsp._recipes import FILES, recipe_for, text_of

_RELEASES = "0.10", "0.7", "0.6", "0.5"


def former_recipes(name: str) -> Iterator[dict[str, Any]]:
    """The recipe of each release, the latest first. A file is named for its last release."""
    recipe = recipe_for(name)
    for release in _RELEASES:
        if FILES.joinpath(path := f"_former/recipe_files/{name}-{release}.toml").is_file():
            recipe = tomllib.loads(text_of(path))
        yield recipe
