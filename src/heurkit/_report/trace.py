"""The course of a single run, as a table, a page or a picture."""

import csv
import functools
import io
import json
from collections.abc import Callable

import attrs

from heurkit._config.stop import Progress
from heurkit._interfaces.result import Result
from heurkit._report.numbers import figure
from heurkit._report.page import render_page
from heurkit._report.panels import Panel, trace_panels

_COLUMNS = [field.name for field in attrs.fields(Progress)]


def _panels(result: Result) -> list[Panel]:
    return trace_panels({"run": [{name: [row[name] for row in result.trace] for name in _COLUMNS}]})


def _title(result: Result) -> str:
    return f"Cost {figure(result.cost)}, penalty {figure(result.penalty)}, seed {result.seed}"


def _table(result: Result) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS)
    writer.writeheader()
    writer.writerows(result.trace)
    return text.getvalue().encode()


def _page(result: Result) -> bytes:
    config, versions = json.dumps(result.config, indent=1), result.versions.items()
    return render_page(
        "run.html", title=_title(result), panels=_panels(result), config=config, versions=versions
    )


def _picture(kind: str, result: Result) -> bytes:
    from matplotlib.figure import Figure

    picture = Figure((12, 6.5), layout="constrained")
    picture.suptitle(_title(result))
    for axes, panel in zip(picture.subplots(2, 3).flat, _panels(result), strict=True):
        (series,) = panel.series
        axes.plot(series.x, series.y, color=series.color)
        axes.set(title=panel.title, xlabel=panel.x_label)
        axes.locator_params(axis="x", nbins=5)
        if panel.is_logarithmic and (positive := [y for y in series.y if y > 0]):
            axes.set_yscale("symlog", linthresh=max(min(positive), max(positive) / 1e6))
    file = io.BytesIO()
    picture.savefig(file, format=kind)
    return file.getvalue()


TRACE_WRITERS: dict[str, Callable[[Result], bytes]] = {
    ".csv": _table,
    ".html": _page,
    ".png": functools.partial(_picture, "png"),
    ".svg": functools.partial(_picture, "svg"),
}
