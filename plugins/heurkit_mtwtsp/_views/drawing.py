"""What the map and the timelines share."""

from matplotlib.axes import Axes

from heurkit_mtwtsp._views.route_plan import printable

MOST_LABELS = 250
MOST_NAMES = 25


def quiet(axes: Axes) -> None:
    axes.tick_params(labelsize=8, length=2)
    axes.spines[:].set_color("#cbd2d9")


def short(name: str) -> str:
    return printable(name if len(name) <= 28 else f"{name[:27]}…")
