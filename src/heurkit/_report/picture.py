"""Draws panels into a PDF, PNG or SVG file."""

import contextlib
import io
import itertools
import math
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, Transform, TransformedBbox

from heurkit._report.chart import DOT_RADIUS, TEXT_SIZE, WIDTH, Chart, Point, Stroke
from heurkit._report.fonts import lettering
from heurkit._report.panels import Panel

_INCHES = 3.4 / WIDTH
"""Inches per chart unit, which makes a chart as wide as a column of a paper."""
_POINTS = 72 * _INCHES
_LINE_WIDTH = 1.5
_INK, _GRID = "#1f2933", "#e4e7eb"
# Publishers refuse matplotlib's usual Type 3 fonts.
_STYLE: dict[Any, Any] = {
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "savefig.bbox": None,
    "text.usetex": False,
}


def picture(panels: Sequence[Panel], kind: str, columns: int, heading: str) -> bytes:
    file = io.BytesIO()
    with _styled():
        metadata = {"Date": None} if kind == "svg" else None
        _figure(panels, columns, heading).savefig(file, format=kind, dpi=120, metadata=metadata)
    return file.getvalue()


def pdf(panels: Sequence[Panel]) -> bytes:
    """A page for each panel. Most of the time goes to the fonts, which the pages share."""
    file = io.BytesIO()
    with _styled(), PdfPages(file, metadata={"CreationDate": None}) as pages:
        for panel in panels:
            pages.savefig(_figure([panel]))
    return file.getvalue()


@contextlib.contextmanager
def _styled() -> Iterator[None]:
    with rc_context(_STYLE), warnings.catch_warnings(action="ignore"):  # of missing glyphs
        yield


def _figure(panels: Sequence[Panel], columns: int = 1, heading: str = "") -> Figure:
    charts, top = [Chart(panel) for panel in panels], 26 if heading else 0
    row_height = max(chart.height for chart in charts)
    height = top + row_height * math.ceil(len(charts) / columns)
    figure = Figure((columns * WIDTH * _INCHES, height * _INCHES))
    page = Affine2D().translate(0, -height).scale(_INCHES, -_INCHES) + figure.dpi_scale_trans
    figure.text(columns * WIDTH / 2, 17, heading, ha="center", transform=page)
    for number, chart in enumerate(charts):
        row, column = divmod(number, columns)
        place = Affine2D().translate(column * WIDTH, top + row * row_height) + page
        for order, artist in enumerate(_artists(chart, place)):
            artist.set_transform(place)
            artist.set_zorder(order)
            figure.add_artist(artist)
    return figure


def _artists(chart: Chart, place: Transform) -> Iterator[Artist]:
    for ends in chart.grid:
        yield Line2D(*_columns(ends), color=_GRID, linewidth=_POINTS)
    left, top, right, bottom = chart.frame
    frame = TransformedBbox(Bbox([[left, bottom], [right, top]]), place)
    bands = [
        Polygon(stroke.band, facecolor=stroke.pen.color, alpha=0.15, linewidth=0)
        for stroke in chart.strokes
        if stroke.band
    ]
    for artist in itertools.chain(bands, *map(_marks, chart.strokes)):
        artist.set_clip_box(frame)
        yield artist
    for key in chart.keys:
        yield from _marks(key)
    for x, y, text, align in chart.texts:
        size = TEXT_SIZE * _POINTS
        yield Text(x, y, text, color=_INK, ha=align, size=size, **lettering(text))


def _marks(stroke: Stroke) -> Iterator[Artist]:
    _, color, dashes = stroke.pen
    if stroke.line:
        line = Line2D(*_columns(stroke.line), color=color, linewidth=_LINE_WIDTH * _POINTS)
        line.set_dashes([dash / _LINE_WIDTH for dash in dashes])
        yield line
    for is_filled, face in ((True, color), (False, "white")):
        if points := [point for point, own in stroke.dots if own == is_filled]:
            dots = Line2D(*_columns(points), color=color, linestyle="", marker="o", alpha=0.85)
            dots.set(markerfacecolor=face, ms=2 * DOT_RADIUS * _POINTS, markeredgewidth=_POINTS)
            yield dots


def _columns(points: Sequence[Point]) -> tuple[list[float], list[float]]:
    return [x for x, _ in points], [y for _, y in points]
