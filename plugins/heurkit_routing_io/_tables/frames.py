"""A pandas DataFrame as the rows of a table. pandas itself is never imported."""

import datetime
import math
from typing import Any

import numpy as np

from heurkit import InputError
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.cells.moments import read_moment
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.titles import read_end_title, read_title
from heurkit_routing_io._tables.diagnostics import CellError
from heurkit_routing_io._tables.files.rows import Row
from heurkit_routing_io._tables.files.workbooks.worksheet import as_text
from heurkit_routing_io._tables.stop_table import StopTable


def frame_rows(frame: Any) -> list[Row]:
    """The titles and the rows, numbered as in a CSV file. A meaningful index is a column too."""
    if not any(frame.index.names) and frame.index.inferred_type == "string":
        frame = frame.rename_axis("label")
    if levels := [name for name in frame.index.names if name and name not in frame.columns]:
        frame = frame.reset_index(levels)
    titles = [_text(title) for title in frame.columns]
    are_windows = [
        "windows" in (read_title(title).role, read_end_title(title)[1].role) for title in titles
    ]
    rows = [Row(1, titles)]
    cells = zip(frame.itertuples(index=False), frame.isna().itertuples(index=False), strict=True)
    for number, (values, gaps) in enumerate(cells, 2):
        texts = [
            "" if is_gap else _windows(value) if is_windows else _text(value)
            for value, is_gap, is_windows in zip(values, gaps, are_windows, strict=True)
        ]
        if any(texts):
            rows.append(Row(number, texts))
    return rows


def frame_table(rows: list[Row], options: ReadOptions) -> StopTable:
    if options.sheet is not None:
        raise InputError("problem.sheet does not apply to a DataFrame; remove it")
    return StopTable(TableContext(options=options, rows=rows))


def _text(value: Any) -> str:
    value = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
    if isinstance(value, list | tuple | set):
        return "; ".join(map(_text, value))
    return value.isoformat() if isinstance(value, datetime.time) else as_text(value)


def _windows(value: Any) -> str:
    """A cell's text for a window, a pair of times, or a list. None, NaN or infinity is open."""
    if not isinstance(value, list | tuple | np.ndarray):
        return _text(value)
    is_pair = len(value) == 2 and not any(np.ndim(end) or _is_window(end) for end in value)
    if not is_pair:
        return "; ".join(map(_windows, value))
    opens, closes = (
        "" if end is None or end != end or end in (-math.inf, math.inf) else _text(end)
        for end in value
    )
    if opens and closes:
        return f"{opens} to {closes}"
    return f"after {opens}" if opens else closes and f"before {closes}"


def _is_window(value: Any) -> bool:
    """Whether a value is the text of a whole window, so that two of them are not a pair."""
    try:
        return isinstance(value, str) and not read_moment(value, Notation())
    except CellError:
        return True
