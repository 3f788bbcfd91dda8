"""The default config tables, by window rule or as "fleet"."""

import tomllib
from importlib import resources
from typing import Any

FILES = resources.files(__package__)
_STRICT_SHARE = 0.75


def text_of(name: str) -> str:
    """The text of a file of this package."""
    return FILES.joinpath(name).read_text(encoding="utf-8")


def recipe_for(name: str) -> dict[str, Any]:
    """Lateness is a poor guide with several windows, so `soft` first tries to stay on time."""
    if name != "soft":
        return tomllib.loads(text_of(f"recipes/{name}.toml"))
    hard = recipe_for("hard")
    return hard | {"search": hard["search"] | {"strict_share": _STRICT_SHARE}}
