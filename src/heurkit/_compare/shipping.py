"""A run on a machine that shares no disk with the client, and the files that it needs."""

from collections.abc import Sequence
from pathlib import Path

import attrs
import cloudpickle

from heurkit._compare.folder import Record
from heurkit._compare.plugin_code import PluginCode
from heurkit._compare.tasks import execute_run
from heurkit._config.config import Config
from heurkit._interfaces.component import Component
from heurkit._interfaces.settings import paths_in


def files_of(config: Config) -> list[Path]:
    return [path for component in config.all_components() for _, path in paths_in(component)]


def execute_remote_run(
    pickled_config: bytes, seed: int, code: PluginCode, contents: Sequence[bytes], folder: str
) -> Record | None:
    """Lay the files out in `folder`, in the order of `files_of`, and run there."""
    remaining = enumerate(contents)

    def localized(component: Component) -> Component:
        paths = {}
        for (key, path), (number, content) in zip(paths_in(component), remaining, strict=False):
            paths[key] = Path(folder, str(number), path.name)
            paths[key].parent.mkdir()
            paths[key].write_bytes(content)
        return attrs.evolve(component, **paths) if paths else component  # type: ignore[misc]

    return execute_run(cloudpickle.loads(pickled_config).mapped(localized), seed, code)
