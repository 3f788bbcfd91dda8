"""The colors of the plots."""

import colorsys

INK, ROUTE, WINDOW, ALERT = "#1f2933", "#1d6fb8", "#c5dcf0", "#c8372d"
BREAK, BREAK_WINDOW = "#b86e00", "#f6e0b8"
SHIFT, RELOAD, PASSED_OVER = "#e9edf1", "#52606d", "#8793a0"
"""The last is for the stops that are skipped or not chosen."""
_ROUTES = ROUTE, "#1a9462", "#8a4fbf", "#e07b00", "#00a0b0", "#cc4c9a", "#7d8a00", "#7a5239"
_GOLDEN = 0.618034


def color_of(route: int) -> str:
    """A route's color, which is never the red that marks a left-out stop."""
    if route < len(_ROUTES):
        return _ROUTES[route]
    hue, lightness = 0.08 + 0.82 * (route * _GOLDEN % 1), (0.26, 0.34, 0.43)[route % 3]
    rgb = colorsys.hls_to_rgb(hue, lightness, 0.65)
    return "#" + bytes(round(255 * part) for part in rgb).hex()
