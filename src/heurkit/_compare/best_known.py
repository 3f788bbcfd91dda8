"""Reads a table of best known costs."""

import csv
import io
import math
from collections.abc import Sequence
from pathlib import Path

from heurkit._base.errors import InputError
from heurkit._base.files import read_text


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
