"""Writes a tuned variant as a config that runs from any folder."""

from collections.abc import Mapping
from typing import Any

import attrs
import tomli_w

from heurkit._config.config import Config
from heurkit._config.document import assignments
from heurkit._interfaces.component import Component
from heurkit._interfaces.settings import paths_in


def as_toml(config: Config, title: str, settings: Mapping[str, Any]) -> bytes:
    """The config as TOML. Every setting is explicit, so that no later recipe changes it."""
    lines = [f"{title}, {'tuned:' if settings else 'as given, since tuning did not better it.'}"]
    lines += [assignments({key: value}) for key, value in settings.items()]
    comments = "".join(f"# {''.join(filter(str.isprintable, line))}\n" for line in lines)
    return (comments + tomli_w.dumps(config.mapped(_anchored).tables())).encode(errors="replace")


def _anchored(component: Component) -> Component:
    paths = {key: path.resolve() for key, path in paths_in(component)}
    return attrs.evolve(component, **paths) if paths else component  # type: ignore[misc]
