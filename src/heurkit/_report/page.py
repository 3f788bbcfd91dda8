"""Fills a page template. Every value is escaped."""

from typing import Any

import jinja2

from heurkit._report.panels import BETTER, WORSE


def render_page(template: str, **values: Any) -> bytes:
    from heurkit._report.chart import DOT_RADIUS, WIDTH, Chart

    pages = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.globals.update(
        Chart=Chart, WIDTH=WIDTH, DOT_RADIUS=DOT_RADIUS, BETTER=BETTER, WORSE=WORSE
    )
    return pages.get_template(template).render(**values).encode(errors="replace")
