"""Writes the trace of a single run as a table, a page or a picture."""

import csv
import functools
import io
import json
from collections.abc import Callable
from typing import Any, NamedTuple

from heurkit._report.curves import control_panels, cost_panels
from heurkit._report.page import render_page
from heurkit._report.panels import Panel, Pen, format_number


class RunTrace(NamedTuple):
    cost: float
    penalty: float
    seed: int
    config: dict[str, Any]
    versions: dict[str, str]
    columns: list[str]
    rows: list[dict[str, float]]


def _panels(trace: RunTrace) -> list[Panel]:
    traces = {Pen(): [{name: [row[name] for row in trace.rows] for name in trace.columns}]}
    return [*cost_panels(traces), *control_panels(traces)]


def _title(trace: RunTrace) -> str:
    cost, penalty = format_number(trace.cost), format_number(trace.penalty)
    return f"Cost {cost}, penalty {penalty}, seed {trace.seed}"


def _table(trace: RunTrace) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, trace.columns)
    writer.writeheader()
    writer.writerows(trace.rows)
    return text.getvalue().encode()


def _page(trace: RunTrace) -> bytes:
    config, versions = json.dumps(trace.config, indent=1), trace.versions.items()
    return render_page(
        "run.html", title=_title(trace), panels=_panels(trace), config=config, versions=versions
    )


def _picture(kind: str, trace: RunTrace) -> bytes:
    from heurkit._report.picture import picture

    return picture(_panels(trace), kind, columns=3, heading=_title(trace))


TRACE_WRITERS: dict[str, Callable[[RunTrace], bytes]] = {
    ".csv": _table,
    ".html": _page,
    ".png": functools.partial(_picture, "png"),
    ".svg": functools.partial(_picture, "svg"),
}
