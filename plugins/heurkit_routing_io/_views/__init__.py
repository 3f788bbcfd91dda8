"""A result as a table, a map or a page. Each view loads its libraries when it is asked for."""

import functools
import importlib
from collections.abc import Callable

import attrs

from heurkit import Result
from heurkit_routing._model.instance import Instance

_WRITERS = {
    ".csv": ("files", "write_csv"),
    ".geojson": ("files", "write_geojson"),
    ".png": ("plots", "write_png"),
    ".svg": ("plots", "write_svg"),
    ".xlsx": ("workbook", "write_workbook"),
}


@attrs.frozen
class _PageWriter:
    """The writer of HTML. Saved to a path, the page comes with one for each driver of a fleet."""

    audience = "driver"

    _instance: Instance

    def __call__(self, result: Result) -> bytes:
        from heurkit_routing_io._views.page import write_page

        return write_page(self._instance, result)

    def with_pages(self, result: Result, folder: str) -> tuple[bytes, dict[str, bytes]]:
        from heurkit_routing_io._views.page import write_pages

        return write_pages(self._instance, result, folder)


def writers(instance: Instance) -> dict[str, Callable[[Result], bytes]]:
    """The formats that this instance can be written in. GeoJSON needs longitude and latitude."""
    has_lon_lat = instance.is_geographic and instance.has_points
    suffixes = [suffix for suffix in _WRITERS if suffix != ".geojson" or has_lon_lat]
    by_suffix = {suffix: functools.partial(_write, suffix, instance) for suffix in suffixes}
    return {**by_suffix, ".html": _PageWriter(instance)}


def _write(suffix: str, instance: Instance, result: Result) -> bytes:
    module, function = _WRITERS[suffix]
    write = getattr(importlib.import_module(f"{__name__}.{module}"), function)
    return bytes(write(instance, result))
