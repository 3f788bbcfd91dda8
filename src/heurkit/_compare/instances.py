"""The instances that a comparison names."""

import glob
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from heurkit._config.document import Document
from heurkit._interfaces.component import Component


def read_instances(entries: Sequence[Any] | None, document: Document) -> dict[str, Any]:
    """What each instance changes in the problem table, by a name of its own."""
    if not entries:
        problem, own = document.tables.get("problem"), document.under("problem")
        return {_name({**problem, **own} if isinstance(problem, Mapping) else problem): {}}
    folder = Path.cwd() if "compare.instances" in document.overrides else document.folder
    found: list[Any] = []
    for entry in entries:
        if isinstance(entry, Mapping | Component):
            found.append(entry)
        elif isinstance(entry, str | os.PathLike):
            found += [{"instance": path} for path in _matches(folder, os.fspath(entry), document)]
        else:
            raise document.error("compare.instances", f"{entry!r} is neither a glob nor a table")
    found = [entry for index, entry in enumerate(found) if entry not in found[:index]]
    names = [_name(entry) for entry in found]
    if "overall" in names:
        raise document.error("compare.instances", "the name 'overall' is taken by the summary")
    return {
        name if names.count(name) == 1 else f"{name} #{names[: index + 1].count(name)}": entry
        for index, (name, entry) in enumerate(zip(names, found, strict=True))
    }


def _matches(folder: Path, pattern: str, document: Document) -> list[Path]:
    names = [] if "\0" in pattern else glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
    files = [name for name in sorted(names or [pattern]) if os.path.isfile(folder / name)]  # noqa: PTH113
    if not files:
        raise document.error(
            "compare.instances", f"{pattern!r} matches no file in {folder.resolve()}"
        )
    return [Path(name) if folder == document.folder else folder / name for name in files]


def _name(problem: Any) -> str:
    if not isinstance(problem, Mapping):
        return str(getattr(problem, "kind", "problem"))
    if "name" in problem:
        return str(problem["name"])
    words = []
    for key, value in problem.items():
        if key == "instance" and isinstance(value, str | Path):
            return Path(value).name
        if key != "kind":
            words += [
                f"{k}={v}"
                for k, v in (value if isinstance(value, Mapping) else {key: value}).items()
            ]
    return " ".join(words) or str(problem.get("kind"))
