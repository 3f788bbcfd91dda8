"""What the map and the timelines share."""

from matplotlib.axes import Axes

from heurkit_routing_io._views.cells import printable

MOST_LABELS = 250
MOST_NAMES = 25
PHONE_INCHES, PAGE_INCHES = 3.8, 8.0
"""The widths at which a figure is shown at about its own size, on a phone and on paper."""


def is_narrow(axes: Axes) -> bool:
    return axes.figure.bbox.width < axes.figure.dpi * (PHONE_INCHES + PAGE_INCHES) / 2


def style_axes(axes: Axes) -> None:
    axes.tick_params(labelsize=8, length=2)
    axes.spines[:].set_color("#cbd2d9")


def truncated(name: str, most: int = 28) -> str:
    return printable(name if len(name) <= most else f"{name[: most - 1]}…")
