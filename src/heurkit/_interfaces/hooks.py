"""The one hook that plugins implement. No hook is called during a search."""

from collections.abc import Iterable

import pluggy

from heurkit._interfaces.component import Component

hookimpl = pluggy.HookimplMarker("heurkit")


@pluggy.HookspecMarker("heurkit")
def heurkit_components() -> Iterable[type[Component]]:
    """Return the component classes that the plugin provides."""
    raise NotImplementedError
