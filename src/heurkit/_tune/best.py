"""Writes a tuned variant as a config that runs from any folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from heurkit._config.config import Config
from heurkit._config.document import assignments
from heurkit._interfaces.settings import map_paths


def as_toml(config: Config, title: str, settings: Mapping[str, Any]) -> bytes:
    """The config as TOML. Every setting is explicit, so that no later recipe changes it."""
    lines = [f"{title}, {'tuned:' if settings else 'as given, since tuning did not better it.'}"]
    lines += [assignments({key: value}) for key, value in settings.items()]
    comments = "".join(f"# {''.join(filter(str.isprintable, line))}\n" for line in lines)
    absolute = config.mapped(lambda component: map_paths(component, Path.resolve))
    return (comments + tomli_w.dumps(absolute.tables())).encode(errors="replace")
