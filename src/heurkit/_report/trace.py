"""The course of a single run, as a table, a page or a picture."""

import csv
import functools
import io
import json
from collections.abc import Callable
from typing import Any, NamedTuple

from heurkit._report.curves import control_panels, cost_panels
from heurkit._report.numbers import figure
from heurkit._report.page import render_page
from heurkit._report.panels import Panel, Pen


class Course(NamedTuple):
    """A run in plain values."""

    cost: float
    penalty: float
    seed: int
    config: dict[str, Any]
    versions: dict[str, str]
    columns: list[str]
    rows: list[dict[str, float]]


def _panels(course: Course) -> list[Panel]:
    traces = {Pen(): [{name: [row[name] for row in course.rows] for name in course.columns}]}
    return [*cost_panels(traces), *control_panels(traces)]


def _title(course: Course) -> str:
    return f"Cost {figure(course.cost)}, penalty {figure(course.penalty)}, seed {course.seed}"


def _table(course: Course) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, course.columns)
    writer.writeheader()
    writer.writerows(course.rows)
    return text.getvalue().encode()


def _page(course: Course) -> bytes:
    config, versions = json.dumps(course.config, indent=1), course.versions.items()
    return render_page(
        "run.html", title=_title(course), panels=_panels(course), config=config, versions=versions
    )


def _picture(kind: str, course: Course) -> bytes:
    from heurkit._report.picture import picture

    return picture(_panels(course), kind, columns=3, heading=_title(course))


TRACE_WRITERS: dict[str, Callable[[Course], bytes]] = {
    ".csv": _table,
    ".html": _page,
    ".png": functools.partial(_picture, "png"),
    ".svg": functools.partial(_picture, "svg"),
}
