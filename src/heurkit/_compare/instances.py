"""Reads a comparison's list of instances, and their best known costs."""

import csv
import glob
import io
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from heurkit._base.errors import InputError
from heurkit._base.files import read_text
from heurkit._config.document import Document
from heurkit._interfaces.component import Component


def read_instances(entries: Sequence[Any] | None, document: Document) -> dict[str, Any]:
    """Each instance's changes to the problem table, by a unique name."""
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


def read_best(path: Path, instances: Sequence[str]) -> dict[str, float]:
    """Best known costs by instance. A file is matched by its name, with or without the suffix."""
    text = read_text(path, 1 << 24).strip()
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    try:
        header, *rows = [*csv.reader(io.StringIO(text), delimiter=delimiter)] or [[]]
    except csv.Error as error:
        raise InputError(f"{path}: not a CSV file: {error}") from None
    titles = [title.strip().lower() for title in header]
    name = next((title for title in ("file", "instance", "name") if title in titles), None)
    if name is None or "best" not in titles:
        raise InputError(f"{path}: the first row must name the columns file and best")
    known = {}
    for number, cells in enumerate(rows, 2):
        row = dict(zip(titles, map(str.strip, cells), strict=False))
        if not (row.get(name) and row.get("best")):
            continue
        try:
            cost = float(row["best"] if delimiter == "," else row["best"].replace(",", "."))
        except ValueError:
            cost = math.nan
        if not math.isfinite(cost):
            raise InputError(f"{path}: row {number}: {row['best']!r} is not a number")
        known[Path(row[name]).name] = cost
    found = {one: known.get(one, known.get(Path(one).stem)) for one in instances}
    return {instance: cost for instance, cost in found.items() if cost is not None}
